//! Sequential quadratic programming with elastic constraints and a line search on the ℓ₁ merit
//! function. On a box that is a bound-constrained Newton or quasi-Newton method.

use super::curvature::Curvature;
use super::model::{Model, ROUNDING, STEEP};
use super::progress::{End, Progress, Step, Target};
use crate::function::tape::Order;
use crate::linear::{ActiveSet, Elastic, Meter, Program, dot};
use crate::problem::Problem;

/// Where the curvature of the model comes from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Metric {
    /// The Hessian, damped until it is positive definite.
    Newton,
    /// BFGS updates, which also cope with kinks.
    QuasiNewton,
    /// The length of the step. The objective is ignored, and the search ends once it is feasible.
    Distance,
}

pub(super) struct Descent<'a> {
    pub(super) model: Model<'a>,
    pub(super) program: Program,
    pub(super) solver: ActiveSet,
    pub(super) curvature: Curvature,
    /// By comparison: how the step may violate it, and its price in the merit function.
    pub(super) elastic: Vec<Elastic>,
    pub(super) prices: Vec<f64>,
    /// The caps on multipliers, in units of the objective's slope over the row's.
    pub(super) strictness: f64,
    /// About how much the objective changes over one reach.
    steepness: f64,
    gradient: Vec<f64>,
    pub(super) step: Vec<f64>,
    pub(super) trial: Vec<f64>,
    /// 1, or 0 while the objective is ignored.
    pub(super) weight: f64,
}

