//! The dual active-set method of Goldfarb and Idnani for a strictly convex quadratic program.
//!
//! A row may be *elastic*: its multiplier has a cap, so the row can be violated at that price a
//! unit. With elastic rows the program always has a solution, however degenerate it is.

mod basis;

use super::cholesky::{solve_lower, solve_upper};
use super::{Meter, Program, dot};
use basis::Basis;

/// Past this work a program without elastic rows is left unfinished.
const MOST_WORK: u64 = 20_000_000;

/// How a row may be violated.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Elastic {
    /// The largest size of its multiplier.
    pub(crate) cap: f64,
    /// A conflict with other constraints up to this size is rounding, and costs nothing.
    pub(crate) noise: f64,
}

const RIGID: Elastic = Elastic { cap: f64::INFINITY, noise: 0.0 };

/// A constraint that is held at `end` while its multiplier is within `limits`.
#[derive(Clone, Copy)]
struct Active {
    index: usize,
    end: f64,
    limits: (f64, f64),
}

#[derive(Clone, Copy)]
struct Constraint {
    /// Where its normal starts and ends among the entries.
    span: (usize, usize),
    elastic: Elastic,
    /// Ranks violations; zero while it is active or ignored.
    priority: f64,
    resting_priority: f64,
}

#[derive(Default)]
pub(crate) struct ActiveSet {
    basis: Basis,
    active: Vec<Active>,
    constraints: Vec<Constraint>,
    /// The slopes that are not zero, with their variables.
    entries: Vec<(usize, f64)>,
    /// The largest size that each variable has had, which its rounding error follows.
    peaks: Vec<f64>,
    /// The multiplications of [`ActiveSet::solve`] so far.
    pub(crate) work: u64,
}

impl ActiveSet {
    /// Minimizes the program's cost plus `|Lᵀ d|² / 2` and sets the multipliers. Returns false if
    /// it appears infeasible.
    pub(crate) fn solve(&mut self, factor: &[f64], program: &mut Program, d: &mut [f64]) -> bool {
        let mut meter = Meter::new(&|| false);
        program.multipliers.clear();
        let feasible = self.solve_elastic(factor, program, &[], d, &mut meter);
        self.work += meter.work();
        feasible
    }

    /// [`ActiveSet::solve`] where the last rows are elastic. The constraints that have multipliers
    /// at the call are tried first. Also returns false if the meter stops it.
    pub(crate) fn solve_elastic(
        &mut self,
        factor: &[f64],
        program: &mut Program,
        elastic: &[Elastic],
        d: &mut [f64],
        meter: &mut Meter<'_>,
    ) -> bool {
        let n = d.len();
        d.iter_mut().zip(&program.cost).for_each(|(d, cost)| *d = -cost);
        solve_lower(factor, n, d);
        solve_upper(factor, n, d);
        meter.spend(2 * n * n + program.rows.len() + 100);
        let mut ranges = d.iter().zip(&program.ranges);
        let holds =
            |(row, &(lo, hi)): (usize, &(f64, f64))| (lo..=hi).contains(&dot(program.row(row), d));
        if ranges.all(|(d, (lo, hi))| lo <= d && d <= hi)
            && program.ranges[n..].iter().enumerate().all(holds)
        {
            program.reset_multipliers();
            return true;
        }
        self.load(factor, program, elastic, d);
        let (mut feasible, mut most) = (true, u64::MAX);
        for round in 0..3 * program.ranges.len() + 6 {
            let Some((entering, shortfall)) = self.most_violated(program, d) else { break };
            if round == 0 {
                feasible = n > 0 && self.basis.reset(factor, n, meter);
                most = if elastic.is_empty() { meter.work() + MOST_WORK } else { most };
            }
            feasible = feasible && self.add(program, entering, shortfall, d, meter);
            if !feasible || meter.work() > most {
                break;
            }
        }
        self.refine(d);
        feasible
    }

