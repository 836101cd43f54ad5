//! The curvature of a step's quadratic model, and a factor of it that is positive definite.

use super::model::Model;
use crate::linear::{Elastic, Meter, Program, add_multiple, cholesky, dot, largest};

/// The weight of the curvature added across active constraints, which leaves the step unchanged.
const STIFFNESS: f64 = 1e3;
const MOST_DAMPING: f64 = 1e20;

#[derive(Default)]
pub(super) struct Curvature {
    /// Lower triangles: the Hessian or its estimate, and the factor of its damped form.
    pub(super) matrix: Vec<f64>,
    pub(super) factor: Vec<f64>,
    /// By column: what the diagonal gains for a unit of damping, and what it gains anyway.
    scales: Vec<f64>,
    ridge: Vec<f64>,
    pub(super) damping: f64,
    /// The gradient of the Lagrangian before the last step.
    previous: Vec<f64>,
    image: Vec<f64>,
}

impl Curvature {
    pub(super) fn reset(&mut self, n: usize) {
        self.matrix.resize(n * n, 0.0);
        self.factor.resize(n * n, 0.0);
        for vector in [&mut self.scales, &mut self.ridge, &mut self.previous, &mut self.image] {
            vector.resize(n, 0.0);
        }
        self.damping = 0.0;
    }

    /// Makes the factor that of the squared length of a step, in reaches.
    pub(super) fn measure_distance(&mut self, reach: &[f64]) {
        self.factor.fill(0.0);
        let diagonal = self.factor.iter_mut().step_by(reach.len() + 1);
        diagonal.zip(reach).for_each(|(entry, reach)| *entry = 1.0 / reach);
    }

    /// Notes the Lagrangian's gradient before a step.
    pub(super) fn remember(&mut self, model: &Model<'_>, program: &Program, gradient: &[f64]) {
        self.previous.fill(0.0);
        self.add_lagrangian(model, program, gradient);
    }

    fn add_lagrangian(&mut self, model: &Model<'_>, program: &Program, gradient: &[f64]) {
        add_multiple(&mut self.previous, 1.0, gradient);
        for index in model.first_row()..program.ranges.len() {
            let normal = program.row(index - gradient.len());
            add_multiple(&mut self.previous, -program.multipliers[index], normal);
        }
    }

    /// BFGS with Powell's damping, after `count` steps of which `step` is the last.
    pub(super) fn update(
        &mut self,
        model: &Model<'_>,
        program: &Program,
        step: &[f64],
        count: usize,
    ) {
        let n = step.len();
        self.previous.iter_mut().for_each(|entry| *entry = -*entry);
        self.add_lagrangian(model, program, &program.cost);
        let (change, image) = (&mut self.previous, &mut self.image);
        let rise = dot(step, change);
        if count == 0 || (count == 1 && rise > 0.0) {
            let first = largest(&program.cost).max(1e-100) / (0.1 * largest(&model.reach));
            self.matrix.fill(0.0);
            let scale = if count == 0 { first } else { rise / dot(step, step) };
            self.matrix.iter_mut().step_by(n + 1).for_each(|entry| *entry = scale);
            if count == 0 {
                return;
            }
        }
        for i in 0..n {
            let row = &self.matrix[i * n..][..=i];
            image[i] = dot(row, step);
            add_multiple(&mut image[..i], step[i], row);
        }
        let bend = dot(step, image);
        if rise < 0.2 * bend {
            let share = 0.8 * bend / (bend - rise);
            change.iter_mut().zip(&*image).for_each(|(y, b)| *y = share * *y + (1.0 - share) * b);
        }
        let rise = dot(step, change);
        if bend > 0.0 && rise > 0.0 {
            for i in 0..n {
                add_multiple(&mut self.matrix[i * n..][..=i], change[i] / rise, change);
                add_multiple(&mut self.matrix[i * n..][..=i], -image[i] / bend, image);
            }
        }
    }

