//! One local search: sequential quadratic programming with a line search. On a box that is a
//! bound-constrained Newton or quasi-Newton method.

use super::model::Model;
use crate::function::tape::Order;
use crate::linear::{ActiveSet, Program, add_multiple, cholesky, dot, largest};
use crate::problem::Problem;
use crate::search::Context;

/// How far inside the constraints a search aims, as a share of their terms' size.
pub(super) const MARGIN: f64 = 4e-15;
const STEPS: usize = 150;
/// The weight of the curvature added across active constraints, which leaves the step unchanged.
const STIFFNESS: f64 = 1e3;

/// Where the curvature of the model comes from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Metric {
    /// The Hessian, damped until it is positive definite.
    Newton,
    /// BFGS updates, which also cope with kinks.
    QuasiNewton,
}

pub(super) struct Descent<'a> {
    problem: &'a Problem,
    model: Model<'a>,
    program: Program,
    solver: ActiveSet,
    /// Lower triangles: the model's curvature, and the factor of its damped form.
    curvature: Vec<f64>,
    factor: Vec<f64>,
    scales: Vec<f64>,
    damping: f64,
    /// The price of a unit of violation in the merit function.
    penalty: f64,
    step: Vec<f64>,
    trial: Vec<f64>,
    /// The gradient of the Lagrangian before the last step.
    previous: Vec<f64>,
    work: u64,
}

