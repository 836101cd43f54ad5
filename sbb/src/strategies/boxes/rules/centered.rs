//! Centered forms: `f(x)` lies in `f(c) + s · (x - c)`, with `s` a gradient or slope over the cell.
//!
//! That is the mean value theorem, for any centre `c` in the cell. It needs the objective
//! continuous on the cell, and the second-order form needs it smooth.

use super::Rule;
use crate::arithmetic::{Lanes, Pack, buffer, enter};
use crate::function::tape::{Order, Slopes};
use crate::search::accelerators::Accelerator;
use crate::strategies::boxes::{Batch, Boxes, Facts, Mask, affine};

/// Bounds by a form of the Lagrangian, in the lanes whose multipliers serve the objective.
#[inline(always)]
fn bound_by<L: Lanes>(
    constant: Pack<L>,
    linear: &[Pack<L>],
    facts: &Facts<'_, L>,
    batch: &mut Batch<L>,
    mask: Mask<L>,
) {
    let (mask, prune) = (mask & !facts.unlikely, facts.plan.uses(Accelerator::CenteredPruning));
    let form = batch.bound_by(constant, linear, mask, prune);
    if facts.lagrangian.is_empty() {
        batch.bound_above(form.hi, mask);
    }
}

pub(super) fn mean_value_form<L: Lanes>(
    facts: &Facts<'_, L>,
    batch: &mut Batch<L>,
    mask: Mask<L>,
) -> u64 {
    enter!(L, { bound_by(facts.constant, &facts.linear, facts, batch, mask & facts.connected()) });
    0
}

pub(super) fn slope_form<L: Lanes>(plan: &Boxes<'_>) -> impl Rule<L> + use<L> {
    let (mut slopes, mut linear) = (Slopes::new(), buffer(Pack::zero(), plan.layout.variables));
    move |facts: &Facts<'_, L>, batch: &mut Batch<L>, mask: Mask<L>| {
        let linear = &mut linear[..];
        slopes.prepare(facts.plan.tape(), &facts.over, &facts.at, Order::Value);
        slopes.pull_back(facts.plan.tape(), facts.row().value, linear);
        enter!(L, {
            bound_by(facts.lagrangian.fold(facts.value(), linear), linear, facts, batch, mask)
        });
        4 * facts.plan.costs[0]
    }
}

/// The form of the constraints alone: above zero, it proves a cell infeasible, as in Farkas' lemma.
pub(super) fn farkas<L: Lanes>(plan: &Boxes<'_>) -> impl Rule<L> + use<L> {
    let mut linear = buffer(Pack::zero(), plan.layout.variables);
    move |facts: &Facts<'_, L>, batch: &mut Batch<L>, mask: Mask<L>| {
        enter!(L, {
            if (mask & facts.unlikely).any() {
                linear.fill(Pack::zero());
                let constant = facts.lagrangian.fold(Pack::zero(), &mut linear);
                batch.discard(affine::range(constant, &linear, batch.offsets()).lo.gt(L::zero()));
            }
        });
        0
    }
}

/// `constant + (linear + hessian · offsets / 2) · offsets`. The half is right for slopes of the
/// gradient too, as they are averaged along the way from `c`.
pub(super) fn second_order_form<L: Lanes>(
    facts: &Facts<'_, L>,
    batch: &mut Batch<L>,
    mask: Mask<L>,
) -> u64 {
    enter!(L, {
        let (offsets, hessian) = (batch.offsets(), &facts.hessian);
        let (n, half, mut form) = (offsets.len(), Pack::point(L::splat(0.5)), facts.constant);
        for (i, &offset) in offsets.iter().enumerate() {
            let mut across = Pack::zero();
            for j in 0..i {
                across = across + (hessian[i * n + j] + hessian[j * n + i]) * offsets[j];
            }
            let bend = hessian[i * n + i] * offset.square();
            form = form + (facts.linear[i] + across.scale(half)) * offset + bend.scale(half);
        }
        batch.bound(form.lo, mask);
    });
    0
}
