//! The functions of one variable that are relaxed: values, slopes, curvature and inverses.

use crate::arithmetic::Interval;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Curve {
    Square,
    /// Not 0, 1 or 2.
    Powi(i32),
    /// The exponent is a constant whose enclosure holds no whole number.
    Pow(Interval),
    Sqrt,
    Exp,
    Ln,
    XLnX,
    Abs,
    Sin,
    Cos,
    Tanh,
    Atan,
}

/// How a curve bends over the part of an interval that is in its domain.
#[derive(Clone, Copy, Debug)]
pub(super) enum Bend {
    Convex,
    Concave,
    /// Concave on one side of a point within `at`, and convex on the other.
    Inflected {
        at: Interval,
        convex_above: bool,
    },
    Unknown,
}

impl Bend {
    /// That of the negated curve.
    pub(super) fn reversed(self) -> Self {
        match self {
            Self::Convex => Self::Concave,
            Self::Concave => Self::Convex,
            Self::Inflected { at, convex_above } => {
                Self::Inflected { at, convex_above: !convex_above }
            }
            Self::Unknown => self,
        }
    }

    fn about(at: Interval, x: Interval) -> Self {
        if x.lo() >= at.hi() {
            Self::Convex
        } else if x.hi() <= at.lo() {
            Self::Concave
        } else {
            Self::Inflected { at, convex_above: true }
        }
    }
}

impl Curve {
    /// The closure of the domain.
    pub(super) fn domain(self) -> Interval {
        match self {
            Self::Pow(_) | Self::Sqrt | Self::Ln | Self::XLnX => Interval::NON_NEGATIVE,
            _ => Interval::ENTIRE,
        }
    }

    /// The exponent, if it is a power.
    pub(super) fn exponent(self) -> Option<Interval> {
        match self {
            Self::Square => Some(2.0.into()),
            Self::Powi(n) => Some(f64::from(n).into()),
            Self::Pow(exponent) => Some(exponent),
            Self::Sqrt => Some(0.5.into()),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn value(self, x: f64) -> f64 {
        match self {
            Self::Square => x * x,
            Self::Powi(n) => x.powi(n),
            Self::Pow(exponent) => x.powf(exponent.lo()),
            Self::Sqrt => x.sqrt(),
            Self::Exp => x.exp(),
            Self::Ln => x.ln(),
            Self::XLnX if x == 0.0 => 0.0,
            Self::XLnX => x * x.ln(),
            Self::Abs => x.abs(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tanh => x.tanh(),
            Self::Atan => x.atan(),
        }
    }

    #[inline]
    pub(super) fn enclosure(self, x: Interval) -> Interval {
        match self {
            Self::Square => x.square(),
            Self::Powi(n) => x.powi(n),
            Self::Pow(exponent) => x.powf(exponent),
            Self::Sqrt => x.sqrt(),
            Self::Exp => x.exp(),
            Self::Ln => x.ln(),
            Self::XLnX => x.x_ln_x(),
            Self::Abs => x.abs(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tanh => x.tanh(),
            Self::Atan => x.atan(),
        }
    }

    /// Encloses the derivative over `x`, where the curve lies in `y`. At the kink it is one slope.
    pub(super) fn slope(self, x: Interval, y: Interval) -> Interval {
        match self {
            Self::Square => x + x,
            Self::Powi(n) => Interval::from(f64::from(n)) * x.powi(n - 1),
            Self::Pow(exponent) if x.lo() > 0.0 => exponent * y / x,
            Self::Pow(exponent) => exponent * x.powf(exponent - Interval::ONE),
            Self::Sqrt => (y + y).recip(),
            Self::Exp => y,
            Self::Ln => x.recip(),
            Self::XLnX => x.ln() + Interval::ONE,
            Self::Abs if x.lo() >= 0.0 => Interval::ONE,
            Self::Abs => x.sign(),
            Self::Sin => x.cos(),
            Self::Cos => -x.sin(),
            Self::Tanh => Interval::ONE - y.square(),
            Self::Atan => (Interval::ONE + x.square()).recip(),
        }
    }

    pub(super) fn bend(self, x: Interval) -> Bend {
        match self {
            Self::Square | Self::Exp | Self::XLnX | Self::Abs => Bend::Convex,
            Self::Sqrt | Self::Ln => Bend::Concave,
            Self::Pow(exponent) if exponent.lo() > 0.0 && exponent.hi() < 1.0 => Bend::Concave,
            Self::Pow(_) => Bend::Convex,
            Self::Powi(n) if n < 0 && x.lo() < 0.0 && x.hi() > 0.0 => Bend::Unknown,
            Self::Powi(n) if n % 2 == 0 => Bend::Convex,
            Self::Powi(_) => Bend::about(Interval::ZERO, x),
            Self::Tanh | Self::Atan => Bend::about(Interval::ZERO, x).reversed(),
            Self::Sin => wave(x, 0.0),
            Self::Cos => wave(x, 0.5),
        }
    }

    /// The part of `x` at which the curve can lie in `y`.
    pub(super) fn preimage(self, x: Interval, y: Interval) -> Interval {
        let size = y.intersect(Interval::NON_NEGATIVE);
        let either =
            |above: Interval, below: Interval| x.intersect(above).hull(x.intersect(-below));
        match self {
            Self::Square => either(size.sqrt(), size.sqrt()),
            Self::Abs => either(size, size),
            Self::Powi(n) => {
                let root = |size: Interval| size.powf(Interval::from(f64::from(n)).recip());
                let mirrored =
                    if n % 2 == 0 { size } else { (-y).intersect(Interval::NON_NEGATIVE) };
                either(root(size), if x.lo() < 0.0 { root(mirrored) } else { Interval::EMPTY })
            }
            Self::Pow(exponent) => x.intersect(size.powf(exponent.recip())),
            Self::Sqrt => x.intersect(size.square()),
            Self::Exp => x.intersect(y.ln()),
            Self::Ln => x.intersect(y.exp()),
            Self::Tanh => x.intersect(y.atanh()),
            // `x ln x` is at least `x - 1`.
            Self::XLnX => x.intersect(Interval::raw(0.0, (y + Interval::ONE).hi())),
            Self::Sin | Self::Cos | Self::Atan => x,
        }
    }
}

/// The bend of `sin(x + shift · π)`. It is inflected at the multiples of π, convex above the odd ones.
fn wave(x: Interval, shift: f64) -> Bend {
    if !(x.magnitude() < 1e9) {
        return Bend::Unknown;
    }
    let nearest = (x.midpoint() / std::f64::consts::PI + shift).round();
    let zero = |count: f64| Interval::from(count - shift) * Interval::PI;
    if x.lo() < zero(nearest - 1.0).hi() || x.hi() > zero(nearest + 1.0).lo() {
        return Bend::Unknown;
    }
    let bend = Bend::about(zero(nearest), x);
    if nearest % 2.0 == 0.0 { bend.reversed() } else { bend }
}
