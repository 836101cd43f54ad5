//! Chooses between a summary of long sums over data and their unrolled tape.

use super::trials::{Complete, Summarized, Trials};
use super::{Solver, kinks};
use crate::arithmetic::Digest;
use crate::error::Error;
use crate::function::link::columns::Columns;
use crate::function::link::unroll::Refusal;
use crate::function::sums::{Sums, Unfit};
use crate::function::tape::Tape;
use crate::problem::domain::Region;
use crate::search::preparation::{Preparation, Prepared, Unready};
use crate::search::settings::{Goal, Method, Settings};

/// Fewer samples are unrolled.
const FEWEST_SAMPLES: usize = 5_000;
/// Unrolled, a sum takes about this many bytes of a search for each sample and node of the function.
const BYTES: usize = 500;
/// Up to this many bytes, all optimizers are sought on the sum itself, which gives sharper clusters.
const SHARP: usize = 512 << 20;

/// What there are too many of, if a sum had to be unrolled for this reason.
macro_rules! unrolled {
    ($reason:literal) => {
        concat!("operations with its sum over data unrolled, as ", $reason)
    };
}

impl Solver {
    /// The problem with a summary for its objective, or else with its sums unrolled.
    pub(super) fn with_long_sums(
        &self,
        sums: &Sums,
        region: &Region,
        preparation: &Preparation<'_>,
        complete: Complete<'_>,
    ) -> Result<Prepared, Unready> {
        let Preparation { settings, meter, .. } = preparation;
        let fits =
            size(&sums.columns) <= settings.memory_limit.unwrap_or(usize::MAX).min(2 * SHARP);
        let mut trials = Trials::new(settings, &self.hooks);
        let summarized = may_summarize(&sums.columns, preparation).and_then(|()| {
            trials.summarize(&sums.columns, region, preparation, complete, fits).map_err(reason)
        });
        // Rounds have no cells that could be stored, shared or merged into clusters.
        let is_alone = self.hooks.storage.is_none() && self.hooks.world.is_none();
        let is_rough = summarized.as_ref().is_err_and(|&what| what == reason(Unfit::Rough));
        if is_rough
            && !fits
            && is_alone
            && settings.goal == Goal::Value
            && let Ok(end) = kinks::solve(&sums.columns, region, preparation, complete)
        {
            return Err(end);
        }
        if meter.is_stopped() || summarized.is_ok() && settings.expired() {
            return Err(trials.stopped());
        }
        let with = |Summarized { problem, .. }| Prepared {
            summary: Some(digest(&problem.objective)),
            problem,
        };
        let summarized = match summarized {
            Ok(fine) if fine.is_fine => return Ok(with(fine)),
            other => other,
        };
        // As of a work space, the first MiB is not counted.
        let bytes = settings.memory_limit.map_or(usize::MAX, |limit| limit.saturating_add(1 << 20));
        let summarized = match summarized {
            Ok(coarse) if !fits => return Ok(with(coarse)),
            other => other,
        };
        match (sums.unrolled_within(meter, bytes), summarized) {
            _ if meter.is_stopped() => Err(trials.stopped()),
            (Ok(tape), _) => Ok(complete(tape)?.into()),
            (Err(_), Ok(coarse)) => Ok(with(coarse)),
            (Err(Refusal::Memory), _) => Err(Unready::OutOfMemory),
            (Err(Refusal::Error(Error::TooLarge { limit, .. })), Err(what)) => {
                Err(Error::TooLarge { what, limit }.into())
            }
            (Err(Refusal::Error(error)), _) => Err(error.into()),
        }
    }
}

/// About the bytes of a search with the sums unrolled.
fn size(columns: &Columns) -> usize {
    columns.samples.saturating_mul(columns.graph.len()).saturating_mul(BYTES)
}

fn may_summarize(columns: &Columns, preparation: &Preparation<'_>) -> Result<(), &'static str> {
    let Settings { goal, method, memory_limit, .. } = *preparation.settings;
    let is_small = size(columns) <= SHARP.min(memory_limit.unwrap_or(SHARP));
    match (goal, method) {
        _ if columns.samples < FEWEST_SAMPLES => {
            Err(unrolled!("it has few samples for so large a term"))
        }
        _ if !preparation.may_summarize => Err(unrolled!("its checkpoint was made so")),
        (Goal::Value, _) => Ok(()),
        (Goal::AllOptimizers, Method::Auto) if !is_small => Ok(()),
        _ => Err(unrolled!("all optimizers are sought by another method than `Auto`")),
    }
}

fn reason(unfit: Unfit) -> &'static str {
    match unfit {
        Unfit::Rough => unrolled!(
            "its term may have a kink, a jump or a pole in the domain: keep the bounds finite and clear \
             of poles, use a smooth loss or fewer samples, or use `abs` or `max` with the default goal \
             and no checkpoint or ranks"
        ),
        Unfit::Branches => {
            unrolled!("the data takes too many ways through the branches of its term")
        }
        Unfit::Columns => unrolled!("its term reads too many numbers of a sample"),
        Unfit::Nested => unrolled!("its term holds another sum"),
        Unfit::Size => unrolled!("its numbers or its summary are too large"),
    }
}

/// Tapes with the same digest stand for the same family of functions.
fn digest(tape: &Tape) -> u64 {
    let ends = tape
        .constants
        .iter()
        .flat_map(|constant| [constant.enclosure.lo(), constant.enclosure.hi()]);
    let steps =
        tape.steps[..tape.ends[0]].iter().flat_map(|step| [step.op as u32, step.a, step.b, step.c]);
    let row = tape.objective();
    Digest::of(ends.map(f64::to_bits).chain(steps.chain([row.value, row.defined]).map(u64::from)))
}
