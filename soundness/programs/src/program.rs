//! One random function with its items, and the code that hands it to the checks.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::grammar::Grammar;
use crate::writer::{Variable, Writer};

/// The kinds of variable, each with a number that shows its value.
const KINDS: [(char, &str); 14] = [
    ('f', "@"),                                                       // f64
    ('m', "@"),                                                       // mut f64
    ('i', "@ as f64"),                                                // §
    ('n', "@ as f64"),                                                // mut §
    ('u', "@ as f64"),                                                // usize
    ('b', "@ as u8 as f64"),                                          // bool
    ('a', "@[0] + 2.0 * @[1] - 4.0 * @[2]"), // [f64; 3], or a reference to one
    ('w', "@[0] + 2.0 * @[1] - 4.0 * @[2]"), // mut [f64; 3]
    ('g', "@[0][0] + 2.0 * @[0][1] - 4.0 * @[1][0] + 8.0 * @[1][1]"), // mut [[f64; 2]; 2]
    ('p', "@.0 - 2.0 * @.1"),                // mut (f64, f64)
    ('v', "@.iter().fold(1.0, |s, t| 2.0 * s + t)"), // mut Vec<f64>
    ('s', "@.iter().fold(1.0, |s, t| 2.0 * s + t)"), // &[f64]
    ('c', "@(0.5)"),                         // Fn(f64) -> f64
    ('o', "@.unwrap_or(7.0)"),               // Option<f64>
];

/// Parameters: the kind, the name, the type, and the argument. `k`, `t`, `r` and `e` are kinds of
/// data alone.
const DATA: [(char, &str, &str, &str); 9] = [
    ('s', "reals", "&[f64]", "&data.reals"),
    ('s', "others", "&[f64]", "&data.others"),
    ('f', "real", "f64", "data.record.scale"),
    ('k', "wholes", "&[§]", "&data.wholes()"),
    ('i', "whole", "§", "data.whole()"),
    ('u', "place", "usize", "data.record.count"),
    ('t', "pairs", "&[(f64, f64)]", "&data.pairs"),
    ('r', "record", "&Record", "&data.record"),
    ('e', "rows", "&[Vec<f64>]", "&data.rows"),
];

/// Ways to take three variables: the attribute's arguments, the parameters, a first statement that
/// gives `x`, and the arguments.
const SIGNATURES: [[&str; 4]; 5] = [
    ["", "x: &[f64; 3]", "", "x"],
    ["", "x: [f64; 3]", "", "*x"],
    ["", "&[p, q, r]: &[f64; 3]", "let x = [p, q, r];", "x"],
    ["dimension = 3", "y: &[f64]", "let x = [y[0], y[1], y[y.len() - 1]];", "x"],
    [
        "",
        "y: &Point",
        "let x = [y.first, y.rest[0], y.rest[1]];",
        "&Point { first: x[0], rest: [x[1], x[2]] }",
    ],
];
const POINT: &str = "pub struct Point { pub first: f64, pub rest: [f64; 2] }";

const INTEGERS: [&str; 12] =
    ["i8", "u8", "i16", "u16", "i32", "u32", "i64", "u64", "i128", "u128", "isize", "usize"];

/// Starts an item that belongs in a `#[sbb::model]` module, together with the function.
const IN_MODEL: &str = "model: ";