    fn load(&mut self, factor: &[f64], program: &mut Program, elastic: &[Elastic], d: &[f64]) {
        let (n, rigid) = (d.len(), program.ranges.len() - elastic.len());
        self.active.clear();
        self.constraints.clear();
        self.entries.clear();
        self.constraints.reserve(program.ranges.len());
        self.entries.reserve(4 * program.ranges.len());
        for (index, &(lo, hi)) in program.ranges.iter().enumerate() {
            let start = self.entries.len();
            if index < n {
                self.entries.push((index, 1.0));
            } else {
                let slopes = program.row(index - n).iter().copied().enumerate();
                self.entries.extend(slopes.filter(|&(_, slope)| slope != 0.0));
            }
            let scaled = |&(i, slope): &(usize, f64)| (slope / factor[i * n + i]).abs();
            let length: f64 = self.entries[start..].iter().map(scaled).sum();
            let likely = lo == hi || program.multipliers.get(index).is_some_and(|&m| m != 0.0);
            let priority = if likely { 1e6 } else { 1.0 } / length.max(1e-200);
            self.constraints.push(Constraint {
                span: (start, self.entries.len()),
                elastic: index.checked_sub(rigid).map_or(RIGID, |row| elastic[row]),
                priority,
                resting_priority: priority,
            });
        }
        program.reset_multipliers();
        self.peaks.clear();
        self.peaks.extend(d.iter().map(|d| d.abs()));
    }

    fn normal(&self, index: usize) -> &[(usize, f64)] {
        let (start, end) = self.constraints[index].span;
        &self.entries[start..end]
    }

    fn value(&self, index: usize, d: &[f64]) -> f64 {
        let row = || self.normal(index).iter().map(|&(i, slope)| slope * d[i]).sum();
        d.get(index).copied().unwrap_or_else(row)
    }

    /// The constraint to enter, and how far its value must move. One whose multiplier is at its
    /// cap enters when it is no longer violated.
    fn most_violated(&self, program: &Program, d: &[f64]) -> Option<(Active, f64)> {
        let (mut worst, mut found) = (0.0, None);
        for (index, constraint) in self.constraints.iter().enumerate() {
            if constraint.priority == 0.0 {
                continue;
            }
            let (value, (lo, hi)) = (self.value(index, d), program.ranges[index]);
            let multiplier = program.multipliers[index];
            let (lower, excess) = match multiplier {
                0.0 if value < lo => (true, lo - value),
                0.0 => (false, value - hi),
                _ if multiplier > 0.0 => (true, value - lo),
                _ => (false, hi - value),
            };
            if excess * constraint.priority > worst && excess > 1e-14 * value.abs() {
                let (cap, end) = (constraint.elastic.cap, if lower { lo } else { hi });
                let limits = match lower {
                    _ if lo == hi => (-cap, cap),
                    true => (0.0, cap),
                    false => (-cap, 0.0),
                };
                worst = excess * constraint.priority;
                found = Some((Active { index, end, limits }, end - value));
            }
        }
        found
    }

    /// Moves until `entering` holds or its multiplier is at a limit, and drops the constraints
    /// whose multipliers reach theirs.
    fn add(
        &mut self,
        program: &mut Program,
        entering: Active,
        shortfall: f64,
        d: &mut [f64],
        meter: &mut Meter<'_>,
    ) -> bool {
        let (n, sign, mut left) = (d.len(), shortfall.signum(), shortfall.abs());
        let (index, multipliers) = (entering.index, &mut program.multipliers);
        let (start, end) = self.constraints[index].span;
        let before = multipliers[index];
        while meter.spend(n * (2 * n - self.active.len()) + 2 * self.entries.len() + 100) {
            let response = self.basis.project(&self.entries[start..end]);
            if response == 0.0 && multipliers[index] == before && left <= self.noise(index) {
                self.constraints[index].priority = 0.0;
                return true;
            }
            let limit = |active: &Active, rising: bool| {
                if rising { active.limits.1 } else { active.limits.0 }
            };
            let own = (limit(&entering, sign > 0.0) - multipliers[index]).abs();
            let (mut length, mut blocking) = (own.min(left / response), None);
            for (place, (active, rate)) in self.active.iter().zip(&self.basis.rates).enumerate() {
                let room = (limit(active, sign * rate < 0.0) - multipliers[active.index]).abs();
                if room < length * rate.abs() {
                    (length, blocking) = (room / rate.abs(), Some(place));
                }
            }
            if !length.is_finite() {
                return false;
            }
            if response > 0.0 {
                for ((d, peak), step) in d.iter_mut().zip(&mut self.peaks).zip(&self.basis.step) {
                    *d += sign * length * step;
                    *peak = peak.max(d.abs());
                }
                left = (left - length * response).max(f64::MIN_POSITIVE);
            }
            for (active, rate) in self.active.iter().zip(&self.basis.rates) {
                let moved = multipliers[active.index] - sign * length * rate;
                multipliers[active.index] = moved.max(active.limits.0).min(active.limits.1);
            }
            multipliers[index] += sign * length;
            let Some(place) = blocking else {
                if length == own {
                    multipliers[index] = limit(&entering, sign > 0.0);
                } else {
                    self.basis.push((index < n).then_some(index));
                    self.active.push(entering);
                    self.constraints[index].priority = 0.0;
                }
                return true;
            };
            let dropped = self.active.remove(place);
            multipliers[dropped.index] = limit(&dropped, sign * self.basis.rates[place] < 0.0);
            self.basis.remove(place, (dropped.index < n).then_some(dropped.index));
            meter.spend(4 * n * (self.active.len() - place));
            // Those that were ignored may have depended on it.
            self.constraints.iter_mut().for_each(|other| other.priority = other.resting_priority);
            self.active.iter().for_each(|active| self.constraints[active.index].priority = 0.0);
        }
        false
    }

