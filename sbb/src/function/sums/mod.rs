//! Long sums over data, which stay loops.
//!
//! The evaluators run the loops. A search gets a [`Summary`], whose size does not
//! grow with the samples. Whatever else needs a tape gets the loops unrolled.

mod cases;
mod loops;
mod moments;
mod nodes;
mod pieces;
mod series;
mod summary;
#[cfg(test)]
mod tests;

use std::sync::{Arc, OnceLock};

use sbb_graph::Meter;

use super::link::bind::TOO_MANY_STEPS;
use super::link::columns::Columns;
use super::link::unroll::Refusal;
use super::tape::Tape;
use crate::error::Error;
pub(crate) use loops::Loops;
pub(crate) use pieces::Side;
pub(crate) use summary::{Formula, Summary, Unfit};

pub(crate) struct Sums {
    pub(crate) columns: Arc<Columns>,
    /// Once it has been made, or refused, with no limit in the way.
    unrolled: OnceLock<Result<Arc<Tape>, Error>>,
}

impl Sums {
    pub(crate) fn new(columns: Columns) -> Self {
        Self { columns: Arc::new(columns), unrolled: OnceLock::new() }
    }

    pub(crate) fn unrolled(&self) -> Result<Arc<Tape>, Error> {
        self.unrolled_within(&Meter::default(), usize::MAX).map_err(|refusal| match refusal {
            Refusal::Error(error) => error,
            Refusal::Memory => TOO_MANY_STEPS,
        })
    }

    /// It takes about `bytes` at most. No solve waits for another, whose limits are not its own.
    pub(crate) fn unrolled_within(
        &self,
        meter: &Meter,
        bytes: usize,
    ) -> Result<Arc<Tape>, Refusal> {
        let is_ample = Columns::is_ample(bytes);
        if let Some(known) = self.unrolled.get().filter(|_| is_ample) {
            return known.clone().map_err(Refusal::Error);
        }
        let tape = self.columns.unrolled(meter, bytes).map(Arc::new);
        if is_ample && !meter.is_stopped() {
            match &tape {
                Ok(tape) => _ = self.unrolled.set(Ok(Arc::clone(tape))),
                Err(Refusal::Error(error)) => _ = self.unrolled.set(Err(error.clone())),
                Err(Refusal::Memory) => {}
            }
        }
        tape
    }
}
