//! The data and outside constants of a function, as the linker reads them.

mod datum;
pub mod gather;
mod reflect;
mod tables;

use std::cell::RefCell;
use std::f64::consts;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::arithmetic::{Constant, Digest, Interval};
use crate::error::Error;
pub use datum::{has_sign_bit, type_of};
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

    /// Checkpoints store this, so it rests only on names and values, and not on the tables' order.
    pub(super) fn digest(&self) -> u64 {
        let tables = self.tables.borrow();
        let digest = |(index, table): (usize, &Table)| {
            let name = tables.descriptions[index].name;
            if tables.is_fetched(index as u32) {
                // Nor on the order in which elements were needed.
                let entries = table.values.iter().enumerate().map(|(position, value)| {
                    let name = tables.name(index as u32, position);
                    Digest::of(name.bytes().map(u64::from).chain([value.to_bits()]))
                });
                return entries.fold(0, u64::wrapping_add);
            }
            // Two called functions may each have a constant of one name.
            let earlier = tables.descriptions[..index].iter();
            let namesakes = earlier.filter(|other| other.name == name).count();
            let label =
                name.bytes().map(u64::from).chain([namesakes as u64, table.range.is_some().into()]);
            Digest::of(label.chain(table.values.iter().map(|value| value.to_bits())))
        };
        let filled = tables.all.iter().enumerate().filter(|(_, table)| !table.values.is_empty());
        filled.map(digest).fold(0, u64::wrapping_add)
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