    /// Sets the scales. `ridge` is the least curvature over one reach, where there are constraints.
    pub(super) fn scale(&mut self, gradient: &[f64], reach: &[f64], ridge: Option<f64>) {
        let n = reach.len();
        let steepest = (0..n).map(|i| gradient[i].abs() * reach[i]).fold(1e-100, f64::max);
        for i in 0..n {
            let least = (gradient[i].abs() + 1e-9 * steepest / reach[i]) / reach[i];
            self.scales[i] = self.matrix[i * n + i].abs().max(least);
            // This keeps a step within 1,000 reaches, so that projecting it is accurate.
            self.ridge[i] = ridge.map_or(1e-3 * least, |ridge| ridge / (reach[i] * reach[i]));
        }
        if ridge.is_none() {
            return;
        }
        // Products of two variables, which constraints are full of, leave the diagonal empty.
        for i in 0..n {
            self.scales[i] = self.matrix[i * n + i].abs() + self.ridge[i];
            for j in 0..i {
                let entry = self.matrix[i * n + j].abs();
                if entry > 0.0 {
                    self.scales[i] += entry * reach[j] / reach[i];
                    self.scales[j] += entry * reach[i] / reach[j];
                }
            }
        }
    }

    /// Factors the matrix, stiffened across active constraints and damped as far as needed.
    pub(super) fn factorize(
        &mut self,
        program: &mut Program,
        elastic: &[Elastic],
        meter: &mut Meter<'_>,
    ) -> bool {
        let (n, mut stiff) = (self.scales.len(), false);
        let least = if elastic.is_empty() { 1e-12 } else { 1e-6 };
        while self.damping < MOST_DAMPING && meter.spend(2 * n * n + 100) {
            self.factor.copy_from_slice(&self.matrix);
            for i in 0..n {
                self.factor[i * n + i] += self.damping * self.scales[i] + self.ridge[i];
            }
            self.image.fill(0.0);
            let mut active = false;
            for (index, &(lo, hi)) in program.ranges.iter().enumerate() {
                let multiplier = program.multipliers[index];
                let end = if multiplier > 0.0 { lo } else { hi };
                let row = (index + elastic.len()).checked_sub(program.ranges.len());
                let held = match row {
                    Some(row) => multiplier.abs() < 0.99 * elastic[row].cap,
                    None => elastic.is_empty() || index >= n || end == 0.0,
                };
                if held && (multiplier != 0.0 || lo == hi) {
                    active = true;
                    if stiff {
                        self.stiffen(program, index, if row.is_some() { end } else { 0.0 }, meter);
                    }
                }
            }
            // The diagonal alone may show how much damping is still lacking.
            let lack = |i: usize| -self.factor[i * n + i] / self.scales[i];
            let lacking = (0..n).map(lack).fold(0.0, f64::max);
            if lacking == 0.0
                && cholesky::factor_while(&mut self.factor, n, |work| meter.spend(work))
            {
                add_multiple(&mut program.cost, 1.0, &self.image);
                return true;
            }
            if active && !stiff {
                stiff = true;
            } else {
                let needed = (self.damping + lacking).min(MOST_DAMPING);
                let more = |damping: f64| (4.0 * damping).max((damping * damping.sqrt()).sqrt());
                self.damping = more(self.damping).max(least);
                while self.damping < needed {
                    self.damping = more(self.damping);
                }
            }
        }
        false
    }

    /// Adds the squared distance of a constraint from `end`: to the factor, and its linear part
    /// to `image`.
    fn stiffen(&mut self, program: &Program, index: usize, end: f64, meter: &mut Meter<'_>) {
        let n = self.scales.len();
        if index < n {
            self.factor[index * n + index] += STIFFNESS * self.scales[index];
            return;
        }
        let normal = program.row(index - n);
        let used = || normal.iter().enumerate().filter(|&(_, &slope)| slope != 0.0);
        let size: f64 = used().map(|(i, slope)| slope * slope / self.scales[i]).sum();
        let weight = STIFFNESS / size.max(1e-200);
        for (i, slope) in used().take_while(|&(i, _)| meter.spend(i + 4)) {
            add_multiple(&mut self.factor[i * n..][..=i], weight * slope, normal);
            self.image[i] -= weight * slope * end;
        }
    }
}
