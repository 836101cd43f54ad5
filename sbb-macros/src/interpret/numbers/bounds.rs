//! Bounds on an integer that depends on the variables.

use sbb_graph::{Id, Node, ONE, Op, ZERO};

use super::kind::Width;
use crate::interpret::{Interpreter, Outcome};

/// Bounds that rest on the data alone.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub(super) lo: Id,
    pub(super) hi: Id,
    /// Whether a real number was rounded on the way, which leaves them as wide as a type.
    pub(super) is_rounded: bool,
}

impl<'a> Interpreter<'a> {
    /// Whether the bounds of `id` are known now, and within `[least, beyond)`.
    pub(super) fn is_surely_within(
        &mut self,
        id: Id,
        [least, beyond]: [f64; 2],
    ) -> Outcome<[bool; 2]> {
        let Some(Bounds { lo, hi, .. }) = self.bounds(id)? else { return Ok([false; 2]) };
        Ok([
            self.graph.exact(lo).is_some_and(|lo| lo >= least),
            self.graph.exact(hi).is_some_and(|hi| hi < beyond),
        ])
    }

    /// The most that a count can be, unless only its type bounds it.
    pub(in crate::interpret) fn most(&mut self, count: Id) -> Outcome<Option<Id>> {
        let most = self.bounds(count)?.map(|bounds| bounds.hi);
        Ok(most.filter(|&most| {
            self.graph.exact(most).is_none_or(|most| most <= crate::limits::ELEMENTS as f64)
        }))
    }

    /// The highest value of a type, or for a wide one an f64 that tests as if it were.
    pub(super) fn just_below(&mut self, width: Width) -> Id {
        let beyond = width.range()[1];
        self.graph.number((beyond - 1.0).min(beyond.next_down()))
    }

    /// States the bounds of a whole number that comes from rounding a real one.
    pub(super) fn note_rounded(&mut self, id: Id, lo: Id, hi: Id) {
        self.overflows.bounds.insert(id, Some(Bounds { lo, hi, is_rounded: true }));
    }

    /// The bounds of `id`, the least or the greatest of `a` and `b`.
    pub(super) fn note_extreme(&mut self, id: Id, op: Op, a: Id, b: Id) -> Outcome<()> {
        if let (Some(a), Some(b)) = (self.bounds(a)?, self.bounds(b)?) {
            let (lo, hi) = (self.graph.binary(op, a.lo, b.lo), self.graph.binary(op, a.hi, b.hi));
            self.overflows
                .bounds
                .insert(id, Some(Bounds { lo, hi, is_rounded: a.is_rounded || b.is_rounded }));
        }
        Ok(())
    }

    pub(super) fn bounds(&mut self, root: Id) -> Outcome<Option<Bounds>> {
        let mut open = vec![root];
        while let Some(&id) = open.last() {
            self.spend(1)?;
            let node = self.graph.node(id);
            let is_done =
                |id: &Id| self.overflows.bounds.contains_key(id) || !self.graph.varies(*id);
            let operands = node.operands().skip(usize::from(node.op == Op::Select));
            let is_leaf = is_done(&id) || node.op.is_truth() || node.op == Op::Floor;
            match operands.filter(|_| !is_leaf).find(|operand| !is_done(operand)) {
                Some(operand) => open.push(operand),
                None if is_done(&id) => drop(open.pop()),
                None => {
                    // Until it is known, so that a recurrence cannot lead back to itself.
                    self.overflows.bounds.insert(id, None);
                    let bounds = self.deeper(|this| this.bounds_of(id, node))?;
                    self.overflows.bounds.insert(id, bounds);
                }
            }
        }
        Ok(self.known_bounds(root))
    }

    pub(super) fn known_bounds(&self, id: Id) -> Option<Bounds> {
        let fixed =
            (!self.graph.varies(id)).then_some(Bounds { lo: id, hi: id, is_rounded: false });
        fixed.or_else(|| *self.overflows.bounds.get(&id)?)
    }

