//! From a point that is nearly feasible to one that is proven so.
//!
//! A search ends on its active constraints, where rounding hides feasibility. So the point steps
//! inside those that intervals cannot confirm. Where there is no inside, it tries round numbers,
//! and at last a proof that a feasible point exists nearby.

use super::descent::{Descent, Metric};
use super::model::{ROUNDING, STEP_WORK};
use super::progress::Target;
use crate::arithmetic::Interval;
use crate::function::tape::Order;
use crate::linear::Meter;
use crate::problem::{Problem, Witness};

/// A narrow box that holds a feasible point, and an upper bound on the objective there.
pub(super) type Proof = (Vec<Interval>, f64);

pub(super) struct Repair<'a> {
    problem: &'a Problem,
    witness: Witness<'a>,
    /// The work of one evaluation in intervals.
    work: usize,
}

impl<'a> Repair<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let steps: usize = problem.constraints.iter().map(|tape| tape.ends[0]).sum();
        let work = STEP_WORK * (100 + 6 * (problem.objective.ends[0] + steps));
        Self { problem, witness: Witness::new(problem), work }
    }

    /// Tries the point of the domain nearest to `x`.
    pub(super) fn confirm(&mut self, x: &[f64], meter: &mut Meter<'_>) -> Option<Proof> {
        meter.spend(self.work);
        let place = self.witness.place(x);
        let value = self.witness.value(&place)?;
        Some((place, value.hi()))
    }

    /// Seeks a proof near `x` within `sides`, where integer variables are fixed.
    pub(super) fn prove(
        &mut self,
        descent: &mut Descent<'_>,
        mut x: Vec<f64>,
        sides: &[Interval],
        meter: &mut Meter<'_>,
    ) -> Option<Proof> {
        let proof = self.confirm(&x, meter);
        if proof.is_some() || self.problem.constraints.is_empty() {
            return proof;
        }
        descent.model.confine(&mut x, sides);
        descent.model.tolerance = self.problem.equality_tolerance;
        descent.model.visit(&x, meter)?;
        descent.model.differentiate(Order::Gradient, meter);
        if descent.model.violation() > 1e-9 {
            descent.run(&mut x, Metric::Distance, Target::NONE, meter);
            if descent.model.violation() > 1e-7 {
                return None;
            }
        }
        descent.prepare(&x);
        descent.model.rows.iter_mut().for_each(|row| row.margin = 0.0);
        for round in 0..10 {
            let rounded = rounded(&x, sides);
            if let Some(proof) = (rounded != x).then(|| self.confirm(&rounded, meter)).flatten() {
                return Some(proof);
            }
            if let Some(proof) = self.confirm(&x, meter) {
                return Some(proof);
            }
            let failing = self.widen_margins(descent, &x, meter);
            if round % 3 == 2 || (round > 0 && failing == Failing::Tight) {
                let proof = self.witness.exists(&rounded, meter);
                if let Some((sides, value)) = proof.or_else(|| self.witness.exists(&x, meter)) {
                    return Some((sides, value.hi()));
                }
                // More constraints may be active than there are variables off their bounds.
                descent.leave_bounds(&mut x, 1e-13 * 4_f64.powi(round));
            }
            descent.project(&mut x, meter)?;
        }
        None
    }

    /// Asks for more room inside each row that intervals do not confirm at `x`.
    fn widen_margins(
        &mut self,
        descent: &mut Descent<'_>,
        x: &[f64],
        meter: &mut Meter<'_>,
    ) -> Failing {
        meter.spend(self.work);
        let (place, mut failing) = (self.witness.place(x), Failing::Tight);
        let rows = self.witness.rows(&place).zip(&mut descent.model.rows);
        for ((value, allowed), row) in rows.filter(|((value, _), _)| !value.is_empty()) {
            let least = value.width().min(1e-6 * row.size) + ROUNDING * row.size;
            if !allowed.encloses(value) {
                row.margin = (8.0 * row.margin).max(least);
                failing = if allowed.width() > 2.0 * least { Failing::Roomy } else { failing };
            } else if value.width() > 0.0 {
                row.margin = row.margin.max(least);
            }
        }
        failing
    }
}

/// Whether any of the rows that fail is allowed a range wider than its rounding.
#[derive(Clone, Copy, PartialEq)]
enum Failing {
    Roomy,
    Tight,
}

/// Moves each coordinate to a bound or a number of few bits, if one is very near. Arithmetic on
/// those is often exact.
fn rounded(x: &[f64], sides: &[Interval]) -> Vec<f64> {
    let round = |(&x, side): (&f64, &Interval)| {
        let near = 1e-12 * x.abs() + 1e-12 * side.width().min(1.0);
        let short = f64::from_bits(x.to_bits().saturating_add(1 << 31) >> 32 << 32);
        let fits = |&other: &f64| (other - x).abs() <= near && side.contains(other);
        [side.lo(), side.hi(), 0.0, short].into_iter().find(fits).unwrap_or(x)
    };
    x.iter().zip(sides).map(round).collect()
}

impl Descent<'_> {
    /// One Gauss-Newton step toward the margins.
    fn project(&mut self, x: &mut [f64], meter: &mut Meter<'_>) -> Option<()> {
        self.model.visit(x, meter)?;
        self.model.differentiate(Order::Gradient, meter);
        self.model.linearize(&mut self.program, 1e-3);
        self.program.cost.fill(0.0);
        self.curvature.measure_distance(&self.model.reach);
        self.set_caps(1.0);
        (!self.step.is_empty() && self.solve(meter)).then_some(())?;
        self.place_trial(x, 1.0);
        x.copy_from_slice(&self.trial);
        Some(())
    }

    /// Moves the variables that are on their bounds this share of a reach inside.
    fn leave_bounds(&self, x: &mut [f64], share: f64) {
        for (&(i, side), reach) in self.model.free.iter().zip(&self.model.reach) {
            x[i] = x[i].max(side.lo() + share * reach).min(side.hi() - share * reach);
        }
    }
}
