//! The problem at one point, in plain floats, as a function of the variables that are not fixed.

use crate::arithmetic::Interval;
use crate::function::tape::{Order, Relation, Row};
use crate::linear::{Meter, Program, dot};
use crate::problem::Problem;

/// Stands for a derivative that is infinite, as at the edge of a function's domain.
pub(super) const STEEP: f64 = 1e8;
/// The rounding error of a row, as a share of its terms' size.
pub(super) const ROUNDING: f64 = 4e-15;
/// One step of a tape takes about as long as this many multiplications.
pub(super) const STEP_WORK: usize = 4;
const FIXED: usize = usize::MAX;

fn tame(value: f64) -> f64 {
    if value.is_finite() {
        value
    } else if value.is_nan() {
        0.0
    } else {
        STEEP.copysign(value)
    }
}

/// A facet of a simplex that is no bound on a single variable.
struct Facet {
    slopes: Vec<f64>,
    offset: f64,
    equality: bool,
}

/// One comparison of a constraint.
pub(super) struct Comparison<'a> {
    tape: usize,
    row: &'a Row,
    /// The size of its terms, which its rounding error follows.
    pub(super) size: f64,
    /// How far inside its range it should be.
    pub(super) margin: f64,
}

pub(super) struct Model<'a> {
    problem: &'a Problem,
    objective: Vec<f64>,
    constraints: Vec<Vec<f64>>,
    /// What the last visit returned.
    visited: Option<f64>,
    facets: Vec<Facet>,
    pub(super) rows: Vec<Comparison<'a>>,
    /// The variables that can move, each with its side. Their places here are the *columns*.
    pub(super) free: Vec<(usize, Interval)>,
    columns: Vec<usize>,
    /// By column: the length of a long step.
    pub(super) reach: Vec<f64>,
    /// How far from zero an equality may be, for now.
    pub(super) tolerance: f64,
}

