//! Bounds for a sum of squares from its linearized residuals.
//!
//! Each residual lies in `r(c) + J d`, with `J` its slopes over the cell. For any number `y`,
//! `w r² >= y r - y² / 4w`, so any vector `y` puts an affine form below the objective. The residuals
//! of the linear least-squares fit are orthogonal to `J`: with them the form is level, however wide
//! the cell is in the variables that enter linearly. And where the objective is below the cutoff,
//! Cauchy-Schwarz bounds each combination of residuals, which narrows the cell as a Newton step does.
//! A residual that is left out only lowers the bound. Needs the used residuals continuous.

use super::Rule;
use crate::arithmetic::{Buffer, Lanes, Pack, buffer, enter};
use crate::function::tape::{Order, Slopes};
use crate::search::Fate;
use crate::strategies::boxes::equations::{Matrix, UNDERFLOW, invert, rounding};
use crate::strategies::boxes::lagrangian::{Curvature, Lagrangian};
use crate::strategies::boxes::{Batch, Boxes, Facts, Mask, Squares};

pub(super) struct LeastSquares<L> {
    /// By residual: its weight in the objective.
    factors: Vec<f64>,
    /// A row for each residual: its slopes, then its value at the centre.
    model: Matrix<L>,
    /// By residual: how far it may be from the model, its weight in the fit, and a combination.
    spreads: Buffer<L>,
    trust: Buffer<L>,
    weights: Buffer<L>,
    /// The fit's normal equations, and its solution.
    normal: Buffer<L>,
    cost: Buffer<L>,
    fit: Buffer<L>,
    linear: Buffer<Pack<L>>,
    slopes: Slopes<L>,
    lagrangian: Lagrangian<L>,
}

impl<L: Lanes> Rule<L> for LeastSquares<L> {
    fn apply(&mut self, facts: &Facts<'_, L>, batch: &mut Batch<L>, mask: Mask<L>) -> u64 {
        let Some(squares) = &facts.plan.squares else { return 0 };
        enter!(L, {
            let mask = mask & (facts.continuous() | Mask::splat(squares.only_poles));
            let budget = Pack::up(batch.cutoff - L::splat(squares.constant.lo()));
            self.lagrangian.start_with_facets(&facts.plan.facets, batch, &facts.at);
            self.linearize(squares, facts, batch.offsets());
            if facts.plan.expired() {
                return;
            }
            self.form_normal_equations(batch.offsets(), budget);
            let normal = Curvature::Matrix(&self.normal);
            self.lagrangian.minimize(&self.cost, normal, batch.offsets(), mask, &mut self.fit);
            let constant = self.level_form(Pack::splat(squares.constant));
            let constant = self.lagrangian.fold(constant, &mut self.linear);
            batch.bound_by(constant, &self.linear, mask, true);
            if (mask & batch.alive() & budget.is_finite()).any() {
                self.narrow(batch, budget, mask);
            }
        });
        let (m, n) = (self.factors.len() as u64, self.fit.len() as u64);
        (n + 5) * facts.plan.costs[0] + n * n * (m + 10) + std::mem::take(&mut self.lagrangian.work)
    }
}

impl<L: Lanes> LeastSquares<L> {
    pub(crate) fn new(plan: &Boxes<'_>) -> Self {
        let residuals = plan.squares.iter().flat_map(|squares| &squares.residuals);
        let factors: Vec<f64> = residuals.map(|residual| residual.1).collect();
        let (m, n, zeros) =
            (factors.len(), plan.layout.variables, |count| buffer(L::zero(), count));
        Self {
            factors,
            model: Matrix::new(m, n + 1),
            spreads: zeros(m),
            trust: zeros(m),
            weights: zeros(m),
            normal: zeros(n * n),
            cost: zeros(n),
            fit: zeros(n),
            linear: buffer(Pack::zero(), n),
            slopes: Slopes::new(),
            lagrangian: Lagrangian::new(n),
        }
    }

    #[inline(always)]
    fn linearize(&mut self, squares: &Squares, facts: &Facts<'_, L>, offsets: &[Pack<L>]) {
        let (n, all) = (offsets.len(), Mask::splat(true));
        self.spreads.fill(L::zero());
        self.slopes.prepare(facts.plan.tape(), &facts.over, &facts.at, Order::Value);
        // Time does not come back, so the caller sees that columns are missing.
        for column in (0..=n).take_while(|_| !facts.plan.expired()) {
            let (mut reach, mut moves) = (L::splat(1.0), all);
            if column < n {
                self.slopes.push_forward(facts.plan.tape(), column);
                reach = offsets[column].magnitude();
                moves = reach.gt(L::zero()).into();
            }
            for (row, &(slot, _)) in squares.residuals.iter().enumerate() {
                let entry =
                    if column < n { self.slopes.slope(slot) } else { facts.at[slot as usize] };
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
        for (row, &weight) in self.factors.iter().enumerate() {
            let usable = self.spreads[row].lt(L::splat(1e50));
            if !usable.all() {
                self.model.keep(row, usable.into());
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

    /// Chooses `y`, sets the slopes of its form in `linear`, and returns the constant.
    #[inline(always)]
    fn level_form(&mut self, constant: Pack<L>) -> Pack<L> {
        let n = self.fit.len();
        let (mut gain, mut price) = (L::zero(), L::zero());
        for (row, &weight) in self.factors.iter().enumerate() {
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
        self.lagrangian.rescale(scale);
        for y in &mut self.weights {
            *y = (*y * scale).finite_or_zero();
        }
        for column in 0..n {
            self.linear[column] = self.model.combine(&self.weights, column);
        }
        let price = Pack::new(L::zero(), self.dual_norm()).scale(Pack::point(L::splat(0.25)));
        constant + self.model.combine(&self.weights, n) - price
    }

    /// A bound above `Σ weights² / w`.
    #[inline(always)]
    fn dual_norm(&self) -> L {
        let mut sum = L::splat(UNDERFLOW);
        for (&y, &weight) in self.weights.iter().zip(&self.factors) {
            sum = (y * L::splat(1.0 / weight)).mul_add(y, sum);
        }
        sum * L::splat(1.0 + rounding(self.weights.len()))
    }

    /// Narrows each variable by the combination of residuals that estimates it.
    #[inline(always)]
    fn narrow(&mut self, batch: &mut Batch<L>, budget: L, mask: Mask<L>) {
        let n = self.fit.len();
        invert(&mut self.normal, n);
        batch.reason = Fate::Newton;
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
                batch.offsets(),
                Pack::new(-reach, reach),
            );
            batch.narrow_offset(axis, narrowed, mask);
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
