//! A product of simplices and boxes.

use super::{Domain, Factor, Region, sealed::Sealed};
use crate::error::Error;

/// Simplices and boxes side by side, with `N` variables in all.
#[derive(Clone, Debug)]
pub struct Product<const N: usize> {
    region: Region,
}

impl<const N: usize> Product<N> {
    /// The points whose first variables lie in the first factor, the next in the second, and so on.
    ///
    /// ```
    /// use sbb::prelude::*;
    ///
    /// // A mixture of three parts, and the temperature at which it is processed.
    /// #[objective]
    /// fn cost(x: &[f64; 4]) -> f64 {
    ///     3.0 * x[0] + x[1] * x[3] / 100.0 + 2.0 * x[2] + 100.0 / x[3]
    /// }
    ///
    /// let domain = sbb::Product::new(&[&Simplex::<3>::standard(), &Bounds::new([20.0], [200.0])?])?;
    /// assert!(sbb::minimize(cost::objective(), &domain)?.minimum.contains(2.0));
    /// # Ok::<(), sbb::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] unless the factors have `N` variables together.
    pub fn new(factors: &[&dyn Factor]) -> Result<Self, Error> {
        let region = Region::of_product(factors.iter().map(|factor| factor.region()));
        if region.hull.len() != N {
            let reason = format!("they have {} variables together, not {N}", region.hull.len());
            return Err(Error::InvalidArgument { argument: "factors", reason });
        }
        Ok(Self { region })
    }
}

impl<const N: usize> Domain<N> for Product<N> {}

impl<const N: usize> Sealed for Product<N> {
    fn region(&self) -> Region {
        self.region.clone()
    }
}
