//! Lagrangian bounds.
//!
//! If a row `s(x)` must lie in `allowed`, then for any number `y` the interval `y (allowed - s(x))`
//! holds zero at every feasible `x`. Adding it to an enclosure of the objective so keeps the
//! objective's value in it, whatever `y` is. A linear program suggests the `y` that cancel the most
//! slope, and the sum is formed in intervals. Needs each row continuous on the cell.

use super::facets::{self, Facet};
use super::{Batch, Mask};
use crate::arithmetic::{LANES, Lanes, Pack, enter};
use crate::linear::{ActiveSet, DualSimplex, Program, cholesky};

#[derive(Clone)]
struct Row<L> {
    /// The constraint and the row in it, or `None` for a facet.
    origin: Option<(usize, usize)>,
    /// At the centre.
    value: Pack<L>,
    allowed: Pack<L>,
    /// The lanes in which it may be used and may be broken.
    used: Mask<L>,
    multiplier: L,
}

/// A positive definite matrix `B`, itself or as `T` with `B = T Tᵀ`.
#[derive(Clone, Copy)]
pub(super) enum Curvature<'a, L> {
    Matrix(&'a [L]),
    Factor(&'a [L]),
}

/// The rows that may be active in a batch, each as its value at the centre plus slopes.
pub(crate) struct Lagrangian<L> {
    variables: usize,
    rows: Vec<Row<L>>,
    slopes: Vec<Pack<L>>,
    cost: Vec<L>,
    program: Program,
    linear: DualSimplex,
    quadratic: ActiveSet,
    /// One lane's Cholesky factor and solution.
    factor: Vec<f64>,
    point: Vec<f64>,
    /// Work done, in about the time of an operation on a pack.
    pub(super) work: u64,
}

impl<L: Lanes> Lagrangian<L> {
    pub(super) fn new(variables: usize) -> Self {
        Self {
            variables,
            rows: Vec::new(),
            slopes: Vec::new(),
            cost: vec![L::zero(); variables],
            program: Program::default(),
            linear: DualSimplex::default(),
            quadratic: ActiveSet::default(),
            factor: Vec::new(),
            point: vec![0.0; variables],
            work: 0,
        }
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Starts anew, with the rows of `other`.
    pub(super) fn copy_rows(&mut self, other: &Self) {
        self.rows.clone_from(&other.rows);
        self.slopes.clone_from(&other.slopes);
    }

    /// Adds a row, and returns its slopes, all zero, to be filled in.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        origin: Option<(usize, usize)>,
        value: Pack<L>,
        allowed: Pack<L>,
        used: Mask<L>,
    ) -> &mut [Pack<L>] {
        self.rows.push(Row {
            origin,
            value,
            allowed,
            used: used & value.is_bounded(),
            multiplier: L::zero(),
        });
        let start = self.slopes.len();
        self.slopes.resize(start + self.variables, Pack::zero());
        &mut self.slopes[start..]
    }

    /// Starts anew, with the slanted facets that some cell touches. Returns the lanes in which
    /// `centre` is proven to lie in the simplex.
    pub(super) fn start_with_facets(
        &mut self,
        all: &[Facet],
        batch: &mut Batch<L>,
        centre: &[Pack<L>],
    ) -> Mask<L> {
        self.rows.clear();
        self.slopes.clear();
        enter!(L, {
            let mut inside = Mask::splat(true);
            for (index, facet) in all.iter().enumerate() {
                let used = batch.alive() & !*batch.clear_of(index);
                if !used.any() {
                    continue;
                }
                let (value, allowed) = (facet.weight(centre), facets::allowed(batch, index));
                inside = inside & value.lo.ge(allowed.lo) & value.hi.le(allowed.hi);
                if facet.is_slanted() {
                    let slopes = self.add(None, value, allowed, used);
                    for &(axis, slope) in &facet.slopes {
                        slopes[axis] = Pack::splat(slope);
                    }
                }
            }
            inside
        })
    }

    /// Each nonlinear row's slopes, with the lanes in which it is used.
    #[inline(always)]
    pub(super) fn nonlinear_slopes(&self) -> impl Iterator<Item = (&[Pack<L>], Mask<L>)> {
        let rows = self.rows.iter().zip(self.slopes.chunks_exact(self.variables.max(1)));
        rows.filter(|(row, _)| row.origin.is_some()).map(|(row, slopes)| (slopes, row.used))
    }

    #[inline(always)]
    pub(super) fn nonlinear_multipliers(&self) -> impl Iterator<Item = ((usize, usize), L)> {
        self.rows.iter().filter_map(|row| Some((row.origin?, row.multiplier)))
    }

    /// States one lane's program in `program`, and returns whether it has rows.
    #[inline(always)]
    fn state(&mut self, lane: usize, cost: &[L], offsets: &[Pack<L>], slack: f64) -> bool {
        enter!(L, {
            self.program.clear();
            for (cost, offset) in cost.iter().zip(offsets) {
                self.program.add_variable(
                    cost.lane(lane),
                    (offset.lo.lane(lane).max(-FARTHEST), offset.hi.lane(lane).min(FARTHEST)),
                );
            }
            for (row, slopes) in
                self.rows.iter().zip(self.slopes.chunks_exact(self.variables.max(1)))
            {
                if !row.used.has(lane) {
                    continue;
                }
                let mut error = row.value.width().lane(lane);
                if row.origin.is_some() {
                    let spread = |(slope, offset): (&Pack<L>, &Pack<L>)| {
                        (slope.hi.lane(lane) - slope.lo.lane(lane))
                            * offset.hi.lane(lane).max(-offset.lo.lane(lane))
                    };
                    error += slack * slopes.iter().zip(offsets).map(spread).sum::<f64>();
                }
                let value = row.value.lo.lane(lane);
                let range = (
                    row.allowed.lo.lane(lane) - value - error,
                    row.allowed.hi.lane(lane) - value + error,
                );
                let middles =
                    slopes.iter().map(|slope| 0.5 * (slope.lo.lane(lane) + slope.hi.lane(lane)));
                if error.is_finite() {
                    self.program.add_row(middles, range);
                } else {
                    self.program.add_row(middles.map(|_| 0.0), (f64::NEG_INFINITY, f64::INFINITY));
                }
            }
            self.work += 10 + (self.program.rows.len() + 2 * self.variables) as u64;
            !self.program.rows.is_empty()
        })
    }

    /// Takes a lane's multipliers from the solved `program`.
    #[inline(always)]
    fn take_multipliers(&mut self, lane: usize) {
        let mut found = self.program.multipliers[self.variables..].iter();
        for row in &mut self.rows {
            if row.used.has(lane) {
                let multiplier = found.next().copied().filter(|y| y.is_finite());
                row.multiplier.set_lane(lane, multiplier.unwrap_or(0.0));
            }
        }
    }

    /// Chooses multipliers for minimizing `cost · offsets`. Returns the lanes that appear
    /// infeasible: their multipliers are for a proof of that, without the objective.
    pub(super) fn choose(&mut self, cost: &[L], offsets: &[Pack<L>], mask: Mask<L>) -> Mask<L> {
        enter!(L, {
            let mut infeasible = 0;
            for lane in 0..LANES {
                if mask.has(lane) && self.state(lane, cost, offsets, 0.5) {
                    infeasible |=
                        u32::from(!self.linear.solve(&mut self.program, &mut self.point)) << lane;
                    self.take_multipliers(lane);
                }
            }
            Mask::from_bits(infeasible)
        })
    }

    /// Adds the best multiples of the rows to an affine form below the objective. Returns its new
    /// constant, and the lanes of `mask` in which it serves.
    pub(super) fn improve(
        &mut self,
        constant: Pack<L>,
        linear: &mut [Pack<L>],
        offsets: &[Pack<L>],
        mask: Mask<L>,
    ) -> (Pack<L>, Mask<L>) {
        enter!(L, {
            let mask = mask & constant.lo.is_finite();
            if self.is_empty() {
                return (constant, mask);
            }
            let mut cost = std::mem::take(&mut self.cost);
            for (cost, slope) in cost.iter_mut().zip(&*linear) {
                *cost = slope.midpoint();
            }
            let unlikely = self.choose(&cost, offsets, mask);
            self.cost = cost;
            (self.fold(constant, linear), mask & !unlikely)
        })
    }

    /// Chooses multipliers for minimizing `cost · d + dᵀ B d / 2` over `offsets`, and leaves the
    /// minimizer in `point`: zero outside `mask`, and where `B` is not positive definite.
    pub(super) fn minimize(
        &mut self,
        cost: &[L],
        curvature: Curvature<'_, L>,
        offsets: &[Pack<L>],
        mask: Mask<L>,
        point: &mut [L],
    ) {
        enter!(L, {
            point.fill(L::zero());
            let (Curvature::Matrix(entries) | Curvature::Factor(entries)) = curvature;
            for lane in 0..LANES {
                self.factor.clear();
                self.factor.extend(entries.iter().map(|entry| entry.lane(lane)));
                let factored = matches!(curvature, Curvature::Factor(_));
                if !(mask.has(lane)
                    && (factored || cholesky::factor(&mut self.factor, point.len())))
                {
                    continue;
                }
                self.state(lane, cost, offsets, 0.0);
                self.quadratic.solve(&self.factor, &mut self.program, &mut self.point);
                self.take_multipliers(lane);
                self.work += std::mem::take(&mut self.quadratic.work) / 4;
                for (all, &entry) in point.iter_mut().zip(&self.point) {
                    all.set_lane(lane, entry);
                }
            }
        });
    }

    /// Multiplies all multipliers by `factor`.
    #[inline(always)]
    pub(super) fn rescale(&mut self, factor: L) {
        for row in &mut self.rows {
            row.multiplier = (row.multiplier * factor).finite_or_zero();
        }
    }

    /// Adds the rows to the form `constant + linear · offsets`, and returns the new constant.
    #[inline(always)]
    pub(super) fn fold(&self, mut constant: Pack<L>, linear: &mut [Pack<L>]) -> Pack<L> {
        enter!(L, {
            for (row, slopes) in
                self.rows.iter().zip(self.slopes.chunks_exact(self.variables.max(1)))
            {
                if row.multiplier.eq(L::zero()).all() {
                    continue;
                }
                let multiplier = Pack::point(row.multiplier);
                // Only the lower end is a bound; the upper one is kept near it as a measure of noise.
                let term = multiplier * (row.allowed - row.value);
                constant = constant
                    + Pack::new(
                        term.lo,
                        term.hi
                            .min(term.lo + row.multiplier.abs() * row.value.width())
                            .max(L::splat(f64::MIN)),
                    );
                for (sum, &slope) in linear.iter_mut().zip(slopes) {
                    *sum = *sum - multiplier * slope;
                }
            }
            constant
        })
    }

    #[inline(always)]
    pub(super) fn reset_facets(&mut self) {
        for row in self.rows.iter_mut().filter(|row| row.origin.is_none()) {
            row.multiplier = L::zero();
        }
    }

    /// Adds `stiffness / 2` times the square of each facet's weight to a quadratic form, in the
    /// lanes where all minimizers lie on that facet. There the square and its gradient are zero, and
    /// the sum is convex if the form is so along the facet.
    #[inline(always)]
    pub(super) fn stiffen(
        &self,
        mut constant: Pack<L>,
        linear: &mut [Pack<L>],
        hessian: &mut [Pack<L>],
        offsets: &[Pack<L>],
        mask: Mask<L>,
    ) -> Pack<L> {
        enter!(L, {
            let n = self.variables;
            for (row, slopes) in self.rows.iter().zip(self.slopes.chunks_exact(n.max(1))) {
                let on = mask
                    & row.used
                    & row.allowed.hi.eq(L::zero())
                    & Mask::splat(row.origin.is_none());
                if !on.any() {
                    continue;
                }
                let (mut bend, mut reach) = (L::zero(), L::zero());
                for i in 0..n {
                    let width = offsets[i].width();
                    for j in 0..=i {
                        bend =
                            bend.max(hessian[i * n + j].magnitude() * width * offsets[j].width());
                    }
                    reach = reach.max(slopes[i].magnitude() * width);
                }
                let stiffness = Pack::point(
                    on.keep(L::splat(STIFFNESS) * bend / (reach * reach)).finite_or_zero(),
                );
                let pull = stiffness * row.value;
                constant = constant + (stiffness * row.value.square()).times(0.5.into());
                for i in 0..n {
                    linear[i] = linear[i] + pull * slopes[i];
                    let across = stiffness * slopes[i];
                    for j in 0..=i {
                        let term = across * slopes[j];
                        hessian[i * n + j] = hessian[i * n + j] + term;
                        if j < i {
                            hessian[j * n + i] = hessian[j * n + i] + term;
                        }
                    }
                }
            }
            constant
        })
    }
}

/// The programs only suggest, so they may take an unbounded side to end here.
const FARTHEST: f64 = 1e100;
/// Relative to the form's own curvature. More would drown the bound in rounding errors.
const STIFFNESS: f64 = 200.0;
