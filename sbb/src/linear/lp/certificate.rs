//! Proven bounds from approximate multipliers (Neumaier and Shcherbina, 2004).
//!
//! For any multipliers `y`, `c·x = y·(Ax) + (c - Aᵀy)·x`. At a feasible point each row's value lies in
//! its range and each `x` in its side, so the least value of every term bounds the cost from below.
//! Poor multipliers give a poor bound, never a wrong one.

use super::{Entry, Lp};
use crate::arithmetic::Interval;
use crate::arithmetic::rounding::{add_up, div_up, sub_down, sub_up};

/// More than any error of an underflow.
const TINY: f64 = 1e-290;

/// The last bound that was proven, with its reduced costs.
#[derive(Default)]
pub(crate) struct Certificate {
    /// The constraints that are rows, with their multipliers.
    pub(super) rows: Vec<(usize, f64)>,
    /// By column: the reduced cost, and a bound on its error.
    reduced: Vec<(f64, f64)>,
    /// The bound that goes with `reduced`.
    bound: f64,
}

impl Certificate {
    /// A lower bound on `cost · x` over the feasible points of `lp`, from its basis.
    pub(crate) fn lower_bound(&mut self, lp: &mut Lp, cost: &[Entry]) -> f64 {
        self.rows.clear();
        self.rows.extend(lp.basis().map(|(constraint, _, multiplier)| (constraint, multiplier)));
        self.prove(lp, cost)
    }

    /// Whether it is proven that `lp`, whose solve ended in `Infeasible`, has no point: there the
    /// cost 0 would be above 0.
    pub(crate) fn refutes(&mut self, lp: &mut Lp) -> bool {
        let (blocked, sign) = lp.blocked;
        self.rows.clear();
        self.rows.push((blocked, sign));
        let shares = lp.held.iter().zip(&lp.expansion);
        self.rows.extend(shares.map(|(&held, &share)| (held as usize, -sign * share)));
        self.prove(lp, &[]) > 0.0
    }

    /// After [`Certificate::lower_bound`], the part of a column's side, unchanged since, where the
    /// cost can be at most `ceiling`: moving off the better end adds the reduced cost for each unit.
    pub(crate) fn narrow(&self, lp: &Lp, column: usize, ceiling: f64) -> Option<Interval> {
        let (lo, hi) = (lp.constraints[column].lo, lp.constraints[column].hi);
        let (reduced, error) = self.reduced[column];
        if !(reduced.abs() * (hi - lo) > ceiling - self.bound && ceiling >= self.bound) {
            return None;
        }
        let slope = sub_down(reduced.abs(), error);
        (slope > 0.0).then(|| {
            let reach = div_up(sub_up(ceiling, self.bound), slope);
            match reduced > 0.0 {
                true => Interval::raw(lo, add_up(lo, reach)),
                false => Interval::raw(sub_down(hi, reach), hi),
            }
        })
    }

    fn prove(&mut self, lp: &mut Lp, cost: &[Entry]) -> f64 {
        let largest = self.rows.iter().map(|&(row, y)| y.abs() * lp.constraints[row].scale);
        let noise = 1e-14 * largest.fold(0.0, f64::max);
        self.rows.retain(|&(row, y)| {
            let constraint = &lp.constraints[row];
            let end = if y > 0.0 { constraint.lo } else { constraint.hi };
            row >= lp.columns && y.abs() * constraint.scale > noise && end.is_finite()
        });
        let doubt = self.sum(lp, cost);
        if self.bound > f64::NEG_INFINITY && doubt <= 1e-8 * self.bound.abs().max(1.0) {
            return self.bound;
        }
        self.bound.max(self.bound_with_free_columns(lp, cost))
    }

    /// Sets the bound, in floats with a running error: a sum of `k` rounded products errs by less
    /// than `k` times `EPSILON` of the sum of their sizes. Returns about what rounding has cost.
    fn sum(&mut self, lp: &mut Lp, cost: &[Entry]) -> f64 {
        let share = (self.rows.len() + 2) as f64 * f64::EPSILON;
        self.reduced.clear();
        self.reduced.resize(lp.columns, (0.0, 0.0));
        let mut add = |entries: &[Entry], factor: f64| {
            for entry in entries {
                let (reduced, error) = &mut self.reduced[entry.column as usize];
                let term = factor * entry.value;
                *reduced += term;
                *error += share * term.abs() + 2.0 * factor.abs() * entry.radius + TINY;
            }
        };
        add(cost, 1.0);
        let (mut total, mut sizes, mut doubt) = (0.0, 0.0, 0.0);
        for &(row, y) in &self.rows {
            add(lp.row(row), -y);
            let term = y * if y > 0.0 { lp.constraints[row].lo } else { lp.constraints[row].hi };
            (total, sizes) = (total + term, sizes + term.abs());
            lp.work += 10 + 3 * lp.row(row).len() as u64;
        }
        for (&(reduced, error), side) in self.reduced.iter().zip(&lp.constraints) {
            if error != 0.0 {
                let at = |end: f64| reduced * end - error * end.abs();
                let (term, end) = if reduced > error {
                    (at(side.lo), side.lo)
                } else if reduced < -error {
                    (at(side.hi), side.hi)
                } else {
                    let far = side.lo.abs().max(side.hi.abs());
                    (-(reduced.abs() + error) * far, far)
                };
                (total, sizes) = (total + term, sizes + (reduced.abs() + error) * end.abs());
                doubt += if end.abs() > 1e6 { 100.0 * error * end.abs() } else { 0.0 };
            }
        }
        let terms = (self.rows.len() + lp.columns + 4) as f64;
        let bound = total - terms * (f64::EPSILON * sizes + TINY);
        self.bound = if bound.is_finite() { bound } else { f64::NEG_INFINITY };
        lp.work += 8 * lp.columns as u64;
        doubt
    }
}
