//! Finds `u * ln(u)`, whose range near 0 is finite only when it is evaluated as one function.

use super::term::Term;
use crate::graph::{Graph, Id, ONE, Op};

impl Graph {
    /// The product of `weight`, a positive power of some `u`, and `other`, if that is the
    /// logarithm of a multiple of `u` or a sum with such a term.
    pub(super) fn merge_entropy(&mut self, weight: Id, other: Id) -> Option<Id> {
        let (base, exponent) = self.as_power(weight);
        if exponent < 1 || !self.has_logarithm(other) {
            return None;
        }
        if self.is_logarithm_of(other, base) {
            // With v = k u, which is positive here, u ln(v) = v ln(v) / k.
            let argument = self.node(other).a;
            let whole = self.term(argument);
            let mut rest = self.factors(whole.core);
            rest.remove(rest.iter().position(|&factor| factor == base)?);
            rest.push(self.build(Term { core: ONE, ..whole }));
            let mut factors: Vec<Id> = rest.into_iter().map(|k| self.power(k, -1)).collect();
            factors.push(self.power(base, exponent - 1));
            factors.push(self.unary(Op::XLnX, argument));
            return Some(self.product(factors));
        }
        let (mut entropic, mut rest) = (Vec::new(), Vec::new());
        for term in self.expand(Term::of_core(other))? {
            let mut factors = self.factors(term.core).into_iter();
            let found = factors.any(|factor| self.is_logarithm_of(factor, base));
            if found { &mut entropic } else { &mut rest }.push(self.build(term));
        }
        if entropic.is_empty() {
            return None;
        }
        entropic.push(self.sum(&rest));
        let parts: Vec<Id> = entropic.into_iter().map(|part| self.multiply(weight, part)).collect();
        Some(self.sum(&parts))
    }

    fn is_logarithm_of(&mut self, id: Id, base: Id) -> bool {
        let node = self.node(id);
        node.op == Op::Ln && {
            let core = self.term(node.a).core;
            self.factors(core).contains(&base)
        }
    }
}
