//! Real numbers enclosed to 320 bits with MPFR. It shares no code with sbb's arithmetic.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use rug::Float;
use rug::float::{Constant, Round};
use rug::ops::{AssignRound, PowAssignRound};
use sbb::Interval;

const BITS: u32 = 320;

/// One real number, known to lie between two bounds.
#[derive(Clone)]
pub struct Real {
    lo: Float,
    hi: Float,
}

/// Why there is no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Missing {
    /// It is certain that there is none.
    Undefined,
    /// The precision does not suffice to tell, so nothing is checked.
    Unknown,
}

pub type Value = Result<Real, Missing>;
type Function = fn(&mut Float, Round) -> Ordering;

fn rounded<T>(value: T, round: Round) -> Float
where
    Float: AssignRound<T, Round = Round, Ordering = Ordering>,
{
    Float::with_val_round(BITS, value, round).0
}

impl From<f64> for Real {
    fn from(value: f64) -> Self {
        Self::between(value, value)
    }
}

pub fn reals(x: &[f64]) -> Vec<Real> {
    x.iter().map(|&x| x.into()).collect()
}

/// A narrow box around `x`. It holds the exactly feasible point that `x` may stand for.
pub fn blurred(x: &[Real]) -> Vec<Real> {
    let reach = |x: &Real| 1e-9 * (1.0 + x.nearest().abs());
    x.iter().map(|x| x + &Real::between(-reach(x), reach(x))).collect()
}

pub fn dot(a: &[Real], b: &[Real]) -> Real {
    a.iter().zip(b).fold(0.0.into(), |sum, (a, b)| &sum + &(a * b))
}

impl Real {
    pub fn between(lo: f64, hi: f64) -> Self {
        Self { lo: Float::with_val(BITS, lo + 0.0), hi: Float::with_val(BITS, hi + 0.0) }
    }

    fn both(bound: impl Fn(Round) -> Float) -> Self {
        Self { lo: bound(Round::Down), hi: bound(Round::Up) }
    }

    pub fn decimal(text: &str) -> Self {
        Self::both(|round| rounded(Float::parse(text).unwrap(), round))
    }

    pub fn pi() -> Self {
        Self::both(|round| rounded(Constant::Pi, round))
    }

    pub fn nearest(&self) -> f64 {
        self.lo.to_f64()
    }

    /// It is certain that this is less than `other`.
    pub fn is_below(&self, other: &Self) -> bool {
        self.hi < other.lo
    }

    pub fn is_at_most(&self, other: &Self) -> bool {
        self.hi <= other.lo
    }

    /// It is certain that the two differ.
    pub fn differs(&self, other: &Self) -> bool {
        self.is_below(other) || other.is_below(self)
    }

    pub fn is_outside(&self, x: Interval) -> bool {
        x.is_empty() || self.hi < x.lo() || self.lo > x.hi()
    }

    pub fn outward(&self) -> Interval {
        Interval::new(self.lo.to_f64_round(Round::Down), self.hi.to_f64_round(Round::Up)).unwrap()
    }

    pub fn sign(&self) -> Result<Ordering, Missing> {
        match (self.lo.cmp0(), self.hi.cmp0()) {
            (Some(lo), Some(hi)) if lo == hi => Ok(lo),
            _ => Err(Missing::Unknown),
        }
    }

    /// Keeps later operations quick, and far from MPFR's own overflow.
    pub fn tamed(self) -> Value {
        let tame = |x: &Float| x.is_zero() || x.get_exp().is_some_and(|power| power.abs() < 9000);
        if tame(&self.lo) && tame(&self.hi) { Ok(self) } else { Err(Missing::Unknown) }
    }

    /// For an operation that is monotone in each operand.
    fn corners(&self, other: &Self, bound: impl Fn(&Float, &Float, Round) -> Float) -> Self {
        let ends = |x: &Self| if x.lo == x.hi { 1 } else { 2 };
        let pairs = || {
            let seconds = [&other.lo, &other.hi].into_iter().take(ends(other));
            seconds.flat_map(|b| [(&self.lo, b), (&self.hi, b)].into_iter().take(ends(self)))
        };
        Self {
            lo: pairs().map(|(a, b)| bound(a, b, Round::Down)).reduce(|a, b| a.min(&b)).unwrap(),
            hi: pairs().map(|(a, b)| bound(a, b, Round::Up)).reduce(|a, b| a.max(&b)).unwrap(),
        }
    }

