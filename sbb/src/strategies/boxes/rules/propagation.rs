//! Forward-backward propagation on the objective's tape.
//!
//! The sweeps remove only points at which the objective is undefined, is above the cutoff, or has a
//! gradient that no minimizer can have. The last needs the objective smooth on the cell. After a
//! backward sweep the slots hold for the remaining points only, not along the way between them, so
//! they serve the first-order conditions but no centered form.

use crate::arithmetic::{Lanes, Pack};
use crate::function::tape::{Narrowing, Order};
use crate::search::Fate;
use crate::strategies::boxes::batch::Batch;
use crate::strategies::boxes::expansion::Expansion;

/// After a forward sweep: keeps the points where the objective is defined and at most the cutoff.
#[inline(always)]
pub(in crate::strategies::boxes) fn by_value<L: Lanes>(
    batch: &mut Batch<L>,
    objective: &mut Expansion<'_, L>,
) {
    let row = objective.tape.objective();
    let mut narrowing = Narrowing::new(objective.tape, &mut objective.over, &mut objective.marks);
    narrowing.require(row.defined);
    narrowing.request(row.value, Pack::new(-L::infinity(), batch.cutoff), batch.alive);
    narrowing.sweep(Order::Value);
    batch.rule = Fate::Propagation;
    batch.discard(narrowing.empty);
    batch.narrow_all(&objective.over);
}

/// After a forward sweep of the gradient: keeps the points of the `smooth` lanes whose gradient is
/// in `stationary`.
#[inline(always)]
pub(in crate::strategies::boxes) fn by_gradient<L: Lanes>(
    batch: &mut Batch<L>,
    objective: &mut Expansion<'_, L>,
    stationary: &[Pack<L>],
    smooth: L,
) {
    let row = objective.tape.objective();
    let mut narrowing = Narrowing::new(objective.tape, &mut objective.over, &mut objective.marks);
    for &(variable, slot) in &row.gradient {
        narrowing.request(slot, stationary[variable as usize], smooth & batch.alive);
    }
    narrowing.sweep(Order::Gradient);
    batch.rule = Fate::Propagation;
    batch.discard(narrowing.empty);
    batch.narrow_all(&objective.over);
}
