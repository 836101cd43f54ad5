//! Numbers in a row, which a table can share with the functions that read it.

use std::ops::{Deref, Range};
use std::sync::Arc;

/// A number for each pass of a loop. Cloning is cheap.
#[derive(Clone, Debug, Default)]
pub(crate) struct Column {
    all: Arc<Vec<f64>>,
    range: Range<usize>,
}

impl Deref for Column {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        &self.all[self.range.clone()]
    }
}

impl From<Vec<f64>> for Column {
    fn from(numbers: Vec<f64>) -> Self {
        Self { range: 0..numbers.len(), all: Arc::new(numbers) }
    }
}

impl FromIterator<f64> for Column {
    fn from_iter<I: IntoIterator<Item = f64>>(numbers: I) -> Self {
        Vec::from_iter(numbers).into()
    }
}

/// The entries of a table.
#[derive(Clone, Debug)]
pub(super) enum Entries {
    Own(Vec<f64>),
    Shared(Arc<Vec<f64>>),
}

impl Default for Entries {
    fn default() -> Self {
        Self::Own(Vec::new())
    }
}

impl Deref for Entries {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        match self {
            Self::Own(all) => all,
            Self::Shared(all) => all,
        }
    }
}

impl Entries {
    /// For more entries.
    #[inline]
    pub(super) fn own(&mut self) -> &mut Vec<f64> {
        match self {
            Self::Own(all) => all,
            Self::Shared(all) => copy_on_write(all),
        }
    }

    /// Those in `range`, without a copy.
    pub(super) fn share(&mut self, range: Range<usize>) -> Column {
        let all = match std::mem::take(self) {
            Self::Own(all) => Arc::new(all),
            Self::Shared(all) => all,
        };
        *self = Self::Shared(Arc::clone(&all));
        Column { all, range }
    }
}

#[cold]
fn copy_on_write(all: &mut Arc<Vec<f64>>) -> &mut Vec<f64> {
    Arc::make_mut(all)
}
