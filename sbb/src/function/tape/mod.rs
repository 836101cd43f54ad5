//! A function with its data bound: a flat list of operations, and the sweeps over it.
//!
//! A sweep works on slots: first the variables, then the constants, then one for each step. The
//! steps come in three sections, each of which needs those before it: values, gradients, Hessians.

mod backward;
mod builder;
mod compiled;
mod forward;
mod negate;
mod relaxation;
mod slope;
mod step;

use std::ops::Range;
use std::sync::Arc;

use crate::arithmetic::{AtPoint, Constant, Interval};
pub(crate) use backward::Narrowing;
pub(crate) use builder::Builder;
use compiled::Calls;
pub(crate) use relaxation::Relaxation;
pub(crate) use sbb_graph::{Op, Relation, Row};
pub(crate) use slope::Slopes;
pub(crate) use step::{Slot, Step};

#[derive(Clone, Debug, Default)]
pub(crate) struct Tape {
    pub(crate) variables: usize,
    pub(crate) constants: Vec<Constant>,
    pub(crate) steps: Vec<Step>,
    /// Where the steps of each [`Order`] end.
    pub(crate) ends: [usize; 3],
    pub(crate) rows: Vec<Row>,
    /// Whether a row has an equality among alternatives, with the tolerance built in.
    pub(crate) tolerant: bool,
    /// Which steps the macro has compiled.
    pub(crate) calls: Option<Arc<Calls>>,
    /// The compiled evaluator of an objective at a point, and the counts of its loops.
    pub(crate) at_point: Option<(AtPoint, Vec<usize>)>,
    /// Digests of the function's source and of its data, by which checkpoints know it.
    pub(crate) origin: [u64; 2],
    /// If it has a source: a digest of that which formatting does not change.
    pub(crate) stable_source: Option<u64>,
}

/// A section of the steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Order {
    Value,
    Gradient,
    Hessian,
}

impl Tape {
    /// Whether what it admits rests on the tolerance for equalities.
    pub(crate) fn has_equalities(&self) -> bool {
        self.tolerant || self.rows.iter().any(|row| row.relation == Relation::Zero)
    }

    /// The slot of the first step.
    #[inline(always)]
    pub(crate) fn first_step(&self) -> usize {
        self.variables + self.constants.len()
    }

    /// The steps of the sections `from..=to`.
    #[inline(always)]
    pub(crate) fn section(&self, from: Order, to: Order) -> Range<usize> {
        let start = if from == Order::Value { 0 } else { self.ends[from as usize - 1] };
        start..self.ends[to as usize]
    }

    /// The row of an objective's tape.
    #[inline(always)]
    pub(crate) fn objective(&self) -> &Row {
        &self.rows[0]
    }

    /// The enclosure in `slot`, if that holds a constant.
    #[inline(always)]
    pub(crate) fn constant(&self, slot: Slot) -> Option<Interval> {
        let index = (slot as usize).wrapping_sub(self.variables);
        self.constants.get(index).map(|constant| constant.enclosure)
    }

    /// The step that fills `slot`, if one does.
    #[inline(always)]
    pub(crate) fn step(&self, slot: Slot) -> Option<Step> {
        self.steps.get((slot as usize).wrapping_sub(self.first_step())).copied()
    }
}
