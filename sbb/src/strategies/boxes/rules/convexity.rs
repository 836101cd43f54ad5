//! The bound from a convex model, which ends the search of a convex cell at once.
//!
//! On a smooth cell `f(c + d) = f(c) + g·d + dᵀHd / 2` for some `H` in the Hessian's enclosure.
//! This finds a triangular `T` and excesses `e >= 0` with `dᵀHd >= |Tᵀd|² - Σ e[i] d[i]²` for every
//! such `H`. For any vector `z`, `|Tᵀd|² / 2 >= z·Tᵀd - |z|² / 2`. Together these put an affine form
//! below `f`. A quadratic program suggests `z`; the form is evaluated in intervals.

use super::Rule;
use crate::arithmetic::{Buffer, Lanes, Pack, buffer, enter};
use crate::search::accelerators::Accelerator;
use crate::strategies::boxes::equations::{UNDERFLOW, rounding};
use crate::strategies::boxes::lagrangian::{Curvature, Lagrangian};
use crate::strategies::boxes::{Batch, Boxes, Facts, Mask};

/// A model that loses more of the room to its excesses seldom pays for its program.
const MOST_LOST: f64 = 0.125;

pub(crate) struct Convexity<L> {
    n: usize,
    /// The lower triangle of a matrix `B` with `dᵀHd >= dᵀBd`.
    below: Buffer<L>,
    factor: Buffer<L>,
    excess: Buffer<L>,
    /// The cell's sides, kept above zero.
    weights: Buffer<L>,
    cost: Buffer<L>,
    /// The model's minimizer, then `z`.
    point: Buffer<L>,
    linear: Buffer<Pack<L>>,
    pub(super) lagrangian: Lagrangian<L>,
}

impl<L: Lanes> Rule<L> for Convexity<L> {
    fn apply(&mut self, facts: &Facts<'_, L>, batch: &mut Batch<L>, mask: Mask<L>) -> u64 {
        enter!(L, {
            let facets =
                if facts.plan.uses(Accelerator::Lagrangian) { &facts.plan.facets[..] } else { &[] };
            self.lagrangian.start_with_facets(facets, batch, &facts.at);
            self.bound(batch, facts.constant, &facts.linear, &facts.hessian, mask, false);
        });
        std::mem::take(&mut self.lagrangian.work)
    }
}

impl<L: Lanes> Convexity<L> {
    pub(crate) fn new(plan: &Boxes<'_>) -> Self {
        let n = plan.layout.variables;
        let vector = || buffer(L::zero(), n);
        Self {
            n,
            below: buffer(L::zero(), n * n),
            factor: buffer(L::zero(), n * n),
            excess: vector(),
            weights: vector(),
            cost: vector(),
            point: vector(),
            linear: buffer(Pack::zero(), n),
            lagrangian: Lagrangian::new(n),
        }
    }

    /// Bounds and narrows the cells of `mask` by a quadratic form, and by the rows in `lagrangian`.
    /// With `lifts` it takes pains over a form that is not convex.
    pub(crate) fn bound(
        &mut self,
        batch: &mut Batch<L>,
        constant: Pack<L>,
        linear: &[Pack<L>],
        hessian: &[Pack<L>],
        mask: Mask<L>,
        lifts: bool,
    ) {
        enter!(L, {
            let (n, offsets) = (self.n, batch.offsets());
            let mask = mask & self.minorize(hessian, offsets, linear);
            if !mask.any() {
                return;
            }
            let (mut loss, mut rise) = (L::zero(), L::zero());
            for i in 0..n {
                self.cost[i] = linear[i].midpoint() & offsets[i].width().gt(L::zero());
                rise = self.cost[i].abs().mul_add(offsets[i].magnitude(), rise);
            }
            // The model is zero at the centre, so only facets can put its minimum higher.
            let rise = (rise * L::splat(0.25)) & L::mask(!self.lagrangian.is_empty());
            let room = constant.lo + rise - batch.values().lo;
            let mask = mask & self.decompose(offsets, linear, mask, lifts.then_some(room)).1;
            for i in 0..n {
                let lost = (self.excess[i] * L::splat(0.5) * -offsets[i].lo * offsets[i].hi)
                    & self.excess[i].gt(L::zero());
                loss = loss + lost;
            }
            let hopeful = mask & loss.lt(room * L::splat(if lifts { 1.0 } else { MOST_LOST }));
            if !hopeful.any() {
                return;
            }
            // The secant of each `-e d² / 2` is below it.
            let (mut constant, half) = (constant, Pack::point(L::splat(0.5)));
            for i in 0..n {
                let excess = Pack::point(self.excess[i].finite_or_zero()).scale(half);
                let (lo, hi) = (
                    Pack::point(offsets[i].lo.finite_or_zero()),
                    Pack::point(offsets[i].hi.finite_or_zero()),
                );
                (constant, self.linear[i]) =
                    (constant + excess * lo * hi, linear[i] - excess * (lo + hi));
                self.cost[i] = self.linear[i].midpoint() & offsets[i].width().gt(L::zero());
            }
            self.lagrangian.minimize(
                &self.cost,
                Curvature::Factor(&self.factor),
                offsets,
                hopeful,
                &mut self.point,
            );

            let mut constant = self.lagrangian.fold(constant, &mut self.linear);
            for j in 0..n {
                let mut z = L::zero();
                for i in j..n {
                    z = self.factor[i * n + j].mul_add(self.point[i], z);
                }
                self.point[j] = z.finite_or_zero();
                constant = constant - Pack::point(self.point[j]).square().scale(half);
            }
            for i in 0..n {
                let row = &self.factor[i * n..][..=i];
                self.linear[i] = self.linear[i] + dot(row, &self.point);
            }
            batch.bound_by(constant, &self.linear, hopeful, true);
        });
    }

