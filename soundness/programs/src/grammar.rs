//! The rules in `grammar/`, from which programs are written.
//!
//! `[NAME]` starts the rules of a symbol, and `[NAME leaf]` those that end its recursion. A rule is
//! a weight and a piece of Rust, with these marks in it:
//!
//! | Mark | Stands for |
//! |---|---|
//! | `$F` | Anything that the symbol `F` gives |
//! | `$F12`, `$F!12` | The same, seeing the rule's names 1 and 2 as well, or seeing those alone |
//! | `%f1` | The rule's name 1, of the kind `f`. It may shadow another of that kind |
//! | `^f1` | The same, and later statements see it |
//! | `#f`, `#f1` | A variable of the kind `f` that is in scope; with a digit, the same one each time |
//! | `§`, `¤` | The program's two integer types |
//! | `@@` | What follows goes beside the function |
//!
//! `program.rs` lists the kinds. A rule may give code that does not borrow-check: rustc sorts it out.

use std::collections::BTreeMap;

use regex_lite::Regex;

macro_rules! files {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../grammar/", $name, ".txt")))),*] };
}

const FILES: [(&str, &str); 8] = files![
    "numbers",
    "integers",
    "conditions",
    "sequences",
    "statements",
    "models",
    "library",
    "traps"
];

pub enum Piece {
    Text(&'static str),
    Hole { symbol: &'static str, sealed: bool, sees: &'static str },
    Name { kind: char, slot: char, exported: bool },
    Variable { kind: char, slot: Option<char> },
}

pub struct Rule {
    /// The file and line.
    pub place: String,
    pub text: &'static str,
    pub weight: u32,
    pub is_leaf: bool,
    pub pieces: Vec<Piece>,
}

impl Rule {
    /// It is another symbol and no more.
    pub fn is_alias(&self) -> bool {
        self.text.strip_prefix('$').is_some_and(|rest| rest.chars().all(|c| c.is_ascii_uppercase()))
    }
}

pub struct Grammar(pub BTreeMap<&'static str, Vec<Rule>>);

impl Grammar {
    /// All files but those that `without` names.
    pub fn new(without: &str) -> Self {
        let marks = Regex::new(r"\$([A-Z]+)(!?)(\d*)|([%^])([a-zA-Z_])(\d)|#([a-z])(\d?)").unwrap();
        let mut symbols: BTreeMap<_, Vec<Rule>> = BTreeMap::new();
        for (file, source) in FILES.into_iter().filter(|(name, _)| !without.contains(name)) {
            let (mut symbol, mut is_leaf) = ("", false);
            for (number, line) in (1..).zip(source.lines()) {
                if let Some(head) = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
                    (symbol, is_leaf) = (head.trim_end_matches(" leaf"), head.ends_with(" leaf"));
                } else if !line.is_empty() && !line.starts_with("//") {
                    let (weight, text) = line.split_once(' ').expect("a weight and a rule");
                    symbols.entry(symbol).or_default().push(Rule {
                        place: format!("{file}:{number}"),
                        text,
                        weight: weight.parse().expect("a weight"),
                        is_leaf,
                        pieces: pieces(text, &marks),
                    });
                }
            }
        }
        Self(symbols)
    }
}

fn pieces(text: &'static str, marks: &Regex) -> Vec<Piece> {
    let (mut pieces, mut end) = (Vec::new(), 0);
    for found in marks.captures_iter(text) {
        let part = |group: usize| found.get(group).map_or("", |part| &text[part.range()]);
        let letter = |group: usize| part(group).chars().next();
        let whole = found.get(0).unwrap();
        pieces.push(Piece::Text(&text[end..whole.start()]));
        pieces.push(match (letter(5), letter(6), letter(7)) {
            (Some(kind), Some(slot), _) => Piece::Name { kind, slot, exported: part(4) == "^" },
            (.., Some(kind)) => Piece::Variable { kind, slot: letter(8) },
            _ => Piece::Hole { symbol: part(1), sealed: part(2) == "!", sees: part(3) },
        });
        end = whole.end();
    }
    pieces.push(Piece::Text(&text[end..]));
    pieces
}
