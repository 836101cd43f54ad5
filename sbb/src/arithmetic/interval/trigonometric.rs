//! Circular functions and their inverses.
//!
//! Extrema and poles are found from the signs of correctly rounded sines and cosines at the ends,
//! which are right for arguments of any size.

use super::Interval;
use crate::arithmetic::rounding::{library_down, library_up};

const UNIT: Interval = Interval::raw(-1.0, 1.0);
const HALF_PI: f64 = Interval::PI.hi / 2.0;
/// Less than π: a piece this short holds at most one extremum.
const SHORT: f64 = 3.0;

/// The enclosure of a library value that is zero only where the exact one is.
fn around(value: f64) -> Interval {
    let (lo, hi) = (library_down(value), library_up(value));
    match value {
        0.0 => Interval::ZERO,
        _ if value > 0.0 => Interval::raw(lo.max(0.0), hi),
        _ => Interval::raw(lo, hi.min(0.0)),
    }
}

impl Interval {
    /// `value_and_slope` is a sinusoid and its derivative.
    fn wave(self, value_and_slope: fn(f64) -> (f64, f64)) -> Self {
        if self.is_empty() {
            return self;
        }
        if self.width() > SHORT {
            let middle = self.midpoint();
            if self.width() > 7.0 || middle <= self.lo || middle >= self.hi {
                return UNIT;
            }
            let left = Self::raw(self.lo, middle).wave(value_and_slope);
            return left.hull(Self::raw(middle, self.hi).wave(value_and_slope));
        }
        let (first, first_slope) = value_and_slope(self.lo);
        let mut range = around(first);
        if self.lo < self.hi {
            let (last, last_slope) = value_and_slope(self.hi);
            range = range.hull(around(last));
            // A zero slope means an extremum at that end, which the range holds already.
            if first_slope > 0.0 && last_slope < 0.0 {
                range.hi = 1.0;
            }
            if first_slope < 0.0 && last_slope > 0.0 {
                range.lo = -1.0;
            }
        }
        range.intersect(UNIT)
    }

    /// The sine.
    #[must_use]
    pub fn sin(self) -> Self {
        self.wave(pxfm::f_sincos)
    }

    /// The cosine.
    #[must_use]
    pub fn cos(self) -> Self {
        if self == Self::ZERO {
            return Self::ONE;
        }
        self.wave(|x| {
            let (sine, cosine) = pxfm::f_sincos(x);
            (cosine, -sine)
        })
    }

    /// The tangent.
    #[must_use]
    pub fn tan(self) -> Self {
        if self.is_empty() {
            return self;
        }
        let crosses_pole = self.lo < self.hi
            && (self.width() > Self::PI.lo
                || (pxfm::f_cos(self.lo) > 0.0) != (pxfm::f_cos(self.hi) > 0.0));
        if crosses_pole {
            return Self::ENTIRE;
        }
        around(pxfm::f_tan(self.lo)).hull(around(pxfm::f_tan(self.hi)))
    }

    /// The arcsine, for `|x| <= 1`.
    #[must_use]
    pub fn asin(self) -> Self {
        self.intersect(UNIT).rising(pxfm::f_asin, (0.0, 0.0))
    }

    /// The arccosine, for `|x| <= 1`.
    #[must_use]
    pub fn acos(self) -> Self {
        (-self).intersect(UNIT).rising(|x| pxfm::f_acos(-x), (-1.0, 0.0))
    }

    /// The arctangent.
    #[must_use]
    pub fn atan(self) -> Self {
        self.rising(pxfm::f_atan, (0.0, 0.0)).intersect(Self::raw(-HALF_PI, HALF_PI))
    }

    /// The angle in `(-π, π]` of the point `(x, self)`, for points other than the origin.
    #[must_use]
    pub fn atan2(self, x: Self) -> Self {
        if self.is_empty() || x.is_empty() {
            return Self::EMPTY;
        }
        let full = Self::raw(-Self::PI.hi, Self::PI.hi);
        if x.lo < 0.0 && self.lo < 0.0 && self.hi >= 0.0 {
            return full;
        }
        // Off the cut the angle is monotone along every side, so the corners bound it.
        let mut range = Self::EMPTY;
        for y in [self.lo + 0.0, self.hi + 0.0] {
            for x in [x.lo + 0.0, x.hi + 0.0] {
                if x != 0.0 || y != 0.0 {
                    let angle = pxfm::f_atan2(y, x);
                    let underflow = angle == 0.0 && y != 0.0;
                    let tiny = f64::from_bits(1).copysign(y);
                    range = range.hull(around(if underflow { tiny } else { angle }));
                }
            }
        }
        range.intersect(full)
    }
}
