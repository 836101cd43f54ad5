//! The traits by which generated code looks into a list whose type the macro cannot see.

use std::ops::{Index, RangeFull};
use std::rc::Rc;
use std::sync::Arc;

/// Picks an implementation by a concrete type: a method of `Probe` comes before one of `&Probe`.
#[derive(Debug)]
pub struct Probe<'a, T: ?Sized>(pub &'a T);

/// As a method, this finds the type that `[]` is applied to.
pub trait Indexed {
    /// The receiver, after Rust has followed its references.
    fn __sbb_indexed(&self) -> &Self {
        self
    }
}

impl<T: Index<usize> + ?Sized> Indexed for T {}

/// Likewise the one that a `for` loop goes over.
pub trait Iterable<'a> {
    /// The type of its iterator.
    type Items;
    /// The elements.
    fn __sbb_items(&'a self) -> Self::Items;
}

impl<'a, T: ?Sized + 'a> Iterable<'a> for T
where
    &'a T: IntoIterator,
{
    type Items = <&'a T as IntoIterator>::IntoIter;
    fn __sbb_items(&'a self) -> Self::Items {
        self.into_iter()
    }
}

/// A list that can give all its elements.
pub trait SliceIndex<'a, E: 'a> {
    /// The elements.
    fn __sbb_slice(&self) -> Option<std::slice::Iter<'a, E>>;
}

impl<'a, E: 'a, T: Index<usize, Output = E> + Index<RangeFull, Output = [E]> + ?Sized>
    SliceIndex<'a, E> for Probe<'a, T>
{
    fn __sbb_slice(&self) -> Option<std::slice::Iter<'a, E>> {
        Some(self.0[..].iter())
    }
}

/// Any other.
pub trait OwnIndex<'a, E: ?Sized + 'a> {
    /// Nothing, with the type of the elements.
    fn __sbb_slice(&self) -> Option<std::iter::Empty<&'a E>> {
        None
    }
}

impl<'a, T: Index<usize> + ?Sized> OwnIndex<'a, T::Output> for &Probe<'a, T> where T::Output: 'a {}

/// What has the `map` of `std`.
#[diagnostic::on_unimplemented(
    message = "sbb knows `map` only for arrays, iterators and `Option`, and this is `{Self}`",
    note = "write `.iter().map(..)`"
)]
pub trait Mapped {
    /// The type of the elements.
    type Element;
    /// The elements.
    fn items(&self) -> std::slice::Iter<'_, Self::Element>;
}

impl<T, const N: usize> Mapped for [T; N] {
    type Element = T;
    fn items(&self) -> std::slice::Iter<'_, T> {
        self.iter()
    }
}

impl<T> Mapped for Option<T> {
    type Element = T;
    fn items(&self) -> std::slice::Iter<'_, T> {
        self.as_slice().iter()
    }
}

impl<T: Mapped> Mapped for &T {
    type Element = T::Element;
    fn items(&self) -> std::slice::Iter<'_, T::Element> {
        T::items(self)
    }
}

/// What has the methods of a slice, and none of its own in their place.
#[diagnostic::on_unimplemented(
    message = "sbb knows this method only for arrays, slices and vectors, and this is `{Self}`",
    note = "pass a slice, or put the type in a module with `#[sbb::model]`"
)]
pub trait Slice {}

impl<T> Slice for [T] {}
impl<T> Slice for Vec<T> {}
impl<T, const N: usize> Slice for [T; N] {}
impl<T: Slice + ?Sized> Slice for &T {}
impl<T: Slice + ?Sized> Slice for Box<T> {}
impl<T: Slice + ?Sized> Slice for Rc<T> {}
impl<T: Slice + ?Sized> Slice for Arc<T> {}

/// Compiles only if it is true.
pub fn is_slice(_: &(impl Slice + ?Sized)) -> bool {
    true
}

/// Whether both give the very same elements.
pub fn are_same<'a, E: ?Sized + 'a>(
    a: impl IntoIterator<Item = &'a E>,
    b: impl IntoIterator<Item = &'a E>,
) -> bool {
    let address = |element: &E| std::ptr::from_ref(element).addr();
    a.into_iter().map(address).eq(b.into_iter().map(address))
}

/// `element` at each index below `count`.
pub fn each<T>(count: usize, element: impl FnMut(usize) -> T) -> impl Iterator<Item = T> {
    (0..count).map(element)
}

/// The elements of the pieces.
pub fn joined<'a, E: 'a>(pieces: impl Iterator<Item = &'a [E]>) -> impl Iterator<Item = &'a E> {
    pieces.flatten()
}

/// The element at an index that was seen to be in range.
pub fn nth<T>(mut items: impl Iterator<Item = T>, index: usize) -> T {
    items.nth(index).expect("the list was this long when it was copied")
}
