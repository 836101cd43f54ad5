//! The work of a search, at its end and on its way.

use std::time::Duration;

use super::Status;
use crate::arithmetic::Interval;

/// The work that a search did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct Stats {
    /// Simplices or boxes evaluated.
    pub cells: u64,
    /// Local searches for a better point.
    pub local_searches: u64,
    /// The most bytes that counted toward the memory limit in this call, over all threads and ranks.
    pub peak_memory: usize,
    /// Wall-clock time. Like the counts, it includes the runs before a checkpoint.
    pub elapsed: Duration,
    /// What the monotonicity tests of [`Method::Simplicial`](crate::Method) did.
    pub simplicial: SimplicialStats,
}

impl Stats {
    /// Every count that adds up over threads, ranks and runs, with its name in a checkpoint.
    pub(crate) fn counters(&mut self) -> impl Iterator<Item = (&'static str, &mut u64)> {
        let simplicial = &mut self.simplicial;
        [
            ("cells", &mut self.cells),
            ("local_searches", &mut self.local_searches),
            ("checked", &mut simplicial.checked),
            ("checked_segments", &mut simplicial.checked_segments),
            ("by_centroid_vertex", &mut simplicial.by_centroid_vertex),
            ("by_linear_program", &mut simplicial.by_linear_program),
            ("failed_linear_programs", &mut simplicial.failed_linear_programs),
            ("by_local_search", &mut simplicial.by_local_search),
            ("divided", &mut simplicial.divided),
        ]
        .into_iter()
    }

    /// Adds the counts of another thread.
    pub(crate) fn absorb(&mut self, other: &Self) {
        self.counters().zip({ *other }.counters()).for_each(|(sum, more)| *sum.1 += *more.1);
    }
}

/// The counters of Table 3 in Casado, G.-Tóth, Hendrix and Messine (2023), with their headers. Its
/// NS is [`Stats::cells`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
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

/// The state of a search, as an observer sees it. On a cluster it covers all ranks.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Progress {
    /// Encloses the minimum, or the maximum if that is sought. The gap is its width.
    pub enclosure: Interval,
    /// The gap that counts as proven.
    #[cfg_attr(feature = "serde", serde(with = "crate::arithmetic::exact"))]
    pub target: f64,
    /// The cells that still need work.
    pub waiting: u64,
    /// The bytes that cells take up now.
    pub memory: usize,
    /// Cells a second, since this observer was last called.
    #[cfg_attr(feature = "serde", serde(with = "crate::arithmetic::exact"))]
    pub rate: f64,
    /// The work so far.
    pub stats: Stats,
    /// Why the search ended, in the last call; `None` before.
    pub status: Option<Status>,
}

impl Progress {
    /// The width of the enclosure: infinite until a feasible point is known.
    #[must_use]
    pub fn gap(&self) -> f64 {
        self.enclosure.width()
    }
}
