//! Suggests the combinations of residuals that [`super::dual`] needs, in plain floats.
//!
//! The first-order terms of the expansion give a linear fit over the cell, whose residuals are
//! orthogonal to every variable that is not at a bound. A residual counts less the
//! larger its remainder is beside it.

use super::dual::Dual;
use super::residuals::{Expansion, Residuals, dot};
use crate::arithmetic::{LANES, Lanes, enter};
use crate::linear::{ActiveSet, Meter, Program, cholesky};

pub(super) struct Projection<L> {
    /// How many terms are fitted, the constant among them.
    count: usize,
    rows: usize,
    /// A run of all residuals for each of those terms.
    design: Vec<L>,
    trust: Vec<L>,
    /// The weighted products of the design's columns: a lower triangle.
    normal: Vec<L>,
    /// The fit, by term, and its weighted residuals.
    pub(super) solution: Vec<L>,
    pub(super) y: Vec<L>,
    /// By variable: the multiples of the terms that estimate it. Then the last such combination.
    estimators: Vec<L>,
    pub(super) w: Vec<L>,
    solver: ActiveSet,
    program: Program,
    factor: Vec<f64>,
    point: Vec<f64>,
}

impl<L: Lanes> Projection<L> {
    pub(super) fn new(expansion: &Expansion) -> Self {
        let (rows, variables) = (expansion.rows(), expansion.variables().count());
        let count = variables + 1;
        let zeros = |count: usize| vec![L::zero(); count];
        Self {
            count,
            rows,
            design: zeros(count * rows),
            trust: zeros(rows),
            normal: zeros(count * count),
            solution: zeros(count),
            y: zeros(rows),
            estimators: zeros(variables * count),
            w: zeros(rows),
            solver: ActiveSet::default(),
            program: Program::default(),
            factor: vec![0.0; count * count],
            point: vec![0.0; count - 1],
        }
    }

    /// Fits the lanes of `alive`. At `first` it guesses that each residual is about `typical`, and
    /// later it goes by the last fit.
    pub(super) fn fit(
        &mut self,
        (expansion, residuals, dual): (&Expansion, &Residuals<L>, &Dual<L>),
        (first, typical): (bool, L),
        alive: L,
        meter: &mut Meter<'_>,
    ) {
        enter!(L, {
            let (count, rows) = (self.count, self.rows);
            for (term, design) in expansion.terms.iter().zip(self.design.chunks_exact_mut(rows)) {
                design.fill(L::zero());
                for &(column, component) in &term.columns {
                    let (centre, radius, _) = dual.factors[component];
                    add_multiple(
                        design,
                        if term.component == 0 { centre } else { radius },
                        residuals.column(column),
                    );
                }
            }
            for row in 0..rows {
                let size =
                    if first { typical } else { typical.mul_add(L::splat(0.1), self.y[row].abs()) };
                self.trust[row] =
                    dual.used[row] & (size / (size + dual.remainders[row])).finite_or_zero();
            }
            for (i, column) in self.design.chunks_exact(rows).enumerate() {
                self.w
                    .iter_mut()
                    .zip(column.iter().zip(&self.trust))
                    .for_each(|(w, (&a, &b))| *w = a * b);
                for j in 0..=i {
                    self.normal[i * count + j] = dot(&self.w, &self.design[j * rows..]);
                }
                meter.spend(rows * (i + 8));
            }
            for lane in (0..LANES).filter(|&lane| alive.has(lane)) {
                self.solve(lane, typical.lane(lane).powi(2), meter);
            }
            self.solution[0] = L::splat(1.0);
            weigh(&self.design, &self.solution, &self.trust, &mut self.y);
            dual.admit(&mut self.y);
        });
    }

    /// Factors one lane's normal equations, with this added to the diagonal.
    fn factorize(&mut self, lane: usize, ridge: f64) -> bool {
        let (count, n) = (self.count, self.count - 1);
        for i in 0..n {
            for j in 0..=i {
                self.factor[i * n + j] = self.normal[(i + 1) * count + j + 1].lane(lane);
            }
            self.factor[i * n + i] = self.factor[i * n + i] * (1.0 + 1e-13) + ridge + 1e-200;
        }
        cholesky::factor(&mut self.factor, n)
    }

    fn solve(&mut self, lane: usize, square: f64, meter: &mut Meter<'_>) {
        self.program.start(self.count - 1, 0);
        for index in 1..self.count {
            self.program.add_variable(self.normal[index * self.count].lane(lane), (-1.0, 1.0));
        }
        self.point.fill(0.0);
        if self.factorize(lane, 1e-9 * square) {
            self.solver.solve(&self.factor, &mut self.program, &mut self.point);
        }
        meter.spend(self.count.pow(3) / 6 + std::mem::take(&mut self.solver.work) as usize);
        for (all, &entry) in self.solution[1..].iter_mut().zip(&self.point) {
            all.set_lane(lane, entry);
        }
    }

    /// Finds for each variable the combination that isolates it best, where the residuals are
    /// uncertain by a squared length of `room`: a ridge regression.
    pub(super) fn prepare_estimators(&mut self, room: L, alive: L) {
        enter!(L, {
            let n = self.count - 1;
            for lane in (0..LANES).filter(|&lane| alive.has(lane)) {
                if !self.factorize(lane, room.lane(lane)) {
                    continue;
                }
                for (variable, estimator) in
                    self.estimators.chunks_exact_mut(self.count).enumerate()
                {
                    self.point.fill(0.0);
                    self.point[variable] = 1.0;
                    cholesky::solve_lower(&self.factor, n, &mut self.point);
                    cholesky::solve_upper(&self.factor, n, &mut self.point);
                    for (all, &entry) in estimator[1..].iter_mut().zip(&self.point) {
                        all.set_lane(lane, entry);
                    }
                }
            }
        });
    }

    /// Sets `w` for the variable with this place among the first-order terms.
    pub(super) fn estimate(&mut self, dual: &Dual<L>, variable: usize) {
        enter!(L, {
            weigh(
                &self.design,
                &self.estimators[variable * self.count..][..self.count],
                &self.trust,
                &mut self.w,
            );
            dual.admit(&mut self.w);
        });
    }
}

#[inline(always)]
fn add_multiple<L: Lanes>(target: &mut [L], factor: L, source: &[L]) {
    for (target, &source) in target.iter_mut().zip(source) {
        *target = factor.mul_add(source, *target);
    }
}

/// Sets `out` to these multiples of the design's columns, times `trust`.
#[inline(always)]
fn weigh<L: Lanes>(design: &[L], multiples: &[L], trust: &[L], out: &mut [L]) {
    out.fill(L::zero());
    for (column, &multiple) in design.chunks_exact(out.len()).zip(multiples) {
        add_multiple(out, multiple, column);
    }
    for (out, &trust) in out.iter_mut().zip(trust) {
        *out = *out * trust;
    }
}
