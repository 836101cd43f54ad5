//! Checks the reading of a function against the function itself, at a few points.
//!
//! It is a net for faults of sbb that nobody has found yet. A point counts only if every operation
//! that is used there is certainly defined, every branch is decided and nothing comes near to
//! overflow: elsewhere floats and real numbers may rightly disagree.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use super::bind::Written;
use super::columns::Columns;
use super::loops::Expansion;
use super::machine::Mode;
use crate::arithmetic::Interval;
use crate::error::Error;
use crate::function::tape::{Order, Relation, Tape};

/// Calls the user's function, with `true` as 1. It gives `None` once it has used up its data.
pub type Plain<'a> = &'a mut dyn FnMut(&[f64]) -> Option<f64>;

/// The start and the length of the range that each point is drawn from. The domain is not known yet.
const RANGES: [(f64, f64); 3] = [(0.05, 0.9), (1.1, 2.3), (-1.7, 3.1)];
/// No further point is tried after this many operations.
const ENOUGH: usize = 100_000;

thread_local! {
    static IS_OFF: Cell<bool> = const { Cell::new(false) };
    static IS_CALLING: Cell<bool> = const { Cell::new(false) };
}

/// Binds functions without the check, so that sbb's own tests see the reading itself.
pub fn unchecked<T>(bind: impl FnOnce() -> T) -> T {
    let before = IS_OFF.replace(true);
    let bound = bind();
    IS_OFF.set(before);
    bound
}

pub(super) fn is_on() -> bool {
    !IS_OFF.get()
}

/// Compares `plain` with the function as written, and that with its `tape` if it has one.
pub(super) fn check(
    written: &Written<'_>,
    tape: Option<&Tape>,
    plain: Plain<'_>,
) -> Result<(), Error> {
    let mut operations = 0;
    for point in points(written.variables) {
        operations += check_at(written, tape, &point, &mut || call(plain, &point))?;
        if operations > ENOUGH {
            break;
        }
    }
    Ok(())
}

/// Compares `plain` with the function as written, which `columns` hold too, and that with its `tape`.
///
/// If those give its value in floats, to within a part of the widening that [`check`] applies, the
/// reading would pass there. So intervals are needed only where the two differ.
pub(super) fn check_columns(
    written: &Written<'_>,
    columns: &Columns,
    tape: Option<&Tape>,
    plain: Plain<'_>,
) -> Result<(), Error> {
    let mut operations = 0_usize;
    for point in points(written.variables) {
        match columns.in_floats(&point) {
            None => _ = check_at(written, tape, &point, &mut || call(plain, &point))?,
            // Such a point does not count.
            Some(read) if !read.is_finite() => continue,
            Some(read) => {
                let value = call(plain, &point).filter(|value| value.is_finite());
                // Whole numbers are not widened.
                let slack = if read.fract() == 0.0 { 0.0 } else { 1e-10 * read.abs() };
                let differs = |value: f64| !((value - read).abs() <= slack);
                if value.is_some_and(differs)
                    || tape.is_some_and(|tape| differs(in_floats(tape, &point)))
                {
                    check_at(written, tape, &point, &mut || value)?;
                }
            }
        }
        operations = operations.saturating_add(columns.samples.saturating_mul(columns.graph.len()));
        if operations > ENOUGH {
            break;
        }
    }
    Ok(())
}

/// An objective's value, and NaN where it is not defined.
fn in_floats(tape: &Tape, point: &[f64]) -> f64 {
    let (mut slots, row) = (tape.slots::<f64>(Order::Value), tape.objective());
    slots[..point.len()].copy_from_slice(point);
    tape.forward(&mut slots, Order::Value, Order::Value);
    if slots[row.defined as usize] > 0.5 { slots[row.value as usize] } else { f64::NAN }
}

fn points(variables: usize) -> impl Iterator<Item = Vec<f64>> {
    RANGES.into_iter().enumerate().map(move |(round, (start, length))| {
        // Multiples of the golden ratio are spread evenly, and none is a round number.
        let share = |axis: usize| ((axis + 3 * round + 1) as f64 * 0.618_033_988_749_895).fract();
        (0..variables).map(|axis| start + length * share(axis)).collect()
    })
}

/// Gives the operations that it took. `plain` is the function's value at `point`.
fn check_at(
    written: &Written<'_>,
    tape: Option<&Tape>,
    point: &[f64],
    plain: &mut dyn FnMut() -> Option<f64>,
) -> Result<usize, Error> {
    let mut expansion = Expansion::new(&written.graph, Mode::At(point), written.data, usize::MAX);
    if let Some(read) = expansion.constant(written.root) {
        let misread = |stage: &'static str, expected: f64, found: f64| {
            Err(Error::Misread { point: point.to_vec(), stage, expected, found })
        };
        if let Some(value) = plain()
            && value.is_finite()
            && !read.enclosure.contains(value)
        {
            return misread("as read", value, read.nearest);
        }
        if let Some(found) = tape.and_then(|tape| contradiction(tape, point, read.enclosure)) {
            return misread("once simplified", read.nearest, found);
        }
    }
    Ok(expansion.operations)
}

/// The tape's value, if that is certainly not `read`. NaN stands for none.
fn contradiction(tape: &Tape, point: &[f64], read: Interval) -> Option<f64> {
    let mut slots = tape.slots(Order::Value);
    slots.iter_mut().zip(point).for_each(|(slot, &x)| *slot = Interval::from(x));
    tape.forward(&mut slots, Order::Value, Order::Value);
    let at = |slot: u32| slots[slot as usize];
    if let [row] = &*tape.rows
        && row.relation == Relation::Objective
    {
        let value = at(row.value);
        let differs = value.intersect(read).is_empty().then_some(value.midpoint());
        return if at(row.defined).is_false() { Some(f64::NAN) } else { differs };
    }
    // Closures and tolerances let the rows hold at more points than the function does.
    let holds = tape.rows.iter().all(|row| at(row.defined).is_true() && at(row.value).hi() < -1e-6);
    let fails = tape.rows.iter().any(|row| at(row.value).lo() > 0.0);
    let only_inequalities = tape.rows.iter().all(|row| row.relation == Relation::AtMostZero);
    if read.is_true() && fails {
        Some(0.0)
    } else {
        (read.is_false() && holds && only_inequalities && !tape.rows.is_empty()).then_some(1.0)
    }
}

/// The point may be one that the function was never meant for, so a panic there is nothing to report.
fn call(plain: Plain<'_>, point: &[f64]) -> Option<f64> {
    static SILENCE: Once = Once::new();
    if cfg!(not(panic = "unwind")) || std::thread::panicking() {
        return None;
    }
    SILENCE.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_CALLING.get() {
                report(panic);
            }
        }));
    });
    let before = IS_CALLING.replace(true);
    let value = panic::catch_unwind(AssertUnwindSafe(|| plain(point)));
    IS_CALLING.set(before);
    value.ok()?
}
