//! What a search returns.

mod answer;
mod findings;
#[cfg(feature = "serde")]
mod serial;
mod stats;

use crate::arithmetic::Interval;
pub(crate) use answer::{Answer, Sense};
pub use findings::{Findings, Obstacle, Trend};
pub use stats::{Progress, SimplicialStats, Stats};

/// The result of minimizing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution<const N: usize> {
    /// Encloses the infimum over the feasible points where the function is defined, whatever the
    /// status. Empty if there are none; `hi` is infinite while none is known.
    pub minimum: Interval,
    /// The best point found. It is feasible, and its value is at most `minimum.hi()`. On a simplex
    /// that holds for a point of the simplex of which these are the rounded coordinates.
    pub point: Option<[f64; N]>,
    /// With [`Goal::AllOptimizers`](crate::Goal), boxes that together hold every global minimizer.
    pub minimizers: Vec<Cluster<N>>,
    /// Why the search ended.
    pub status: Status,
    /// How much work it took.
    pub stats: Stats,
    /// The number of inequality constraints. A strict one is taken as its closure.
    pub inequalities: usize,
    /// If there are equality constraints, the distance within which they are taken to hold.
    pub equality_tolerance: Option<f64>,
    /// What else is known: above all, why the gap is still open.
    pub findings: Findings,
    names: Vec<String>,
}

/// The result of maximizing: a [`Solution`] upside down.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MaxSolution<const N: usize> {
    /// Encloses the supremum over the feasible points where the function is defined, whatever the
    /// status. Empty if there are none; `lo` is infinite while none is known.
    pub maximum: Interval,
    /// The best point found, as in [`Solution::point`].
    pub point: Option<[f64; N]>,
    /// With [`Goal::AllOptimizers`](crate::Goal), boxes that together hold every global maximizer.
    pub maximizers: Vec<Cluster<N>>,
    /// Why the search ended.
    pub status: Status,
    /// How much work it took.
    pub stats: Stats,
    /// The number of inequality constraints. A strict one is taken as its closure.
    pub inequalities: usize,
    /// If there are equality constraints, the distance within which they are taken to hold.
    pub equality_tolerance: Option<f64>,
    /// What else is known: above all, why the gap is still open.
    pub findings: Findings,
    names: Vec<String>,
}

/// A box around neighbouring cells that may hold global optimizers.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Cluster<const N: usize> {
    /// The range of each variable.
    #[cfg_attr(feature = "serde", serde(with = "crate::arithmetic::exact"))]
    pub sides: [Interval; N],
    /// It is proven to hold at most one global optimizer.
    pub unique: bool,
}

/// Why a search ended. The enclosure is true in every case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Status {
    /// The enclosure is within the tolerance.
    Proven,
    /// It is proven that no point of the domain is feasible and has a value.
    Infeasible,
    /// No finite bound holds on a cell too small to split. [`Findings::proven_unbounded`] says
    /// whether the function is proven to be unbounded, or only appears so.
    Unbounded,
    /// f64 is too coarse to close the gap further.
    PrecisionLimit,
    /// The time limit was reached.
    TimeLimit,
    /// The limit on cells was reached.
    CellLimit,
    /// Even a depth-first search does not fit in the memory limit.
    MemoryLimit,
    /// An observer or a cancel handle stopped the search.
    Interrupted,
}
