//! Sums and conjunctions over a loop. What is the same in every pass moves out of it.

use super::term::Term;
use crate::graph::{Graph, Id, LoopId, ONE, Op, ZERO};

impl Graph {
    pub(crate) fn sum_over(&mut self, scope: LoopId, body: Id) -> Id {
        let term = self.term(body);
        // A combination of the same nodes in every pass needs only its coefficients added up.
        if let Some(terms) = self.expand(term)
            && terms.iter().all(|term| self.scope(term.core) != scope)
        {
            let parts: Vec<Id> = terms.into_iter().map(|t| self.sum_term_over(scope, t)).collect();
            return self.sum(&parts);
        }
        self.sum_term_over(scope, term)
    }

    fn sum_term_over(&mut self, scope: LoopId, term: Term) -> Id {
        let mut factors = self.factors(term.core);
        let constant = self.node(term.factor);
        if constant.op == Op::Mul {
            factors.extend([constant.a, constant.b]);
        } else {
            factors.push(term.factor);
        }
        let (inside, mut outside): (Vec<Id>, Vec<Id>) =
            factors.into_iter().partition(|&factor| self.scope(factor) == scope);
        // Splitting the core for nothing would lose what it shares with other nodes.
        let body = if outside.iter().any(|&factor| self.varies(factor)) {
            self.product(inside)
        } else {
            let constants: Vec<Id> = inside.into_iter().filter(|&f| !self.varies(f)).collect();
            self.product(constants.into_iter().chain([term.core]))
        };
        outside.push(match body {
            ONE => self.loops[scope as usize].count,
            _ => self.unary_with(Op::Sum, body, scope),
        });
        let total = self.product(outside);
        if term.negative { self.negate(total) } else { total }
    }

    pub(crate) fn all_over(&mut self, scope: LoopId, body: Id) -> Id {
        if self.scope(body) == scope {
            return self.unary_with(Op::All, body, scope);
        }
        if body == ONE {
            return ONE;
        }
        let empty = self.unary_with(Op::All, ZERO, scope);
        self.or(empty, body)
    }

    pub(crate) fn any_over(&mut self, scope: LoopId, body: Id) -> Id {
        let fails = self.not(body);
        let never = self.all_over(scope, fails);
        self.not(never)
    }
}
