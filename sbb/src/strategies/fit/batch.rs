//! Bounds and narrows four cells of a fit, and says where to split them.

use super::dual::{Dual, Level};
use super::projection::Projection;
use super::residuals::{Expansion, Residuals};
use crate::arithmetic::{Lanes, Pack, enter};
use crate::linear::Meter;

pub(super) struct Batch<'a, L> {
    expansion: &'a Expansion,
    residuals: Residuals<L>,
    dual: Dual<L>,
    projection: Projection<L>,
    pub(super) sides: Vec<Pack<L>>,
    /// Holds at the points of each cell whose values are below the cutoff.
    pub(super) bound: L,
    /// Where each cell's linear fit is best.
    pub(super) best: Vec<L>,
    /// By nonlinear variable: what splitting it is worth.
    pub(super) scores: Vec<L>,
}

impl<'a, L: Lanes> Batch<'a, L> {
    pub(super) fn new(expansion: &'a Expansion) -> Self {
        let n = expansion.variables().count();
        Self {
            expansion,
            residuals: Residuals::new(expansion),
            dual: Dual::new(expansion),
            projection: Projection::new(expansion),
            sides: vec![Pack::zero(); n],
            bound: L::zero(),
            best: vec![L::zero(); n],
            scores: vec![L::zero(); expansion.separation.nonlinear.len()],
        }
    }

    /// Raises `bound`, and cuts from `sides` only points with values above `cutoff`.
    pub(super) fn process(&mut self, cutoff: f64, meter: &mut Meter<'_>) {
        enter!(L, {
            let (expansion, rows) = (self.expansion, self.expansion.rows() as f64);
            if !self.residuals.evaluate(expansion, &self.sides, meter) {
                return;
            }
            let budget = (cutoff - expansion.separation.constant).clamp(1e-200, 1e100);
            let (typical, cutoff) = (L::splat((budget / rows).sqrt()), L::splat(cutoff));
            // The models do not depend on the linear variables, so narrowing those is cheap to follow up.
            for round in 0..3 {
                self.dual.prepare(expansion, &self.residuals, &self.sides);
                self.bound = self.dual.natural.max(self.bound);
                let alive = self.bound.lt(cutoff);
                if !alive.any() || meter.stopped() {
                    return;
                }
                let known = (expansion, &self.residuals, &self.dual);
                self.projection.fit(known, (round == 0, typical), alive, meter);
                let level = self.dual.bound(expansion, &self.residuals, &self.projection.y);
                self.bound = level.bound.max(self.bound);
                if !self.bound.lt(cutoff).any() || !self.narrow(level, cutoff, meter) {
                    break;
                }
            }
            self.score(typical);
        });
    }

    /// Returns whether a linear variable of a cell that is still open has shrunk by much.
    fn narrow(&mut self, level: Level<L>, cutoff: L, meter: &mut Meter<'_>) -> bool {
        enter!(L, {
            self.projection.prepare_estimators(cutoff - level.bound, self.bound.lt(cutoff));
            let (linear, mut shrunk) = (self.dual.factors.len() - 1, L::mask(false));
            for (place, axis) in self.expansion.variables().enumerate() {
                let (centre, radius, _) = match place.checked_sub(linear) {
                    Some(index) => self.residuals.variables[index],
                    None => self.dual.factors[place + 1],
                };
                self.best[axis] = radius.mul_add(self.projection.solution[place + 1], centre);
                if !meter.spend(self.residuals.coefficients.len() * 2) {
                    return false;
                }
                self.projection.estimate(&self.dual, place);
                let (models, known) =
                    ((self.expansion, &self.residuals), (&self.projection.y[..], level, cutoff));
                let offset = self.dual.isolate(models, known, &self.projection.w, place + 1);
                let old = self.sides[axis];
                let new = old.intersect(Pack::point(centre) + offset * Pack::point(radius));
                self.bound = new.is_empty().select(cutoff.max(self.bound), self.bound);
                self.sides[axis] = old.when(new.is_empty(), new);
                shrunk = shrunk
                    | (L::mask(place < linear) & new.width().lt(old.width() * L::splat(0.5)));
            }
            (shrunk & self.bound.lt(cutoff)).any()
        })
    }

    /// Adds up what each nonlinear variable takes from the root of the bound: by its higher terms,
    /// by the remainders, and by moving the denominators that were cleared.
    #[inline(always)]
    fn score(&mut self, typical: L) {
        let Self { residuals, dual, scores, .. } = self;
        let (count, scale) = (scores.len(), L::splat(1.0 / (residuals.rows as f64).sqrt()));
        for variable in 0..count {
            scores[variable] = (residuals.taylor.slack[variable] * typical)
                .mul_add(scale, dual.losses[variable] * L::splat(0.2));
        }
        // A residual that is lost altogether is worth no more than a large one.
        let most = typical * L::splat(30.0);
        for (row, &whole) in dual.remainders.iter().enumerate() {
            let weight = scale * (most / (most + whole));
            for (component, (.., factor)) in dual.factors.iter().enumerate() {
                let at = component * residuals.rows + row;
                let size = weight * (factor.magnitude() * residuals.remainders[at]).min(whole);
                for (score, &share) in scores.iter_mut().zip(&residuals.shares[at * count..]) {
                    *score = size.mul_add(share, *score);
                }
            }
        }
    }
}
