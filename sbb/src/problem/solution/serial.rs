//! Solutions in serde, such that what any release has written can be read.
//!
//! A format like postcard has no names for fields, so it cannot tell that one is missing. There,
//! all that the first release did not have goes into a further variant of the status.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Cluster, Findings, MaxSolution, Solution, Stats, Status};
use crate::arithmetic::Interval;

macro_rules! statuses {
    ($($first:ident),*) => {
        /// The statuses of the first release in their order, then any status with the later fields.
        #[derive(Serialize, Deserialize)]
        #[serde(rename = "Status")]
        enum Extended {
            $($first,)*
            With(Status, Findings, Vec<String>),
        }

        impl Extended {
            fn plain(status: Status) -> Self {
                match status {
                    $(Status::$first => Self::$first,)*
                }
            }

            fn parts(self, findings: Findings, names: Vec<String>) -> (Status, Findings, Vec<String>) {
                match self {
                    $(Self::$first => (Status::$first, findings, names),)*
                    Self::With(status, findings, names) => (status, findings, names),
                }
            }
        }
    };
}

statuses!(
    Proven,
    Infeasible,
    Unbounded,
    PrecisionLimit,
    TimeLimit,
    CellLimit,
    MemoryLimit,
    Interrupted
);

/// Reads a field that only formats for people have.
fn if_readable<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    from: D,
) -> Result<Option<T>, D::Error> {
    if from.is_human_readable() { Option::deserialize(from) } else { Ok(None) }
}

macro_rules! serial {
    ($solution:ident, $form:ident, $name:literal, $optimum:ident, $clusters:ident) => {
        #[derive(Serialize, Deserialize)]
        #[serde(rename = $name)]
        struct $form<const N: usize> {
            $optimum: Interval,
            #[serde(with = "crate::arithmetic::exact", default)]
            point: Option<[f64; N]>,
            $clusters: Vec<Cluster<N>>,
            status: Extended,
            stats: Stats,
            inequalities: usize,
            #[serde(with = "crate::arithmetic::exact", default)]
            equality_tolerance: Option<f64>,
            #[serde(default, deserialize_with = "if_readable")]
            #[serde(skip_serializing_if = "Option::is_none")]
            findings: Option<Findings>,
            #[serde(default, deserialize_with = "if_readable")]
            #[serde(skip_serializing_if = "Option::is_none")]
            names: Option<Vec<String>>,
        }

        impl<const N: usize> Serialize for $solution<N> {
            fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                let (readable, own) = (to.is_human_readable(), self.clone());
                let plain = readable || own.findings == Findings::default() && own.names.is_empty();
                let form = $form {
                    $optimum: own.$optimum,
                    point: own.point,
                    $clusters: own.$clusters,
                    status: match plain {
                        true => Extended::plain(own.status),
                        false => Extended::With(own.status, own.findings, own.names),
                    },
                    stats: own.stats,
                    inequalities: own.inequalities,
                    equality_tolerance: own.equality_tolerance,
                    findings: readable.then(|| self.findings.clone()),
                    names: readable.then(|| self.names.clone()),
                };
                form.serialize(to)
            }
        }

        impl<'de, const N: usize> Deserialize<'de> for $solution<N> {
            fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                let form = $form::deserialize(from)?;
                let later = (form.findings.unwrap_or_default(), form.names.unwrap_or_default());
                let (status, findings, names) = form.status.parts(later.0, later.1);
                Ok(Self {
                    $optimum: form.$optimum,
                    point: form.point,
                    $clusters: form.$clusters,
                    status,
                    stats: form.stats,
                    inequalities: form.inequalities,
                    equality_tolerance: form.equality_tolerance,
                    findings,
                    names,
                })
            }
        }
    };
}

serial!(Solution, MinimumForm, "Solution", minimum, minimizers);
serial!(MaxSolution, MaximumForm, "MaxSolution", maximum, maximizers);
