//! Makes a tape from what the macro emits and the data that it is given.

pub(crate) mod bind;
mod check;
pub(crate) mod columns;
mod conditions;
pub(crate) mod data;
mod floats;
pub(crate) mod fold;
mod gather;
mod load;
mod loops;
mod machine;
mod strides;
#[cfg(test)]
mod tests;
pub(crate) mod unroll;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use sbb_graph::{Graph, Op, Program};

use crate::arithmetic::Compiled;
use crate::error::Error;
use crate::function::tape::Tape;
use bind::Written;
pub use check::{Plain, unchecked};
use columns::Columns;
pub(crate) use conditions::Conditions;
pub(crate) use data::Data;

/// What the macro knows of a function.
#[derive(Debug)]
pub struct Function<'a> {
    /// The graph as written. Its roots are the result and then the assertions.
    pub written: &'a [u8],
    /// Its program, if that does not rest on the data.
    pub prepared: Option<&'a [u8]>,
    /// Straight-line code for that program.
    pub kernel: Option<Compiled>,
    /// The digest of its source.
    pub source: u64,
    /// One that formatting does not change.
    pub stable_source: u64,
    /// Those of its assertions.
    pub messages: &'a [&'a str],
    /// Of the variables, if they have any.
    pub names: &'static [&'static str],
    /// For a function without parameters, which is the same each time: whether it has passed the check.
    pub checked: Option<&'a AtomicBool>,
}

/// An objective with its data.
pub(super) enum Bound {
    Tape(Tape),
    Columns(Columns),
}

/// With more operations in its long sums, the check of a reading would cost many times the binding.
const MOST_CHECKED: usize = 1_000_000;
/// A larger program is taken as it is prepared, unless its data has zeros.
const SMALL: usize = 2_000;

impl Function<'_> {
    fn read<'a>(&'a self, variables: usize, data: &'a Data<'a>) -> Written<'a> {
        let (graph, mut checks) = Graph::decode(self.written, &[]);
        Written { graph, root: checks.remove(0), checks, variables, data, messages: self.messages }
    }

    /// `None` also on a fault, which may lie in an arm that is not taken.
    fn prepared(&self, data: &Data) -> Result<Option<(Tape, Vec<f64>)>, Error> {
        data.fault()?;
        let load = |bytes: &[u8]| load::load(Program::decode(bytes), data, self.kernel).ok();
        Ok(self.prepared.and_then(load))
    }

    pub(super) fn objective(
        &self,
        variables: usize,
        data: &Data,
        plain: Plain<'_>,
    ) -> Result<Bound, Error> {
        let tape = match self.prepared(data)? {
            Some((tape, loaded)) if self.checked.is_none() && may_simplify(&tape, &loaded) => {
                let bound = self.read(variables, data).objective();
                bound.ok().filter(|bound| is_simpler(bound, &tape)).unwrap_or(tape)
            }
            Some((tape, _)) => tape,
            None => {
                let written = self.read(variables, data);
                if let Some(columns) = written.columns() {
                    data.fault()?;
                    let origin = data.origin(self.source);
                    if check::is_on() && columns.samples * written.graph.len() <= MOST_CHECKED {
                        check::check_columns(&written, &columns, plain)?;
                    }
                    let stable_source = Some(self.stable_source);
                    return Ok(Bound::Columns(Columns { origin, stable_source, ..columns }));
                }
                written.objective()?
            }
        };
        self.finish(tape, data, plain).map(Bound::Tape)
    }

    pub(super) fn constraint(
        &self,
        variables: usize,
        data: &Data,
        plain: Plain<'_>,
    ) -> Result<Conditions, Error> {
        if let Some((tape, _)) = self.prepared(data)? {
            return Ok(Conditions::fixed(self.finish(tape, data, plain)?));
        }
        let (graph, truth) = self.read(variables, data).unrolled()?;
        Conditions::new(graph, truth, variables, |tape| self.finish(tape, data, plain))
    }

    fn finish(&self, tape: Tape, data: &Data, plain: Plain<'_>) -> Result<Tape, Error> {
        // Before the check, which may read data that the tape does not.
        data.fault()?;
        let origin = [self.source, data.digest()];
        if check::is_on() && !self.checked.is_some_and(|checked| checked.load(Relaxed)) {
            check::check(&self.read(tape.variables, data), Some(&tape), plain)?;
            self.checked.inspect(|checked| checked.store(true, Relaxed));
        }
        Ok(Tape { origin, stable_source: Some(self.stable_source), ..tape })
    }
}

/// Whether the algebra can do more with the data in hand: some of it is zero, or the same twice.
fn may_simplify(tape: &Tape, loaded: &[f64]) -> bool {
    loaded.contains(&0.0)
        || tape.steps.len() <= SMALL && {
            let mut loaded = loaded.to_vec();
            loaded.sort_unstable_by(f64::total_cmp);
            loaded.windows(2).any(|pair| pair[0] == pair[1])
        }
}

/// Whether `bound` is worth more than a `prepared` tape and its kernel.
fn is_simpler(bound: &Tape, prepared: &Tape) -> bool {
    // A product of two quantities overestimates more than a function of one.
    let overestimation = |tape: &Tape| -> usize {
        let varying = |slot: u32| usize::from(tape.constant(slot).is_none());
        let steps = tape.steps[..tape.ends[0]].iter();
        steps
            .map(|step| match (step.op, varying(step.a) + varying(step.b)) {
                (Op::Add | Op::Sub | Op::Neg, _) | (Op::Mul | Op::Scale, 1) => 0,
                (op, _) => op.arity(),
            })
            .sum()
    };
    overestimation(bound) < overestimation(prepared) || 3 * bound.ends[0] <= 2 * prepared.ends[0]
}

/// `slice::contains` for constants.
#[must_use]
pub const fn contains(list: &[u64], wanted: u64) -> bool {
    matches!(list, [first, rest @ ..] if *first == wanted || contains(rest, wanted))
}

/// Stands in for the macro of an item that has no attribute.
#[doc(hidden)]
#[macro_export]
macro_rules! __sbb_no_source {
    (@identity) => { 0 };
    ([$($resume:tt)*] $($state:tt)*) => { $($resume)*! { $($state)* () {} } };
}
