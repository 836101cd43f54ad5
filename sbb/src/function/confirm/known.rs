//! Tells whether a trait of `num_traits` is in scope, whose method means what that of `std` does.

use std::num::Wrapping;
use std::ops::{Add, Div, Mul, Rem, Sub};

use num_traits::{
    CheckedAdd, CheckedMul, CheckedSub, Euclid, Pow, SaturatingAdd, SaturatingMul, SaturatingSub,
    WrappingAdd, WrappingMul, WrappingSub,
};

/// Has a method `abs` of its own only where `Signed` is in scope.
pub type SignedNumber = &'static Wrapping<i8>;

/// Likewise for the methods with two operands.
pub type Operand = &'static Number;

/// Implements those traits, and no others.
#[derive(Clone, Copy, Debug)]
pub struct Number;

macro_rules! implement {
    ($($name:ident for $receiver:ty, $operand:ty, $($method:ident)* -> $result:ty;)*) => {$(
        impl $name for Number {
            $(fn $method(self: $receiver, _: $operand) -> $result { super::never() })*
        }
    )*};
    ($($name:ident $method:ident),*) => {$(
        impl $name for Number {
            type Output = Self;
            fn $method(self, _: Self) -> Self { self }
        }
    )*};
}
implement!(Add add, Sub sub, Mul mul, Div div, Rem rem);
implement! {
    Euclid for &Self, &Self, div_euclid rem_euclid -> Self;
    WrappingAdd for &Self, &Self, wrapping_add -> Self;
    WrappingSub for &Self, &Self, wrapping_sub -> Self;
    WrappingMul for &Self, &Self, wrapping_mul -> Self;
    SaturatingAdd for &Self, &Self, saturating_add -> Self;
    SaturatingSub for &Self, &Self, saturating_sub -> Self;
    SaturatingMul for &Self, &Self, saturating_mul -> Self;
    CheckedAdd for &Self, &Self, checked_add -> Option<Self>;
    CheckedSub for &Self, &Self, checked_sub -> Option<Self>;
    CheckedMul for &Self, &Self, checked_mul -> Option<Self>;
}

impl Pow<Operand> for Operand {
    type Output = Number;

    fn pow(self, _: Operand) -> Number {
        Number
    }
}

/// What such a call gives where the trait is not in scope.
#[derive(Clone, Copy, Debug)]
pub struct NotInScope;

/// The receiver to try a method on, by what that call gave.
pub trait Scope<T> {
    /// `T`, unless the trait is in scope.
    type Receiver;
}

impl<T> Scope<T> for NotInScope {
    type Receiver = T;
}

macro_rules! in_scope {
    ($($result:ty),*) => {$(
        impl<T> Scope<T> for $result {
            type Receiver = NotInScope;
        }
    )*};
}
in_scope!(Wrapping<i8>, bool, Number, Option<Number>);

/// That receiver.
pub fn unless_known<T, S: Scope<T>>(_: S) -> S::Receiver {
    super::never()
}
