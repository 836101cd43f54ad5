//! How far to go along a step.

use super::descent::Descent;
use crate::linear::{Meter, dot};

impl Descent<'_> {
    pub(super) fn place_trial(&mut self, x: &[f64], length: f64) {
        for (&(i, side), step) in self.model.free.iter().zip(&self.step) {
            self.trial[i] = (x[i] + length * step).max(side.lo()).min(side.hi());
        }
    }

    /// The objective and the merit at this length along the step.
    fn probe(&mut self, x: &[f64], length: f64, meter: &mut Meter<'_>) -> (f64, f64) {
        self.place_trial(x, length);
        let value = self.model.visit(&self.trial, meter);
        value.map_or((f64::INFINITY, f64::INFINITY), |value| (value, self.merit(value)))
    }

    /// Moves `x` and the model along the step. Returns the new value, the fall in merit, and the
    /// share of the step that it took.
    pub(super) fn line_search(
        &mut self,
        x: &mut [f64],
        merit: f64,
        promise: f64,
        meter: &mut Meter<'_>,
    ) -> Option<(f64, f64, f64)> {
        // Noise may hide the gain of a last tiny step, which still sharpens the gradient.
        let noise = 1e-15 * merit.abs();
        let enough = |reached: f64, length: f64| reached <= merit - 1e-4 * length * promise + noise;
        let mut length = 1.0;
        let mut reached = self.probe(x, length, meter);
        if !enough(reached.1, 1.0) && reached.0.is_finite() && self.model.violation() > 0.0 {
            let (step, multipliers) = (self.step.clone(), self.program.multipliers.clone());
            let corrected = self.correct(meter).then(|| self.probe(x, 1.0, meter));
            match corrected.filter(|corrected| enough(corrected.1, 1.0)) {
                Some(corrected) => reached = corrected,
                None => (self.step, self.program.multipliers) = (step, multipliers),
            }
        }
        while !enough(reached.1, length) {
            let parabola = 0.5 * length * promise / (reached.1 - merit + length * promise);
            length *= if parabola > 0.1 { parabola.min(0.5) } else { 0.1 };
            if !(length > 1e-12 && length * promise > noise) || meter.stopped() {
                return None;
            }
            reached = self.probe(x, length, meter);
        }
        self.curvature.damping *= if length == 1.0 { 0.05 } else { 0.5 };
        // A fall well beyond the model's means that the function flattens, as x⁴ and eˣ do.
        let multipliers = &self.program.multipliers[self.model.first_row()..];
        if length == 1.0
            && merit - reached.1 > 0.58 * promise
            && promise > 1e3 * noise
            && multipliers.iter().all(|&multiplier| multiplier == 0.0)
        {
            while !meter.stopped() {
                let further = self.probe(x, 2.0 * length, meter);
                if !(further.1 < reached.1 && self.model.in_domain(&self.trial)) {
                    break;
                }
                (length, reached) = (2.0 * length, further);
            }
            self.probe(x, length, meter);
        }
        for (&(i, _), step) in self.model.free.iter().zip(&mut self.step) {
            (*step, x[i]) = (self.trial[i] - x[i], self.trial[i]);
        }
        Some((reached.0, merit - reached.1, length))
    }

    /// A second-order correction: solves again with what the constraints did at the trial point.
    fn correct(&mut self, meter: &mut Meter<'_>) -> bool {
        let first = self.model.first_row();
        for index in 0..self.model.rows.len() {
            let planned = dot(self.program.row(first + index - self.step.len()), &self.step);
            let (lo, hi) = self.model.room(index);
            self.program.ranges[first + index] = (lo + planned, hi + planned);
        }
        self.solve(meter)
    }
}
