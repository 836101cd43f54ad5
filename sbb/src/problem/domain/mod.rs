//! Where a minimum is sought.

mod bounds;
mod frame;
mod halfspaces;
mod product;
mod region;
mod simplex;
mod triangulation;
mod vertices;

pub use bounds::Bounds;
pub(crate) use frame::Frame;
pub use halfspaces::{Halfspace, Halfspaces, Hyperplane};
pub use product::Product;
pub(crate) use region::Region;
pub use simplex::Simplex;
pub use triangulation::Triangulation;

/// A set in `N` dimensions to search: a [`Simplex`], a [`Bounds`] or a [`Product`].
pub trait Domain<const N: usize>: sealed::Sealed {}

/// A [`Domain`] of any dimension, as a part of a [`Product`].
pub trait Factor: sealed::Sealed {}

impl<T: sealed::Sealed> Factor for T {}

mod sealed {
    pub trait Sealed {
        fn region(&self) -> super::Region;
    }
}
