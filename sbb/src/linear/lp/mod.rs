//! Linear programs with sparse rows: the simplex method in floats, and bounds proven from its duals.
//!
//! A *constraint* is a column's range or a row's; the columns come first. A basis holds as many
//! constraints as there are columns, each at a level, and so fixes a point. Adding a row leaves the
//! basis as it is, which suits cutting planes.

mod basis;
mod certificate;
mod dual;
mod free;
mod primal;
#[cfg(test)]
mod tests;

use std::ops::Range;

use crate::arithmetic::Interval;
use crate::arithmetic::rounding::sub_up;
use basis::Factors;
pub(crate) use certificate::Certificate;

/// A row's coefficient: some real number within `radius` of `value`. It may differ from point to
/// point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub(crate) column: u32,
    pub(crate) value: f64,
    pub(crate) radius: f64,
}

impl Entry {
    #[inline]
    pub(crate) fn exact(column: u32, value: f64) -> Self {
        Self { column, value, radius: 0.0 }
    }

    #[inline]
    pub(crate) fn new(column: u32, coefficient: Interval) -> Self {
        if coefficient.lo() == coefficient.hi() {
            return Self::exact(column, coefficient.lo());
        }
        let value = coefficient.midpoint();
        let radius = sub_up(coefficient.hi(), value).max(sub_up(value, coefficient.lo()));
        Self { column, value, radius }
    }

    #[inline]
    pub(crate) fn coefficient(self) -> Interval {
        Interval::from(self.value) + Interval::raw(-self.radius, self.radius)
    }
}

/// How the simplex method ended. Only a [`Certificate`] proves anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Optimal,
    Infeasible,
    /// The point has been moved some way along a ray.
    Unbounded,
    /// Out of steps, or stopped.
    Stalled,
}

#[derive(Clone, Copy, Debug)]
struct Constraint {
    lo: f64,
    hi: f64,
    /// The scale on which its value varies. All tolerances are relative to it.
    scale: f64,
    /// The violation that is overlooked.
    tolerance: f64,
    /// The Devex weight (Harris, 1973).
    weight: f64,
    /// Its place in the basis.
    slot: u32,
}

impl Constraint {
    /// Whether its range is too narrow to be worth moving in.
    #[inline]
    fn is_fixed(&self) -> bool {
        self.hi - self.lo <= 1e-7 * self.scale
    }
}

/// Whether a solve should end now.
type Stop<'a> = &'a dyn Fn() -> bool;

const NO_SLOT: u32 = u32::MAX;
/// A basis is not put on an end as far away as this.
const FAR: f64 = 1e11;
const PRIMAL_TOLERANCE: f64 = 1e-9;
const DUAL_TOLERANCE: f64 = 1e-10;
const PIVOT_TOLERANCE: f64 = 1e-9;

/// A program, with the basis that its last solve left.
#[derive(Default)]
pub(crate) struct Lp {
    columns: usize,
    entries: Vec<Entry>,
    /// Where each row's entries start, and where the last one's end.
    starts: Vec<u32>,
    constraints: Vec<Constraint>,
    /// By constraint: its value at the current point.
    values: Vec<f64>,
    /// By column: the size of its values.
    sizes: Vec<f64>,
    cost: Vec<f64>,
    cost_scale: f64,
    /// By slot: the constraint that is held, and its multiplier, positive at a lower end.
    held: Vec<u32>,
    multipliers: Vec<f64>,
    factors: Factors,
    /// By slot: the last constraint to enter, in terms of those held.
    expansion: Vec<f64>,
    /// By constraint: the change along the last direction.
    change: Vec<f64>,
    /// The constraint that could not be met, and the sign of the way that it had to go.
    blocked: (usize, f64),
    candidates: Vec<dual::Candidate>,
    work: u64,
    asked_at: u64,
}

impl Lp {
    /// Starts a program over the box `sides`, with no rows and no cost.
    pub(crate) fn reset(&mut self, sides: impl Iterator<Item = Interval>) {
        self.entries.clear();
        self.starts.clear();
        self.starts.push(0);
        self.constraints.clear();
        self.values.clear();
        self.sizes.clear();
        for side in sides {
            let (lo, hi) = (side.lo(), side.hi());
            let nearest = lo.max(0.0_f64.min(hi));
            let width = (hi - lo).min(1e3 * nearest.abs().max(1.0));
            let size = nearest.abs() + width;
            let scale = width.max(1e-6 * size).max(1e-12);
            let tolerance = PRIMAL_TOLERANCE * scale + 1e-14 * size;
            let weight = scale * scale;
            self.constraints.push(Constraint { lo, hi, scale, tolerance, weight, slot: NO_SLOT });
            self.values.push(nearest);
            self.sizes.push(size);
        }
        self.columns = self.constraints.len();
        for list in [&mut self.cost, &mut self.multipliers, &mut self.expansion] {
            list.clear();
            list.resize(self.columns, 0.0);
        }
        self.cost_scale = 0.0;
        self.held.clear();
        self.work += 4 * self.columns as u64;
    }

