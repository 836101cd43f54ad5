//! Where a minimum is sought.

mod bounds;
mod frame;
mod halfspaces;
mod simplex;
mod triangulation;
mod vertices;

use std::sync::Arc;

use crate::arithmetic::Interval;
pub use bounds::Bounds;
pub(crate) use frame::Frame;
pub use halfspaces::{Halfspace, Halfspaces, Hyperplane};
pub use simplex::Simplex;
pub use triangulation::Triangulation;

/// A set in `N` dimensions to search: a [`Simplex`] or a [`Bounds`].
pub trait Domain<const N: usize>: sealed::Sealed {}

mod sealed {
    pub trait Sealed {
        fn region(&self) -> super::Region;
    }
}

/// A domain without its dimension in the type, so that the search is compiled once.
#[derive(Clone, Debug)]
#[allow(unreachable_pub)]
pub struct Region {
    /// The smallest box that holds it.
    pub(crate) hull: Vec<Interval>,
    /// `None` for a box.
    pub(crate) simplex: Option<Arc<Frame>>,
}

impl Region {
    /// A narrow box that holds a point of the domain at or near `x`.
    pub(crate) fn place(&self, x: &[f64]) -> Vec<Interval> {
        if let Some(frame) = &self.simplex {
            return frame.enclose(&frame.weights_of(x));
        }
        x.iter().zip(&self.hull).map(|(x, side)| x.max(side.lo()).min(side.hi()).into()).collect()
    }
}