    /// The lanes in which every member of `hessian` is positive definite on the variables that
    /// `offsets` leaves free.
    pub(crate) fn is_strictly_convex(
        &mut self,
        hessian: &[Pack<L>],
        offsets: &[Pack<L>],
    ) -> Mask<L> {
        enter!(L, {
            let bounded = Mask::from(self.minorize(hessian, offsets, offsets));
            let flat = buffer(Pack::zero(), self.n);
            let (strict, sound) = self.decompose(offsets, &flat, bounded, None);
            bounded & strict & sound
        })
    }

    /// Sets `below` to the middle of the Hessian, with the radii taken off its diagonal by
    /// `2 |d[i] d[j]| <= d[i]² w[j]/w[i] + d[j]² w[i]/w[j]`. A fixed variable has `d[i] = 0`, so its
    /// row is arbitrary. Returns the lanes in which all is finite.
    #[inline(always)]
    fn minorize(&mut self, hessian: &[Pack<L>], offsets: &[Pack<L>], linear: &[Pack<L>]) -> L {
        enter!(L, {
            let (n, half) = (self.n, Pack::point(L::splat(0.5)));
            let (mut widest, mut finite) = (L::splat(1e-100), L::mask(true));
            for i in 0..n {
                widest = widest.max(offsets[i].magnitude());
                finite = finite & (linear[i].is_bounded() | offsets[i].magnitude().eq(L::zero()));
            }
            for i in 0..n {
                self.weights[i] = offsets[i].magnitude().max(widest * L::splat(1e-12));
                self.excess[i] = L::zero();
            }
            for i in 0..n {
                for j in 0..i {
                    let free = offsets[i].magnitude().min(offsets[j].magnitude()).gt(L::zero());
                    let entry = (hessian[i * n + j] + hessian[j * n + i]).scale(half);
                    let middle = entry.midpoint();
                    let radius = entry.radius(middle) & free;
                    self.below[i * n + j] = middle & free;
                    self.excess[i] = radius.mul_add(self.weights[j], self.excess[i]);
                    self.excess[j] = radius.mul_add(self.weights[i], self.excess[j]);
                }
            }
            for i in 0..n {
                let spread = (self.excess[i] + L::splat(UNDERFLOW)) / self.weights[i]
                    * L::splat(1.0 + rounding(n));
                let diagonal = Pack::down(hessian[i * (n + 1)].lo - spread);
                self.below[i * (n + 1)] =
                    offsets[i].magnitude().gt(L::zero()).select(diagonal, L::splat(1.0));
                finite = finite & self.below[i * (n + 1)].is_finite();
            }
            finite
        })
    }

