//! What solving a model returns.

use crate::arithmetic::Interval;
use crate::problem::solution::{Answer, Findings, Stats, Status};

/// The result of solving a [`Model`](super::Model). The fields mean what they do in
/// [`sbb::Solution`](crate::Solution).
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Solution {
    /// Encloses the minimum, or the maximum if that is sought, whatever the status.
    pub optimum: Interval,
    /// The best point found, with the variables in the order in which they were added.
    #[cfg_attr(feature = "serde", serde(with = "crate::arithmetic::exact", default))]
    pub point: Option<Vec<f64>>,
    /// With [`Goal::AllOptimizers`](crate::Goal), boxes that together hold every global optimizer.
    pub optimizers: Vec<Cluster>,
    /// Why the search ended.
    pub status: Status,
    /// How much work it took.
    pub stats: Stats,
    /// The number of inequality constraints.
    pub inequalities: usize,
    /// If there are equality constraints, the distance within which they are taken to hold.
    #[cfg_attr(feature = "serde", serde(with = "crate::arithmetic::exact", default))]
    pub equality_tolerance: Option<f64>,
    /// What else is known: above all, why the gap is still open.
    pub findings: Findings,
    pub(crate) maximizes: bool,
    names: Vec<String>,
}

/// A box around neighbouring cells that may hold global optimizers.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Cluster {
    /// The range of each variable.
    pub sides: Vec<Interval>,
    /// It is proven to hold at most one global optimizer.
    pub unique: bool,
}

impl Solution {
    /// The best point's value of the first variable with this name.
    #[must_use]
    pub fn value(&self, name: &str) -> Option<f64> {
        let index = self.names.iter().position(|own| own == name)?;
        self.point.as_ref()?.get(index).copied()
    }

    pub(crate) fn from_answer(answer: Answer, maximizes: bool) -> Self {
        let clusters = answer.clusters.into_iter();
        Self {
            optimum: answer.optimum,
            point: answer.point,
            optimizers: clusters.map(|(sides, unique)| Cluster { sides, unique }).collect(),
            status: answer.status,
            stats: answer.stats,
            inequalities: answer.inequalities,
            equality_tolerance: answer.equality_tolerance,
            findings: answer.findings,
            maximizes,
            names: answer.names,
        }
    }

    pub(crate) fn to_answer(&self) -> Answer {
        Answer {
            optimum: self.optimum,
            point: self.point.clone(),
            clusters: self.optimizers.iter().map(|one| (one.sides.clone(), one.unique)).collect(),
            status: self.status,
            stats: self.stats,
            inequalities: self.inequalities,
            equality_tolerance: self.equality_tolerance,
            findings: self.findings.clone(),
            names: self.names.clone(),
        }
    }
}