#[derive(Clone)]
pub struct Program<'a> {
    pub seed: u64,
    /// The places of its rules in the grammar.
    pub rules: BTreeSet<&'a str>,
    /// The statements, and the terms of the result.
    lines: Vec<String>,
    items: Vec<String>,
    signature: [&'static str; 4],
    integers: [&'static str; 2],
    is_constraint: bool,
    rounds: bool,
}

impl<'a> Program<'a> {
    pub fn new(grammar: &'a Grammar, seed: u64) -> Self {
        let mut rng = Rng::with_seed(Rng::with_seed(seed).u64(..));
        let (is_constraint, rounds) = (rng.u8(..5) == 0, rng.u8(..3) == 0);
        let integers = [(); 2].map(|()| rng.choice(INTEGERS).unwrap());
        let signatures = SIGNATURES.len() - usize::from(!grammar.0.contains_key("MODEL"));
        let signature = SIGNATURES[rng.usize(..2 * signatures).saturating_sub(signatures)];
        let mut writer = Writer::new(grammar, rng);
        writer.banned =
            if is_constraint { vec!["COMPARE", "RETURN"] } else { vec!["APART", "REJECT"] };
        writer.banned.extend(if rounds { &[][..] } else { &["ROUNDED", "EDGE"] });
        let data = DATA.iter().map(|&(kind, name, ..)| (kind, name)).chain([('a', "x")]);
        writer.scope = data.map(|(kind, name)| Variable { kind, name: name.into() }).collect();
        let parameters = writer.scope.len();

        let mut lines = Vec::new();
        let (declarations, statements) = (writer.rng.usize(..3), writer.rng.usize(..4));
        for line in 0..declarations + statements {
            let (symbol, most) = if line < declarations { ("MUTABLE", 2) } else { ("LINE", 4) };
            let size = writer.rng.usize(1..=most);
            lines.push(writer.expand(symbol, size));
        }
        let size = writer.rng.usize(1..4) + 3 - statements;
        let value = writer.expand("RESULT", if is_constraint { 1 } else { size });
        let mut result = vec!["0.0".to_owned(), format!("+ {value}")];
        for (weight, Variable { kind, name }) in (3..).step_by(2).zip(&writer.scope[parameters..]) {
            let shown = KINDS.iter().find(|known| known.0 == *kind).expect("a listed kind").1;
            result.push(format!("+ {weight}.0 * ({})", shown.replace('@', name)));
        }
        if is_constraint {
            let (test, joint) = (writer.expand("C", size), writer.expand("JOINT", 0));
            result = if joint == "alone" {
                vec![test]
            } else {
                [result, vec![joint + " " + &test]].concat()
            };
        }
        lines.extend(result);
        let Writer { mut items, used: rules, .. } = writer;
        items.extend(signature[1].ends_with("Point").then(|| format!("{IN_MODEL}{POINT}")));
        Self { seed, rules, lines, items, signature, integers, is_constraint, rounds }
    }

    /// Each lacks one line, and the terms that need it.
    pub fn smaller(&self) -> Vec<Self> {
        let without = |place: usize| {
            let declared =
                self.lines[place].strip_prefix("let ").and_then(|rest| rest.split('=').next());
            let names: Vec<_> =
                words(declared.unwrap_or("")).filter(|word| word.starts_with('v')).collect();
            let mut lines = self.lines.clone();
            lines.remove(place);
            lines.retain(|line| {
                !line.starts_with('+') || !words(line).any(|word| names.contains(&word))
            });
            Self { lines, ..self.clone() }
        };
        (0..self.lines.len()).map(without).collect()
    }

    fn purpose(&self) -> &'static str {
        if self.is_constraint { "constraint" } else { "objective" }
    }

    /// The parameters that it uses, with their arguments.
    fn data(&self) -> (String, String) {
        let words: BTreeSet<&str> = self.lines.iter().flat_map(|line| words(line)).collect();
        let used = DATA.iter().filter(|datum| words.contains(datum.1));
        used.map(|(_, name, ty, value)| (format!(", {name}: {ty}"), format!("{value}, "))).unzip()
    }

    /// As a user would write it.
    pub fn source(&self) -> String {
        let ([options, variables, first, _], purpose) = (self.signature, self.purpose());
        let is_model = self.items.iter().any(|item| item.starts_with(IN_MODEL));
        let items: String =
            self.items.iter().map(|item| item.replace(IN_MODEL, "") + "\n").collect();
        format!(
            "{}mod written {{\nuse sbb_programs::given::*;\n{items}#[sbb::{purpose}({options})]\n\
             pub fn f({variables}{}) -> {} {{ {first}\n    {}\n}}\n}}\n",
            if is_model { "#[sbb::model]\n" } else { "" },
            self.data().0,
            if self.is_constraint { "bool" } else { "f64" },
            self.lines.join("\n    "),
        )
        .replace('§', self.integers[0])
        .replace('¤', self.integers[1])
    }

    /// Without sbb's attributes.
    pub fn plain(&self) -> String {
        let own = format!("#[sbb::{}({})]", self.purpose(), self.signature[0]);
        let attributes = [&own, "#[sbb::model]", "#[sbb::objective]"];
        attributes.iter().fold(self.source(), |source, attribute| source.replace(attribute, ""))
    }

    /// The source, and a constant `SUBJECT`. Where an operation can be undefined, the oracle is a
    /// copy that tells when it was.
    pub fn module(&self, place: usize) -> String {
        let plain = self.plain().replace("mod written", "mod watched");
        let watched = ["sqrt", "ln", "recip"].iter().fold(plain.clone(), |source, name| {
            source.replace(&format!(".{name}()"), &format!(".watched_{name}()"))
        });
        let (copy, oracle) =
            if watched == plain { ("", "written") } else { (&*watched, "watched") };
        let (purpose, data, variables) = (self.purpose(), self.data().1, self.signature[3]);
        format!(
            "{}{copy}pub const SUBJECT: sbb_programs::Subject = sbb_programs::Subject {{ place: {place}, seed: {}, \
             rounds: {}, function: sbb_programs::Function::{}(|data| written::f::{purpose}({data}), \
             |x, data| {{ use {oracle}::*; f({variables}, {data}) }}) }};\n",
            self.source(),
            self.seed,
            self.rounds,
            if self.is_constraint { "Constraint" } else { "Objective" },
        )
    }
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|letter: char| !letter.is_alphanumeric())
}
