//! What a search returns.

use std::time::Duration;

use crate::arithmetic::Interval;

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
}

impl<const N: usize> MaxSolution<N> {
    /// From the minimum of the negated function.
    pub(crate) fn from_negated(solution: Solution<N>) -> Self {
        let Solution {
            minimum,
            point,
            minimizers,
            status,
            stats,
            inequalities,
            equality_tolerance,
        } = solution;
        Self {
            maximum: -minimum,
            point,
            maximizers: minimizers,
            status,
            stats,
            inequalities,
            equality_tolerance,
        }
    }
}

/// A box around neighbouring cells that may hold global optimizers.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cluster<const N: usize> {
    /// The range of each variable.
    pub sides: [Interval; N],
    /// It is proven to hold at most one global optimizer.
    pub unique: bool,
}

/// Why a search ended. The enclosure is true in every case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The enclosure is within the tolerance.
    Proven,
    /// It is proven that no point of the domain is feasible and has a value.
    Infeasible,
    /// The function appears to be unbounded: no finite bound holds on a cell too small to split.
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

/// The work that a search did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Simplices or boxes evaluated.
    pub cells: u64,
    /// Local searches for a better point.
    pub local_searches: u64,
    /// The most bytes that waiting cells took up.
    pub peak_memory: usize,
    /// Wall-clock time.
    pub elapsed: Duration,
    /// What the monotonicity tests of [`Method::Simplicial`](crate::Method) did.
    pub simplicial: SimplicialStats,
}

impl Stats {
    /// Adds the counts of another thread.
    pub(crate) fn absorb(&mut self, other: &Self) {
        self.cells += other.cells;
        self.local_searches += other.local_searches;
        self.simplicial.absorb(&other.simplicial);
    }
}

/// The counters of Table 3 in Casado, G.-Tóth, Hendrix and Messine (2023), with their headers. Its
/// NS is [`Stats::cells`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SimplicialStats {
    /// Simplices in which a monotone direction was sought (N).
    pub checked: u64,
    /// The segments among them (N2).
    pub checked_segments: u64,
    /// Simplices with a monotone direction from a vertex to the centroid or to a vertex (NSCV).
    pub by_centroid_vertex: u64,
    /// Simplices with a descent direction from a linear program (NSLP).
    pub by_linear_program: u64,
    /// Linear programs that did not end, or whose direction intervals did not confirm (NLPF).
    pub failed_linear_programs: u64,
    /// Simplices with a monotone direction from the local search (NSLS).
    pub by_local_search: u64,
    /// Checked simplices that stayed whole, as nothing proved them monotone (Div).
    pub divided: u64,
}

impl SimplicialStats {
    fn absorb(&mut self, other: &Self) {
        self.checked += other.checked;
        self.checked_segments += other.checked_segments;
        self.by_centroid_vertex += other.by_centroid_vertex;
        self.by_linear_program += other.by_linear_program;
        self.failed_linear_programs += other.failed_linear_programs;
        self.by_local_search += other.by_local_search;
        self.divided += other.divided;
    }
}
