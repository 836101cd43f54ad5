//! Taylor series of elementary functions, with their remainders.
//!
//! The remainder of degree `k + 1` is an integral of the derivative of that order. Where that
//! keeps its sign, as for `exp`, `ln` and powers of positive numbers, the remainder grows with the
//! distance from the centre, and is largest at an end. Sine and cosine take Lagrange's bound.

use crate::arithmetic::{Arithmetic, Interval, Lanes, Pack, enter};

/// The highest degree of a polynomial.
pub(super) const MOST_ORDER: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Function {
    Exp,
    Ln,
    /// The two halves of `a^b = exp(b ln a)`. They say nothing unless `a` is above zero, as a
    /// power may have a value where the logarithm has none.
    LnOfBase,
    ExpOfPower,
    Reciprocal,
    Power(Interval),
    Sin,
    Cos,
}

/// A function over an interval.
pub(super) struct Series<L> {
    pub(super) coefficients: [Pack<L>; MOST_ORDER + 1],
    /// How far the function may be from the polynomial; infinite or NaN if that is not known.
    pub(super) remainder: L,
    pub(super) range: Pack<L>,
}

impl Function {
    fn enclose<L: Lanes>(self, x: Pack<L>) -> Pack<L> {
        enter!(L, {
            match self {
                Self::Exp => x.exp(),
                Self::ExpOfPower => x.exp().when(x.is_bounded(), Pack::entire()),
                Self::Ln => x.ln(),
                Self::LnOfBase => x.ln().when(x.lo.gt(L::zero()), Pack::entire()),
                Self::Reciprocal => x.recip(),
                Self::Power(exponent) if exponent == 0.5.into() => x.sqrt(),
                Self::Power(exponent) => Arithmetic::pow(x, Pack::splat(exponent)),
                Self::Sin => x.sin(),
                Self::Cos => x.cos(),
            }
        })
    }

    /// The series of this degree about `centre`, which is finite, for arguments in `x`.
    #[inline(always)]
    pub(super) fn expand<L: Lanes>(
        self,
        centre: L,
        x: Pack<L>,
        order: usize,
        inverses: &[Interval],
    ) -> Series<L> {
        let (at, zero) = (Pack::point(centre), L::zero());
        let mut coefficients = [self.enclose(at); MOST_ORDER + 1];
        if self == Self::Sin || self == Self::Cos {
            coefficients[1] =
                if self == Self::Sin { Self::Cos.enclose(at) } else { -Self::Sin.enclose(at) };
            let distance = Pack::new(zero, x.radius(centre));
            let mut remainder = distance.square().times(inverses[2]);
            for k in 2..=order {
                coefficients[k] = -coefficients[k - 2].times(inverses[k]).times(inverses[k - 1]);
                remainder = (remainder * distance).times(inverses[k + 1]);
            }
            return Series { coefficients, remainder: remainder.hi, range: self.enclose(x) };
        }
        let inverse = at.recip();
        for k in 1..=order {
            let (last, whole) = (coefficients[k - 1], Interval::from((k - 1) as f64));
            coefficients[k] = match self {
                Self::Reciprocal => -(last * inverse),
                Self::Power(exponent) => {
                    (last * inverse).times(exponent - whole).times(inverses[k])
                }
                Self::Ln | Self::LnOfBase if k == 1 => inverse,
                Self::Ln | Self::LnOfBase => -(last * inverse).times(whole).times(inverses[k]),
                _ => last.times(inverses[k]),
            };
        }
        let positive = x.lo.gt(zero) & centre.gt(zero);
        let regular = x.is_bounded()
            & match self {
                Self::Exp | Self::ExpOfPower => L::mask(true),
                Self::Reciprocal => positive | (x.hi.lt(zero) & centre.lt(zero)),
                _ => positive,
            };
        let (mut remainder, mut range) = (zero, Pack::new(L::infinity(), -L::infinity()));
        for end in [x.lo, x.hi] {
            let end = Pack::point(regular.select(end, L::splat(1.0)));
            let (value, step, mut sum) = (self.enclose(end), end - at, coefficients[order]);
            for k in (0..order).rev() {
                sum = sum * step + coefficients[k];
            }
            (remainder, range) = (remainder.max((value - sum).magnitude()), range.hull(value));
        }
        if !regular.all() {
            range = range.when(regular, self.enclose(x));
        }
        Series { coefficients, remainder: regular.select(remainder, L::infinity()), range }
    }
}
