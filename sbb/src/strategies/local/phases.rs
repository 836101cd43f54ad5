//! One local search, as a sequence of descents: to a feasible point, and to a minimum.

use super::descent::{Descent, Metric};
use super::progress::{End, NEARLY, Target};
use crate::arithmetic::Interval;
use crate::linear::Meter;

/// The [`Descent::strictness`] of a first descent, and of one after that has left the constraints.
const LENIENT: f64 = 1e3;
const STRICT: f64 = 1e7;

/// Where a local search ended.
#[derive(Clone, Debug)]
pub(crate) struct Reached {
    pub(crate) point: Vec<f64>,
    pub(crate) value: f64,
    /// Whether it nearly meets the constraints, in plain floats.
    pub(crate) feasible: bool,
    /// Whether it ran out of steps while still descending.
    pub(super) unfinished: bool,
}

impl Descent<'_> {
    /// Searches from `x` within `sides`. `None` if no point near the start is defined.
    pub(super) fn search(
        &mut self,
        mut x: Vec<f64>,
        sides: &[Interval],
        (mut metric, tolerance): (Metric, f64),
        target: Target,
        meter: &mut Meter<'_>,
    ) -> Option<Reached> {
        self.model.confine(&mut x, sides);
        let value = self.leave_border(&mut x, meter)?;
        if !self.model.has_hessians() {
            metric = Metric::QuasiNewton;
        }
        // Exact equalities are quicker to follow than narrow bands.
        self.model.tolerance = if tolerance > NEARLY { tolerance } else { 0.0 };
        if self.model.is_hopeless() {
            return Some(Reached { point: x, value, feasible: false, unfinished: false });
        }
        self.strictness = LENIENT;
        if !self.model.rows.is_empty() {
            self.run(&mut x, Metric::Distance, target, meter);
        }
        // On their bounds, the factors of a product can hide each other's slopes.
        if self.model.violation() > NEARLY {
            let moved = self.moved_inward(&x, 0.1);
            if self.model.in_domain(&moved) && self.model.visit(&moved, meter).is_some() {
                x = moved;
            }
        }
        let (mut value, mut end) = self.run(&mut x, metric, target, meter);
        let hopeful = |value: f64, meter: &Meter<'_>| value < target.best && !meter.stopped();
        if self.model.violation() > NEARLY && hopeful(value, meter) {
            value = self.run(&mut x, Metric::Distance, target, meter).0;
            if self.model.violation() <= NEARLY {
                self.strictness = STRICT;
                (value, end) = self.run(&mut x, metric, target, meter);
            }
            if self.strictness == STRICT && self.model.violation() > NEARLY {
                value = self.run(&mut x, Metric::Distance, target, meter).0;
            }
        }
        let feasible = self.model.violation() <= NEARLY;
        if feasible && end == End::Blocked && metric == Metric::Newton && hopeful(value, meter) {
            self.polish(&mut x, (&mut value, &mut end), Metric::QuasiNewton, target, meter);
        }
        let multipliers = self.program.multipliers.iter().skip(self.model.first_row()).enumerate();
        let equalities = multipliers.filter(|&(index, _)| self.model.is_equality(index));
        let worth = (0.99 * tolerance - self.model.tolerance)
            * equalities.map(|(_, m)| m.abs()).sum::<f64>();
        if feasible && worth > 0.01 * target.gap(value) && hopeful(value - worth, meter) {
            // The rest is room for the proof.
            self.model.tolerance = 0.99 * tolerance;
            self.polish(&mut x, (&mut value, &mut end), metric, target, meter);
        }
        Some(Reached { point: x, value, feasible, unfinished: end == End::Unfinished })
    }

    /// Descends once more from a feasible point, and keeps the result if it is better.
    fn polish(
        &mut self,
        x: &mut Vec<f64>,
        (value, end): (&mut f64, &mut End),
        metric: Metric,
        target: Target,
        meter: &mut Meter<'_>,
    ) {
        let mut other = x.clone();
        let reached = self.run(&mut other, metric, target, meter);
        if reached.0 < *value && self.model.violation() <= NEARLY {
            (*x, (*value, *end)) = (other, reached);
        }
    }

    fn moved_inward(&self, x: &[f64], share: f64) -> Vec<f64> {
        let mut moved = x.to_vec();
        for &(i, side) in &self.model.free {
            // Unequal steps also part variables whose difference is a divisor.
            let length = (1.0 + 0.5 * (i as f64).sin()) * side.width().min(3.0 + x[i].abs()) / 3.0;
            let step = share * length.copysign(side.midpoint() - x[i]);
            moved[i] = (x[i] + step).max(side.lo()).min(side.hi());
        }
        moved
    }

    /// Moves `x` inward until everything is defined, as `ln x` is not at a bound of 0.
    fn leave_border(&mut self, x: &mut [f64], meter: &mut Meter<'_>) -> Option<f64> {
        for share in [1e-6, 1e-2, 0.3, 1.0] {
            if let Some(value) = self.model.revisit(x, meter) {
                return Some(value);
            }
            let moved = self.moved_inward(x, share);
            if !self.model.in_domain(&moved) || meter.stopped() {
                return None;
            }
            x.copy_from_slice(&moved);
        }
        self.model.visit(x, meter)
    }
}
