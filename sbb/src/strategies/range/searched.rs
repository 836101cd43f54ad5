//! The true range, by a search for each end.

use crate::arithmetic::Interval;
use crate::problem::solution::{MaxSolution, Solution, Status};

/// Both ends of a function's range. From [`Solver::range`](crate::Solver::range).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TrueRange<const N: usize> {
    /// Holds every value at a feasible point, whatever the status. Empty if there are none.
    pub enclosure: Interval,
    /// `Proven` if each end is within the tolerance, or else why a search stopped short.
    pub status: Status,
    /// The search for the lower end.
    pub lowest: Solution<N>,
    /// The search for the upper end.
    pub highest: MaxSolution<N>,
}
