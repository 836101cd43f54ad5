//! A box.

use super::{Domain, Region, sealed::Sealed};
use crate::arithmetic::Interval;
use crate::error::Error;

/// A box: a lower and an upper bound on each of `N` variables.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds<const N: usize> {
    sides: [Interval; N],
}

impl<const N: usize> Bounds<N> {
    /// The points with `lows[i] <= x[i] <= highs[i]`. Equal bounds fix a variable.
    ///
    /// ```
    /// let square = sbb::Bounds::new([-1.0, 0.0], [1.0, 2.0])?;
    /// assert_eq!(square.sides()[1].hi(), 2.0);
    /// # Ok::<(), sbb::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NotFinite`] or [`Error::ReversedBounds`].
    pub fn new(lows: [f64; N], highs: [f64; N]) -> Result<Self, Error> {
        let mut sides = [Interval::ZERO; N];
        for variable in 0..N {
            let (lo, hi) = (lows[variable], highs[variable]);
            Error::check_finite(lo, || format!("the lower bound of variable {variable}"))?;
            Error::check_finite(hi, || format!("the upper bound of variable {variable}"))?;
            if lo > hi {
                return Err(Error::ReversedBounds { variable, lo, hi });
            }
            sides[variable] = Interval::raw(lo, hi);
        }
        Ok(Self { sides })
    }

    /// The range of each variable.
    #[must_use]
    pub fn sides(&self) -> &[Interval; N] {
        &self.sides
    }
}

impl<const N: usize> Domain<N> for Bounds<N> {}

impl<const N: usize> Sealed for Bounds<N> {
    fn region(&self) -> Region {
        Region { hull: self.sides.to_vec(), simplex: None }
    }
}