impl<'a> Descent<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let n = problem.variables();
        Self {
            problem,
            model: Model::new(problem),
            program: Program::default(),
            solver: ActiveSet::default(),
            curvature: vec![0.0; n * n],
            factor: vec![0.0; n * n],
            scales: vec![0.0; n],
            damping: 0.0,
            penalty: 0.0,
            step: vec![0.0; n],
            trial: vec![0.0; n],
            previous: vec![0.0; n],
            work: 0,
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.model.work + (self.work + self.solver.work) / 4
    }

    /// The objective at `x`; infinite where something is undefined.
    pub(super) fn value(&mut self, x: &[f64]) -> f64 {
        self.model.visit(x).unwrap_or(f64::INFINITY)
    }

    /// Moves `x` downhill. Returns the value reached and whether it has converged, unless the
    /// start is undefined or the end is far from feasible.
    pub(super) fn run(
        &mut self,
        x: &mut [f64],
        metric: Metric,
        floor: f64,
        context: &Context<'_>,
    ) -> Option<(f64, bool)> {
        let newton = metric == Metric::Newton && self.model.has_hessians();
        let mut value = self.model.visit(x)?;
        let (best, gap) =
            (context.incumbent.value(), context.settings.gap(context.incumbent.value()));
        (self.damping, self.penalty) = (0.0, 0.0);
        self.program.multipliers.clear();
        let (mut stalls, mut violation) = (0, 0.0);
        for count in 0..STEPS {
            self.model.differentiate(if newton { Order::Hessian } else { Order::Gradient });
            self.model.set_margins(MARGIN);
            self.model.linearize(&mut self.program);
            self.program.multipliers.resize(self.program.ranges.len(), 0.0);
            if newton {
                self.model.hessian(
                    &self.program.multipliers[self.model.first_nonlinear()..],
                    &mut self.curvature,
                );
            } else {
                self.update_curvature(count);
            }
            violation = self.model.violation();
            if !self.factorize(context) || !self.solve(violation) {
                break;
            }
            if !newton {
                self.lagrangian_gradient(1.0, 0.0);
            }
            let prices = largest(&self.program.multipliers[self.model.first_nonlinear()..]);
            self.penalty = (0.5 * self.penalty + prices).max(2.0 * prices);
            let merit = value + self.penalty * violation;
            let promise = self.penalty * violation - dot(&self.program.cost, &self.step);
            let Some((reached, gain)) = self.line_search(x, merit, promise) else { break };
            (value, violation) = (reached, self.model.violation());
            // A search that is creeping far above the incumbent will not get there.
            let creeping = gain < 1e-4 * (value - best) && best.is_finite();
            stalls = if creeping || gain < 1e-4 * gap { stalls + 1 } else { 0 };
            let settled = promise <= (1e-6 * gap).max(1e-15 * value.abs());
            if settled
                || stalls > if newton { 2 } else { 5 }
                || (violation == 0.0 && value - floor < 1e-3 * gap)
            {
                break;
            }
            if count + 1 == STEPS || (self.work() > 1 << 16 && context.expired()) {
                return Some((value, false));
            }
        }
        (violation < 1e-4 * (1.0 + largest(x))).then_some((value, true))
    }

    /// Projects `x` to `margin` inside the constraints.
    pub(super) fn restore(&mut self, x: &mut [f64], margin: f64) {
        for _ in 0..2 {
            if self.model.visit(x).is_none() {
                return;
            }
            self.model.differentiate(Order::Gradient);
            self.model.set_margins(margin);
            self.model.linearize(&mut self.program);
            self.program.cost.fill(0.0);
            self.factor.fill(0.0);
            for (i, side) in self.problem.region.hull.iter().enumerate() {
                self.factor[i * x.len() + i] = 1.0 / side.width().clamp(1e-100, 1e100);
            }
            self.solver.solve(&self.factor, &mut self.program, &mut self.step);
            self.place_trial(x, 1.0);
            x.copy_from_slice(&self.trial);
        }
    }

    /// Sets `previous` to `new` times the Lagrangian's gradient plus `old` times itself.
    fn lagrangian_gradient(&mut self, new: f64, old: f64) {
        let n = self.previous.len();
        for (previous, cost) in self.previous.iter_mut().zip(&self.program.cost) {
            *previous = new * cost + if old == 0.0 { 0.0 } else { old * *previous };
        }
        for index in self.model.first_nonlinear()..self.program.ranges.len() {
            add_multiple(
                &mut self.previous,
                -new * self.program.multipliers[index],
                self.program.row(index - n),
            );
        }
    }

    /// BFGS with Powell's damping, after `count` steps.
    fn update_curvature(&mut self, count: usize) {
        let n = self.step.len();
        if count > 0 {
            self.lagrangian_gradient(1.0, -1.0);
        }
        let (step, change, image) = (&self.step, &mut self.previous, &mut self.trial);
        let rise = dot(step, change);
        if count == 0 || (count == 1 && rise > 0.0) {
            let reach =
                self.problem.region.hull.iter().map(|side| side.width()).fold(0.0, f64::max);
            let first =
                largest(&self.program.cost).max(1e-100) / (0.1 * reach).clamp(1e-100, 1e100);
            self.curvature.fill(0.0);
            let scale = if count == 0 { first } else { rise / dot(step, step) };
            self.curvature.iter_mut().step_by(n + 1).for_each(|entry| *entry = scale);
            if count == 0 {
                return;
            }
        }
        for i in 0..n {
            image[i] = (0..n).map(|j| self.curvature[i.max(j) * n + i.min(j)] * step[j]).sum();
        }
        let bend = dot(step, image);
        if rise < 0.2 * bend {
            let share = 0.8 * bend / (bend - rise);
            change.iter_mut().zip(&*image).for_each(|(y, b)| *y = share * *y + (1.0 - share) * b);
        }
        let rise = dot(step, change);
        if bend > 0.0 && rise > 0.0 {
            for i in 0..n {
                add_multiple(&mut self.curvature[i * n..][..=i], change[i] / rise, change);
                add_multiple(&mut self.curvature[i * n..][..=i], -image[i] / bend, image);
            }
        }
        self.work += 3 * (n * n) as u64;
    }

    /// Factors the curvature, stiffened across active constraints and damped as far as needed.
    fn factorize(&mut self, context: &Context<'_>) -> bool {
        let n = self.step.len();
        let hull = &self.problem.region.hull;
        let width = |i: usize| (hull[i].hi() - hull[i].lo()).clamp(1e-100, 1e100);
        let rises = (0..n).map(|i| self.program.cost[i].abs() * width(i));
        let steepest = rises.fold(1e-100, f64::max);
        let least = |i: usize| (self.program.cost[i].abs() + 1e-9 * steepest / width(i)) / width(i);
        for i in 0..n {
            self.scales[i] = self.curvature[i * n + i].abs().max(least(i));
        }
        let mut stiff = false;
        while self.damping < 1e20 && (n < 100 || !context.expired()) {
            self.work += (n * n * (n / 8 + 2) + 100) as u64;
            self.factor.copy_from_slice(&self.curvature);
            for i in 0..n {
                // The last term keeps a step within 1,000 widths, so that projecting it is accurate.
                self.factor[i * n + i] += self.damping * self.scales[i] + 1e-3 * least(i);
            }
            let mut active = false;
            for (index, &(lo, hi)) in self.program.ranges.iter().enumerate() {
                if self.program.multipliers[index] == 0.0 && lo < hi {
                    continue;
                }
                active = true;
                if stiff && index < n {
                    self.factor[index * n + index] += STIFFNESS * self.scales[index];
                } else if stiff {
                    let normal = self.program.row(index - n);
                    let size: f64 =
                        normal.iter().zip(&self.scales).map(|(a, scale)| a * a / scale).sum();
                    for i in 0..n {
                        add_multiple(
                            &mut self.factor[i * n..][..=i],
                            STIFFNESS * normal[i] / size.max(1e-200),
                            normal,
                        );
                    }
                }
            }
            if cholesky::factor(&mut self.factor, n) {
                return true;
            }
            if active && !stiff {
                stiff = true;
            } else {
                self.damping = (4.0 * self.damping).max(self.damping.powf(0.75)).max(1e-12);
            }
        }
        false
    }

    /// Finds the step. Where the linearized constraints conflict, it mends only part of each.
    fn solve(&mut self, violation: f64) -> bool {
        for _ in 0..4 {
            if self.solver.solve(&self.factor, &mut self.program, &mut self.step)
                || violation == 0.0
            {
                return self.step.iter().all(|entry| entry.is_finite());
            }
            for range in &mut self.program.ranges[self.model.first_nonlinear()..] {
                *range = (range.0.min(0.2 * range.0), range.1.max(0.2 * range.1));
            }
        }
        false
    }

    fn place_trial(&mut self, x: &[f64], length: f64) {
        for (i, side) in self.problem.region.hull.iter().enumerate() {
            self.trial[i] = (x[i] + length * self.step[i]).max(side.lo()).min(side.hi());
        }
    }

    /// The objective and the merit at this length along the step.
    fn probe(&mut self, x: &[f64], length: f64) -> (f64, f64) {
        self.place_trial(x, length);
        let value = self.model.visit(&self.trial).unwrap_or(f64::INFINITY);
        (value, value + self.penalty * self.model.violation())
    }

    /// Moves `x` and the model along the step. Returns the new value and the fall in merit.
    fn line_search(&mut self, x: &mut [f64], merit: f64, promise: f64) -> Option<(f64, f64)> {
        let mut length = 1.0;
        let mut reached = self.probe(x, length);
        if !(reached.1 < merit) && reached.0.is_finite() && self.model.violation() > 0.0 {
            self.correct();
            reached = self.probe(x, length);
        }
        // Noise may hide the gain of a last tiny step, which still sharpens the gradient.
        let noise = 1e-15 * merit.abs();
        while !(reached.1 <= merit - 1e-4 * length * promise + noise) {
            let parabola = 0.5 * length * promise / (reached.1 - merit + length * promise);
            length *= if parabola > 0.1 { parabola.min(0.5) } else { 0.1 };
            if !(length > 1e-12 && length * promise > noise) {
                return None;
            }
            reached = self.probe(x, length);
        }
        self.damping *= if length == 1.0 { 0.05 } else { 0.5 };
        // A fall well beyond the model's means that the function flattens, as x⁴ and eˣ do.
        if length == 1.0
            && merit - reached.1 > 0.58 * promise
            && promise > 1e3 * noise
            && self.penalty == 0.0
        {
            loop {
                let further = self.probe(x, 2.0 * length);
                if !(further.1 < reached.1 && self.model.in_domain(&self.trial)) {
                    break;
                }
                (length, reached) = (2.0 * length, further);
            }
            self.probe(x, length);
        }
        for i in 0..x.len() {
            (self.step[i], x[i]) = (self.trial[i] - x[i], self.trial[i]);
        }
        Some((reached.0, merit - reached.1))
    }

    /// A second-order correction: solves again with what the constraints did at the trial point.
    fn correct(&mut self) {
        let (n, first) = (self.step.len(), self.model.first_nonlinear());
        for (index, (lo, hi)) in self.model.room().enumerate() {
            let planned = dot(self.program.row(first - n + index), &self.step);
            self.program.ranges[first + index] = (lo + planned, hi + planned);
        }
        self.trial.copy_from_slice(&self.step);
        if !self.solver.solve(&self.factor, &mut self.program, &mut self.step) {
            self.step.copy_from_slice(&self.trial);
        }
    }
}
