//! Where a minimum is sought.

mod bounds;
mod frame;
mod halfspaces;
mod region;
mod simplex;
mod triangulation;
mod vertices;

pub use bounds::Bounds;
pub(crate) use frame::Frame;
pub use halfspaces::{Halfspace, Halfspaces, Hyperplane};
pub(crate) use region::Region;
pub use simplex::Simplex;
pub use triangulation::Triangulation;

/// A set in `N` dimensions to search: a [`Simplex`] or a [`Bounds`].
pub trait Domain<const N: usize>: sealed::Sealed {}

mod sealed {
    pub trait Sealed {
        fn region(&self) -> super::Region;
    }
}
