//! Chooses between the tape that the macro prepared, for which all its code is compiled, and one
//! that is simplified with the data in hand.

use sbb_graph::{Meter, Op};

use super::bind::{UNROLLED, Written};
use super::columns::Columns;
use crate::error::Error;
use crate::function::tape::Tape;

/// A larger program is taken as it is prepared, unless its data has zeros.
const SMALL: usize = 2_000;

/// Whether the algebra can do more with the data in hand: some of it is zero, or the same twice.
pub(super) fn may_simplify(tape: &Tape, loaded: &[f64]) -> bool {
    loaded.contains(&0.0)
        || tape.steps.len() <= SMALL && {
            let mut loaded = loaded.to_vec();
            loaded.sort_unstable_by(f64::total_cmp);
            loaded.windows(2).any(|pair| pair[0] == pair[1])
        }
}

/// A product of two quantities overestimates more than a function of one.
fn overestimation(tape: &Tape) -> usize {
    let varying = |slot: u32| usize::from(tape.constant(slot).is_none());
    let steps = tape.steps[..tape.ends[0]].iter();
    steps
        .map(|step| match (step.op, varying(step.a) + varying(step.b)) {
            (Op::Add | Op::Sub | Op::Neg, _) | (Op::Mul | Op::Scale, 1) => 0,
            (op, _) => op.arity(),
        })
        .sum()
}

/// Whether `bound` is worth more than a `prepared` tape and its kernel.
pub(super) fn is_simpler(bound: &Tape, prepared: &Tape) -> bool {
    overestimation(bound) < overestimation(prepared) || 3 * bound.ends[0] <= 2 * prepared.ends[0]
}

/// The same for a constraint, where a zero also takes a variable out of a row.
pub(super) fn saves_steps(bound: &Tape, prepared: &Tape) -> bool {
    let entries = |tape: &Tape| -> usize { tape.rows.iter().map(|row| row.gradient.len()).sum() };
    is_simpler(bound, prepared) || entries(bound) < entries(prepared)
}

/// The tape of a function with few samples.
pub(super) fn short_sums(written: &Written<'_>, columns: &Columns) -> Result<Tape, Error> {
    let Some(copied) = columns.copied(&Meter::default(), usize::MAX) else {
        return written.objective();
    };
    let mut parameters = columns.looped.iter().flat_map(|looped| &looped.parameters);
    if copied.ends[0] > UNROLLED && parameters.all(|parameter| parameter.nearest != 0.0) {
        return Ok(copied);
    }
    // One sample at zero saves a little of a fit, and terms that merge save much.
    let saves = |own: usize, copied: usize| 8 * own < 7 * copied;
    let bound = written.objective().ok().filter(|bound| {
        saves(bound.ends[0], copied.ends[0])
            || saves(overestimation(bound), overestimation(&copied))
    });
    Ok(bound.unwrap_or(copied))
}
