//! Long sums over data, which stay loops.
//!
//! The evaluators run the loops. A search for the minimum gets a [`Summary`], whose size does not
//! grow with the samples. Whatever else needs a tape gets the loops unrolled.

mod loops;
mod moments;
mod summary;
#[cfg(test)]
mod tests;

use std::sync::{Arc, OnceLock};

use super::link::columns::Columns;
use super::tape::Tape;
use crate::error::Error;
pub(crate) use loops::Loops;
pub(crate) use summary::Summary;

pub(crate) struct Sums {
    pub(crate) columns: Arc<Columns>,
    unrolled: OnceLock<Result<Arc<Tape>, Error>>,
}

impl Sums {
    pub(crate) fn new(columns: Columns) -> Self {
        Self { columns: Arc::new(columns), unrolled: OnceLock::new() }
    }

    pub(crate) fn unrolled(&self) -> Result<Arc<Tape>, Error> {
        self.unrolled.get_or_init(|| self.columns.unrolled().map(Arc::new)).clone()
    }
}