    pub(super) fn bounds_of(&mut self, id: Id, node: Node) -> Outcome<Option<Bounds>> {
        if node.op.is_truth() {
            return Ok(Some(Bounds { lo: ZERO, hi: ONE, is_rounded: false }));
        }
        if matches!(node.op, Op::State | Op::Last) {
            return if self.overflows.is_finished {
                self.bounds_of_counter(id, node.c)
            } else {
                Ok(None)
            };
        }
        let operands = node.operands().skip(usize::from(node.op == Op::Select));
        let Some(operands) =
            operands.map(|operand| self.known_bounds(operand)).collect::<Option<Vec<_>>>()
        else {
            return Ok(None);
        };
        let (Some(&a), Some(&b)) = (operands.first(), operands.last()) else { return Ok(None) };
        let graph = &mut self.graph;
        let [lo, hi] = match node.op {
            Op::Add | Op::Min | Op::Max => {
                [graph.binary(node.op, a.lo, b.lo), graph.binary(node.op, a.hi, b.hi)]
            }
            Op::Sub => [graph.binary(Op::Sub, a.lo, b.hi), graph.binary(Op::Sub, a.hi, b.lo)],
            Op::Neg => [graph.unary(Op::Neg, a.hi), graph.unary(Op::Neg, a.lo)],
            Op::Provided => [a.lo, a.hi],
            Op::Sum => {
                [graph.unary_with(Op::Sum, a.lo, node.c), graph.unary_with(Op::Sum, a.hi, node.c)]
            }
            Op::Select if !graph.varies(node.a) => {
                [graph.select(node.a, a.lo, b.lo), graph.select(node.a, a.hi, b.hi)]
            }
            Op::Select => [graph.binary(Op::Min, a.lo, b.lo), graph.binary(Op::Max, a.hi, b.hi)],
            Op::Mul => {
                let products = [(a.lo, b.lo), (a.lo, b.hi), (a.hi, b.lo), (a.hi, b.hi)]
                    .map(|(a, b)| graph.binary(Op::Mul, a, b));
                [Op::Min, Op::Max].map(|op| {
                    products.into_iter().reduce(|a, b| graph.binary(op, a, b)).unwrap_or(ZERO)
                })
            }
            Op::Abs | Op::Powi => {
                let negated = graph.unary(Op::Neg, a.lo);
                let magnitude = graph.binary(Op::Max, negated, a.hi);
                let hi = if node.op == Op::Abs {
                    magnitude
                } else {
                    graph.unary_with(Op::Powi, magnitude, node.c)
                };
                let is_signed =
                    node.op == Op::Powi && node.c % 2 == 1 && graph.signs(a.lo).negative;
                [if is_signed { graph.unary(Op::Neg, hi) } else { ZERO }, hi]
            }
            _ => return Ok(None),
        };
        Ok(Some(Bounds { lo, hi, is_rounded: a.is_rounded || b.is_rounded }))
    }

    /// A recurrence that only adds lies between the sums of the negative and the positive terms.
    pub(super) fn bounds_of_counter(&mut self, id: Id, number: u32) -> Outcome<Option<Bounds>> {
        let (recurrence, state) =
            (self.graph.recurrences[number as usize], self.graph.leaf(Op::State, number));
        let Some(term) = self.increment(state, recurrence.next)? else { return Ok(None) };
        let (Some(first), Some(term)) = (self.bounds(recurrence.first)?, self.bounds(term)?) else {
            return Ok(None);
        };
        let ends = [(Op::Min, first.lo, term.lo), (Op::Max, first.hi, term.hi)];
        if ends.iter().any(|&(.., term)| !self.graph.states_in(term, recurrence.scope).is_empty()) {
            return Ok(None);
        }
        let [lo, hi] = ends.map(|(op, first, term)| {
            let part = self.graph.binary(op, term, ZERO);
            let sum = if part == ZERO {
                ZERO
            } else {
                self.graph.unary_with(Op::Sum, part, recurrence.scope)
            };
            // Within a pass, its own term is still to come.
            let sum = if id == state { self.minus(sum, part) } else { sum };
            self.plus(first, sum)
        });
        Ok(Some(Bounds { lo, hi, is_rounded: false }))
    }
}