    /// The violation that rounding explains, for the dependent constraint last projected.
    fn noise(&self, index: usize) -> f64 {
        let own = |index: usize| {
            let terms = self.normal(index).iter().map(|&(i, slope)| slope.abs() * self.peaks[i]);
            self.constraints[index].elastic.noise + 1e-14 * terms.sum::<f64>()
        };
        let others = self.active.iter().zip(&self.basis.rates);
        own(index) + others.map(|(active, rate)| rate.abs() * own(active.index)).sum::<f64>()
    }

    /// Removes what rounding has left of the active constraints' residuals.
    fn refine(&mut self, d: &mut [f64]) {
        if self.active.iter().any(|active| active.index >= d.len()) {
            self.basis.rates.clear();
            for active in &self.active {
                self.basis.rates.push(active.end - self.value(active.index, d));
            }
            self.basis.refine(d);
        }
        for active in &self.active {
            if let Some(entry) = d.get_mut(active.index) {
                *entry = active.end;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{ActiveSet, Elastic, Meter, Program};
    use crate::linear::{cholesky, dot};

    /// Small whole coefficients make many rows dependent, and many programs inconsistent.
    #[test]
    fn solutions_meet_the_optimality_conditions() {
        let (mut random, mut solver) = (fastrand::Rng::with_seed(3), ActiveSet::default());
        for _ in 0..2000 {
            let (n, m) = (random.usize(1..7), random.usize(1..12));
            let mut whole = |most: i32| f64::from(random.i32(-most..=most));
            let root: Vec<f64> = (0..n * n).map(|_| whole(2)).collect();
            let entry = |i: usize, j: usize| dot(&root[i * n..][..n], &root[j * n..]);
            let matrix: Vec<f64> = (0..n * n)
                .map(|k| entry(k / n, k % n) + 0.01 * f64::from(k / n == k % n))
                .collect();
            let (mut factor, mut program) = (matrix.clone(), Program::default());
            assert!(cholesky::factor(&mut factor, n));
            (0..n).for_each(|_| program.add_variable(whole(9), (-whole(2).abs(), 2.0)));
            for _ in 0..m {
                let (lo, width) = (whole(2), [0.0, 1.0, f64::INFINITY][whole(2).abs() as usize]);
                program.add_row((0..n).map(|_| whole(1)), (lo, lo + width));
            }
            let (rows, mut d) = (vec![Elastic { cap: 20.0, noise: 0.0 }; m], vec![0.0; n]);
            let mut meter = Meter::new(&|| false);
            assert!(solver.solve_elastic(&factor, &mut program, &rows, &mut d, &mut meter));
            for (index, (&(lo, hi), &multiplier)) in
                program.ranges.iter().zip(&program.multipliers).enumerate()
            {
                let value = if index < n { d[index] } else { dot(program.row(index - n), &d) };
                let cap = if index < n { f64::INFINITY } else { 20.0 };
                assert!(multiplier.abs() <= cap + 1e-9);
                assert!(multiplier <= 0.0 || value <= lo + 1e-9);
                assert!(multiplier >= 0.0 || value >= hi - 1e-9);
                assert!(value >= lo - 1e-9 || multiplier == cap);
                assert!(value <= hi + 1e-9 || multiplier == -cap);
            }
            for i in 0..n {
                let pull: f64 =
                    (0..m).map(|r| program.row(r)[i] * program.multipliers[n + r]).sum();
                let slope = program.cost[i] + dot(&matrix[i * n..][..n], &d);
                assert!((slope - pull - program.multipliers[i]).abs() < 1e-8);
            }
        }
    }
}
