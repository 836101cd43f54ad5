//! Sums: like terms combine, and a common factor multiplies once.

use std::collections::BTreeMap;

use super::term::Term;
use crate::graph::{Graph, Id, Map, ONE, Op, ZERO, exact_sum};

/// A nested sum with more terms than this is not searched for like terms.
const MOST_TERMS: usize = 24;

impl Graph {
    pub(crate) fn add(&mut self, a: Id, b: Id) -> Id {
        self.sum(&[a, b])
    }

    pub(crate) fn subtract(&mut self, a: Id, b: Id) -> Id {
        let negated = self.negate(b);
        self.sum(&[a, negated])
    }

    /// If the meter says stop, the result is of no use.
    pub(crate) fn sum(&mut self, parts: &[Id]) -> Id {
        if let [only] = *parts {
            return only;
        }
        let mut terms: Vec<Term> = parts.iter().map(|&part| self.term(part)).collect();
        for rewrite in [Self::combine, Self::open_nested, Self::share_factors] {
            if self.meter.spend(terms.len()).is_none() {
                return ZERO;
            }
            terms = rewrite(self, terms);
        }
        self.chain(terms)
    }

    /// The terms of `term` if its core is a short sum, through any depth of constant factors.
    pub(super) fn expand(&mut self, term: Term) -> Option<Vec<Term>> {
        if !(2..=MOST_TERMS).contains(&self.terms(term.core)) {
            return None;
        }
        let (mut terms, mut open) = (Vec::new(), vec![term]);
        while let Some(outer) = open.pop() {
            let node = self.node(outer.core);
            if !matches!(node.op, Op::Add | Op::Sub) {
                terms.push(outer);
                continue;
            }
            let (a, b) = (self.term(node.a), self.term(node.b));
            open.push(self.scaled(a, outer));
            open.push(self.scaled(if node.op == Op::Sub { b.negated() } else { b }, outer));
        }
        Some(terms)
    }

    /// One term for each core, in the order of the cores, so with any constant first.
    fn combine(&mut self, mut terms: Vec<Term>) -> Vec<Term> {
        terms.sort_by_key(|term| term.core);
        let mut combined = Vec::with_capacity(terms.len());
        for like in terms.chunk_by(|a, b| a.core == b.core) {
            let term = if let [only] = *like { only } else { self.add_factors(like) };
            if term.factor != ZERO {
                combined.push(term);
            }
        }
        combined
    }

    fn add_factors(&mut self, like: &[Term]) -> Term {
        let mut exact = 0.0;
        let mut counts: BTreeMap<Id, i32> = BTreeMap::new();
        for term in like {
            let sign = if term.negative { -1 } else { 1 };
            match self.exact(term.factor).and_then(|v| exact_sum(exact, f64::from(sign) * v)) {
                Some(sum) => exact = sum,
                None => *counts.entry(term.factor).or_default() += sign,
            }
        }
        let mut parts = Vec::new();
        let counted = counts.into_iter().map(|(factor, count)| (factor, f64::from(count)));
        for (factor, count) in counted.chain([(ONE, exact)]) {
            let count = self.number(count);
            let part = self.multiply(factor, count);
            if part != ZERO {
                let part = self.term(part);
                parts.push((part.negative, part.factor));
            }
        }
        let total = self.add_signed(&parts);
        Term { core: like[0].core, ..self.term(total) }
    }

    /// Opens the nested sums that have a core in common with another term, unless the sum would
    /// grow much, and merges the constants of `a * (u + b) + c`.
    fn open_nested(&mut self, terms: Vec<Term>) -> Vec<Term> {
        if terms.len() < 2 {
            return terms;
        }
        let expand = |t: &Term| self.meter.spend(1).map(|()| self.expand(Term::of_core(t.core)));
        let nested: Vec<_> = terms.iter().map_while(expand).collect();
        if self.meter.is_stopped() || nested.iter().all(Option::is_none) {
            return terms;
        }
        let mut uses: Map<Id, usize> = Map::default();
        for (term, inner) in terms.iter().zip(&nested) {
            for term in inner.as_deref().unwrap_or(std::slice::from_ref(term)) {
                *uses.entry(term.core).or_default() += 1;
            }
        }
        let shared = |term: &Term| term.core != ONE && uses[&term.core] > 1;
        let affine = terms.len() == 2 && terms[0].core == ONE && uses.len() == 2;
        let opens = |inner: &&Vec<Term>| affine || inner.iter().any(shared);
        let mut cores: Vec<Id> = Vec::new();
        for (term, inner) in terms.iter().zip(&nested) {
            match inner.as_ref().filter(opens) {
                Some(inner) => cores.extend(inner.iter().map(|term| term.core)),
                None => cores.push(term.core),
            }
        }
        cores.sort_unstable();
        cores.dedup();
        if cores.len() > terms.len() + terms.len() / 2 + 2 {
            return terms;
        }
        let mut opened = Vec::new();
        for (&term, inner) in terms.iter().zip(&nested) {
            match inner.as_ref().filter(opens) {
                Some(inner) => opened.extend(inner.iter().map(|&inner| self.scaled(inner, term))),
                None => opened.push(term),
            }
        }
        self.combine(opened)
    }

