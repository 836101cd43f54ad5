//! A box.

use std::array::from_fn;

use super::{Domain, Region, sealed::Sealed};
use crate::arithmetic::Interval;
use crate::error::Error;

/// A box: a lower and an upper bound on each of `N` variables.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds<const N: usize> {
    sides: [Interval; N],
    integer: [bool; N],
}

impl<const N: usize> Bounds<N> {
    /// The points with `lows[i] <= x[i] <= highs[i]`. Equal bounds fix a variable, and
    /// infinite ones leave it free.
    ///
    /// ```
    /// let square = sbb::Bounds::new([-1.0, 0.0], [1.0, 2.0])?;
    /// assert_eq!(square.sides()[1].hi(), 2.0);
    /// # Ok::<(), sbb::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::ReversedBounds`], or [`Error::NotFinite`] for NaN and for an infinity of the wrong sign.
    pub fn new(lows: [f64; N], highs: [f64; N]) -> Result<Self, Error> {
        Region::of_bounds(&lows, &highs, []).map(|region| Self::of(&region))
    }

    /// Makes these variables, counted from 0, take whole values only. Their bounds move inward to
    /// whole numbers.
    ///
    /// ```
    /// let mixed = sbb::Bounds::new([0.5, 0.5], [3.5, 3.5])?.integers([0])?;
    /// assert_eq!(mixed.sides().map(|side| side.hi()), [3.0, 3.5]);
    /// # Ok::<(), sbb::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] if there is no such variable, or no whole number within its bounds.
    pub fn integers(self, variables: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        let (lows, highs) = (self.sides.map(Interval::lo), self.sides.map(Interval::hi));
        let earlier = (0..N).filter(|&variable| self.integer[variable]);
        Region::of_bounds(&lows, &highs, earlier.chain(variables)).map(|region| Self::of(&region))
    }

    fn of(region: &Region) -> Self {
        Self { sides: from_fn(|i| region.hull[i]), integer: from_fn(|i| region.integer[i]) }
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
        let (hull, integer) = (self.sides.to_vec(), self.integer.to_vec());
        Region { hull, integer, simplex: None, factors: Vec::new() }
    }
}