    pub fn rising(&self, function: Function) -> Self {
        let mut result = self.clone();
        function(&mut result.lo, Round::Down);
        function(&mut result.hi, Round::Up);
        result
    }

    /// For a function whose slope is at most 1 in size.
    pub fn gentle(&self, function: Function) -> Self {
        let width = rounded(&self.hi - &self.lo, Round::Up);
        let start = Self { lo: self.lo.clone(), hi: self.lo.clone() };
        &start.rising(function) + &Self { lo: -width.clone(), hi: width }
    }

    pub fn floor(&self) -> Value {
        let (lo, hi) = (self.lo.clone().floor(), self.hi.clone().floor());
        if lo == hi { Ok(Self { lo, hi }) } else { Err(Missing::Unknown) }
    }

    pub fn min(&self, other: &Self) -> Self {
        Self { lo: self.lo.clone().min(&other.lo), hi: self.hi.clone().min(&other.hi) }
    }

    pub fn max(&self, other: &Self) -> Self {
        -&(-self).min(&-other)
    }

    pub fn abs(&self) -> Self {
        self.max(&-self).max(&0.0.into())
    }

    /// This, if it is above zero or, with `closed`, zero.
    pub fn positive(&self, closed: bool) -> Result<&Self, Missing> {
        if self.lo > 0 || closed && self.lo == 0 {
            Ok(self)
        } else if self.hi < 0 || !closed && self.hi == 0 {
            Err(Missing::Undefined)
        } else {
            Err(Missing::Unknown)
        }
    }

    pub fn divide(&self, other: &Self) -> Value {
        other.abs().positive(false)?;
        Ok(self.corners(other, |a, b, round| rounded(a / b, round)))
    }

    /// As `f64::powf`.
    pub fn power(&self, exponent: &Self) -> Value {
        let plain = |base: &Self| {
            base.corners(exponent, |a, b, round| {
                let mut power = a.clone();
                power.pow_assign_round(b, round);
                power
            })
        };
        if exponent.lo == 0 && exponent.hi == 0 {
            return Ok(1.0.into());
        }
        if self.sign().is_err() && exponent.lo == exponent.hi && exponent.lo == 2 {
            return Ok(plain(&self.abs()));
        }
        match self.sign()? {
            Ordering::Greater => Ok(plain(self)),
            Ordering::Equal => exponent.positive(true).and(exponent.sign()).map(|_| 0.0.into()),
            Ordering::Less if exponent.lo.clone().ceil() > exponent.hi => Err(Missing::Undefined),
            Ordering::Less if exponent.lo == exponent.hi => Ok(plain(self)),
            Ordering::Less => Err(Missing::Unknown),
        }
    }

    /// The angle in `(-π, π]` of the point `(x, self)`.
    pub fn angle(&self, x: &Self) -> Value {
        match (self.sign()?, x.sign()?) {
            (Ordering::Equal, Ordering::Equal) => Err(Missing::Undefined),
            (Ordering::Equal, Ordering::Less) => Ok(Self::pi()),
            _ => Ok(self.corners(x, |y, x, round| rounded(y.atan2_ref(x), round))),
        }
    }

    /// Encloses the products with all members of `range`, which may be unbounded.
    pub fn times(&self, range: Interval) -> Self {
        self.corners(&Self::between(range.lo(), range.hi()), |a, b, round| {
            if a.is_zero() { a.clone() } else { rounded(a * b, round) }
        })
    }
}

impl Neg for &Real {
    type Output = Real;

    fn neg(self) -> Real {
        Real { lo: -self.hi.clone(), hi: -self.lo.clone() }
    }
}

impl Add for &Real {
    type Output = Real;

    fn add(self, other: Self) -> Real {
        Real {
            lo: rounded(&self.lo + &other.lo, Round::Down),
            hi: rounded(&self.hi + &other.hi, Round::Up),
        }
    }
}

impl Sub for &Real {
    type Output = Real;

    fn sub(self, other: Self) -> Real {
        self + &-other
    }
}

impl Mul for &Real {
    type Output = Real;

    fn mul(self, other: Self) -> Real {
        self.corners(other, |a, b, round| rounded(a * b, round))
    }
}

impl fmt::Debug for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let outward = self.outward();
        if outward.width() == 0.0 { outward.lo().fmt(f) } else { outward.fmt(f) }
    }
}
