//! What is known of a problem beside the enclosure of its optimum.

use crate::arithmetic::Interval;

/// What a solve has found out beside the enclosure.
///
/// ```
/// use sbb::prelude::*;
///
/// #[objective]
/// fn pit(x: &[f64; 1]) -> f64 {
///     x[0].ln()
/// }
///
/// let solution = sbb::minimize(pit::objective(), &Bounds::new([0.0], [1.0])?)?;
/// assert_eq!(solution.status, sbb::Status::Unbounded);
/// assert!(solution.findings.obstacle.unwrap().sides[0].contains(0.0));
/// # Ok::<(), sbb::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct Findings {
    /// Feasible points are proven to have values beyond any bound. Without this,
    /// [`Status::Unbounded`](crate::Status) is a suspicion.
    pub proven_unbounded: bool,
    /// Where the gap is held open, if it is and the place is known.
    pub obstacle: Option<Obstacle>,
    /// How the search was getting on, if a limit or an interrupt stopped it.
    pub trend: Option<Trend>,
    /// Encloses the optimum with every equality taken exactly. It is there if there are equalities,
    /// and a point near the best one is proven to satisfy them exactly.
    pub exact_optimum: Option<Interval>,
}

/// The cell with the weakest bound. This is advice, not proof.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct Obstacle {
    /// The range of each variable in the cell.
    pub sides: Vec<Interval>,
    /// The variable, counted from 0, whose range costs the bound most.
    pub variable: Option<usize>,
    /// The operation that costs the bound most or makes it infinite, such as "ln" or "division".
    /// The words are for people, and may change.
    pub operation: Option<String>,
}

/// How a search that stopped short was getting on in this call. This is advice, not proof.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct Trend {
    /// For at least this many cells, the best value has not improved by more than the tolerance.
    /// `None` without a feasible point.
    pub stable_for: Option<u64>,
    /// What doubling the cells has lately multiplied the gap by. `None` if the search was too short
    /// to tell, or the gap infinite.
    #[cfg_attr(feature = "serde", serde(with = "crate::arithmetic::exact"))]
    pub gap_ratio: Option<f64>,
    /// How many more cells a proof takes if that ratio lasts. It often improves toward the end.
    /// `None` if no proof is in sight.
    pub cells_needed: Option<u64>,
}
