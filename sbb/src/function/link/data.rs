//! The data and outside constants of a function, copied into flat tables by generated code.
//!
//! A table holds all that one way into the data reaches, such as `samples[].time`. A table of
//! lists holds their lengths, and numbers their elements in a row: these are the positions in the
//! tables below it.

use std::any::{type_name, type_name_of_val};
use std::f64::consts;

use crate::arithmetic::{Constant, Interval};
use crate::error::Error;
use crate::search::fingerprint::Digest;

/// A number that a function can read from its data.
#[diagnostic::on_unimplemented(
    message = "sbb cannot use `{Self}` as a number",
    label = "this is used as a number",
    note = "data and constants hold `f64`, integers and `bool`, in arrays, slices, tuples and structs"
)]
pub trait Datum {
    /// Whether division rounds toward zero.
    const IS_INTEGER: bool;
    /// The value, rounded to nearest.
    fn value(&self) -> f64;
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Datum for $integer {
            const IS_INTEGER: bool = true;
            fn value(&self) -> f64 {
                *self as f64
            }
        }
    )*};
}
integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

#[diagnostic::do_not_recommend]
impl Datum for f64 {
    const IS_INTEGER: bool = false;
    fn value(&self) -> f64 {
        *self
    }
}

#[diagnostic::do_not_recommend]
impl Datum for bool {
    const IS_INTEGER: bool = false;
    fn value(&self) -> f64 {
        f64::from(*self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Datum> Datum for &T {
    const IS_INTEGER: bool = T::IS_INTEGER;
    fn value(&self) -> f64 {
        T::value(self)
    }
}

/// What the macro knows of a table.
#[derive(Debug)]
pub struct Description {
    /// As the user would write it, with `[]` for each index.
    pub name: &'static str,
    /// The table of the lists whose elements its positions count.
    pub list: Option<u32>,
    /// Whether it is a constant item itself.
    pub is_constant: bool,
}

#[derive(Clone, Debug, Default)]
struct Table {
    values: Vec<f64>,
    /// For each list, the position after its last element.
    ends: Vec<usize>,
    is_integer: bool,
}

/// The tables of one function.
#[derive(Debug)]
pub struct Data {
    descriptions: &'static [Description],
    tables: Vec<Table>,
    /// The first fault that was met while they were filled.
    pub(super) fault: Option<Error>,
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

impl Data {
    /// Empty tables.
    #[must_use]
    pub fn new(descriptions: &'static [Description]) -> Self {
        Self { descriptions, tables: vec![Table::default(); descriptions.len()], fault: None }
    }

    /// Appends a number.
    pub fn number<T: Datum>(&mut self, table: u32, number: &T) {
        let (value, entries) = (number.value(), &mut self.tables[table as usize]);
        let position = entries.values.len();
        entries.values.push(value);
        entries.is_integer = T::IS_INTEGER;
        if self.fault.is_none() {
            self.fault =
                Error::check_finite(value, || format!("`{}`", self.name(table, position))).err();
        }
    }

    /// Appends the length of a list, before its elements.
    pub fn list(&mut self, table: u32, length: usize) {
        let entries = &mut self.tables[table as usize];
        entries.values.push(length as f64);
        entries.ends.push(entries.ends.last().unwrap_or(&0).saturating_add(length));
    }

    /// Fills `tables` from the constants of a called function, which only that can name.
    pub fn import(&mut self, tables: &[u32], sources: &[Self]) {
        for &table in tables {
            let name = self.descriptions[table as usize].name;
            let all =
                sources.iter().flat_map(|source| source.descriptions.iter().zip(&source.tables));
            match all.filter(|(found, _)| found.name == name).max_by_key(|(_, found)| found.values.len()) {
                Some((_, found)) => self.tables[table as usize] = found.clone(),
                None => self.refuse(format!("a called function reads `{name}` only at a length that its attribute does not list")),
            }
        }
        self.fault =
            self.fault.take().or_else(|| sources.iter().find_map(|source| source.fault.clone()));
    }

    /// Checks that a called `function` is the annotated one with the struct `Namesake`.
    pub fn confirm_callee<Namesake>(&mut self, function: &impl Sized) {
        let (called, seen) = (type_name_of_val(function), type_name::<Namesake>());
        // Lifetime parameters are printed for the function alone.
        if called.split('<').next() != seen.split('<').next() {
            self.refuse(format!("`{called}` is called, which hides the annotated `{seen}`"));
        }
    }

    /// Checkpoints store this, so it rests only on names and values, and not on the tables' order.
    pub(super) fn digest(&self) -> u64 {
        let digest = |(index, table): (usize, &Table)| {
            let name = self.descriptions[index].name;
            // Two called functions may each have a constant of one name.
            let namesakes = self.descriptions[..index].iter().filter(|other| other.name == name);
            let label = name
                .bytes()
                .map(u64::from)
                .chain([namesakes.count() as u64, table.is_integer.into()]);
            Digest::of(label.chain(table.values.iter().map(|value| value.to_bits())))
        };
        let filled = self.tables.iter().enumerate().filter(|(_, table)| !table.values.is_empty());
        filled.map(digest).fold(0, u64::wrapping_add)
    }

    fn refuse(&mut self, reason: String) {
        self.fault.get_or_insert(Error::InvalidData { reason });
    }

    /// The entry at `position`, as the user would write it.
    pub(super) fn name(&self, table: u32, mut position: usize) -> String {
        let Description { name, mut list, .. } = self.descriptions[table as usize];
        let (mut name, mut before) = (name.to_owned(), name.len());
        while let (Some(table), Some(gap)) = (list, name[..before].rfind("[]")) {
            let ends = &self.tables[table as usize].ends;
            let outer = ends.partition_point(|&end| end <= position);
            let start = outer.checked_sub(1).map_or(0, |previous| ends[previous]);
            name.insert_str(gap + 1, &(position - start).to_string());
            (list, position, before) = (self.descriptions[table as usize].list, outer, gap);
        }
        name
    }

    pub(super) fn is_integer(&self, table: u32) -> bool {
        self.tables[table as usize].is_integer
    }

    pub(super) fn load(&self, table: u32, position: usize) -> Option<Constant> {
        let Table { values, is_integer, .. } = &self.tables[table as usize];
        let nearest = *values.get(position)?;
        let is_rounded = *is_integer && nearest.abs() >= 2f64.powi(53)
            || self.descriptions[table as usize].is_constant && IRRATIONAL.contains(&nearest);
        let enclosure = if is_rounded {
            Interval::raw(nearest.next_down(), nearest.next_up())
        } else {
            nearest.into()
        };
        Some(Constant { enclosure, nearest })
    }

    /// The positions of the elements of the list at `position`.
    pub(super) fn elements(&self, table: u32, position: usize) -> Option<std::ops::Range<usize>> {
        let Table { values, ends, .. } = &self.tables[table as usize];
        let end = *ends.get(position)?;
        Some(end.saturating_sub(values[position] as usize)..end)
    }
}
