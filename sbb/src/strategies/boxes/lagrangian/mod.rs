//! Lagrangian bounds.
//!
//! If a row `s(x)` must lie in `allowed`, then for any number `y` the interval `y (allowed - s(x))`
//! holds zero at every feasible `x`. Adding it to an enclosure of the objective so keeps the
//! objective's value in it, whatever `y` is. A linear program suggests the `y` that cancel the most
//! slope, and the sum is formed in intervals. Needs each row continuous on the cell.

mod programs;

use super::facets::{self, Facet, Linear};
use super::{Batch, Mask};
use crate::arithmetic::{Buffer, Lanes, Pack, Padded, buffer, enter};
use crate::linear::{ActiveSet, DualSimplex, Program};
pub(crate) use programs::Curvature;

#[derive(Clone)]
struct Row<L> {
    /// The constraint and the row in it, or `None` if it is known to be linear.
    origin: Option<(usize, usize)>,
    /// At the centre.
    value: Pack<L>,
    allowed: Pack<L>,
    /// The lanes in which it may be used and may be broken.
    used: Mask<L>,
    multiplier: L,
}

/// The rows that may be active in a batch, each as its value at the centre plus slopes.
pub(crate) struct Lagrangian<L> {
    variables: usize,
    rows: Buffer<Row<L>>,
    slopes: Buffer<Pack<L>>,
    cost: Buffer<L>,
    program: Program,
    linear: DualSimplex,
    quadratic: ActiveSet,
    /// One lane's Cholesky factor and solution.
    factor: Vec<f64>,
    point: Vec<f64>,
    /// Work done, in about the time of an operation on a pack.
    pub(crate) work: u64,
}

impl<L: Lanes> Lagrangian<L> {
    pub(crate) fn new(variables: usize) -> Self {
        Self {
            variables,
            rows: Buffer::new_in(Padded),
            slopes: Buffer::new_in(Padded),
            cost: buffer(L::zero(), variables),
            program: Program::default(),
            linear: DualSimplex::default(),
            quadratic: ActiveSet::default(),
            factor: Vec::new(),
            point: vec![0.0; variables],
            work: 0,
        }
    }

    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Starts anew, with the rows of `other`.
    pub(crate) fn copy_rows(&mut self, other: &Self) {
        self.rows.clone_from(&other.rows);
        self.slopes.clone_from(&other.slopes);
    }

    /// Adds a row, and returns its slopes, all zero, to be filled in.
    #[inline(always)]
    pub(crate) fn add(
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
    pub(crate) fn start_with_facets(
        &mut self,
        all: &[Facet],
        batch: &mut Batch<L>,
        centre: &[Pack<L>],
    ) -> Mask<L> {
        self.rows.clear();
        self.slopes.clear();
        if self.rows.capacity() == 0 {
            let slanted = all.iter().filter(|facet| facet.is_slanted()).count();
            self.rows.reserve(slanted);
            self.slopes.reserve(slanted * self.variables);
        }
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

    /// Adds the linear constraints among `rows`, for the lanes of `mask`.
    pub(crate) fn add_constraints(&mut self, rows: &[Linear], centre: &[Pack<L>], mask: Mask<L>) {
        enter!(L, {
            for row in rows.iter().filter(|row| !row.is_facet) {
                let mut value = Pack::zero();
                for &(variable, slope) in &row.slopes {
                    value = value + centre[variable as usize].times(slope);
                }
                let slopes = self.add(None, value, Pack::splat(row.allowed), mask);
                for &(variable, slope) in &row.slopes {
                    slopes[variable as usize] = Pack::splat(slope);
                }
            }
        });
    }

    /// Each nonlinear row's slopes, with the lanes in which it is used.
    #[inline(always)]
    pub(crate) fn nonlinear_slopes(&self) -> impl Iterator<Item = (&[Pack<L>], Mask<L>)> {
        let rows = self.rows.iter().zip(self.slopes.chunks_exact(self.variables.max(1)));
        rows.filter(|(row, _)| row.origin.is_some()).map(|(row, slopes)| (slopes, row.used))
    }

    #[inline(always)]
    pub(crate) fn nonlinear_multipliers(&self) -> impl Iterator<Item = ((usize, usize), L)> {
        self.rows.iter().filter_map(|row| Some((row.origin?, row.multiplier)))
    }

    /// Multiplies all multipliers by `factor`.
    #[inline(always)]
    pub(crate) fn rescale(&mut self, factor: L) {
        for row in &mut self.rows {
            row.multiplier = (row.multiplier * factor).finite_or_zero();
        }
    }

    /// Adds the rows to the form `constant + linear · offsets`, and returns the new constant.
    #[inline(always)]
    pub(crate) fn fold(&self, mut constant: Pack<L>, linear: &mut [Pack<L>]) -> Pack<L> {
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
    pub(crate) fn reset_facets(&mut self) {
        for row in self.rows.iter_mut().filter(|row| row.origin.is_none()) {
            row.multiplier = L::zero();
        }
    }

    /// Adds `stiffness / 2` times the square of each facet's weight to a quadratic form, in the
    /// lanes where all minimizers lie on that facet. There the square and its gradient are zero, and
    /// the sum is convex if the form is so along the facet.
    #[inline(always)]
    pub(crate) fn stiffen(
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

/// Relative to the form's own curvature. More would drown the bound in rounding errors.
const STIFFNESS: f64 = 200.0;
