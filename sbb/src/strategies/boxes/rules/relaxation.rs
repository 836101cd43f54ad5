//! The bound from a linear relaxation: an affine function below the objective on the cell.
//!
//! It comes from a tangent or secant of each operation, and holds wherever the objective is defined.
//! Multiples of the facets are added. Needs the objective defined at the centre.

use super::Rule;
use crate::arithmetic::{Buffer, Interval, Lanes, Pack, buffer, enter};
use crate::function::tape::{Order, Relaxation, Slopes, Slot};
use crate::strategies::boxes::lagrangian::Lagrangian;
use crate::strategies::boxes::structure::{Ratio, convex};
use crate::strategies::boxes::{Batch, Boxes, Facts, Mask};

pub(super) struct LinearRelaxation<L> {
    ratio: Option<Ratio>,
    relaxation: Relaxation<L>,
    tangents: Slopes<L>,
    lagrangian: Lagrangian<L>,
    linear: Buffer<Pack<L>>,
}

impl<L: Lanes> Rule<L> for LinearRelaxation<L> {
    fn apply(&mut self, facts: &Facts<'_, L>, batch: &mut Batch<L>, mask: Mask<L>) -> u64 {
        self.tangents.prepare(facts.plan.tape(), &facts.at, &facts.at, Order::Value);
        enter!(L, {
            self.lagrangian.start_with_facets(&facts.plan.facets, batch, &facts.at);
            if let Some(Ratio { numerator, denominator, factor, shift }) = self.ratio {
                // Over a positive denominator, being at most the cutoff needs no division, and the
                // difference may well be convex (Dinkelbach).
                let positive = facts.over[denominator as usize].lo.ge(L::zero());
                let level = Pack::splat(shift) - Pack::point(batch.cutoff.finite_or_zero());
                let terms = [(numerator, Pack::splat(factor)), (denominator, level)];
                let (constant, mask) =
                    self.relax(facts, batch, &terms, mask & positive & batch.cutoff.is_finite());
                batch.keep_below(constant, &self.linear, L::zero(), mask);
            }
            let terms = [(facts.row().value, Pack::splat(Interval::ONE))];
            let (constant, mask) = self.relax(facts, batch, &terms, mask);
            batch.bound_by(constant, &self.linear, mask, true);
        });
        8 * facts.plan.costs[0] + std::mem::take(&mut self.lagrangian.work)
    }
}

impl<L: Lanes> LinearRelaxation<L> {
    pub(crate) fn new(plan: &Boxes<'_>) -> Self {
        let n = plan.layout.variables;
        Self {
            ratio: Ratio::of(plan.tape()),
            relaxation: Relaxation::new(convex::find(plan)),
            tangents: Slopes::new(),
            lagrangian: Lagrangian::new(n),
            linear: buffer(Pack::zero(), n),
        }
    }

    /// The relaxation of `terms` with the facets added: its constant, and the lanes where it serves.
    fn relax(
        &mut self,
        facts: &Facts<'_, L>,
        batch: &Batch<L>,
        terms: &[(Slot, Pack<L>)],
        mask: Mask<L>,
    ) -> (Pack<L>, Mask<L>) {
        let Self { relaxation, tangents, lagrangian, linear, .. } = self;
        let constant =
            relaxation.relax(facts.plan.tape(), [&facts.over, &facts.at], tangents, terms, linear);
        lagrangian.improve(constant, linear, batch.offsets(), mask)
    }
}
