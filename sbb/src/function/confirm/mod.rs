//! What generated code calls to have rustc confirm what the macro assumed. None of it runs.

mod known;

pub use self::known::{NotInScope, Operand, SignedNumber, unless_known};
pub use crate::arithmetic::math::erf;

/// The items of `std` that the macro knows by name. An item of one of these names around a glob
/// import of them is an error.
pub mod standard {
    pub use ::std::cmp::{self, Ordering};
    pub use ::std::prelude::rust_2021::{
        Box, Default, Err, From, Into, None, Ok, Option, Result, Some, String, Vec, drop,
    };
    pub use ::std::rc::Rc;
    pub use ::std::sync::Arc;
    pub use ::std::{
        array, assert, assert_eq, assert_ne, debug_assert, debug_assert_eq, debug_assert_ne,
        format, iter, matches, mem, panic, todo, unimplemented, unreachable, vec,
    };
    pub use {::core, ::std};
}

/// The type of a variable that a name must lead to.
#[derive(Clone, Copy, Debug)]
pub struct TheVariable;

/// The argument of a method that comes just before one of `std`.
#[derive(Clone, Copy, Debug)]
pub struct NoTraitMayHideThisMethodOfStd;

/// Holds between a type and itself.
#[diagnostic::on_unimplemented(
    message = "sbb cannot see the body of this function: give it `#[sbb::model]`",
    label = "this is not the function of that name in `std` or sbb"
)]
pub trait SameFunction<T> {}

#[diagnostic::do_not_recommend]
impl<T> SameFunction<T> for T {}

/// Likewise.
#[diagnostic::on_unimplemented(
    message = "sbb took this for the primitive `{T}`, but it is `{Self}`"
)]
pub trait SameType<T> {}

#[diagnostic::do_not_recommend]
impl<T> SameType<T> for T {}

/// Each function has a type of its own.
pub fn same<A: SameFunction<B>, B>(_: Pair<'_, A, B>) {}

/// With both types settled first, a mismatch gets the message of the trait.
#[derive(Debug)]
pub struct Pair<'a, A, B>(pub &'a A, pub &'a B);

/// That two names are one type.
pub fn same_type<A: SameType<B>, B>() {}

/// That two constants are one.
pub const fn same_bits(a: f64, b: f64) {
    let is_same = a.to_bits() == b.to_bits() || a.is_nan() && b.is_nan();
    assert!(is_same, "sbb took this for the constant of that name in `std`: rename it");
}

/// The type of a literal that was read as an `f64`.
#[diagnostic::on_unimplemented(message = "sbb does not model the rounding of `{Self}`: use `f64`")]
pub trait Real {}

impl Real for f64 {}

/// With a second choice, the bound does not settle the literal's type. No literal has this one.
#[diagnostic::do_not_recommend]
impl Real for TheVariable {}

/// Demands that a literal is an `f64`.
pub const fn real<T: Real>(literal: T) -> T {
    literal
}

/// An integer type with `BITS` bits of magnitude, and a sign if `SIGNED`.
#[diagnostic::on_unimplemented(
    message = "sbb did not see that this literal is a `{Self}`, which may overflow",
    label = "give it a suffix, as in `5_{Self}`"
)]
pub trait Holds<const BITS: u32, const SIGNED: bool> {}

macro_rules! holds {
    ($signs:tt $bits:tt: $($integer:ty)*) => { $(holds!(@each $signs $bits $integer);)* };
    (@each $signs:tt [$($bits:literal)*] $integer:ty) => { $(holds!(@one $signs $bits $integer);)* };
    (@one [$($sign:literal)*] $bits:literal $integer:ty) => {
        $(#[diagnostic::do_not_recommend] impl Holds<$bits, $sign> for $integer {})*
    };
}
holds!([false] [7 8]: u8);
holds!([false] [7 8 15 16]: u16);
holds!([false] [7 8 15 16 31 32]: u32);
holds!([false] [7 8 15 16 31 32 63]: u64 u128 usize);
holds!([false true] [7]: i8);
holds!([false true] [7 8 15]: i16);
holds!([false true] [7 8 15 16 31]: i32);
holds!([false true] [7 8 15 16 31 32 63]: i64 i128 isize);

/// Demands that a literal's type is that wide.
pub const fn integer<const BITS: u32, const SIGNED: bool, T: Holds<BITS, SIGNED>>(literal: T) -> T {
    literal
}

/// What keeps the elements of an iterator as they come.
#[diagnostic::on_unimplemented(
    message = "sbb collects only into a `Vec`, and this is `{Self}`",
    label = "write `collect::<Vec<_>>()`"
)]
pub trait List {}

impl<T> List for Vec<T> {}
impl<T> List for Box<[T]> {}
impl<T> List for std::rc::Rc<[T]> {}
impl<T> List for std::sync::Arc<[T]> {}
impl<T> List for std::collections::VecDeque<T> {}

/// `collect` and `unzip`, into such lists only.
pub trait Collect: Iterator + Sized {
    /// `collect`
    fn __sbb_collect<B: FromIterator<Self::Item> + List>(self) -> B {
        self.collect()
    }

    /// `unzip`
    fn __sbb_unzip<A, B, FromA, FromB>(self) -> (FromA, FromB)
    where
        Self: Iterator<Item = (A, B)>,
        FromA: Default + Extend<A> + List,
        FromB: Default + Extend<B> + List,
    {
        self.unzip()
    }
}

impl<T: Iterator> Collect for T {}

/// A value of any type.
#[must_use]
pub fn any<T>() -> T {
    never()
}

/// What follows this is checked for types only.
pub fn never() -> ! {
    unreachable!("confirmations are never run")
}
