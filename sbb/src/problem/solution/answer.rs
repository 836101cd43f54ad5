//! A solution without its dimension or its sense in the type.

use super::{Cluster, Findings, MaxSolution, Solution, Stats, Status};
use crate::arithmetic::Interval;

/// Which optimum is sought.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sense {
    Minimize,
    Maximize,
}

/// The fields are those of [`Solution`].
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Answer {
    pub(crate) optimum: Interval,
    pub(crate) point: Option<Vec<f64>>,
    /// The sides of each, and whether it is proven to hold at most one optimizer.
    pub(crate) clusters: Vec<(Vec<Interval>, bool)>,
    pub(crate) status: Status,
    pub(crate) stats: Stats,
    pub(crate) inequalities: usize,
    pub(crate) equality_tolerance: Option<f64>,
    pub(crate) findings: Findings,
    /// One for each variable, or none.
    pub(crate) names: Vec<String>,
}

impl Answer {
    /// What the search itself knows.
    pub(crate) fn new(
        optimum: Interval,
        point: Option<Vec<f64>>,
        clusters: Vec<Vec<Interval>>,
        status: Status,
        stats: Stats,
    ) -> Self {
        Self {
            optimum,
            point,
            clusters: clusters.into_iter().map(|sides| (sides, false)).collect(),
            status,
            stats,
            inequalities: 0,
            equality_tolerance: None,
            findings: Findings::default(),
            names: Vec::new(),
        }
    }

    pub(crate) fn named(self, names: &[impl ToString]) -> Self {
        Self { names: names.iter().map(ToString::to_string).collect(), ..self }
    }

    /// Turns the minimum of a negated function into the maximum of the function.
    pub(crate) fn negate(&mut self) {
        self.optimum = -self.optimum;
        self.findings.exact_optimum = self.findings.exact_optimum.map(|exact| -exact);
    }
}

fn array<T: Copy, const N: usize>(items: &[T]) -> [T; N] {
    std::array::from_fn(|index| items[index])
}

/// Converts both ways, for a type whose enclosure and clusters have these names.
macro_rules! convert {
    ($solution:ident, $optimum:ident, $clusters:ident) => {
        impl<const N: usize> $solution<N> {
            pub(crate) fn from_answer(answer: Answer) -> Self {
                let clusters = answer.clusters.iter();
                Self {
                    $optimum: answer.optimum,
                    point: answer.point.as_deref().map(array),
                    $clusters: clusters
                        .map(|(sides, unique)| Cluster { sides: array(sides), unique: *unique })
                        .collect(),
                    status: answer.status,
                    stats: answer.stats,
                    inequalities: answer.inequalities,
                    equality_tolerance: answer.equality_tolerance,
                    findings: answer.findings,
                    names: answer.names,
                }
            }

            pub(crate) fn to_answer(&self) -> Answer {
                let clusters = self.$clusters.iter();
                Answer {
                    optimum: self.$optimum,
                    point: self.point.map(Vec::from),
                    clusters: clusters.map(|one| (one.sides.into(), one.unique)).collect(),
                    status: self.status,
                    stats: self.stats,
                    inequalities: self.inequalities,
                    equality_tolerance: self.equality_tolerance,
                    findings: self.findings.clone(),
                    names: self.names.clone(),
                }
            }
        }
    };
}

convert!(Solution, minimum, minimizers);
convert!(MaxSolution, maximum, maximizers);
