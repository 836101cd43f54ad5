//! Makes a tape from the program that the macro emits and the data that it is given.
//!
//! Loops are expanded over their run-time lengths, and all that does not depend on the variables
//! is folded in interval arithmetic. The derivatives are in the program already.

mod builder;
mod data;
mod fold;
mod loops;
mod machine;
mod program;
#[cfg(test)]
mod tests;

use crate::error::Error;
use crate::function::objective::{Constraint, Objective};
use crate::function::tape::{Compiled, Relation, Row, Slot, Tape};
use builder::{Builder, ONE, Value, ZERO};
pub use data::{Data, Description};
use loops::Looping;
use machine::Machine;
use program::{Place, Program, RowPlan};

/// Links an objective. `source` is the digest of its source, and `messages` are those of the
/// program's checks.
#[must_use]
pub fn objective<const N: usize>(
    program: &'static [u8],
    source: u64,
    messages: &[&str],
    data: &Data,
    kernel: Option<Compiled>,
) -> Objective<N> {
    Objective::new(link(program, messages, data, kernel).map(|tape| signed(tape, source, data)))
}

/// Links a constraint, in the same way.
#[must_use]
pub fn constraint<const N: usize>(
    program: &'static [u8],
    source: u64,
    messages: &[&str],
    data: &Data,
    kernel: Option<Compiled>,
) -> Constraint<N> {
    Constraint::new(link(program, messages, data, kernel).map(|tape| signed(tape, source, data)))
}

fn signed(tape: Tape, source: u64, data: &Data) -> Tape {
    Tape { origin: [source, data.digest()], ..tape }
}

/// Holds where the attribute lists `VALUE` for its const generic number `PLACE`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not compiled for the value {VALUE}",
    label = "add {VALUE} to the list in the attribute of `{Self}`"
)]
pub trait Listed<const PLACE: usize, const VALUE: usize> {}

/// `slice::contains` for constants.
#[must_use]
pub const fn contains(list: &[u64], wanted: u64) -> bool {
    matches!(list, [first, rest @ ..] if *first == wanted || contains(rest, wanted))
}

/// Stands in for the macro of a called function that has no attribute.
#[doc(hidden)]
#[macro_export]
macro_rules! __sbb_no_source {
    ([$($resume:tt)*] $($state:tt)*) => { $($resume)*! { $($state)* } };
}

/// Bounds the time and memory of expanding loops.
#[derive(Default)]
struct Budget {
    operations: usize,
    is_hessian: bool,
}

impl Budget {
    /// Steps for values and gradients. Each takes 64 bytes in every thread of a search.
    const STEPS: usize = 4_000_000;
    /// Instructions run, also those that fold.
    const OPERATIONS: usize = 20_000_000;
    /// A tape that would have more steps than this goes without Hessians.
    const STEPS_WITH_HESSIANS: usize = 2_000_000;

    fn begin(&mut self, section: usize) {
        self.is_hessian = section == 2;
    }

    #[inline]
    fn spend(&mut self, operations: usize, steps: usize) -> Result<(), Error> {
        self.operations = self.operations.saturating_add(operations);
        if self.operations > Self::OPERATIONS {
            Err(Error::TooLarge { what: "operations on the data", limit: Self::OPERATIONS })
        } else if steps > if self.is_hessian { Self::STEPS_WITH_HESSIANS } else { Self::STEPS } {
            Err(Error::TooLarge { what: "steps for the value and gradient", limit: Self::STEPS })
        } else {
            Ok(())
        }
    }
}

/// A way to run the instructions of a program.
trait Expansion<'a> {
    fn machine(&mut self) -> &mut Machine<'a>;
    fn into_machine(self) -> Machine<'a>;
    /// Starts the section for values, gradients or Hessians.
    fn begin(&mut self, section: usize);
    /// The value of an instruction in the current pass of each loop.
    fn value(&mut self, place: Place) -> Result<Value, Error>;
    fn each_pass(
        &mut self,
        scope: usize,
        visit: &mut dyn FnMut(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error>;
}

/// Without loops, one pass in order does it.
struct Straight<'a> {
    program: &'a Program,
    machine: Machine<'a>,
    values: Vec<Value>,
}

impl<'a> Expansion<'a> for Straight<'a> {
    fn machine(&mut self) -> &mut Machine<'a> {
        &mut self.machine
    }

    fn into_machine(self) -> Machine<'a> {
        self.machine
    }

    fn begin(&mut self, section: usize) {
        let start = self.values.len() as Place;
        let mut kept = self.program.kept.unwrap_or_default().iter().map(|[place]| place);
        let mut next_kept = kept.find(|&place| place >= start).unwrap_or(Place::MAX);
        for place in start..self.program.ends[section] as Place {
            let instruction = self.program.instruction(place);
            let operand = |number: usize| self.values[instruction.field(number) as usize];
            let value = self.machine.run(instruction, operand);
            if place == next_kept {
                self.machine.builder.keep(value);
                next_kept = kept.next().unwrap_or(Place::MAX);
            }
            self.values.push(value);
        }
    }

    fn value(&mut self, place: Place) -> Result<Value, Error> {
        Ok(self.values[place as usize])
    }

    fn each_pass(
        &mut self,
        _: usize,
        visit: &mut dyn FnMut(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        visit(self)
    }
}

