//! A record of what became of each cell, from which a picture of the search is drawn.
//!
//! Nothing here bears on a result, so coordinates may be rounded any way.

use super::Context;
use crate::arithmetic::Interval;

/// A cell in the coordinates of the variables.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shape {
    Box(Vec<Interval>),
    /// The vertices, one after another.
    Simplex(Vec<f64>),
}

/// Why a cell went, as a whole or in part.
///
/// A cell that shrinks is recorded as it was before: what becomes of the rest is drawn over it.
/// A cell that is only split needs no record, and nor does one that is handed to
/// [`Context::push`] or [`Context::retire`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fate {
    /// Its lower bound reached the cutoff.
    Bound,
    /// The function is monotone on it, and nothing is left.
    Monotone,
    /// The function is monotone on it, and faces on the border go on.
    Reduced,
    /// Narrowed or emptied by propagation.
    Propagation,
    /// Narrowed or emptied by interval Newton, or by an exclusion region.
    Newton,
    /// Settled by convexity or concavity.
    Curvature,
    /// It has no feasible point where the function is defined.
    Infeasible,
    /// It may hold a minimizer: it is finished, too small to split, or was waiting at the end.
    Open,
}

/// What is proven of the function along an arrow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Direction {
    /// It falls, toward a centroid, toward a vertex or along an axis.
    Descent,
    /// It falls in a direction that a linear program or a local search found.
    SearchedDescent,
    /// It rises.
    Ascent,
}

/// One thread's record.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    pub(crate) cells: Vec<(Fate, Shape)>,
    /// Each with its tail and its head.
    pub(crate) arrows: Vec<(Direction, [Vec<f64>; 2])>,
}

impl Context<'_> {
    /// Whether a picture is being drawn: for a worker that must keep a cell's earlier shape.
    #[inline]
    pub(crate) fn tracing(&self) -> bool {
        self.trace.is_some()
    }

    /// Records why a cell went. `shape` runs only if a picture is being drawn.
    #[inline]
    pub(crate) fn trace_cell(&mut self, fate: Fate, shape: impl FnOnce() -> Shape) {
        if let Some(trace) = &mut self.trace {
            trace.cells.push((fate, shape()));
        }
    }

    /// Records a monotone direction in a cell. `ends` gives the arrow's tail and head, and runs
    /// only if a picture is being drawn.
    #[inline]
    pub(crate) fn trace_direction(
        &mut self,
        direction: Direction,
        ends: impl FnOnce() -> [Vec<f64>; 2],
    ) {
        if let Some(trace) = &mut self.trace {
            trace.arrows.push((direction, ends()));
        }
    }
}
