//! What can be wrong with the input.

use std::fmt;

/// Input that sbb refuses, with the item at fault.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// The ends do not make an interval.
    #[non_exhaustive]
    InvalidInterval {
        /// The lower end given.
        lo: f64,
        /// The upper end given.
        hi: f64,
    },
    /// A number is NaN or infinite.
    #[non_exhaustive]
    NotFinite {
        /// The number's place, such as "the lower bound of variable 2".
        item: String,
        /// The number.
        value: f64,
    },
    /// A lower bound lies above its upper bound.
    #[non_exhaustive]
    ReversedBounds {
        /// The variable, counted from 0.
        variable: usize,
        /// Its lower bound.
        lo: f64,
        /// Its upper bound.
        hi: f64,
    },
    /// A simplex was given no vertices, or more than one beyond its number of variables.
    #[non_exhaustive]
    VertexCount {
        /// The number of vertices given.
        given: usize,
        /// The number of variables.
        variables: usize,
    },
    /// A simplex's vertices are affinely dependent, or too nearly so for f64 to tell.
    #[non_exhaustive]
    DependentVertices {
        /// The vertex, counted from 0, that lies nearest to the span of those before it.
        vertex: usize,
    },
    /// A setting is outside its range, or does not fit the problem.
    #[non_exhaustive]
    InvalidSetting {
        /// The name of the method that sets it.
        setting: &'static str,
        /// What is wrong with it.
        reason: String,
    },
    /// An argument does not describe what it must.
    #[non_exhaustive]
    InvalidArgument {
        /// Its name.
        argument: &'static str,
        /// What is wrong with it.
        reason: String,
    },
}

impl Error {
    /// Passes a finite `value`, and names any other by `item`.
    pub(crate) fn check_finite(value: f64, item: impl FnOnce() -> String) -> Result<(), Self> {
        if value.is_finite() { Ok(()) } else { Err(Self::NotFinite { item: item(), value }) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InvalidInterval { lo, hi } => {
                write!(f, "no real number lies from {lo:?} to {hi:?}")
            }
            Self::NotFinite { item, value } => write!(f, "{item} is {value}, but must be finite"),
            Self::ReversedBounds { variable, lo, hi } => {
                write!(
                    f,
                    "variable {variable} has the lower bound {lo:?} above its upper bound {hi:?}"
                )
            }
            Self::VertexCount { given, variables } => write!(
                f,
                "a simplex in {variables} variables has 1 to {} vertices, not {given}",
                variables + 1
            ),
            Self::DependentVertices { vertex } => write!(
                f,
                "vertex {vertex} lies in the affine span of the vertices before it, or too close to it for f64"
            ),
            Self::InvalidArgument { argument, reason } => write!(f, "invalid {argument}: {reason}"),
            Self::InvalidSetting { setting, reason } => write!(f, "invalid `{setting}`: {reason}"),
        }
    }
}

impl std::error::Error for Error {}