    /// Adds a row, with each column at most once. Returns its number as a constraint.
    #[inline]
    pub(crate) fn add_row(&mut self, entries: &[Entry], lo: f64, hi: f64) -> usize {
        let (mut scale, mut size, mut value) = (1e-100_f64, 0.0, 0.0);
        for entry in entries {
            let column = entry.column as usize;
            scale = scale.max(entry.value.abs() * self.constraints[column].scale);
            size += entry.value.abs() * self.sizes[column];
            value += entry.value * self.values[column];
        }
        self.entries.extend_from_slice(entries);
        self.starts.push(self.entries.len() as u32);
        let (tolerance, weight) = (PRIMAL_TOLERANCE * scale + 1e-14 * size, scale * scale);
        self.constraints.push(Constraint { lo, hi, scale, tolerance, weight, slot: NO_SLOT });
        self.values.push(value);
        self.work += 8 + 3 * entries.len() as u64;
        self.constraints.len() - 1
    }

    /// Takes back the row just added, unless the point misses it by more than `share` of its scale.
    pub(crate) fn keep_if_violated(&mut self, share: f64) -> bool {
        let last = self.constraints.len() - 1;
        let (row, value) = (self.constraints[last], self.values[last]);
        let violated =
            (row.lo - value).max(value - row.hi) > share * row.scale + 2.0 * row.tolerance;
        if !violated {
            self.entries.truncate(self.span(last).start);
            self.starts.pop();
            self.constraints.pop();
            self.values.pop();
        }
        violated
    }

    pub(crate) fn set_range(&mut self, constraint: usize, lo: f64, hi: f64) {
        (self.constraints[constraint].lo, self.constraints[constraint].hi) = (lo, hi);
    }

    pub(crate) fn set_cost(&mut self, cost: &[Entry]) {
        self.cost.fill(0.0);
        self.cost_scale = 0.0;
        for entry in cost {
            self.cost[entry.column as usize] = entry.value;
            let scale = self.constraints[entry.column as usize].scale;
            self.cost_scale = self.cost_scale.max(entry.value.abs() * scale);
        }
    }

    /// Puts a constraint in the basis that the first solve starts from. Any choice will do: what
    /// makes no basis is left out or filled in.
    #[inline]
    pub(crate) fn hold(&mut self, constraint: usize, upper: bool) {
        let Constraint { lo, hi, .. } = self.constraints[constraint];
        let (wanted, other) = if upper { (hi, lo) } else { (lo, hi) };
        if let Some(level) = [wanted, other].into_iter().find(|end| end.abs() < FAR) {
            self.values[constraint] = level;
        }
        self.constraints[constraint].slot = 0;
    }

    /// Minimizes the cost, from the last basis.
    pub(crate) fn solve(&mut self, stop: Stop<'_>) -> Ending {
        self.start(true);
        self.finish(stop)
    }

    /// Minimizes a new cost from the last point, which stays feasible on the way.
    pub(crate) fn solve_again(&mut self, stop: Stop<'_>) -> Ending {
        self.start(false);
        self.finish(stop)
    }

    fn finish(&mut self, stop: Stop<'_>) -> Ending {
        let steps = 100 + 3 * self.constraints.len();
        match self.dual(steps, stop) {
            Ending::Optimal => self.primal(steps, stop),
            ending => ending,
        }
    }

    /// Asks `stop` after about a millisecond of work.
    fn interrupted(&mut self, stop: Stop<'_>) -> bool {
        let since = self.work() - self.asked_at;
        since > 1_000_000 && {
            crate::arithmetic::work::count(since as usize);
            self.asked_at = self.work();
            stop()
        }
    }

    pub(crate) fn point(&self) -> &[f64] {
        &self.values[..self.columns]
    }

    /// The basis: each constraint, whether it is at its upper end, and its multiplier.
    pub(crate) fn basis(&self) -> impl Iterator<Item = (usize, bool, f64)> {
        self.held.iter().zip(&self.multipliers).map(|(&held, &multiplier)| {
            let held = held as usize;
            (held, self.values[held] >= self.constraints[held].hi, multiplier)
        })
    }

    /// A column in terms of the basis: each constraint that is held, with its share.
    pub(crate) fn combination(&mut self, column: usize) -> impl Iterator<Item = (usize, f64)> {
        self.expand(column);
        self.held.iter().zip(&self.expansion).map(|(&held, &share)| (held as usize, share))
    }

    pub(crate) fn range_and_value(&self, constraint: usize) -> (Interval, f64) {
        let Constraint { lo, hi, .. } = self.constraints[constraint];
        (Interval::raw(lo, hi), self.values[constraint])
    }

    /// The effort so far, in about nanoseconds.
    pub(crate) fn work(&self) -> u64 {
        self.work + self.factors.work
    }

    /// The entries of a constraint that is a row.
    #[inline]
    pub(crate) fn row(&self, constraint: usize) -> &[Entry] {
        &self.entries[self.span(constraint)]
    }

    #[inline]
    fn span(&self, constraint: usize) -> Range<usize> {
        let row = constraint - self.columns;
        self.starts[row] as usize..self.starts[row + 1] as usize
    }
}
