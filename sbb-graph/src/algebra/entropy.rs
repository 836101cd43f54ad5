//! Finds `u * ln(u)`, whose range near 0 is finite only when it is evaluated as one function.

use super::term::Term;
use crate::graph::{Graph, Id, Node, ONE, Op};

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

    /// If the node is `w * XLnX(v)` for a ratio `v = u / w`, or has such terms, its form with
    /// `u * ln(v)`. Neither is always the narrower: this one is where `w` goes to zero and `u` does not.
    pub(crate) fn without_perspective(&mut self, id: Id) -> Option<Id> {
        let Node { op, a, b, .. } = self.node(id);
        if op != Op::Mul || !self.varies(a) || !self.varies(b) {
            return None;
        }
        [(a, b), (b, a)].into_iter().find_map(|(weight, other)| {
            let whole = self.term(other);
            let terms = self.expand(whole).unwrap_or_else(|| vec![whole]);
            let forms: Vec<_> = terms.iter().map(|&term| self.as_logarithm(weight, term)).collect();
            forms.iter().any(Option::is_some).then(|| {
                let mut total = None;
                for (term, form) in terms.into_iter().zip(forms) {
                    let part = form.unwrap_or_else(|| {
                        let term = self.build(term);
                        self.binary(Op::Mul, weight, term)
                    });
                    total = Some(total.map_or(part, |total| self.binary(Op::Add, total, part)));
                }
                total
            })?
        })
    }

    /// `weight * term` with a logarithm, if the weight cancels against the argument of an `XLnX`.
    fn as_logarithm(&mut self, weight: Id, term: Term) -> Option<Id> {
        let Node { op: Op::XLnX, a: ratio, .. } = self.node(term.core) else { return None };
        let product = self.multiply(weight, ratio);
        let [after, before] = [product, ratio].map(|id| self.term(id).core);
        (self.factors(after).len() < self.factors(before).len()).then(|| {
            let logarithm = self.unary(Op::Ln, ratio);
            let core = self.binary(Op::Mul, logarithm, product);
            self.build(Term { core, ..term })
        })
    }

    fn is_logarithm_of(&mut self, id: Id, base: Id) -> bool {
        let node = self.node(id);
        node.op == Op::Ln && {
            let core = self.term(node.a).core;
            self.factors(core).contains(&base)
        }
    }
}
