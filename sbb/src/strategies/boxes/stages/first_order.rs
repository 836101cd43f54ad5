//! The stage that every cell passes: first derivatives, the incumbent at the centre, and the cut.

use super::Stages;
use crate::arithmetic::{LANES, Lanes, Pack, enter};
use crate::function::tape::Order;
use crate::search::accelerators::Accelerator as Tool;
use crate::search::{Fate, Incumbent};
use crate::strategies::boxes::facets;
use crate::strategies::boxes::rules::centered::{self, Centre};
use crate::strategies::boxes::rules::monotonicity::Regular;

impl<L: Lanes> Stages<'_, L> {
    /// The rules that need first derivatives, the incumbent at the centres, and the choice of cuts.
    pub(in crate::strategies::boxes) fn first_order(&mut self, incumbent: &Incumbent<'_>) {
        enter!(L, {
            let n = self.plan.layout.variables;
            self.work += 2 * self.plan.costs[0] + self.plan.costs[1] + 10 * n as u64;
            let narrow = self.uses(Tool::Propagation);
            facets::cut(&self.plan.facets, &mut self.batch, narrow, &mut self.objective.terms);
            let reverse = self.uses(Tool::ReverseMode);
            self.enclose(if reverse { Order::Gradient } else { Order::Value });
            if !self.batch.alive.any() {
                return;
            }
            if reverse {
                self.objective.read_gradient()
            } else {
                self.objective.sweep_gradient()
            }
            let (continuous, smooth) = (self.objective.continuous(), self.objective.smooth());
            let inside = continuous | L::mask(self.plan.open);
            if self.uses(Tool::Monotonicity) {
                self.first_order_conditions(Regular { inside, continuous, smooth }, true);
                if !self.batch.alive.any() {
                    return;
                }
            }
            let (feasible, unlikely) = self.choose_centre(inside);
            let value = self.objective.evaluate_centre(Order::Value);
            self.offer_centres(incumbent, value, feasible);
            let continuous = continuous | (inside & self.objective.defined_at_centre());
            self.batch.rule = Fate::Bound;
            if self.uses(Tool::Slopes) {
                self.work += 4 * self.plan.costs[0];
                self.objective.read_slope();
                self.centered_form(value, self.objective.continuous() & !unlikely, true);
            }
            self.objective.linear.copy_from_slice(&self.objective.gradient);
            let (constant, form) =
                self.centered_form(value, continuous & !unlikely, self.uses(Tool::MeanValue));
            self.note_promise(constant.lo.max(value.lo), continuous & !unlikely, value);
            let noise = constant.width();
            let blurred = continuous
                & !unlikely
                & noise.is_finite()
                & (constant.lo - form.lo).le(noise)
                & (L::splat(incumbent.value()) - self.batch.values.lo).le(noise * L::splat(4.0));
            self.batch.tie = value.hi;
            self.splitter.choose(
                self.plan,
                &mut self.batch,
                &self.objective,
                &self.lagrangian,
                continuous,
                blurred,
            );
        });
    }

    /// Sets the centre and the multipliers, and drops the cells that those prove infeasible. Returns
    /// the lanes whose centre is feasible, and those whose multipliers do not serve the objective.
    fn choose_centre(&mut self, continuous: L) -> (L, L) {
        enter!(L, {
            let kind = if self.uses(Tool::CornerCenters) {
                Centre::Corner
            } else if self.uses(Tool::Bicentered) && self.plan.layout.flags() == 0 {
                Centre::Lowest
            } else {
                Centre::Middle
            };
            let Self { objective, batch, lagrangian, .. } = self;
            for axis in 0..batch.sides.len() {
                let slope = objective.gradient[axis].when(continuous, Pack::zero());
                objective.centre[axis] = centered::centre(kind, batch.sides[axis], slope);
            }
            objective.recentre(batch);
            lagrangian.clear();
            let feasible = lagrangian.add_facets(
                &self.plan.facets,
                batch,
                &objective.at,
                &mut objective.terms,
            ) & self.constraints.linearize(&objective.at, Order::Value, lagrangian);
            if lagrangian.is_empty() || !self.plan.tools.contains(Tool::Lagrangian) {
                return (feasible, L::zero());
            }
            for axis in 0..batch.sides.len() {
                self.scratch[axis] =
                    centered::secant(objective.gradient[axis], objective.offsets[axis]);
            }
            let unlikely = lagrangian.choose(&self.scratch, &objective.offsets, batch.alive);
            if unlikely.any() {
                objective.linear.fill(Pack::zero());
                let mut form = lagrangian.fold(Pack::zero(), &mut objective.linear);
                for (&slope, &offset) in objective.linear.iter().zip(&objective.offsets) {
                    form = form + slope * offset;
                }
                batch.rule = Fate::Infeasible;
                batch.discard(form.lo.gt(L::zero()));
            }
            (feasible, unlikely)
        })
    }

    /// Adds the multipliers to the form `value + linear · offsets` and, if `bound`, applies it.
    /// Returns its constant and its range.
    #[inline(always)]
    fn centered_form(&mut self, value: Pack<L>, mask: L, bound: bool) -> (Pack<L>, Pack<L>) {
        let constant = self.lagrangian.fold(value, &mut self.objective.linear);
        let (mask, prune) = (mask & L::mask(bound), self.uses(Tool::CenteredPruning));
        let form = self.objective.apply_form(&mut self.batch, constant, mask, prune);
        if self.lagrangian.is_empty() {
            self.batch.values.hi =
                mask.select(form.hi.min(self.batch.values.hi), self.batch.values.hi);
        }
        (constant, form)
    }

    #[inline(always)]
    fn offer_centres(&mut self, incumbent: &Incumbent<'_>, value: Pack<L>, feasible: L) {
        let defined = self.objective.defined_at_centre();
        let better =
            feasible & defined & self.batch.alive & value.hi.lt(L::splat(incumbent.value()));
        for lane in 0..LANES {
            if better.has(lane) {
                incumbent
                    .offer(value.hi.lane(lane), self.objective.centre.iter().map(|x| x.lane(lane)));
            }
        }
        self.batch.cutoff = L::splat(incumbent.cutoff());
    }

    #[inline(always)]
    fn note_promise(&mut self, estimate: L, estimated: L, value: Pack<L>) {
        let estimate = estimated.select(estimate, value.lo);
        let better = self.batch.alive & value.is_bounded();
        for lane in 0..LANES {
            if better.has(lane) && estimate.lane(lane) < self.promise.0 {
                self.promise.0 = estimate.lane(lane);
                for (x, centre) in self.promise.1.iter_mut().zip(&self.objective.centre) {
                    *x = centre.lane(lane);
                }
            }
        }
    }
}
