//! What an evaluation over a box returns.

use crate::arithmetic::{Arithmetic, Interval};
use crate::function::tape::{Row, Slot};

mod sealed {
    pub trait Sealed: super::Arithmetic {}
}

/// An interval type that evaluators run on: [`Interval`], and `inari::Interval` with the feature
/// `inari`.
pub trait IntervalType: sealed::Sealed + From<Interval> + Into<Interval> {}

impl sealed::Sealed for Interval {}
impl IntervalType for Interval {}
#[cfg(feature = "inari")]
impl sealed::Sealed for inari::Interval {}
#[cfg(feature = "inari")]
impl IntervalType for inari::Interval {}

/// What is proven of a function on a box. The later variants are the stronger, so compare with `>=`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Regularity {
    /// It is defined at no point of the box.
    Undefined,
    /// It may be undefined at some points.
    Partial,
    /// It is defined throughout, but may jump.
    Defined,
    /// It is continuous, and the mean value theorem holds with the gradient's enclosure. Where
    /// that is bounded, the function is Lipschitz.
    Continuous,
    /// It is twice differentiable on a neighbourhood of the box.
    Smooth,
}

impl Regularity {
    #[inline(always)]
    pub(crate) fn of(row: &Row, slot: impl Fn(Slot) -> Interval) -> Self {
        let defined = slot(row.defined);
        if defined.is_false() {
            Self::Undefined
        } else if slot(row.smooth).is_true() {
            Self::Smooth
        } else if slot(row.continuous).is_true() {
            Self::Continuous
        } else if defined.is_true() {
            Self::Defined
        } else {
            Self::Partial
        }
    }
}

/// A function over a box.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Enclosure<I = Interval> {
    /// Holds the value at every point where the function is defined.
    pub value: I,
    /// What is proven of the function there.
    pub regularity: Regularity,
}

/// A function and its gradient over a box.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GradientEnclosure<const N: usize, I = Interval> {
    /// Holds the value at every point where the function is defined.
    pub value: I,
    /// Holds every gradient that exists, and the slopes on both sides of a kink.
    pub gradient: [I; N],
    /// What is proven of the function there.
    pub regularity: Regularity,
}

/// A function with its first and second derivatives over a box.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct HessianEnclosure<const N: usize, I = Interval> {
    /// Holds the value at every point where the function is defined.
    pub value: I,
    /// Holds every gradient that exists, and the slopes on both sides of a kink.
    pub gradient: [I; N],
    /// Symmetric, and holds every Hessian. Unbounded unless the function is smooth on the box.
    pub hessian: [[I; N]; N],
    /// What is proven of the function there.
    pub regularity: Regularity,
}

impl<const N: usize, I: IntervalType> GradientEnclosure<N, I> {
    pub(super) fn undefined() -> Self {
        let empty = I::from(Interval::EMPTY);
        Self { value: empty, gradient: [empty; N], regularity: Regularity::Undefined }
    }

    /// From the slots of a sweep up to the gradient.
    #[inline(always)]
    pub(super) fn read(row: &Row, slot: impl Fn(Slot) -> I) -> Self {
        let regularity = Regularity::of(row, |index| slot(index).into());
        if regularity == Regularity::Undefined {
            return Self::undefined();
        }
        let mut gradient = [I::from(Interval::ZERO); N];
        for &(variable, index) in &row.gradient {
            gradient[variable as usize] = slot(index);
        }
        Self { value: slot(row.value), gradient, regularity }
    }

    /// Whether the box may hold a point at which the function is defined but not smooth.
    pub(super) fn is_singular(&self) -> bool {
        !matches!(self.regularity, Regularity::Smooth | Regularity::Undefined)
    }
}
