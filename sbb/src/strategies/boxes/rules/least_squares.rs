//! Bounds for a sum of squares from its linearized residuals.
//!
//! Each residual lies in `r(c) + J d`, with `J` its slopes over the cell. For any number `y`,
//! `w r² >= y r - y² / 4w`, so any vector `y` puts an affine form below the objective. The residuals
//! of the linear least-squares fit are orthogonal to `J`: with them the form is level, however wide
//! the cell is in the variables that enter linearly. And where the objective is below the cutoff,
//! Cauchy-Schwarz bounds each combination of residuals, which narrows the cell as a Newton step does.
//! A residual that is left out only lowers the bound. Needs the used residuals continuous.

use super::lagrangian::{Curvature, Lagrangian};
use crate::arithmetic::{Lanes, Pack, enter};
use crate::search::Fate;
use crate::strategies::boxes::batch::Batch;
use crate::strategies::boxes::equations::{Matrix, UNDERFLOW, invert, rounding};
use crate::strategies::boxes::expansion::Expansion;
use crate::strategies::boxes::squares::Squares;

pub(in crate::strategies::boxes) struct LeastSquares<'a, L> {
    squares: &'a Squares,
    /// A row for each residual: its slopes, then its value at the centre.
    model: Matrix<L>,
    /// By residual: how far it may be from the model, its weight in the fit, and a combination.
    spreads: Vec<L>,
    trust: Vec<L>,
    weights: Vec<L>,
    /// The fit's normal equations, and its solution.
    normal: Vec<L>,
    cost: Vec<L>,
    fit: Vec<L>,
}

impl<'a, L: Lanes> LeastSquares<'a, L> {
    pub(in crate::strategies::boxes) fn new(squares: &'a Squares, n: usize) -> Self {
        let (m, zeros) = (squares.residuals.len(), |count: usize| vec![L::zero(); count]);
        Self {
            squares,
            model: Matrix::new(m, n + 1),
            spreads: zeros(m),
            trust: zeros(m),
            weights: zeros(m),
            normal: zeros(n * n),
            cost: zeros(n),
            fit: zeros(n),
        }
    }

    /// After sweeps of the values over the cells and at their centres.
    pub(in crate::strategies::boxes) fn apply(
        &mut self,
        batch: &mut Batch<L>,
        objective: &mut Expansion<'_, L>,
        lagrangian: &mut Lagrangian<L>,
    ) {
        enter!(L, {
            let mask = batch.alive & (objective.continuous() | L::mask(self.squares.only_poles));
            let budget = Pack::up(batch.cutoff - L::splat(self.squares.constant.lo()));
            self.linearize(objective);
            self.form_normal_equations(&objective.offsets, budget);
            lagrangian.minimize(
                &self.cost,
                Curvature::Matrix(&self.normal),
                &objective.offsets,
                mask,
                &mut self.fit,
            );
            let constant = self.level_form(objective, lagrangian);
            let constant = lagrangian.fold(constant, &mut objective.linear);
            batch.rule = Fate::Bound;
            objective.apply_form(batch, constant, mask, true);
            if (mask & batch.alive & budget.is_finite()).any() {
                self.narrow(batch, objective, budget, mask);
            }
        });
    }

    #[inline(always)]
    fn linearize(&mut self, objective: &mut Expansion<'_, L>) {
        let (n, all) = (objective.offsets.len(), L::mask(true));
        self.spreads.fill(L::zero());
        objective.prepare_slopes();
        for column in 0..=n {
            let (mut reach, mut moves) = (L::splat(1.0), all);
            if column < n {
                objective.slopes.push_forward(objective.tape, column);
                reach = objective.offsets[column].magnitude();
                moves = reach.gt(L::zero());
            }
            for (row, &(slot, _)) in self.squares.residuals.iter().enumerate() {
                let entry = if column < n {
                    objective.slopes.slope(slot)
                } else {
                    objective.at[slot as usize]
                };
                self.model.set(row, column, entry, moves);
                self.spreads[row] = self.model.radii(column)[row].mul_add(reach, self.spreads[row]);
            }
        }
    }

