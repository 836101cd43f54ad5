//! Integers are computed without a width, so each result must be shown to fit its type.
//!
//! For one that rests on the data alone, that is a check when the data is bound. A count of
//! conditions on the variables is bounded from the data, and the bounds are checked. Where that
//! cannot work, the function is undefined at the points where the result overflows.

use std::collections::HashMap;

use proc_macro2::Span;
use sbb_graph::{Id, LoopId, Map, Node, ONE, Op, ZERO};

use super::kind::Width;
use super::{Class, Kind};
use crate::interpret::{Interpreter, Outcome};

/// Bounds that rest on the data alone.
#[derive(Clone, Copy)]
struct Bounds {
    lo: Id,
    hi: Id,
    /// Whether a real number was rounded on the way, which leaves them as wide as a type.
    is_rounded: bool,
}

/// A result whose type or bounds are known only at the end.
#[derive(Clone, Copy)]
struct Deferred {
    id: Id,
    kind: Kind,
    /// The truth of "it is computed", as far as the data shows.
    guard: Id,
    scope: LoopId,
    span: Span,
}

#[derive(Default)]
pub(in crate::interpret) struct Overflows {
    deferred: Vec<Deferred>,
    bounds: Map<Id, Option<Bounds>>,
    /// For a type that stays open: the bits of magnitude that it must hold, and whether a sign.
    pub(super) needs: HashMap<Kind, (u32, bool)>,
    is_finished: bool,
}

impl<'a> Interpreter<'a> {
    /// How many checks there are so far.
    pub(in crate::interpret) fn mark(&self) -> [usize; 2] {
        [self.checks.len(), self.overflows.deferred.len()]
    }

    pub(in crate::interpret) fn forget_checks(&mut self, [checks, deferred]: [usize; 2]) {
        self.checks.truncate(checks);
        self.overflows.deferred.truncate(deferred);
    }

    /// The result `id` of an operation on numbers of the type `kind`.
    pub(in crate::interpret) fn fit(&mut self, id: Id, kind: Kind) -> Outcome<Id> {
        let width = match self.kinds.class(kind) {
            Class::Real | Class::AnyReal | Class::Truth => return Ok(id),
            Class::Integer(width) => Some(width),
            _ => None,
        };
        let [least, beyond] = width.map_or([0.0, 128.0], Width::range);
        if self.graph.exact(id).is_some_and(|value| (least..beyond).contains(&value)) {
            return Ok(id);
        }
        let is_lowered = matches!(self.graph.node(id).op, Op::Sub | Op::Neg);
        match width {
            Some(width) if self.graph.varies(id) => {
                let is_rounded = self.bounds(id)?.is_some_and(|bounds| bounds.is_rounded);
                if is_rounded || is_lowered && !width.is_signed {
                    return self.defined_within(id, width);
                }
            }
            Some(width)
                if width.bits >= 64 && (width.is_signed || !is_lowered) && self.is_small(id, 3) =>
            {
                return Ok(id);
            }
            _ => {}
        }
        let guard = self.data_guard()?;
        self.overflows.deferred.push(Deferred {
            id,
            kind,
            guard,
            scope: self.repeating,
            span: self.span,
        });
        Ok(id)
    }

    /// Whether it is made of so few indexes, lengths and small literals that 64 bits hold it.
    fn is_small(&self, id: Id, depth: usize) -> bool {
        let node = self.graph.node(id);
        match node.op {
            Op::Number => node.value().abs() < 1e6,
            Op::Index => true,
            Op::Load => self.tables.uses[node.c as usize].holds_lists,
            Op::Add | Op::Sub | Op::Min | Op::Max => {
                depth > 0 && node.operands().all(|operand| self.is_small(operand, depth - 1))
            }
            Op::Mul => {
                depth > 1
                    && node.operands().all(|operand| self.is_small(operand, 1))
                    && node.operands().all(|operand| self.graph.node(operand).op != Op::Mul)
            }
            _ => false,
        }
    }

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