    /// Turns `u * v + u * w` into `u * (v + w)`, which is never wider over intervals.
    fn share_factors(&mut self, terms: Vec<Term>) -> Vec<Term> {
        let is_product = |term: &&Term| self.node(term.core).op == Op::Mul;
        if terms.iter().filter(is_product).count() < 2 {
            return terms;
        }
        let mut uses: Map<Id, usize> = Map::default();
        let mut splits = Vec::with_capacity(terms.len());
        for term in &terms {
            let node = self.node(term.core);
            let split = (node.op == Op::Mul && self.varies(node.b)).then_some([node.a, node.b]);
            split.iter().flatten().for_each(|&factor| *uses.entry(factor).or_default() += 1);
            splits.push(split);
        }
        let mut groups: BTreeMap<Id, Vec<(Term, Id)>> = BTreeMap::new();
        let mut shared = Vec::new();
        for (term, split) in terms.into_iter().zip(splits) {
            match split {
                Some([a, b]) if uses[&a] >= uses[&b] => {
                    groups.entry(a).or_default().push((term, b))
                }
                Some([a, b]) => groups.entry(b).or_default().push((term, a)),
                None => shared.push(term),
            }
        }
        for (common, group) in groups {
            if self.meter.is_stopped() {
                return Vec::new();
            }
            if let [(only, _)] = *group {
                shared.push(only);
                continue;
            }
            let rest = group.into_iter().map(|(term, core)| Term { core, ..term }).collect();
            let rest = self.combine(rest);
            let rest = self.open_nested(rest);
            let rest = self.chain(rest);
            let product = self.multiply(common, rest);
            shared.push(self.term(product));
        }
        self.combine(shared)
    }

    /// Adds up distinct terms, those with the same factor first, and the constant last.
    fn chain(&mut self, terms: Vec<Term>) -> Id {
        let mut places: Map<Id, usize> = Map::default();
        let mut groups: Vec<(Id, Vec<(bool, Id)>)> = Vec::new();
        let mut constant = None;
        for Term { negative, factor, core } in terms {
            if core == ONE {
                constant = Some((negative, factor));
                continue;
            }
            let place = *places.entry(factor).or_insert(groups.len());
            if place == groups.len() {
                groups.push((factor, Vec::new()));
            }
            groups[place].1.push((negative, core));
        }
        let mut parts = Vec::with_capacity(groups.len() + 1);
        for (factor, cores) in groups {
            if self.meter.is_stopped() {
                return ZERO;
            }
            let total = self.add_signed(&cores);
            let total = self.multiply(total, factor);
            let node = self.node(total);
            parts.push(if node.op == Op::Neg { (true, node.a) } else { (false, total) });
        }
        parts.extend(constant);
        self.add_signed(&parts)
    }

    /// Adds the parts, of which those marked are subtracted. A negation is needed only if all are.
    fn add_signed(&mut self, parts: &[(bool, Id)]) -> Id {
        let start = parts.iter().position(|&(negative, _)| !negative).unwrap_or(0);
        let Some(&(flipped, mut total)) = parts.get(start) else { return ZERO };
        for (place, &(negative, part)) in parts.iter().enumerate() {
            if place != start && !self.meter.is_stopped() {
                total =
                    self.binary(if negative == flipped { Op::Add } else { Op::Sub }, total, part);
            }
        }
        if flipped { self.negate(total) } else { total }
    }
}
