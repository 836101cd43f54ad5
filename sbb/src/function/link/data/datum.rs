//! The types of the numbers in data.

use std::marker::PhantomData;

/// A number that a function can read from its data.
#[diagnostic::on_unimplemented(
    message = "sbb cannot use `{Self}` as a number",
    label = "this is used as a number",
    note = "data and constants hold `f64`, integers and `bool`, in arrays, slices, tuples and structs",
    note = "test a plain enum with `matches!`; for its own operators and methods, a type needs `#[sbb::model]`"
)]
pub trait Datum {
    /// The type without references.
    type Base: Datum;
    /// For an integer type, its least value and the least one above all.
    const RANGE: Option<[f64; 2]>;
    /// The value, rounded to nearest.
    fn value(&self) -> f64;
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Datum for $integer {
            type Base = Self;
            const RANGE: Option<[f64; 2]> = Some([Self::MIN as f64, 2.0 * (Self::MAX / 2 + 1) as f64]);
            #[inline]
            fn value(&self) -> f64 {
                *self as f64
            }
        }
    )*};
}
integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

#[diagnostic::do_not_recommend]
impl Datum for f64 {
    type Base = Self;
    const RANGE: Option<[f64; 2]> = None;
    #[inline]
    fn value(&self) -> f64 {
        *self
    }
}

#[diagnostic::do_not_recommend]
impl Datum for bool {
    type Base = Self;
    const RANGE: Option<[f64; 2]> = None;
    #[inline]
    fn value(&self) -> f64 {
        f64::from(*self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Datum> Datum for &T {
    type Base = T::Base;
    const RANGE: Option<[f64; 2]> = T::RANGE;
    #[inline]
    fn value(&self) -> f64 {
        T::value(self)
    }
}

/// The type of a number, for an expression that is never evaluated.
pub fn type_of<T: Datum>(_: &T) -> PhantomData<T::Base> {
    PhantomData
}

/// True also for `-0.0`.
pub fn has_sign_bit(number: &impl Datum) -> bool {
    number.value().is_sign_negative()
}
