//! Expands the symbols of the grammar at random.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use crate::grammar::{Grammar, Piece, Rule};

#[derive(Clone)]
pub struct Variable {
    pub kind: char,
    pub name: String,
}

pub struct Writer<'a> {
    grammar: &'a Grammar,
    pub rng: Rng,
    pub scope: Vec<Variable>,
    /// Symbols that this program goes without.
    pub banned: Vec<&'static str>,
    /// What goes beside the function.
    pub items: Vec<String>,
    /// The places of the rules applied.
    pub used: BTreeSet<&'a str>,
    names: usize,
}

impl<'a> Writer<'a> {
    pub fn new(grammar: &'a Grammar, rng: Rng) -> Self {
        let (scope, banned, items, used) = Default::default();
        Self { grammar, rng, scope, banned, items, used, names: 0 }
    }

    /// Code in which about `size` rules are not leaves. An expression can be a receiver as it is.
    pub fn expand(&mut self, symbol: &str, size: usize) -> String {
        let rule = self.choose(symbol, size);
        self.used.insert(&rule.place);
        let holes = rule.pieces.iter().filter(|piece| matches!(piece, Piece::Hole { .. })).count();
        let mut sizes = vec![0; holes];
        for _ in usize::from(!rule.is_alias())..if holes > 0 { size } else { 0 } {
            sizes[self.rng.usize(..holes)] += 1;
        }
        let text = self.apply(rule, sizes);
        let (code, item) = text.split_once(" @@ ").unwrap_or((&text, ""));
        self.items.extend((!item.is_empty()).then(|| item.to_owned()));
        let is_operand =
            ["RESULT", "F", "I", "U", "B", "C", "A", "V", "SL", "IT", "KS", "O"].contains(&symbol);
        if is_operand && needs_brackets(code) { format!("({code})") } else { code.to_owned() }
    }

    fn choose(&mut self, symbol: &str, size: usize) -> &'a Rule {
        let mut rules: Vec<&Rule> = self.grammar.0[symbol].iter().collect();
        rules.retain(|rule| self.can_apply(rule));
        if rules.iter().any(|rule| rule.is_leaf == (size == 0)) {
            rules.retain(|rule| rule.is_leaf == (size == 0));
        }
        let total: u32 = rules.iter().map(|rule| rule.weight).sum();
        assert!(total > 0, "no rule of {symbol} applies");
        let mut left = self.rng.u32(..total);
        let reached =
            |rule: &&Rule| left.checked_sub(rule.weight).map(|rest| left = rest).is_none();
        rules.into_iter().find(reached).unwrap()
    }

    fn can_apply(&self, rule: &Rule) -> bool {
        rule.pieces.iter().all(|piece| match piece {
            Piece::Hole { symbol, .. } if self.banned.contains(symbol) => false,
            Piece::Hole { symbol, .. } => {
                !rule.is_alias() || self.grammar.0[symbol].iter().any(|rule| self.can_apply(rule))
            }
            Piece::Variable { kind, .. } => self.scope.iter().any(|known| known.kind == *kind),
            Piece::Text(_) | Piece::Name { .. } => true,
        })
    }

    fn apply(&mut self, rule: &Rule, mut sizes: Vec<usize>) -> String {
        let (mut slots, mut exports) = (BTreeMap::<char, Variable>::new(), Vec::new());
        for piece in &rule.pieces {
            if let &Piece::Name { kind, slot, exported } = piece
                && !slots.contains_key(&slot)
            {
                let taken = |old: &Variable| slots.values().any(|own| own.name == old.name);
                let shadowed = self.variable(kind).filter(|old| !taken(old));
                let variable = shadowed.filter(|_| self.rng.u8(..5) == 0);
                let variable = variable.unwrap_or_else(|| self.fresh(kind));
                exports.extend(exported.then(|| variable.clone()));
                slots.insert(slot, variable);
            }
        }
        let (mut text, start, mut blocks) = (String::new(), self.scope.len(), Vec::new());
        for piece in &rule.pieces {
            match *piece {
                Piece::Text(code) => {
                    for letter in code.chars() {
                        match letter {
                            '{' => blocks.push(self.scope.len()),
                            '}' => self.scope.truncate(blocks.pop().expect("balanced braces")),
                            _ => {}
                        }
                    }
                    text += code;
                }
                Piece::Name { slot, .. } => text += &slots[&slot].name,
                Piece::Variable { kind, slot } => {
                    let chosen = self.variable(kind).expect("the rule applies");
                    text += &slot
                        .map_or(&chosen, |slot| slots.entry(slot).or_insert(chosen.clone()))
                        .name;
                }
                Piece::Hole { symbol, sealed, sees } => {
                    let outer = self.scope.clone();
                    self.scope.truncate(if sealed { 0 } else { outer.len() });
                    self.scope.extend(sees.chars().map(|slot| slots[&slot].clone()));
                    let seen = self.scope.len();
                    text += &self.expand(symbol, sizes.pop().unwrap());
                    let declared = self.scope.split_off(seen);
                    self.scope = [outer, declared].concat();
                }
            }
        }
        if !rule.text.starts_with('$') {
            self.scope.truncate(start);
        }
        self.scope.extend(exports);
        text
    }

    /// More often a recent one.
    fn variable(&mut self, kind: char) -> Option<Variable> {
        let known: Vec<_> = self.scope.iter().filter(|known| known.kind == kind).collect();
        let mut place = || self.rng.usize(..known.len().max(1));
        known.get(place().max(place())).map(|&known| known.clone())
    }

    fn fresh(&mut self, kind: char) -> Variable {
        self.names += 1;
        let letter = if kind.is_ascii_uppercase() { 'N' } else { 'v' };
        Variable { kind, name: format!("{letter}{}", self.names) }
    }
}

fn needs_brackets(code: &str) -> bool {
    let mut depth = 0;
    let is_loose = |letter: char| {
        depth += i32::from("([{".contains(letter)) - i32::from(")]}".contains(letter));
        depth == 0 && letter == ' '
    };
    code.starts_with(['{', '-', '!', '*', '&', '|'])
        || code.replace("..", " ").chars().any(is_loose)
}
