//! What can be wrong with the input.

use std::fmt;
use std::path::PathBuf;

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
    /// A function would panic on its data: an index is out of range, or an assertion fails.
    #[non_exhaustive]
    InvalidData {
        /// What goes wrong, and with which data.
        reason: String,
    },
    /// A model is past a limit, or a function is once its loops are expanded over its data.
    #[non_exhaustive]
    TooLarge {
        /// What there are too many of.
        what: &'static str,
        /// How many there may be.
        limit: usize,
    },
    /// sbb's reading of a function disagrees with the function. That is a fault of sbb.
    #[non_exhaustive]
    Misread {
        /// Where they disagree.
        point: Vec<f64>,
        /// Which of sbb's forms of the function is wrong. The words are for people, and may change.
        stage: &'static str,
        /// The function's value. For a constraint, 1 is true and 0 is false.
        expected: f64,
        /// The value of that form; NaN if it has none.
        found: f64,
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
    /// A checkpoint cannot be read, written or resumed. The file is as it was.
    #[non_exhaustive]
    Checkpoint {
        /// The file.
        path: PathBuf,
        /// The kind of fault.
        fault: CheckpointFault,
        /// The fault in words.
        reason: String,
    },
    /// A recorder has nothing to draw.
    #[non_exhaustive]
    NoPicture {
        /// What is missing.
        reason: &'static str,
    },
    /// The ranks of a cluster cannot work together, or another rank has failed.
    #[non_exhaustive]
    Ranks {
        /// What is wrong.
        reason: String,
    },
}

/// Why a checkpoint is of no use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CheckpointFault {
    /// The system refused to read or write, as on a full disk.
    Io(std::io::ErrorKind),
    /// Another search is using the file.
    InUse,
    /// The file is something else.
    NotACheckpoint,
    /// The file was cut short or altered.
    Damaged,
    /// A later release wrote it, in a format that this one does not know.
    NewerVersion,
    /// It belongs to another function, or to other data, constraints or another domain.
    OtherProblem,
    /// It was made with another method or goal, or with a wider tolerance.
    OtherSettings,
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
            Self::InvalidData { reason } => write!(f, "invalid data: {reason}"),
            Self::TooLarge { what, limit } => {
                write!(f, "the function needs more than {limit} {what}")
            }
            Self::Misread { point, stage, expected, found } => write!(
                f,
                "at {point:?} the function gives {expected:?}, but {stage} by sbb it gives {found:?}: this is a bug in sbb, please report it"
            ),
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
            Self::Checkpoint { path, reason, .. } => {
                write!(f, "checkpoint {}: {reason}", path.display())
            }
            Self::NoPicture { reason } => write!(f, "there is no picture: {reason}"),
            Self::Ranks { reason } => write!(f, "the ranks cannot solve together: {reason}"),
        }
    }
}

impl std::error::Error for Error {}
