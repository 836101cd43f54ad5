//! Integers are computed without a width, so each result must be shown to fit its type.
//!
//! For one that rests on the data alone, that is a check when the data is bound. A count of
//! conditions on the variables is bounded from the data, and the bounds are checked. Where that
//! cannot work, the function is undefined at the points where the result overflows.

use std::collections::HashMap;

use proc_macro2::Span;
use sbb_graph::{Id, LoopId, Map, ONE, Op, ZERO};

use super::bounds::Bounds;
use super::kind::Width;
use super::{Class, Kind};
use crate::interpret::{Interpreter, Outcome};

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
    pub(super) bounds: Map<Id, Option<Bounds>>,
    /// For a type that stays open: the bits of magnitude that it must hold, and whether a sign.
    pub(super) needs: HashMap<Kind, (u32, bool)>,
    pub(super) is_finished: bool,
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
        // A difference of known numbers is folded, and shows only in its sign.
        let is_lowered = matches!(self.graph.node(id).op, Op::Sub | Op::Neg)
            || self.graph.exact(id).is_some_and(|value| value < 0.0);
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