    /// Trusts a residual less the farther it may be from the model, and an unbounded one not at all.
    #[inline(always)]
    fn form_normal_equations(&mut self, offsets: &[Pack<L>], budget: L) {
        let (n, m, one) = (offsets.len(), L::splat(self.spreads.len() as f64), L::splat(1.0));
        let least = (budget / m).finite_or_zero().max(L::splat(1e-100));
        let mut harmonic = L::zero();
        for (row, &(_, weight)) in self.squares.residuals.iter().enumerate() {
            let usable = self.spreads[row].lt(L::splat(1e50));
            if !usable.all() {
                self.model.keep(row, usable);
            }
            self.trust[row] = usable & L::splat(weight);
            self.spreads[row] = usable & self.spreads[row];
            harmonic = harmonic
                + (usable
                    & (one
                        / (self.trust[row] * self.spreads[row])
                            .mul_add(self.spreads[row], least)
                            .sqrt()));
        }
        let typical = (m / harmonic) * (m / harmonic);
        for (trust, &spread) in self.trust.iter_mut().zip(&self.spreads) {
            *trust = (*trust / (*trust * spread * spread / typical + one)).finite_or_zero();
        }
        for i in 0..n {
            for (weight, (&trust, &slope)) in
                self.weights.iter_mut().zip(self.trust.iter().zip(self.model.middles(i)))
            {
                *weight = trust * slope;
            }
            for j in 0..=i {
                self.normal[i * n + j] = dot(&self.weights, self.model.middles(j));
                self.normal[j * n + i] = self.normal[i * n + j];
            }
            self.cost[i] = dot(&self.weights, self.model.middles(n));
            // Enough to make it positive definite, and too little to move the bound.
            let floor = (least * L::splat(1e-9) / offsets[i].square().hi).min(L::splat(1e100));
            self.normal[i * (n + 1)] =
                self.normal[i * (n + 1)].mul_add(L::splat(1.0 + 2e-14), floor);
        }
    }

    /// Chooses `y`, sets the slopes of its form in `objective.linear`, and returns the constant.
    #[inline(always)]
    fn level_form(
        &mut self,
        objective: &mut Expansion<'_, L>,
        lagrangian: &mut Lagrangian<L>,
    ) -> Pack<L> {
        let n = objective.offsets.len();
        let (mut gain, mut price) = (L::zero(), L::zero());
        for (row, &(_, weight)) in self.squares.residuals.iter().enumerate() {
            let mut residual = self.model.middles(n)[row];
            for (column, &step) in self.fit.iter().enumerate() {
                residual = self.model.middles(column)[row].mul_add(step, residual);
            }
            let y = (self.trust[row] * residual).finite_or_zero();
            gain = gain + (y * residual - y.abs() * self.spreads[row]);
            price = (y * y).mul_add(L::splat(1.0 / weight), price);
            self.weights[row] = y;
        }
        // The multiple of `y` that gives the highest bound.
        let scale = (L::splat(2.0) * gain / price).finite_or_zero().max(L::zero());
        lagrangian.rescale(scale);
        for y in &mut self.weights {
            *y = (*y * scale).finite_or_zero();
        }
        for column in 0..n {
            objective.linear[column] = self.model.combine(&self.weights, column);
        }
        let price = Pack::new(L::zero(), self.dual_norm()).scale(Pack::point(L::splat(0.25)));
        Pack::splat(self.squares.constant) + self.model.combine(&self.weights, n) - price
    }

    /// A bound above `Σ weights² / w`.
    #[inline(always)]
    fn dual_norm(&self) -> L {
        let mut sum = L::splat(UNDERFLOW);
        for (&y, &(_, weight)) in self.weights.iter().zip(&self.squares.residuals) {
            sum = (y * L::splat(1.0 / weight)).mul_add(y, sum);
        }
        sum * L::splat(1.0 + rounding(self.weights.len()))
    }

    /// Narrows each variable by the combination of residuals that estimates it.
    #[inline(always)]
    fn narrow(
        &mut self,
        batch: &mut Batch<L>,
        objective: &mut Expansion<'_, L>,
        budget: L,
        mask: L,
    ) {
        let n = objective.offsets.len();
        invert(&mut self.normal, n);
        batch.rule = Fate::Newton;
        for axis in 0..n {
            self.weights.fill(L::zero());
            for column in 0..n {
                for (weight, &slope) in self.weights.iter_mut().zip(self.model.middles(column)) {
                    *weight = self.normal[axis * n + column].mul_add(slope, *weight);
                }
            }
            for (weight, &trust) in self.weights.iter_mut().zip(&self.trust) {
                *weight = (*weight * trust).finite_or_zero();
            }
            let reach = (Pack::new(L::zero(), self.dual_norm())
                * Pack::new(L::zero(), budget.max(L::zero())))
            .sqrt()
            .hi;
            let narrowed = self.model.solve_for(
                axis,
                &self.weights,
                &objective.offsets,
                Pack::new(-reach, reach),
            );
            objective.narrow_offset(batch, axis, narrowed, mask);
        }
    }
}

#[inline(always)]
fn dot<L: Lanes>(a: &[L], b: &[L]) -> L {
    let mut sum = L::zero();
    for (&a, &b) in a.iter().zip(b) {
        sum = a.mul_add(b, sum);
    }
    sum
}