    /// Sets `factor` and `excess`. Returns the lanes without any excess, and those where all is finite.
    ///
    /// Off the diagonal a computed Cholesky factor has `|B - T Tᵀ| <= γ |T| |T|ᵀ`, whatever pivots
    /// were used (Higham, Accuracy and Stability of Numerical Algorithms, theorem 10.3). By
    /// Cauchy-Schwarz these errors cost at most `n γ` times the squared length of each row of `T`.
    ///
    /// With `room`, a matrix that is not positive definite is lifted evenly, at no more than that loss.
    #[inline(always)]
    fn decompose(
        &mut self,
        offsets: &[Pack<L>],
        linear: &[Pack<L>],
        mask: Mask<L>,
        room: Option<L>,
    ) -> (L, L) {
        let n = self.n;
        let error = n as f64 * rounding(n);
        // First with a margin for those errors, then allowing for a singular matrix, then for any.
        let (mut shift, mut dominant) = (L::splat(-2.0 * (error + rounding(n))), L::zero());
        let mut lift = L::zero();
        if let Some(room) = room
            && (mask & self.eliminate(shift, lift, dominant, offsets, linear).0).any()
        {
            let (mut low, mut high) = (L::splat(1e-4), L::splat(1.0));
            let most = (room * L::splat(4.0 / n as f64)).min(L::splat(1e100)).max(L::zero());
            let needed = self.eliminate(shift, lift, dominant, offsets, linear).0;
            for _ in 0..6 {
                let middle = (low * high).sqrt();
                let failed = self.eliminate(shift, middle * most, dominant, offsets, linear).0;
                (low, high) = (failed.select(middle, low), failed.select(high, middle));
            }
            lift = (high * most) & needed;
        }
        for attempt in 0..3 {
            let (failed, narrowly) = self.eliminate(shift, lift, dominant, offsets, linear);
            if !(mask & failed).any() {
                break;
            }
            let retry = failed & narrowly & L::mask(attempt == 0);
            shift = retry.select(L::splat(8.0 * error), shift);
            dominant = dominant | (failed & !retry);
        }
        let (mut strict, mut finite) = (L::mask(true), L::mask(true));
        for i in 0..n {
            let mut length = L::splat(UNDERFLOW);
            for &entry in &self.factor[i * n..][..=i] {
                length = entry.mul_add(entry, length);
            }
            let excess =
                Pack::up(length * L::splat(1.0 + error + rounding(n)) - self.below[i * (n + 1)]);
            finite = finite & excess.is_finite();
            strict = strict & excess.lt(L::zero());
            self.excess[i] = excess.max(L::zero());
        }
        (strict, finite)
    }

    /// Cholesky's method with each diagonal entry moved by `shift` times its size, and by `lift` over its squared weight. In the lanes of
    /// `dominant`, a pivot is raised until it dominates its column. Returns the other lanes that met
    /// a pivot that is not positive, and those in which none was below zero beyond rounding.
    #[inline(always)]
    fn eliminate(
        &mut self,
        shift: L,
        lift: L,
        dominant: L,
        offsets: &[Pack<L>],
        linear: &[Pack<L>],
    ) -> (L, L) {
        enter!(L, {
            let n = self.n;
            let (mut failed, mut narrowly) = (L::zero(), L::mask(true));
            for j in 0..n {
                let (diagonal, mut column) = (self.below[j * (n + 1)], L::zero());
                for i in j..n {
                    let mut entry = self.below[i * n + j];
                    for k in 0..j {
                        entry = (-self.factor[i * n + k]).mul_add(self.factor[j * n + k], entry);
                    }
                    self.factor[i * n + j] = entry;
                    column = (entry.abs() & L::mask(i > j)).mul_add(self.weights[i], column);
                }
                let pivot = shift.mul_add(diagonal.abs(), self.factor[j * (n + 1)])
                    + lift / (self.weights[j] * self.weights[j]);
                // A variable that enters linearly gets a trace of curvature, for the program's sake.
                let slope = linear[j].magnitude() & offsets[j].magnitude().gt(L::zero());
                let trace = (slope * L::splat(1e-9) / self.weights[j]).max(L::splat(1e-150));
                let lost = !pivot.gt(L::zero()) & !(column.eq(L::zero()) & diagonal.le(L::zero()));
                narrowly = narrowly & (failed | pivot.ge(diagonal.abs() * L::splat(-1e-9)));
                failed = failed | lost;
                let raised = dominant.select(column / self.weights[j], L::zero()).max(trace);
                let root = (dominant | !pivot.gt(L::zero()))
                    .select(pivot.max(raised), pivot.max(L::splat(1e-150)))
                    .sqrt();
                self.factor[j * (n + 1)] = root;
                for i in j + 1..n {
                    self.factor[i * n + j] = self.factor[i * n + j] / root;
                }
            }
            (failed & !dominant, narrowly)
        })
    }
}

/// Encloses the dot product of floats.
#[inline(always)]
fn dot<L: Lanes>(a: &[L], b: &[L]) -> Pack<L> {
    let (mut sum, mut size) = (L::zero(), L::zero());
    for (&a, &b) in a.iter().zip(b) {
        (sum, size) = (a.mul_add(b, sum), a.abs().mul_add(b.abs(), size));
    }
    let error = size.mul_add(L::splat(rounding(a.len())), L::splat(UNDERFLOW));
    Pack::new(sum - error, sum + error).when(size.lt(L::splat(1e300)), Pack::entire())
}
