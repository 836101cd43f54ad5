//! Ouanes's bound functions, as one family.
//!
//! Let `L` interpolate `f` at the vertices `v`, and let `Q = Σ w |v - x|²` at the point `x` with
//! weights `w`. `Q` is zero at the vertices and has the Hessian `-2I`. If the eigenvalues of the
//! Hessians of `f` lie in `[-Kα, Kq]`, then `B = t f + (1 - t) L - κ Q / 2` is convex where
//! `κ >= t Kα`. Where `κ >= (1 - t) Kq`, `f - B` is concave and zero at the vertices, so `B <= f`.
//! An upper bound function is a lower one of `-f`.

use super::Form;
use crate::arithmetic::Interval;
use crate::arithmetic::rounding::{mul_up, sub_up};

#[derive(Clone, Copy, Debug)]
pub(super) struct Blend {
    /// `t`, from 0 to 1.
    pub(super) share: f64,
    /// `κ / 2`, which may be infinite.
    pub(super) bend: f64,
}

impl Blend {
    /// The lower bound function of this form, given the range of the eigenvalues.
    pub(super) fn new(form: Form, curvature: Interval) -> Self {
        let (concave, convex) = ((-curvature.lo()).max(0.0), curvature.hi().max(0.0));
        let share = match form {
            Form::Quadratic => 0.0,
            Form::Alpha => 1.0,
            // Both are zero for an affine function, which is its own interpolant.
            _ if convex == 0.0 => 0.0,
            _ if convex == f64::INFINITY => 1.0,
            _ => 1.0 / (1.0 + concave / convex),
        };
        let least = mul_up(share, concave).max(mul_up(sub_up(1.0, share), convex));
        Self { share, bend: mul_up(0.5, least) }
    }

    /// Encloses `1 - t`.
    pub(super) fn rest(self) -> Interval {
        Interval::ONE - self.share.into()
    }

    /// A lower bound on `B`, from enclosures of `f`, `L` and `Q` at a point.
    pub(super) fn at(self, value: Interval, interpolant: Interval, spread: Interval) -> f64 {
        let mixed = value * self.share.into() + interpolant * self.rest();
        (mixed - spread * self.bend.into()).lo()
    }
}
