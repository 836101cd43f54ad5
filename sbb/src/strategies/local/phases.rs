//! One local search, as a sequence of descents: to a feasible point, and to a minimum.

use super::descent::{Descent, End, Metric, NEARLY, Target};
use crate::arithmetic::Interval;
use crate::linear::Meter;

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
        self.strictness = 1e2;
        let (mut value, mut end) = self.run(&mut x, metric, target, meter);
        let hopeful = |value: f64, meter: &Meter<'_>| value < target.best && !meter.stopped();
        if self.model.violation() > NEARLY && hopeful(value, meter) {
            value = self.run(&mut x, Metric::Distance, target, meter).0;
            if self.model.violation() <= NEARLY {
                self.strictness = 1e6;
                (value, end) = self.run(&mut x, metric, target, meter);
            }
            if self.strictness > 1e2 && self.model.violation() > NEARLY {
                value = self.run(&mut x, Metric::Distance, target, meter).0;
            }
        }
        let feasible = self.model.violation() <= NEARLY;
        if feasible && end == End::Blocked && metric == Metric::Newton && hopeful(value, meter) {
            self.polish(&mut x, (&mut value, &mut end), Metric::QuasiNewton, target, meter);
        }
        let multipliers = self.program.multipliers.iter().skip(self.model.first_row()).enumerate();
        let equalities = multipliers.filter(|&(index, _)| self.model.is_equality(index));
        let worth =
            (tolerance - self.model.tolerance) * equalities.map(|(_, m)| m.abs()).sum::<f64>();
        if feasible && worth > 0.01 * target.gap && hopeful(value - worth, meter) {
            self.model.tolerance = tolerance;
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

    /// Moves `x` inward until everything is defined, as `ln x` is not at a bound of 0.
    fn leave_border(&mut self, x: &mut [f64], meter: &mut Meter<'_>) -> Option<f64> {
        for share in [1e-6, 1e-2, 0.3, 1.0] {
            if let Some(value) = self.model.visit(x, meter) {
                return Some(value);
            }
            let mut moved = x.to_vec();
            for &(i, side) in &self.model.free {
                // Unequal steps also part variables whose difference is a divisor.
                let (length, middle) = (1.0 + 0.5 * (i as f64).sin(), side.midpoint());
                let length = length * side.width().min(3.0 + 1e-3 * x[i].abs()) / 3.0;
                moved[i] += share * length.copysign(middle - x[i]);
            }
            if !self.model.in_domain(&moved) || meter.stopped() {
                return None;
            }
            x.copy_from_slice(&moved);
        }
        self.model.visit(x, meter)
    }
}
