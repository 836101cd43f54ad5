//! The flat tables that generated code copies the data into.
//!
//! A table holds all that one way into the data reaches, such as `samples[].time`. A table of
//! lists holds their lengths, and numbers their elements in a row: these are the positions in the
//! tables below it. Elements behind the user's own `Index` are numbered as they are needed.

use std::any::{type_name, type_name_of_val};
use std::collections::HashMap;
use std::marker::PhantomData;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::column::Entries;
use super::datum::Datum;
use crate::error::Error;

/// The length of a list from which on room is made ahead.
const LONG: usize = 256;

/// What a table is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Nothing of it is read.
    Unused,
    /// Finite numbers.
    Numbers,
    /// Numbers that the function tests for NaN and infinity.
    AnyNumbers,
    /// A number that is a constant item itself.
    Constant,
    /// Lists, tuples or structs.
    Parts,
    /// Lists whose index is one of the numbers of a key.
    Keyed,
    /// The least value of its parent's type.
    Least,
    /// The least value above all of that type.
    Beyond,
}

/// What the macro knows of a table.
#[derive(Clone, Copy, Debug)]
pub struct Description {
    /// As the user would write it, with `[]` for each index.
    pub name: &'static str,
    /// The table of the lists whose elements its positions count.
    pub list: Option<u32>,
    /// The table that it is a part of.
    pub parent: Option<u32>,
    /// What it is for.
    pub role: Role,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    pub(super) values: Entries,
    /// For each list, the position after its last element.
    pub(super) ends: Vec<usize>,
    /// That of an integer type.
    pub(super) range: Option<[f64; 2]>,
    /// If the elements are found when they are needed: their positions, by list and index.
    pub(super) fetched: Option<HashMap<(usize, usize), Option<usize>>>,
    /// The list and the index of each of those.
    pub(super) origins: Vec<(usize, usize)>,
}

/// The tables of one function.
#[derive(Debug)]
pub struct Tables {
    pub(super) descriptions: &'static [Description],
    pub(super) all: Vec<Table>,
    pub(super) fault: Option<Error>,
}

impl Tables {
    /// Empty ones.
    #[must_use]
    pub fn new(descriptions: &'static [Description]) -> Self {
        let empty = |description: &Description| Table {
            fetched: (description.role == Role::Keyed).then(HashMap::new),
            ..Table::default()
        };
        Self { descriptions, all: descriptions.iter().map(empty).collect(), fault: None }
    }

    /// Appends a number.
    #[inline]
    pub fn number<T: Datum>(&mut self, table: u32, number: &T) {
        let (value, entries) = (number.value(), &mut self.all[table as usize]);
        entries.values.own().push(value);
        entries.range = T::RANGE;
        if !value.is_finite() {
            self.not_finite(table, value);
        }
    }

    #[cold]
    fn not_finite(&mut self, table: u32, value: f64) {
        if self.fault.is_none() && self.descriptions[table as usize].role != Role::AnyNumbers {
            let position = self.all[table as usize].values.len() - 1;
            let name = || format!("`{}`", self.name(table, position));
            self.fault = Error::check_finite(value, name).err();
        }
    }

    /// Notes the type of a table's numbers. The closure is not called.
    pub fn typed<T: Datum>(&mut self, table: u32, _: impl FnOnce(&[usize]) -> PhantomData<T>) {
        self.all[table as usize].range = T::RANGE;
    }

    /// Appends the length of a list, before its elements.
    #[inline]
    pub fn list(&mut self, table: u32, length: usize) {
        if length >= LONG {
            self.reserve(table, length);
        }
        let entries = &mut self.all[table as usize];
        entries.values.own().push(length as f64);
        entries.ends.push(entries.ends.last().unwrap_or(&0).saturating_add(length));
    }

    /// Makes room for the numbers in the elements of a long list, so that they are not moved.
    fn reserve(&mut self, list: u32, length: usize) {
        for (description, table) in self.descriptions.iter().zip(&mut self.all) {
            if description.list == Some(list)
                && matches!(description.role, Role::Numbers | Role::AnyNumbers)
            {
                _ = table.values.own().try_reserve(length);
            }
        }
    }

    /// Appends that of one whose elements are found when they are needed.
    pub fn lazy(&mut self, table: u32, length: usize) {
        let entries = &mut self.all[table as usize];
        entries.values.own().push(length as f64);
        entries.fetched.get_or_insert_default();
    }

    /// Checks that the list's own `method` shows the elements that were copied.
    pub fn agree(&mut self, table: u32, method: &str, agrees: impl FnOnce() -> bool) {
        if self.fault.is_none() && !catch_unwind(AssertUnwindSafe(agrees)).unwrap_or(false) {
            let name = self.descriptions[table as usize].name;
            self.refuse(format!(
                "`{name}` has its own `{method}`, which sbb cannot see: pass a slice, or put the \
                 type in a module with `#[sbb::model]`"
            ));
        }
    }

    /// Fills `tables` from the constants of a called function, which only that can name.
    pub fn import(&mut self, tables: &[u32], sources: &[Self]) {
        for &table in tables {
            let name = self.descriptions[table as usize].name;
            let all = sources.iter().flat_map(|source| source.descriptions.iter().zip(&source.all));
            let used = all.filter(|(found, _)| found.name == name && found.role != Role::Unused);
            match used.max_by_key(|(_, found)| found.values.len()) {
                Some((_, found)) => self.all[table as usize] = Table { fetched: None, ..found.clone() },
                None => self.refuse(format!("a called function reads `{name}` only at a length that its attribute does not list")),
            }
        }
        self.fault =
            self.fault.take().or_else(|| sources.iter().find_map(|source| source.fault.clone()));
    }

    /// Checks that a called `function` is the annotated one with the struct `Namesake`.
    pub fn confirm_callee<Namesake>(&mut self, function: &impl Sized) {
        let (called, seen) = (type_name_of_val(function), type_name::<Namesake>());
        // Generic arguments are printed for the function alone.
        if called.split('<').next() != seen.split('<').next() {
            self.refuse(format!("`{called}` is called, which hides the annotated `{seen}`"));
        }
    }

    pub(super) fn refuse(&mut self, reason: String) {
        self.fault.get_or_insert(Error::InvalidData { reason });
    }

    /// The tables of lists on the way to `table`, the innermost first.
    fn lists(&self, table: u32) -> impl Iterator<Item = &Table> {
        let outer = |&table: &u32| self.descriptions[table as usize].list;
        std::iter::successors(outer(&table), outer).map(|list| &self.all[list as usize])
    }

    /// Whether its entries are in the order in which they were needed.
    pub(super) fn is_fetched(&self, table: u32) -> bool {
        self.lists(table).any(|list| list.fetched.is_some())
    }

    /// The index in each list on the way to the entry at `position`.
    pub(super) fn path(&self, table: u32, mut position: usize) -> Vec<usize> {
        let index = |list: &Table| {
            let index;
            (position, index) = list.origins.get(position).copied().unwrap_or_else(|| {
                let outer = list.ends.partition_point(|&end| end <= position);
                (outer, position - outer.checked_sub(1).map_or(0, |previous| list.ends[previous]))
            });
            index
        };
        let mut path: Vec<usize> = self.lists(table).map(index).collect();
        path.reverse();
        path
    }

    pub(super) fn name(&self, table: u32, position: usize) -> String {
        let mut name = self.descriptions[table as usize].name.to_owned();
        for index in self.path(table, position) {
            name = name.replacen("[]", &format!("[{index}]"), 1);
        }
        name
    }
}