impl<'a> Descent<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let model = Model::new(problem);
        Self {
            elastic: vec![Elastic { cap: 0.0, noise: 0.0 }; model.rows.len()],
            prices: vec![0.0; model.rows.len()],
            model,
            program: Program::default(),
            solver: ActiveSet::default(),
            curvature: Curvature::default(),
            strictness: 0.0,
            steepness: 0.0,
            gradient: Vec::new(),
            step: Vec::new(),
            trial: Vec::new(),
            weight: 1.0,
        }
    }

    /// Sizes the work space for the free variables of `x`.
    pub(super) fn prepare(&mut self, x: &[f64]) {
        let n = self.model.free.len();
        self.curvature.reset(n);
        self.step.clear();
        self.step.resize(n, 0.0);
        x.clone_into(&mut self.trial);
        self.program.multipliers.clear();
        self.prices.fill(0.0);
    }

    /// Moves `x`, where everything is defined, downhill. Returns the objective there.
    pub(super) fn run(
        &mut self,
        x: &mut [f64],
        metric: Metric,
        target: Target,
        meter: &mut Meter<'_>,
    ) -> (f64, End) {
        self.prepare(x);
        (self.weight, self.steepness) = (f64::from(metric != Metric::Distance), 0.0);
        let order = if metric == Metric::Newton { Order::Hessian } else { Order::Gradient };
        let patience = if metric == Metric::QuasiNewton { 5 } else { 2 };
        let mut progress = Progress::new(target, !self.model.rows.is_empty(), patience);
        let mut value = self.model.revisit(x, meter).unwrap_or(f64::INFINITY);
        for count in 0.. {
            self.model.differentiate(order, meter);
            self.model.rows.iter_mut().for_each(|row| row.margin = ROUNDING * row.size);
            let violation = self.model.violation();
            if self.step.is_empty() || (metric == Metric::Distance && violation < 1e-12) {
                break;
            }
            self.model.linearize(&mut self.program, progress.radius);
            if !self.find_step(metric, count, (value, progress.ridge), meter) {
                break;
            }
            let promise = self.promise(metric);
            let Some((reached, gain, share)) =
                self.line_search(x, self.merit(value), promise, meter)
            else {
                self.model.visit(x, meter);
                return (
                    value,
                    if promise > 0.1 * target.gap(value) { End::Blocked } else { End::Settled },
                );
            };
            value = reached;
            let strides = self.step.iter().zip(&self.model.reach).map(|(d, reach)| d.abs() / reach);
            let step = Step {
                value: (metric != Metric::Distance).then_some(value),
                promise,
                gain,
                share,
                stride: strides.fold(0.0, f64::max),
                violations: [violation, self.model.violation()],
                penalty: self.merit(0.0),
            };
            if let Some(end) = progress.judge(&step) {
                return (value, end);
            }
        }
        (value, End::Settled)
    }

    /// Solves the quadratic model of the problem as last linearized.
    fn find_step(
        &mut self,
        metric: Metric,
        count: usize,
        (value, ridge): (f64, f64),
        meter: &mut Meter<'_>,
    ) -> bool {
        let (model, program, curvature) = (&self.model, &mut self.program, &mut self.curvature);
        self.gradient.clone_from(&program.cost);
        let rises = program.cost.iter().zip(&model.reach).filter(|(slope, _)| slope.abs() != STEEP);
        let least = (0.1 * self.steepness).max(1e-6 * (1.0 + value.abs()));
        self.steepness = rises.map(|(slope, reach)| slope.abs() * reach).fold(least, f64::max);
        if metric == Metric::Distance {
            program.cost.fill(0.0);
            curvature.measure_distance(&model.reach);
            if count == 0 {
                self.set_caps(1e4);
            }
        } else {
            if metric == Metric::Newton {
                model.hessian(&program.multipliers[model.first_row()..], &mut curvature.matrix);
            } else {
                curvature.update(model, program, &self.step, count);
                meter.spend(2 * curvature.matrix.len());
            }
            let ridge = (!model.rows.is_empty()).then_some(ridge * self.steepness);
            curvature.scale(&self.gradient, &model.reach, ridge);
            let first = count == 0;
            if first {
                self.set_caps(self.strictness * self.steepness);
            }
            if !self.curvature.factorize(&mut self.program, &self.elastic, meter) {
                return false;
            }
            if !first {
                self.set_caps(self.strictness * self.steepness);
            }
        }
        let solved = self.solve(meter);
        if metric == Metric::QuasiNewton {
            self.curvature.remember(&self.model, &self.program, &self.gradient);
        }
        solved
    }

    pub(super) fn solve(&mut self, meter: &mut Meter<'_>) -> bool {
        let (factor, step) = (&self.curvature.factor, &mut self.step);
        self.solver.solve_elastic(factor, &mut self.program, &self.elastic, step, meter);
        !meter.stopped() && self.step.iter().all(|entry| entry.is_finite())
    }

    /// Lets each row be violated at `price` for the change that one reach makes to it.
    pub(super) fn set_caps(&mut self, price: f64) {
        let first = self.model.first_row() - self.step.len();
        for (index, elastic) in self.elastic.iter_mut().enumerate() {
            let slopes = self.program.row(first + index).iter().zip(&self.model.reach);
            let least = self.model.excess(index, 0.0).max(1e-9);
            let rise = slopes.map(|(slope, reach)| slope.abs() * reach).fold(least, f64::max);
            let row = &self.model.rows[index];
            *elastic = Elastic { cap: price / rise, noise: row.margin + ROUNDING * row.size };
        }
    }

    /// Prices the rows so that the step lowers the merit. Returns the fall that its slope promises.
    fn promise(&mut self, metric: Metric) -> f64 {
        let (first, mut mended) = (self.model.first_row(), 0.0);
        for (index, price) in self.prices.iter_mut().enumerate() {
            let (cap, multiplier) =
                (self.elastic[index].cap, self.program.multipliers[first + index].abs());
            *price = if metric == Metric::Distance {
                cap
            } else {
                (0.5 * *price + multiplier)
                    .max(2.0 * multiplier)
                    .max(1e-3 * cap / self.strictness)
                    .min(cap)
            };
            let change = dot(self.program.row(first + index - self.step.len()), &self.step);
            mended += *price * (self.model.excess(index, 0.0) - self.model.excess(index, change));
        }
        let rise = self.weight * dot(&self.gradient, &self.step);
        // A Hessian that is positive only along the constraints may need more than the multipliers.
        if mended > 0.0 && rise > 0.9 * mended {
            let factor = (2.0 * rise / mended).min(1e3);
            self.prices.iter_mut().for_each(|price| *price *= factor);
            mended *= factor;
        }
        mended - rise
    }

    /// The merit of the point last visited, where the objective has this value.
    pub(super) fn merit(&self, value: f64) -> f64 {
        let fine = |(index, price): (usize, &f64)| price * self.model.excess(index, 0.0);
        self.weight * value + self.prices.iter().enumerate().map(fine).sum::<f64>()
    }
}
