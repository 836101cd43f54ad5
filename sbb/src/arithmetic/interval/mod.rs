//! The interval type and its set operations.

mod basic;
mod elementary;
mod format;
mod power;
mod trigonometric;
mod truth;

use super::rounding::sub_up;
use crate::error::Error;

/// A closed set of real numbers `[lo, hi]`, perhaps unbounded or empty.
///
/// Every operation returns an enclosure of its exact results, over the part of its operands where
/// it is defined.
///
/// ```
/// use sbb::Interval;
///
/// let third = Interval::from(1.0) / Interval::from(3.0);
/// assert!(third.lo() < third.hi());
/// assert!((third * Interval::from(3.0)).contains(1.0));
/// assert_eq!(Interval::new(-1.0, 4.0)?.sqrt(), Interval::new(0.0, 2.0)?);
/// # Ok::<(), sbb::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct Interval {
    lo: f64,
    hi: f64,
}

impl Interval {
    /// No number. Both its ends read as plus infinity, the infimum over nothing.
    pub const EMPTY: Self = Self::raw(f64::INFINITY, f64::INFINITY);
    /// All real numbers.
    pub const ENTIRE: Self = Self::raw(f64::NEG_INFINITY, f64::INFINITY);
    pub(crate) const ZERO: Self = Self::raw(0.0, 0.0);
    pub(crate) const ONE: Self = Self::raw(1.0, 1.0);
    pub(crate) const NON_NEGATIVE: Self = Self::raw(0.0, f64::INFINITY);
    pub(crate) const PI: Self = Self::raw(std::f64::consts::PI, std::f64::consts::PI.next_up());

    /// The numbers from `lo` to `hi`.
    ///
    /// # Errors
    /// [`Error::InvalidInterval`] if an end is NaN or no real number lies between them.
    pub fn new(lo: f64, hi: f64) -> Result<Self, Error> {
        if lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY {
            Ok(Self { lo, hi })
        } else {
            Err(Error::InvalidInterval { lo, hi })
        }
    }

    /// The caller vouches for the ends.
    #[inline(always)]
    pub(crate) const fn raw(lo: f64, hi: f64) -> Self {
        Self { lo, hi }
    }

    /// The lower end.
    #[inline(always)]
    #[must_use]
    pub const fn lo(self) -> f64 {
        self.lo
    }

    /// The upper end.
    #[inline(always)]
    #[must_use]
    pub const fn hi(self) -> f64 {
        self.hi
    }

    /// Whether it holds no number.
    #[inline(always)]
    #[must_use]
    pub fn is_empty(self) -> bool {
        self.lo == f64::INFINITY
    }

    /// `hi - lo`, rounded up; zero if empty.
    #[inline]
    #[must_use]
    pub fn width(self) -> f64 {
        if self.is_empty() { 0.0 } else { sub_up(self.hi, self.lo) }
    }

    /// A finite member near the middle; NaN if empty.
    #[inline]
    #[must_use]
    pub fn midpoint(self) -> f64 {
        if self.is_empty() {
            return f64::NAN;
        }
        f64::midpoint(self.lo.max(f64::MIN), self.hi.min(f64::MAX))
    }

    /// The largest absolute value.
    #[inline]
    pub(crate) fn magnitude(self) -> f64 {
        self.lo.abs().max(self.hi.abs())
    }

    /// Whether `value` is a member.
    #[inline]
    #[must_use]
    pub fn contains(self, value: f64) -> bool {
        self.lo <= value && value <= self.hi && value.is_finite()
    }

    /// Whether every member of `other` is a member of this.
    #[inline]
    #[must_use]
    pub fn encloses(self, other: Self) -> bool {
        other.is_empty() || (self.lo <= other.lo && other.hi <= self.hi)
    }

    /// The members of both.
    #[inline]
    #[must_use]
    pub fn intersect(self, other: Self) -> Self {
        let (lo, hi) = (self.lo.max(other.lo), self.hi.min(other.hi));
        if lo <= hi { Self { lo, hi } } else { Self::EMPTY }
    }

    /// The smallest interval that holds both.
    #[inline]
    #[must_use]
    pub fn hull(self, other: Self) -> Self {
        if self.is_empty() {
            other
        } else if other.is_empty() {
            self
        } else {
            Self::raw(self.lo.min(other.lo), self.hi.max(other.hi))
        }
    }

    /// Any real number in place of none: a tape's operations are total.
    #[inline(always)]
    pub(crate) fn or_entire(self) -> Self {
        if self.is_empty() { Self::ENTIRE } else { self }
    }
}

/// The single number. NaN and the infinities say nothing of a real number: they give
/// [`Interval::ENTIRE`].
impl From<f64> for Interval {
    #[inline(always)]
    fn from(value: f64) -> Self {
        if value.is_finite() { Self::raw(value, value) } else { Self::ENTIRE }
    }
}
