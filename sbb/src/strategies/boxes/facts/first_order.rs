//! The gradient, the centre with its chance to become the incumbent, and the mean value form.

use super::{Facts, read_gradient};
use crate::arithmetic::{LANES, Lanes, Pack, enter};
use crate::function::tape::Order;
use crate::search::Incumbent;
use crate::search::accelerators::Accelerator;
use crate::strategies::boxes::{Batch, Mask, batch};

impl<L: Lanes> Facts<'_, L> {
    #[inline(always)]
    pub(super) fn first_order(&mut self, batch: &mut Batch<L>) {
        let (tape, reverse) = (self.plan.tape(), self.uses(Accelerator::ReverseMode));
        self.work += 2 * self.plan.costs[0] + self.plan.costs[1] + 10 * tape.variables as u64;
        self.enclose_around(batch, if reverse { Order::Gradient } else { Order::Value });
        if reverse {
            read_gradient(self.row(), &self.over, &mut self.gradient);
        } else if batch.alive().any() {
            self.slopes.prepare(tape, &self.over, &self.over, Order::Value);
            for variable in 0..tape.variables {
                if self.plan.expired() {
                    self.gradient[variable] = Pack::entire();
                    continue;
                }
                self.slopes.push_forward(tape, variable);
                self.gradient[variable] = self.slopes.slope(self.row().value);
            }
        }
    }

    /// Chooses the centre and the multipliers.
    pub(super) fn mean_value_form(&mut self, batch: &mut Batch<L>, incumbent: &Incumbent<'_>) {
        enter!(L, {
            let corner = self.uses(Accelerator::CornerCenters);
            let lowest = self.uses(Accelerator::Bicentered) && self.plan.layout.flags() == 0;
            for axis in 0..self.gradient.len() {
                let slope = self.inside().choose(self.gradient[axis], Pack::zero());
                let (side, own) = (batch.sides()[axis], &self.plan.axes[axis]);
                let middle = own.middles(side);
                let mut centre = centre(side, middle, slope, corner, lowest);
                if own.unbounded {
                    centre = side.width().lt(L::splat(1e6)).select(centre, middle);
                }
                if own.integer {
                    centre = batch::floor(centre + L::splat(0.5)).max(side.lo).min(side.hi);
                }
                self.at[axis] = batch.set_centre(axis, centre);
            }
            let feasible = self.lagrangian.start_with_facets(&self.plan.facets, batch, &self.at)
                & self.constraints.linearize(&self.at, Order::Value, &mut self.lagrangian);
            self.unlikely = Mask::splat(false);
            if !self.lagrangian.is_empty() && self.uses(Accelerator::Lagrangian) {
                for (axis, cost) in self.cost.iter_mut().enumerate() {
                    *cost = secant(self.gradient[axis], batch.offsets()[axis]);
                }
                self.unlikely = self.lagrangian.choose(&self.cost, batch.offsets(), batch.alive());
            }
            self.plan.tape().forward_lanes(&mut self.at, Order::Value, Order::Value);
            let value = self.value();
            let better = feasible
                & self.defined_at_centre()
                & batch.alive()
                & value.hi.lt(L::splat(incumbent.value()));
            for lane in 0..LANES {
                if better.has(lane) {
                    incumbent
                        .offer(value.hi.lane(lane), batch.centre().iter().map(|x| x.lane(lane)));
                }
            }
            (batch.cutoff, batch.tie) = (L::splat(incumbent.cutoff()), value.hi);
            self.linear.copy_from_slice(&self.gradient);
            self.constant = self.lagrangian.fold(value, &mut self.linear);
        });
    }

    /// After [`Reads::Form`](super::Reads::Form): suggests the centres, by an estimate that allows for infeasibility.
    #[inline(always)]
    pub(crate) fn suggest_centre(&self, batch: &mut Batch<L>) {
        let (value, estimated) = (self.value(), self.connected() & !self.unlikely);
        let estimate = estimated.select(self.constant.lo.max(value.lo), value.lo);
        batch.suggest(
            estimate,
            &self.at[..self.gradient.len()],
            batch.alive() & value.is_bounded(),
        );
    }
}

/// A member of `side`, for a form with this `slope`: the `corner` that the gradient mostly points
/// away from, Baumann's centre, which makes the `lowest` end of the form highest, or the middle.
#[inline(always)]
fn centre<L: Lanes>(side: Pack<L>, middle: L, slope: Pack<L>, corner: bool, lowest: bool) -> L {
    let (fall, rise) = ((-slope.lo).max(L::zero()), slope.hi.max(L::zero()));
    let mut centre = middle;
    if corner {
        centre = rise.le(fall).select(side.hi, side.lo);
    } else if lowest {
        let share = fall / (fall + rise);
        let point = share.mul_add(side.hi, (L::splat(1.0) - share) * side.lo);
        centre = point.is_finite().select(point.max(side.lo).min(side.hi), centre);
    }
    // With a slope unbounded on one side, only one end gives a finite bound.
    let (falls, rises) = (fall.is_finite(), rise.is_finite());
    (falls & !rises).select(side.lo, (rises & !falls).select(side.hi, centre))
}

/// The slope of the highest line below `slope * offset`, or zero. It only suggests.
#[inline(always)]
fn secant<L: Lanes>(slope: Pack<L>, offset: Pack<L>) -> L {
    let right = offset.hi.gt(L::zero()) & (slope.lo * offset.hi);
    let left = offset.lo.lt(L::zero()) & (slope.hi * offset.lo);
    ((right - left) / offset.width()).finite_or_zero()
}
