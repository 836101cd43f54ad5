//! A function with its data bound: a flat list of operations, and the sweeps over it.
//!
//! A sweep works on slots: first the variables, then the constants, then one for each step. The
//! steps come in three sections, each of which needs those before it: values, gradients, Hessians.

mod backward;
mod forward;
mod kernel;
mod negate;
mod relaxation;
mod slope;
mod step;

use std::ops::Range;

use crate::arithmetic::{Constant, Interval};
pub(crate) use backward::Narrowing;
pub(crate) use kernel::Sweep;
pub use kernel::{Compiled, Kernel};
pub(crate) use relaxation::Relaxation;
pub(crate) use slope::Slopes;
pub(crate) use step::{Op, Slot, Step};

#[derive(Clone, Debug)]
pub(crate) struct Tape {
    pub(crate) variables: usize,
    pub(crate) constants: Vec<Constant>,
    pub(crate) steps: Vec<Step>,
    /// Where the steps of each [`Order`] end.
    pub(crate) ends: [usize; 3],
    pub(crate) rows: Vec<Row>,
    /// Straight-line code for the first two sections.
    pub(crate) compiled: Option<Compiled>,
    /// Digests of the function's source and of its data, by which checkpoints know it.
    pub(crate) origin: [u64; 2],
}

/// A section of the steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Order {
    Value,
    Gradient,
    Hessian,
}

/// What is asked of a row's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Objective,
    AtMostZero,
    Zero,
}

/// One real function on a tape: an objective, or one comparison of a constraint.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) relation: Relation,
    pub(crate) value: Slot,
    /// True at the points where the function is defined.
    pub(crate) defined: Slot,
    /// True where it has no jump. On a box where this holds throughout, the mean value theorem
    /// holds with the gradient's enclosure, which may be unbounded.
    pub(crate) continuous: Slot,
    /// True where it is twice differentiable in a neighbourhood.
    pub(crate) smooth: Slot,
    /// The partial derivatives that are not zero, by variable.
    pub(crate) gradient: Vec<(u32, Slot)>,
    /// The second derivatives `(i, j)` with `i >= j` that are not zero; `None` if there are too many.
    pub(crate) hessian: Option<Vec<(u32, u32, Slot)>>,
}

impl Tape {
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
