//! The data and outside constants of a function, as the linker reads them.

mod column;
mod datum;
pub mod gather;
mod origin;
mod reflect;
mod tables;

use std::cell::RefCell;
use std::f64::consts;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::arithmetic::{Constant, Interval};
use crate::error::Error;
pub(crate) use column::Column;
pub use datum::{has_sign_bit, type_of};
pub(crate) use origin::Origin;
pub use reflect::{Opaque, Outside, Reflect, Reflected, Report};
use tables::Table;
pub use tables::{Description, Role, Tables};

/// Fills the tables below an element of the given table of lists, from its indexes in the lists
/// on the way there. It calls the user's `Index`.
type Fetch<'a> = &'a dyn Fn(&mut Tables, u32, &[usize]);

/// The tables of one function, and the way to the elements that are found when they are needed.
pub struct Data<'a> {
    tables: RefCell<Tables>,
    fetch: Fetch<'a>,
}

impl std::fmt::Debug for Data<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.tables.fmt(f)
    }
}

/// The macro cannot see that a name such as `PI` was imported from `std`, but its value shows it.
#[rustfmt::skip]
const IRRATIONAL: [f64; 19] = {
    use consts::*;
    [
        PI, TAU, E, SQRT_2, LN_2, LN_10, LOG2_E, LOG2_10, LOG10_E, LOG10_2, FRAC_1_PI, FRAC_2_PI,
        FRAC_2_SQRT_PI, FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_3, FRAC_PI_4, FRAC_PI_6, FRAC_PI_8,
    ]
};

impl<'a> Data<'a> {
    /// Empty tables.
    pub(crate) fn new(descriptions: &'static [Description]) -> Self {
        Self::of(Tables::new(descriptions), &|_, _, _| {})
    }

    /// Filled ones.
    #[must_use]
    pub fn of(tables: Tables, fetch: Fetch<'a>) -> Self {
        Self { tables: RefCell::new(tables), fetch }
    }

    /// The first fault that was met while the tables were filled.
    pub(super) fn fault(&self) -> Result<(), Error> {
        self.tables.borrow().fault.clone().map_or(Ok(()), Err)
    }

    /// A fault in an element that was found late is the cause of any other error.
    pub(crate) fn explain<T>(&self, result: Result<T, Error>) -> Result<T, Error> {
        result.or_else(|error| self.fault().and(Err(error)))
    }

    pub(super) fn is_integer(&self, table: u32) -> bool {
        self.tables.borrow().all[table as usize].range.is_some()
    }

    /// `None` for an entry that is missing or not finite.
    pub(super) fn load(&self, table: u32, position: usize) -> Option<Constant> {
        let tables = self.tables.borrow();
        let Description { role, parent, .. } = tables.descriptions[table as usize];
        if let (Role::Least | Role::Beyond, Some(parent)) = (role, parent) {
            let range = tables.all[parent as usize].range.unwrap_or([f64::MIN, f64::MAX]);
            return Some(Constant::exact(range[usize::from(role == Role::Beyond)]));
        }
        let Table { values, range, .. } = &tables.all[table as usize];
        let nearest = *values.get(position).filter(|value| value.is_finite())?;
        let is_rounded = range.is_some() && nearest.abs() >= 2f64.powi(53)
            || role == Role::Constant && IRRATIONAL.contains(&nearest);
        let enclosure = if is_rounded {
            Interval::raw(nearest.next_down(), nearest.next_up())
        } else {
            nearest.into()
        };
        Some(Constant { enclosure, nearest })
    }

    /// The `count` entries from `start` on, `stride` apart, if [`Self::load`] has each as an exact number.
    pub(super) fn column(
        &self,
        table: u32,
        start: usize,
        stride: isize,
        count: usize,
    ) -> Option<Column> {
        let tables = &mut *self.tables.borrow_mut();
        let (role, is_sound) = (tables.descriptions[table as usize].role, tables.fault.is_none());
        let Table { values, range, .. } = &mut tables.all[table as usize];
        let last = start.checked_add_signed(stride.checked_mul(count.checked_sub(1)? as isize)?)?;
        if start.max(last) >= values.len()
            || !matches!(role, Role::Numbers | Role::AnyNumbers | Role::Parts)
        {
            return None;
        }
        let column = if stride == 1 {
            values.share(start..last + 1)
        } else {
            let values = &values[..];
            (0..count as isize)
                .map(|pass| values[start.wrapping_add_signed(pass * stride)])
                .collect()
        };
        // Such numbers were tested as they were copied.
        let is_tested = role == Role::Numbers && is_sound && range.is_none();
        let beyond = if range.is_some() { 2f64.powi(53) } else { f64::INFINITY };
        (is_tested || column.iter().all(|entry| entry.abs() < beyond)).then_some(column)
    }

    /// The number of lists in the table and their length, if that is the same for all and their
    /// elements are in a row.
    pub(super) fn shape(&self, table: u32) -> Option<[usize; 2]> {
        let tables = self.tables.borrow();
        let Table { values, ends, .. } = &tables.all[table as usize];
        let length = *ends.first()?;
        let is_even = ends.len() == values.len()
            && ends.last().copied() == length.checked_mul(ends.len())
            && values.iter().all(|&own| own == length as f64);
        is_even.then_some([ends.len(), length])
    }

    /// The positions of the elements of the list at `position`, if they are in a row.
    pub(super) fn elements(&self, table: u32, position: usize) -> Option<Range<usize>> {
        let tables = self.tables.borrow();
        let Table { values, ends, .. } = &tables.all[table as usize];
        let end = *ends.get(position)?;
        Some(end.saturating_sub(values[position] as usize)..end)
    }

    /// The position of an element of the list at `position`, unless it is out of range.
    #[inline]
    pub(super) fn element(&self, table: u32, position: usize, index: f64) -> Option<usize> {
        match self.elements(table, position) {
            Some(all) => {
                (0.0..all.len() as f64).contains(&index).then(|| all.start + index as usize)
            }
            None => self.fetched(table, position, (index >= 0.0).then_some(index as usize)?),
        }
    }

    fn fetched(&self, table: u32, position: usize, index: usize) -> Option<usize> {
        let tables = &mut *self.tables.borrow_mut();
        if let Some(&known) = tables.all[table as usize].fetched.as_ref()?.get(&(position, index)) {
            return known;
        }
        let (mut path, own) = (tables.path(table, position), &mut tables.all[table as usize]);
        let new = own.origins.len();
        own.origins.push((position, index));
        path.push(index);
        // An `Index` can say only by a panic that there is no such element. It has then filled nothing.
        let found = catch_unwind(AssertUnwindSafe(|| (self.fetch)(tables, table, &path))).is_ok();
        let own = &mut tables.all[table as usize];
        own.origins.truncate(new + usize::from(found));
        own.fetched.as_mut()?.insert((position, index), found.then_some(new));
        found.then_some(new)
    }

    /// Why [`Self::element`] gave nothing.
    pub(super) fn out_of_range(&self, table: u32, position: usize, index: f64) -> String {
        let name = self.name(table, position);
        match self.elements(table, position).map(|all| all.len()) {
            Some(length) => {
                format!("the index {index} is out of range for `{name}`, whose length is {length}")
            }
            None => format!("the index {index} is out of range for `{name}`"),
        }
    }

    /// The entry at `position`, as the user would write it.
    pub(super) fn name(&self, table: u32, position: usize) -> String {
        self.tables.borrow().name(table, position)
    }
}