impl<'a> Model<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let (n, mut facets) = (problem.variables(), Vec::new());
        for (first, frame) in problem.region.simplices() {
            for (index, form) in frame.weights.iter().enumerate().filter(|w| w.1.is_slanted()) {
                let mut slopes = vec![0.0; n];
                slopes[first..].iter_mut().zip(&form.slopes).for_each(|(a, b)| *a = b.midpoint());
                let (offset, equality) = (form.offset.midpoint(), index >= frame.count);
                facets.push(Facet { slopes, offset, equality });
            }
        }
        let tapes = problem.constraints.iter();
        let rows = tapes.clone().enumerate().flat_map(|(tape, all)| {
            all.rows.iter().map(move |row| Comparison { tape, row, size: 0.0, margin: 0.0 })
        });
        Self {
            problem,
            objective: problem.objective.slots(Order::Hessian),
            rows: rows.collect(),
            constraints: tapes.map(|tape| tape.slots(Order::Hessian)).collect(),
            visited: None,
            facets,
            free: Vec::with_capacity(n),
            columns: vec![FIXED; n],
            reach: Vec::with_capacity(n),
            tolerance: 0.0,
        }
    }

    /// Moves `x` into `sides`, and keeps later steps there.
    pub(super) fn confine(&mut self, x: &mut [f64], sides: &[Interval]) {
        self.free.clear();
        for (i, &side) in sides.iter().enumerate() {
            x[i] = x[i].max(side.lo().max(f64::MIN)).min(side.hi().min(f64::MAX));
            self.columns[i] = FIXED;
            if side.hi() - side.lo() > 1e-290 {
                self.columns[i] = self.free.len();
                self.free.push((i, side));
            }
        }
    }

    fn sweep(&mut self, from: Order, to: Order, meter: &mut Meter<'_>) {
        let constraints = self.problem.constraints.iter().zip(&mut self.constraints);
        for (tape, slots) in constraints.chain([(&self.problem.objective, &mut self.objective)]) {
            tape.forward(slots, from, to);
            meter.spend(STEP_WORK * (tape.section(from, to).len() + 10));
        }
    }

    /// Moves to `x`. Returns the objective there, if everything is defined and finite.
    pub(super) fn visit(&mut self, x: &[f64], meter: &mut Meter<'_>) -> Option<f64> {
        for slots in self.constraints.iter_mut().chain([&mut self.objective]) {
            slots[..x.len()].copy_from_slice(x);
        }
        self.sweep(Order::Value, Order::Value, meter);
        let row = self.problem.objective.objective();
        let sound = |row: &Row, slots: &[f64]| {
            slots[row.defined as usize] > 0.5 && slots[row.value as usize].is_finite()
        };
        self.visited = (sound(row, &self.objective)
            && self.rows.iter().all(|one| sound(one.row, &self.constraints[one.tape])))
        .then(|| self.objective[row.value as usize]);
        self.visited
    }

    /// The same where the last visit, if there was one, may well have been to `x`.
    pub(super) fn revisit(&mut self, x: &[f64], meter: &mut Meter<'_>) -> Option<f64> {
        let is_there = self.objective.iter().zip(x).all(|(a, b)| a.to_bits() == b.to_bits());
        self.visited.filter(|_| is_there).or_else(|| self.visit(x, meter))
    }

    /// Differentiates at the point last visited, and takes the scales there.
    pub(super) fn differentiate(&mut self, order: Order, meter: &mut Meter<'_>) {
        self.sweep(Order::Gradient, order, meter);
        for Comparison { tape, row, size, .. } in &mut self.rows {
            let slots = &self.constraints[*tape];
            let term =
                |&(i, slot): &(u32, u32)| (tame(slots[slot as usize]) * slots[i as usize]).abs();
            *size = row.gradient.iter().map(term).sum::<f64>() + 1e-3;
        }
        // Where constraints shape the problem, wide bounds are often only stand-ins for none.
        let (x, bounds_tell) = (&self.objective, self.rows.is_empty());
        self.reach.clear();
        self.reach.extend(self.free.iter().map(|&(i, side)| {
            let width = side.hi() - side.lo();
            let most =
                if bounds_tell && width.is_finite() { width } else { 10.0 + 10.0 * x[i].abs() };
            width.min(most).clamp(1e-100, 1e100)
        }));
    }

    pub(super) fn has_hessians(&self) -> bool {
        self.problem.objective.objective().hessian.is_some()
            && self.rows.iter().all(|one| one.row.hessian.is_some())
    }

    pub(super) fn is_equality(&self, index: usize) -> bool {
        self.rows[index].row.relation == Relation::Zero
    }

    /// By how much a row may change.
    pub(super) fn room(&self, index: usize) -> (f64, f64) {
        let Comparison { tape, row, margin, .. } = self.rows[index];
        let value = self.constraints[tape][row.value as usize];
        if self.is_equality(index) {
            let half = (self.tolerance - margin).max(0.0);
            (-half - value, half - value)
        } else {
            (f64::NEG_INFINITY, -margin - value)
        }
    }

    /// What rounding does not explain of a row's violation, after this change.
    pub(super) fn excess(&self, index: usize, change: f64) -> f64 {
        let ((lo, hi), row) = (self.room(index), &self.rows[index]);
        ((lo - change).max(change - hi) - row.margin - ROUNDING * row.size).max(0.0)
    }

    /// The largest violation, as a share of its row's size.
    pub(super) fn violation(&self) -> f64 {
        let share = |index: usize| self.excess(index, 0.0) / (self.rows[index].size + 0.01);
        (0..self.rows.len()).map(share).fold(0.0, f64::max)
    }

    /// Whether a row is violated that no free variable enters.
    pub(super) fn is_hopeless(&self) -> bool {
        self.rows.iter().enumerate().any(|(index, one)| {
            self.excess(index, 0.0) > self.problem.equality_tolerance + 1e-9
                && one.row.gradient.iter().all(|&(i, _)| self.columns[i as usize] == FIXED)
                && self.constraints[one.tape][one.row.continuous as usize] > 0.5
        })
    }

    /// Whether `x`, a point of the hull, is in the domain up to rounding.
    pub(super) fn in_domain(&self, x: &[f64]) -> bool {
        self.facets.iter().all(|facet| {
            let weight = facet.offset + dot(&facet.slopes, x);
            weight >= -1e-12 && (!facet.equality || weight <= 1e-12)
        })
    }

    /// The index in a program's ranges of the first comparison.
    pub(super) fn first_row(&self) -> usize {
        self.free.len() + self.facets.len()
    }

    /// The program for a step from the point last differentiated, of at most `radius` reaches.
    pub(super) fn linearize(&self, program: &mut Program, radius: f64) {
        let x = &self.objective[..self.problem.variables()];
        program.start(self.free.len(), self.facets.len() + self.rows.len());
        for (&(i, side), reach) in self.free.iter().zip(&self.reach) {
            let most = radius * reach;
            program
                .add_variable(0.0, ((side.lo() - x[i]).max(-most), (side.hi() - x[i]).min(most)));
        }
        self.scatter(self.problem.objective.objective(), &self.objective, &mut program.cost);
        for facet in &self.facets {
            let weight = (facet.offset + dot(&facet.slopes, x)).max(0.0);
            let range = if facet.equality { (0.0, 0.0) } else { (-weight, f64::INFINITY) };
            program.add_row(self.free.iter().map(|&(i, _)| facet.slopes[i]), range);
        }
        for (index, one) in self.rows.iter().enumerate() {
            let start = program.rows.len();
            program.add_row(std::iter::repeat_n(0.0, self.free.len()), self.room(index));
            self.scatter(one.row, &self.constraints[one.tape], &mut program.rows[start..]);
        }
        program.multipliers.resize(program.ranges.len(), 0.0);
    }

    fn scatter(&self, row: &Row, slots: &[f64], slopes: &mut [f64]) {
        for &(i, slot) in &row.gradient {
            if let Some(slope) = slopes.get_mut(self.columns[i as usize]) {
                *slope = tame(slots[slot as usize]);
            }
        }
    }

    /// The lower triangle of the Lagrangian's Hessian, for the multipliers of the comparisons.
    pub(super) fn hessian(&self, multipliers: &[f64], matrix: &mut [f64]) {
        let n = self.free.len();
        matrix.fill(0.0);
        let rows = self.rows.iter().map(|one| (one.row, &self.constraints[one.tape]));
        let objective = ((self.problem.objective.objective(), &self.objective), &-1.0);
        for ((row, slots), multiplier) in rows.zip(multipliers).chain([objective]) {
            for &(i, j, slot) in row.hessian.iter().flatten() {
                let (i, j) = (self.columns[i as usize], self.columns[j as usize]);
                if i != FIXED && j != FIXED {
                    matrix[i * n + j] -= multiplier * tame(slots[slot as usize]);
                }
            }
        }
    }
}
