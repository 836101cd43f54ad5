//! Exponentials, logarithms and their relatives, from correctly rounded values at the ends.

use super::Interval;
use crate::arithmetic::rounding::{library_down, library_up};

const INFINITY: f64 = f64::INFINITY;

impl Interval {
    /// The image under a rising function with the exact value `anchor.1` at `anchor.0`. Staying on
    /// the right side of the anchor keeps exact zeros and signs.
    #[inline]
    pub(super) fn rising(self, function: fn(f64) -> f64, anchor: (f64, f64)) -> Self {
        if self.is_empty() {
            return self;
        }
        let at_lo = function(self.lo);
        let at_hi = if self.lo == self.hi { at_lo } else { function(self.hi) };
        let (lo, hi) = (library_down(at_lo), library_up(at_hi));
        Self::raw(
            if self.lo >= anchor.0 { lo.max(anchor.1) } else { lo },
            if self.hi <= anchor.0 { hi.min(anchor.1) } else { hi },
        )
    }

    /// The closure of the part above `edge`.
    fn above(self, edge: f64) -> Self {
        if self.hi <= edge { Self::EMPTY } else { self.intersect(Self::raw(edge, INFINITY)) }
    }

    /// `eˣ`.
    #[must_use]
    pub fn exp(self) -> Self {
        self.rising(pxfm::f_exp, (0.0, 1.0)).intersect(Self::NON_NEGATIVE)
    }

    /// `eˣ - 1`.
    #[must_use]
    pub fn exp_m1(self) -> Self {
        self.rising(pxfm::f_expm1, (0.0, 0.0)).intersect(Self::raw(-1.0, INFINITY))
    }

    /// The natural logarithm, for `x > 0`.
    #[must_use]
    pub fn ln(self) -> Self {
        self.above(0.0).rising(pxfm::f_log, (1.0, 0.0))
    }

    /// `ln(1 + x)`, for `x > -1`.
    #[must_use]
    pub fn ln_1p(self) -> Self {
        self.above(-1.0).rising(pxfm::f_log1p, (0.0, 0.0))
    }

    /// `x ln x` for `x >= 0`. It falls from 0 to its minimum `-1/e` at `1/e`, then rises.
    pub(crate) fn x_ln_x(self) -> Self {
        let x = self.intersect(Self::NON_NEGATIVE);
        if x.is_empty() {
            return x;
        }
        let at = |end: f64| match end {
            0.0 => Self::ZERO,
            INFINITY => Self::raw(f64::MAX, INFINITY),
            _ => Self::from(end) * Self::from(end).ln(),
        };
        let ends = at(x.lo).hull(at(x.hi));
        if x.intersect(Self::INVERSE_E).is_empty() { ends } else { ends.hull(-Self::INVERSE_E) }
    }

    pub(crate) const INVERSE_E: Self = Self::raw(0.367_879_441_171_442_2, 0.367_879_441_171_442_4);

    /// The cube root.
    #[must_use]
    pub fn cbrt(self) -> Self {
        self.rising(pxfm::f_cbrt, (0.0, 0.0))
    }

    /// The hyperbolic sine.
    #[must_use]
    pub fn sinh(self) -> Self {
        self.rising(pxfm::f_sinh, (0.0, 0.0))
    }

    /// The hyperbolic cosine.
    #[must_use]
    pub fn cosh(self) -> Self {
        self.abs().rising(pxfm::f_cosh, (0.0, 1.0))
    }

    /// The hyperbolic tangent.
    #[must_use]
    pub fn tanh(self) -> Self {
        self.rising(pxfm::f_tanh, (0.0, 0.0)).intersect(Self::raw(-1.0, 1.0))
    }

    pub(crate) fn asinh(self) -> Self {
        self.rising(pxfm::f_asinh, (0.0, 0.0))
    }

    pub(crate) fn acosh(self) -> Self {
        self.intersect(Self::raw(1.0, INFINITY)).rising(pxfm::f_acosh, (1.0, 0.0))
    }

    pub(crate) fn erf(self) -> Self {
        self.rising(pxfm::f_erf, (0.0, 0.0)).intersect(Self::raw(-1.0, 1.0))
    }

    /// The numbers whose `erf` lies in this. The library's inverse only suggests the ends.
    pub(crate) fn erf_preimage(self) -> Self {
        let below = |value: f64| {
            let end = pxfm::f_erfinv((value - 1e-15 * value.abs()).clamp(-1.0, 1.0));
            let end = end - 1e-15 * end.abs();
            if Self::from(end).erf().hi <= value { end.min(f64::MAX) } else { -INFINITY }
        };
        Self::raw(below(self.lo), -below(-self.hi))
    }

    pub(crate) fn atanh(self) -> Self {
        (-(-self.above(-1.0)).above(-1.0)).rising(pxfm::f_atanh, (0.0, 0.0))
    }
}