fn link(
    bytes: &'static [u8],
    messages: &[&str],
    data: &Data,
    kernel: Option<Compiled>,
) -> Result<Tape, Error> {
    if let Some(fault) = &data.fault {
        return Err(fault.clone());
    }
    let program = &Program::decode(bytes);
    let machine = |verbatim: bool| {
        let mut builder = Builder::new(program.variables, program.ends[2]);
        builder.kernel = kernel.filter(|_| verbatim);
        Machine::new(builder, data, messages, verbatim)
    };
    if program.loops.len() > 0 {
        return assemble(program, Looping::new(program, machine(false)));
    }
    let straight = |verbatim| {
        let values = Vec::with_capacity(program.ends[2]);
        assemble(program, Straight { program, machine: machine(verbatim), values })
    };
    // A fault in an arm that is not taken goes away only by folding.
    match program.kept.map(|kept| (kept, straight(true))) {
        Some((kept, Ok(tape))) if tape.constants.len() == kept.len() => Ok(tape),
        _ => straight(false),
    }
}

fn assemble<'a, E: Expansion<'a>>(program: &Program, mut expansion: E) -> Result<Tape, Error> {
    let mut rows = values(program, &mut expansion)?;
    let mut ends = [expansion.machine().builder.steps.len(); 3];

    expansion.begin(1);
    each_row(program, &mut expansion, &mut rows, |expansion, plan, row| {
        row.gradient =
            entries(expansion, plan.gradient.iter(), |[variable, _], slot| (variable, slot))?;
        Ok(())
    })?;
    ends[1] = expansion.machine().builder.steps.len();

    expansion.begin(2);
    let hessians = each_row(program, &mut expansion, &mut rows, |expansion, plan, row| {
        row.hessian = plan
            .hessian
            .map(|hessian| entries(expansion, hessian.iter(), |[i, j, _], slot| (i, j, slot)))
            .transpose()?;
        Ok(())
    });
    let mut builder = expansion.into_machine().into_builder();
    let mut rows: Vec<Row> = rows.into_iter().flatten().collect();
    match hessians {
        Err(Error::TooLarge { .. }) => {
            rows.iter_mut().for_each(|row| row.hessian = None);
            builder.steps.truncate(ends[1]);
        }
        other => other?,
    }
    ends[2] = builder.steps.len();
    Ok(builder.finish(rows, ends))
}

/// The rows with their values and conditions, and `None` for each comparison that always holds.
fn values<'a, E: Expansion<'a>>(
    program: &Program,
    expansion: &mut E,
) -> Result<Vec<Option<Row>>, Error> {
    expansion.begin(0);
    for [check] in program.checks.iter() {
        if let fault @ Value::Fault(_) = expansion.value(check)? {
            return Err(expansion.machine().error(fault));
        }
    }
    let mut rows = Vec::new();
    for plan in &program.rows {
        expansion.each_pass(plan.scope, &mut |expansion| {
            let mut values = [ZERO; 4];
            for (value, &place) in values.iter_mut().zip(&plan.outputs) {
                *value = expansion.value(place)?;
            }
            if plan.relation != Relation::Objective && values[..2] == [ZERO, ONE] {
                rows.push(None);
                return Ok(());
            }
            let [value, defined, continuous, smooth] =
                values.map(|value| expansion.machine().output(value));
            let (value, defined, continuous, smooth) = (value?, defined?, continuous?, smooth?);
            rows.push(Some(Row {
                relation: plan.relation,
                value,
                defined,
                continuous,
                smooth,
                gradient: Vec::new(),
                hessian: None,
            }));
            Ok(())
        })?;
    }
    Ok(rows)
}

/// Visits the rows again, each in its own pass.
fn each_row<'a, E: Expansion<'a>>(
    program: &Program,
    expansion: &mut E,
    rows: &mut [Option<Row>],
    visit: impl Fn(&mut E, &RowPlan, &mut Row) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut rows = rows.iter_mut();
    program.rows.iter().try_for_each(|plan| {
        expansion.each_pass(plan.scope, &mut |expansion| match rows.next() {
            Some(Some(row)) => visit(expansion, plan, row),
            _ => Ok(()),
        })
    })
}

/// The derivatives that are not zero. The last word of each entry is its instruction.
fn entries<'a, const WIDTH: usize, T>(
    expansion: &mut impl Expansion<'a>,
    planned: impl ExactSizeIterator<Item = [u32; WIDTH]>,
    make: impl Fn([u32; WIDTH], Slot) -> T,
) -> Result<Vec<T>, Error> {
    let mut entries = Vec::with_capacity(planned.len());
    for entry in planned {
        let value = expansion.value(entry[WIDTH - 1])?;
        if value != ZERO {
            entries.push(make(entry, expansion.machine().output(value)?));
        }
    }
    Ok(entries)
}
