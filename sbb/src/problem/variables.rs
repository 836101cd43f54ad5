//! Variables that are a struct, or several arrays.

use std::slice::{Iter, IterMut};

use crate::error::Error;
use crate::problem::domain::Bounds;

/// A value that is nothing but `f64`s, in the order in which they are declared.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand for variables",
    note = "variables are `f64`, and arrays, tuples and structs of them; a struct needs `#[sbb::model]`"
)]
pub trait Flat: Sized {
    /// How many numbers it has.
    #[doc(hidden)]
    const COUNT: usize;
    /// Takes that many.
    #[doc(hidden)]
    fn read(numbers: &mut Iter<'_, f64>) -> Self;
    /// Fills that many.
    #[doc(hidden)]
    fn write(&self, numbers: &mut IterMut<'_, f64>);
}

impl Flat for f64 {
    const COUNT: usize = 1;

    fn read(numbers: &mut Iter<'_, f64>) -> Self {
        numbers.next().copied().unwrap_or(f64::NAN)
    }

    fn write(&self, numbers: &mut IterMut<'_, f64>) {
        numbers.take(1).for_each(|number| *number = *self);
    }
}

impl<T: Flat, const N: usize> Flat for [T; N] {
    const COUNT: usize = N * T::COUNT;

    fn read(numbers: &mut Iter<'_, f64>) -> Self {
        std::array::from_fn(|_| T::read(numbers))
    }

    fn write(&self, numbers: &mut IterMut<'_, f64>) {
        self.iter().for_each(|element| element.write(numbers));
    }
}

macro_rules! tuples {
    ($(($($place:tt $part:ident)*))*) => {$(
        impl<$($part: Flat),*> Flat for ($($part,)*) {
            const COUNT: usize = 0 $(+ $part::COUNT)*;

            fn read(numbers: &mut Iter<'_, f64>) -> Self {
                ($($part::read(numbers),)*)
            }

            fn write(&self, numbers: &mut IterMut<'_, f64>) {
                $(self.$place.write(numbers);)*
            }
        }
    )*};
}
tuples! {
    (0 A) (0 A 1 B) (0 A 1 B 2 C) (0 A 1 B 2 C 3 D) (0 A 1 B 2 C 3 D 4 E) (0 A 1 B 2 C 3 D 4 E 5 F)
    (0 A 1 B 2 C 3 D 4 E 5 F 6 G) (0 A 1 B 2 C 3 D 4 E 5 F 6 G 7 H)
}

/// As many rows as the numbers fill.
pub fn rows<T: Flat>(numbers: &mut Iter<'_, f64>) -> Vec<T> {
    (0..numbers.len() / T::COUNT.max(1)).map(|_| T::read(numbers)).collect()
}

/// The variables of an objective in its own terms: a struct with
/// [`#[sbb::model]`](macro@crate::model), or for several parameters a tuple of them.
///
/// A point has their `f64`s in the order in which they are declared. It is a compile error if its
/// length is another. The attribute implements the trait; it cannot be implemented by hand.
///
/// ```
/// use sbb::prelude::*;
///
/// #[sbb::model]
/// struct Can {
///     radius: f64,
///     height: f64,
/// }
///
/// #[objective]
/// fn misfit(can: &Can) -> f64 {
///     (can.radius - 2.0).powi(2) + (can.height - 2.0 * can.radius).powi(2)
/// }
///
/// let (least, most) = (Can { radius: 1.0, height: 1.0 }, Can { radius: 5.0, height: 9.0 });
/// let solution = sbb::minimize(misfit::objective(), &Bounds::between(&least, &most)?)?;
/// let best = Can::from_point(solution.point.expect("a proof comes with a point"));
/// assert!((best.height - 4.0).abs() < 0.01);
/// assert!(solution.to_string().contains("radius"));
/// # Ok::<(), sbb::Error>(())
/// ```
pub trait Variables: Flat {
    /// The variables at a point, such as that of a solution.
    #[must_use]
    fn from_point<const N: usize>(point: [f64; N]) -> Self {
        const { assert!(N == Self::COUNT, "the point has another number of variables") };
        Self::read(&mut point.iter())
    }

    /// The point, for a start or a vertex.
    #[must_use]
    fn to_point<const N: usize>(&self) -> [f64; N] {
        const { assert!(N == Self::COUNT, "the point has another number of variables") };
        let mut point = [0.0; N];
        self.write(&mut point.iter_mut());
        point
    }
}

impl<T: Flat> Variables for T {}

impl<const N: usize> Bounds<N> {
    /// The same as [`Bounds::new`], with the bounds given as [`Variables`].
    ///
    /// # Errors
    /// As for [`Bounds::new`].
    pub fn between<V: Variables>(lows: &V, highs: &V) -> Result<Self, Error> {
        Self::new(lows.to_point(), highs.to_point())
    }
}
