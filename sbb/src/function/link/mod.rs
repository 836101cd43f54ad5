//! Makes a tape from what the macro emits and the data that it is given.

pub(crate) mod bind;
mod check;
mod choice;
pub(crate) mod columns;
mod conditions;
pub(crate) mod data;
mod floats;
pub(crate) mod fold;
mod gather;
mod load;
pub(crate) mod looped;
mod loops;
mod machine;
mod strides;
#[cfg(test)]
mod tests;
pub(crate) mod unroll;

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use sbb_graph::passes::Shape;
use sbb_graph::{Graph, Meter, Program};

use crate::arithmetic::Kernel;
use crate::error::Error;
use crate::function::tape::Tape;
use bind::Written;
pub use check::{Plain, unchecked};
use choice::{is_simpler, may_simplify, saves_steps, short_sums};
use columns::Columns;
pub(crate) use conditions::Conditions;
pub(crate) use data::Data;
use data::Origin;

/// What the macro knows of a function.
#[derive(Debug)]
pub struct Function<'a> {
    /// The graph as written. Its roots are the result and then the assertions.
    pub written: &'a [u8],
    /// Its program, if that does not rest on the data.
    pub prepared: Option<&'a [u8]>,
    /// Or else its template, if its data can be held in columns.
    pub looped: Option<&'a [u8]>,
    /// Its compiled code.
    pub kernel: Option<Kernel>,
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

thread_local! {
    static IS_INTERPRETED: Cell<bool> = const { Cell::new(false) };
}

/// Binds functions without their compiled code, so that sbb's own tests can compare the two.
pub fn interpreted<T>(bind: impl FnOnce() -> T) -> T {
    let before = IS_INTERPRETED.replace(true);
    let bound = bind();
    IS_INTERPRETED.set(before);
    bound
}

impl Function<'_> {
    fn kernel(&self) -> Option<Kernel> {
        self.kernel.filter(|_| !IS_INTERPRETED.get())
    }

    fn read<'a>(&'a self, variables: usize, data: &'a Data<'a>) -> Written<'a> {
        let (graph, mut checks) = Graph::decode(self.written, &[]);
        Written { graph, root: checks.remove(0), checks, variables, data, messages: self.messages }
    }

    /// `None` also on a fault, which may lie in an arm that is not taken.
    fn prepared(&self, data: &Data) -> Result<Option<(Tape, Vec<f64>)>, Error> {
        data.fault()?;
        let load = |bytes: &[u8]| {
            let (mut tape, loaded) = load::load(Program::decode(bytes), data).ok()?;
            tape.at_point = self.kernel().and_then(|kernel| Some((kernel.at_point()?, Vec::new())));
            Some((tape, loaded))
        };
        Ok(self.prepared.and_then(load))
    }

    pub(super) fn objective(
        &self,
        variables: usize,
        data: &Data,
        plain: Plain<'_>,
    ) -> Result<Bound, Error> {
        let Some((tape, loaded)) = self.prepared(data)? else {
            return self.unprepared(&self.read(variables, data), plain);
        };
        let may_gain = self.checked.is_none() && may_simplify(&tape, &loaded);
        let bound = may_gain.then(|| self.read(variables, data).objective().ok()).flatten();
        let tape = bound.filter(|bound| is_simpler(bound, &tape)).unwrap_or(tape);
        self.finish(tape, data, plain).map(Bound::Tape)
    }

    /// An objective whose steps rest on its data.
    fn unprepared(&self, written: &Written<'_>, plain: Plain<'_>) -> Result<Bound, Error> {
        let shape = Shape::of_objective(&written.graph, written.root);
        let columns = shape.and_then(|shape| written.columns(shape, self.looped, self.kernel()));
        let Some(columns) = columns else {
            return self.finish(written.objective()?, written.data, plain).map(Bound::Tape);
        };
        let tape = (!columns.is_long).then(|| short_sums(written, &columns)).transpose()?;
        let tape = tape.map(|tape| self.signed(tape, written.data)).transpose()?;
        written.data.fault()?;
        let origin =
            if columns.is_long { written.data.origin(self.source) } else { Origin::default() };
        if check::is_on() && columns.samples * written.graph.len() <= MOST_CHECKED {
            check::check_columns(written, &columns, tape.as_ref(), plain)?;
        }
        let stable_source = Some(self.stable_source);
        Ok(tape.map_or_else(
            || Bound::Columns(Columns { origin, stable_source, ..columns }),
            Bound::Tape,
        ))
    }

    pub(super) fn constraint(
        &self,
        variables: usize,
        data: &Data,
        plain: Plain<'_>,
    ) -> Result<Conditions, Error> {
        let prepared = match self.prepared(data)? {
            Some((tape, loaded)) if loaded.is_empty() => {
                return Ok(Conditions::fixed(self.finish(tape, data, plain)?));
            }
            other => other.map(|(tape, _)| tape),
        };
        let written = self.read(variables, data);
        let (graph, truth) = written.unrolled()?;
        let prepared = prepared.or_else(|| {
            let shape =
                self.looped.and_then(|_| Shape::of_constraint(&written.graph, written.root))?;
            let columns = written.columns(shape, self.looped, self.kernel())?;
            columns.copied(&Meter::default(), usize::MAX)
        });
        Conditions::new(graph, truth, variables, |bound| {
            // Data may merge or settle rows, and stored cells know the rows by their numbers.
            let serves =
                |tape: &Tape| tape.rows.len() == bound.rows.len() && !saves_steps(&bound, tape);
            self.finish(prepared.filter(serves).unwrap_or(bound), data, plain)
        })
    }

    /// The tape with its digests and its compiled code. This comes before the check, which may read
    /// data that the tape does not.
    fn signed(&self, mut tape: Tape, data: &Data) -> Result<Tape, Error> {
        data.fault()?;
        tape.compile(self.kernel().map(|kernel| kernel.pieces));
        Ok(Tape {
            origin: [self.source, data.digest()],
            stable_source: Some(self.stable_source),
            ..tape
        })
    }

    fn finish(&self, tape: Tape, data: &Data, plain: Plain<'_>) -> Result<Tape, Error> {
        let tape = self.signed(tape, data)?;
        if check::is_on() && !self.checked.is_some_and(|checked| checked.load(Relaxed)) {
            check::check(&self.read(tape.variables, data), Some(&tape), plain)?;
            self.checked.inspect(|checked| checked.store(true, Relaxed));
        }
        Ok(tape)
    }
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
