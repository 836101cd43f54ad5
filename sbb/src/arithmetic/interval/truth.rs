//! Truth values as intervals: `[1, 1]` holds throughout, `[0, 0]` nowhere, `[0, 1]` is undecided.

use super::Interval;

impl Interval {
    #[inline]
    fn truth(throughout: bool, somewhere: bool) -> Self {
        Self::raw(f64::from(throughout), f64::from(somewhere))
    }

    #[inline]
    pub(crate) fn is_true(self) -> bool {
        self.lo > 0.5
    }

    #[inline]
    pub(crate) fn is_false(self) -> bool {
        self.hi < 0.5
    }

    pub(crate) fn non_negative(self) -> Self {
        Self::truth(self.lo >= 0.0, self.hi >= 0.0)
    }

    pub(crate) fn positive(self) -> Self {
        Self::truth(self.lo > 0.0, self.hi > 0.0)
    }

    pub(crate) fn non_zero(self) -> Self {
        Self::truth(!self.contains(0.0), self != Self::ZERO)
    }

    pub(crate) fn whole(self) -> Self {
        let somewhere = self.lo.ceil() <= self.hi;
        Self::truth(somewhere && self.lo == self.hi, somewhere)
    }

    pub(crate) fn floor(self) -> Self {
        Self::raw(self.lo.floor(), self.hi.floor())
    }

    /// The slopes of `|x|`, of both sides where the interval touches zero.
    pub(crate) fn sign(self) -> Self {
        Self::raw(if self.lo > 0.0 { 1.0 } else { -1.0 }, if self.hi < 0.0 { -1.0 } else { 1.0 })
    }

    pub(crate) fn select(self, then: Self, otherwise: Self) -> Self {
        if self.is_true() {
            then
        } else if self.is_false() {
            otherwise
        } else {
            then.hull(otherwise)
        }
    }
}
