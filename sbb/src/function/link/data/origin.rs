//! The digest by which checkpoints and ranks know the data.
//!
//! Checkpoints store it, so it rests only on names and values, and not on the tables' order. It takes
//! longer than copying does, so for long sums it is computed when a solve needs it.

use std::sync::{Arc, OnceLock};

use super::tables::{Table, Tables};
use super::{Column, Data};
use crate::arithmetic::Digest;

/// The digests of a function's source and of its data.
#[derive(Clone, Default)]
pub(crate) struct Origin {
    source: u64,
    /// The share of the tables that are done.
    done: u64,
    /// The others, each with its label.
    waiting: Vec<(Vec<u64>, Column)>,
    total: Arc<OnceLock<u64>>,
}

impl Origin {
    pub(crate) fn get(&self) -> [u64; 2] {
        let digests = self.waiting.iter().map(|(label, values)| of(label.iter().copied(), values));
        [self.source, *self.total.get_or_init(|| digests.fold(self.done, u64::wrapping_add))]
    }
}

fn of(label: impl Iterator<Item = u64>, values: &[f64]) -> u64 {
    Digest::of(label.chain(values.iter().map(|value| value.to_bits())))
}

impl Tables {
    fn label(&self, index: usize) -> impl Iterator<Item = u64> + use<> {
        let name = self.descriptions[index].name;
        // Two called functions may each have a constant of one name.
        let namesakes =
            self.descriptions[..index].iter().filter(|other| other.name == name).count();
        let is_integer = self.all[index].range.is_some();
        name.bytes().map(u64::from).chain([namesakes as u64, is_integer.into()])
    }

    fn digest(&self, index: usize) -> u64 {
        let Table { values, .. } = &self.all[index];
        if values.is_empty() {
            0
        } else if self.is_fetched(index as u32) {
            // The order in which elements were needed does not count.
            let entries = values.iter().enumerate().map(|(position, &value)| {
                of(self.name(index as u32, position).bytes().map(u64::from), &[value])
            });
            entries.fold(0, u64::wrapping_add)
        } else {
            of(self.label(index), values)
        }
    }
}

impl Data<'_> {
    pub(in crate::function::link) fn digest(&self) -> u64 {
        let tables = self.tables.borrow();
        (0..tables.all.len()).map(|index| tables.digest(index)).fold(0, u64::wrapping_add)
    }

    /// `source` and [`Data::digest`] as it is now, for later.
    pub(in crate::function::link) fn origin(&self, source: u64) -> Origin {
        let (tables, mut origin) = (&mut *self.tables.borrow_mut(), Origin::default());
        for index in 0..tables.all.len() {
            let length = tables.all[index].values.len();
            if length < 64 || tables.is_fetched(index as u32) {
                origin.done = origin.done.wrapping_add(tables.digest(index));
            } else {
                let values = tables.all[index].values.share(0..length);
                origin.waiting.push((tables.label(index).collect(), values));
            }
        }
        Origin { source, ..origin }
    }
}