    fn defined_within(&mut self, id: Id, width: Width) -> Outcome<Id> {
        let [least, beyond] = width.range();
        let ([is_above, is_below], before) =
            (self.is_surely_within(id, [least, beyond])?, self.bounds(id)?);
        let (undefined, mut checked) = (self.graph.leaf(Op::Undefined, 0), id);
        let [least, beyond] = [least, beyond].map(|end| self.graph.number(end));
        if !is_above {
            let is_low = self.whole_less(id, least);
            checked = self.graph.select(is_low, undefined, checked);
        }
        if !is_below {
            let is_inside = self.whole_less(id, beyond);
            checked = self.graph.select(is_inside, checked, undefined);
        }
        if let Some(Bounds { lo, hi, is_rounded }) = before {
            let lo = if is_above { lo } else { least };
            let hi = if is_below { hi } else { self.just_below(width) };
            self.overflows.bounds.insert(checked, Some(Bounds { lo, hi, is_rounded }));
        }
        Ok(checked)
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

    fn bounds(&mut self, root: Id) -> Outcome<Option<Bounds>> {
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

    fn known_bounds(&self, id: Id) -> Option<Bounds> {
        let fixed =
            (!self.graph.varies(id)).then_some(Bounds { lo: id, hi: id, is_rounded: false });
        fixed.or_else(|| *self.overflows.bounds.get(&id)?)
    }

    fn bounds_of(&mut self, id: Id, node: Node) -> Outcome<Option<Bounds>> {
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
    fn bounds_of_counter(&mut self, id: Id, number: u32) -> Outcome<Option<Bounds>> {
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

    pub(in crate::interpret) fn settle_overflows(&mut self) -> Outcome<()> {
        self.overflows.is_finished = true;
        self.overflows.bounds.retain(|_, bounds| bounds.is_some());
        let mut seen = std::collections::HashSet::new();
        for deferred in std::mem::take(&mut self.overflows.deferred) {
            if seen.insert((deferred.id, self.kinds.root(deferred.kind), deferred.guard)) {
                self.span = deferred.span;
                self.settle_overflow(deferred)?;
            }
        }
        Ok(())
    }

    fn settle_overflow(
        &mut self,
        Deferred { id, kind, guard, scope, .. }: Deferred,
    ) -> Outcome<()> {
        let (class, root) = (self.kinds.class(kind), self.kinds.root(kind));
        let mut width = match class {
            Class::Real | Class::AnyReal | Class::Truth => return Ok(()),
            Class::Integer(width) => Some(width),
            Class::Like(..) => None,
            Class::AnyInteger | Class::Open => {
                Some(Width { name: "i32", bits: 32, is_signed: true })
            }
        };
        let bounds = self.bounds(id)?;
        if matches!(class, Class::AnyInteger | Class::Open) {
            let known = bounds
                .and_then(|bounds| self.graph.exact(bounds.lo).zip(self.graph.exact(bounds.hi)));
            let fits = |bits: &u32| {
                known.is_some_and(|(lo, hi)| (-lo - 1.0).max(hi) < 2f64.powi(*bits as i32))
            };
            let bits = [7, 8, 15, 16, 31, 32, 63].into_iter().find(fits).unwrap_or(31);
            let is_signed = known
                .map_or(matches!(self.graph.node(id).op, Op::Sub | Op::Neg), |(lo, _)| lo < 0.0);
            if (bits, is_signed) != (7, false) {
                let needs = self.overflows.needs.entry(root).or_default();
                *needs = (needs.0.max(bits), needs.1 || is_signed);
            }
            width = width.filter(|_| bits <= 31).or(Some(Width {
                name: "i64",
                bits: 64,
                is_signed: true,
            }));
        }
        let (name, [least, beyond]) = match (width, class) {
            (Some(width), _) => {
                (format!("`{}`", width.name), width.range().map(|end| self.graph.number(end)))
            }
            (None, Class::Like(table, _)) => {
                (format!("the type of `{}`", self.tables.name(table)), self.limits_of(table))
            }
            _ => return Ok(()),
        };
        let fits = match bounds {
            Some(Bounds { lo, hi, .. }) => {
                let (above, below) = (self.at_most(least, lo), self.less(hi, beyond));
                self.both(above, below)
            }
            // Neither a sum nor rounded. It would take a billion passes to overflow by steps.
            None if self.graph.node(id).op != Op::Mul && self.graph.node(id).op != Op::Powi => {
                let wide = self.graph.number(2f64.powi(31));
                self.at_most(wide, beyond)
            }
            None => ZERO,
        };
        let test = self.graph.select(guard, fits, ONE);
        let only_if = match class {
            Class::Like(table, false) => self.is_integer(table),
            _ => ONE,
        };
        let verb = if self.graph.varies(id) { "may overflow" } else { "overflows" };
        self.demand(test, scope, only_if, &format!("an integer {verb} {name}"))
    }
}
