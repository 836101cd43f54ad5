//! The problem at one point, in plain floats.

use crate::function::tape::{Order, Row};
use crate::linear::{Program, dot};
use crate::problem::Problem;

/// A derivative at the edge of a function's domain may be infinite or NaN.
fn tame(value: f64) -> f64 {
    if value.is_finite() {
        value
    } else if value.is_nan() {
        0.0
    } else {
        1e8_f64.copysign(value)
    }
}

/// A facet of the simplex that is no bound on a single variable.
struct Facet {
    slopes: Vec<f64>,
    offset: f64,
    equality: bool,
}

pub(super) struct Model<'a> {
    problem: &'a Problem,
    objective: Vec<f64>,
    constraints: Vec<Vec<f64>>,
    facets: Vec<Facet>,
    /// How far inside its range each nonlinear row should be.
    margins: Vec<f64>,
    /// Steps evaluated.
    pub(super) work: u64,
}

impl<'a> Model<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let mut facets = Vec::new();
        if let Some(frame) = &problem.region.simplex {
            for (index, form) in
                frame.weights.iter().enumerate().filter(|entry| entry.1.is_slanted())
            {
                let slopes = form.slopes.iter().map(|slope| slope.midpoint()).collect();
                facets.push(Facet {
                    slopes,
                    offset: form.offset.midpoint(),
                    equality: index >= frame.count,
                });
            }
        }
        Self {
            problem,
            objective: problem.objective.slots(Order::Hessian),
            constraints: problem
                .constraints
                .iter()
                .map(|tape| tape.slots(Order::Hessian))
                .collect(),
            facets,
            margins: vec![0.0; problem.constraints.iter().map(|tape| tape.rows.len()).sum()],
            work: 0,
        }
    }

    /// Each nonlinear row with its slots.
    fn rows(&self) -> impl Iterator<Item = (&Row, &[f64])> {
        let tapes = self.problem.constraints.iter().zip(&self.constraints);
        tapes.flat_map(|(tape, slots)| tape.rows.iter().map(move |row| (row, &slots[..])))
    }

    fn sweep(&mut self, from: Order, to: Order) {
        let constraints = self.problem.constraints.iter().zip(&mut self.constraints);
        for (tape, slots) in constraints.chain([(&self.problem.objective, &mut self.objective)]) {
            tape.forward(slots, from, to);
            self.work += tape.section(from, to).len() as u64 + 10;
        }
    }

    /// Moves to `x`. Returns the objective there, if everything is defined and finite.
    pub(super) fn visit(&mut self, x: &[f64]) -> Option<f64> {
        for slots in self.constraints.iter_mut().chain([&mut self.objective]) {
            slots[..x.len()].copy_from_slice(x);
        }
        self.sweep(Order::Value, Order::Value);
        let row = self.problem.objective.objective();
        let sound = |(row, slots): (&Row, &[f64])| {
            slots[row.defined as usize] > 0.5 && slots[row.value as usize].is_finite()
        };
        (sound((row, &self.objective)) && self.rows().all(sound))
            .then(|| self.objective[row.value as usize])
    }

    /// Differentiates at the point last visited.
    pub(super) fn differentiate(&mut self, order: Order) {
        self.sweep(Order::Gradient, order);
    }

    pub(super) fn has_hessians(&self) -> bool {
        self.problem.objective.objective().hessian.is_some()
            && self.rows().all(|(row, _)| row.hessian.is_some())
    }

    /// Sets each margin to `share` of the size of the row's terms, which its rounding error follows.
    pub(super) fn set_margins(&mut self, share: f64) {
        let mut margins = std::mem::take(&mut self.margins);
        for (margin, (row, slots)) in margins.iter_mut().zip(self.rows()) {
            let term =
                |&(i, slot): &(u32, u32)| (tame(slots[slot as usize]) * slots[i as usize]).abs();
            let size = row.gradient.iter().map(term).sum::<f64>() + 1e-3;
            *margin = (share * size).min(self.problem.allowed(row).width() / 2.0);
        }
        self.margins = margins;
    }

    /// By how much each nonlinear row may change.
    pub(super) fn room(&self) -> impl Iterator<Item = (f64, f64)> {
        self.rows().zip(&self.margins).map(|((row, slots), margin)| {
            let (allowed, value) = (self.problem.allowed(row), slots[row.value as usize]);
            (allowed.lo() + margin - value, allowed.hi() - margin - value)
        })
    }

    pub(super) fn violation(&self) -> f64 {
        self.room().map(|(lo, hi)| lo.max(-hi).max(0.0)).sum()
    }

    /// Whether `x`, a point of the hull, is in the domain up to rounding.
    pub(super) fn in_domain(&self, x: &[f64]) -> bool {
        self.facets.iter().all(|facet| {
            let weight = facet.offset + dot(&facet.slopes, x);
            weight >= -1e-12 && (!facet.equality || weight <= 1e-12)
        })
    }

    /// The index in a program's ranges of the first nonlinear row.
    pub(super) fn first_nonlinear(&self) -> usize {
        self.problem.variables() + self.facets.len()
    }

    /// The program for a step from the point last differentiated.
    pub(super) fn linearize(&self, program: &mut Program) {
        let (x, hull) = (&self.objective[..self.problem.variables()], &self.problem.region.hull);
        program.clear();
        for (x, side) in x.iter().zip(hull) {
            program.add_variable(0.0, (side.lo() - x, side.hi() - x));
        }
        for &(i, slot) in &self.problem.objective.objective().gradient {
            program.cost[i as usize] = tame(self.objective[slot as usize]);
        }
        for facet in &self.facets {
            let weight = (facet.offset + dot(&facet.slopes, x)).max(0.0);
            let range = if facet.equality { (0.0, 0.0) } else { (-weight, f64::INFINITY) };
            program.add_row(facet.slopes.iter().copied(), range);
        }
        for ((row, slots), range) in self.rows().zip(self.room()) {
            let start = program.rows.len();
            program.add_row(std::iter::repeat_n(0.0, x.len()), range);
            for &(i, slot) in &row.gradient {
                program.rows[start + i as usize] = tame(slots[slot as usize]);
            }
        }
    }

    /// The lower triangle of the Lagrangian's Hessian, for the multipliers of the nonlinear rows.
    pub(super) fn hessian(&self, multipliers: &[f64], matrix: &mut [f64]) {
        let n = self.problem.variables();
        matrix.fill(0.0);
        let objective = ((self.problem.objective.objective(), &self.objective[..]), &-1.0);
        for ((row, slots), multiplier) in self.rows().zip(multipliers).chain([objective]) {
            for &(i, j, slot) in row.hessian.iter().flatten() {
                matrix[i as usize * n + j as usize] -= multiplier * tame(slots[slot as usize]);
            }
        }
    }
}
