//! Where to cut a cell.

use super::Boxes;
use super::batch::Batch;
use super::cell::{self, Cut, Layout, Tray};
use super::expansion::Expansion;
use super::rules::lagrangian::Lagrangian;
use crate::accelerators::Accelerator;
use crate::arithmetic::{Interval, LANES, Lanes, Pack, enter};

pub(super) struct Splitter<L> {
    scores: Vec<L>,
    smears: Vec<L>,
}

impl<L: Lanes> Splitter<L> {
    pub(super) fn new(n: usize) -> Self {
        Self { scores: vec![L::zero(); n], smears: vec![L::zero(); n] }
    }

    /// Sets each cell's cut. Rule C scores a side by its width times the size of the slope in
    /// `objective.linear`. The cells in `blurred` are as sharp as rounding allows.
    pub(super) fn choose(
        &mut self,
        plan: &Boxes<'_>,
        batch: &mut Batch<L>,
        objective: &Expansion<'_, L>,
        lagrangian: &Lagrangian<L>,
        continuous: L,
        blurred: L,
    ) {
        enter!(L, {
            let odd = L::from_array(batch.cuts.map(|cut| f64::from(cut.depth & 1))).gt(L::zero());
            self.scores.fill(L::zero());
            if plan.tools.contains(Accelerator::RuleC) {
                // Across a jump the gradient tells only half the story.
                self.add_smears(plan, batch, &objective.linear, continuous | !odd, odd);
                for (slopes, used, _) in lagrangian.nonlinear_slopes() {
                    self.add_smears(plan, batch, slopes, used, odd);
                }
            }
            // A constraint that is not continuous has no slopes to speak for it.
            let guided = batch.unconstrained() | !odd | L::mask(plan.smooth);
            let (mut best, mut second, mut axes) =
                (-L::splat(1.0), -L::splat(1.0), [L::splat(Cut::NEVER.into()); 2]);
            for (axis, side) in batch.sides.iter().enumerate() {
                let middle = side.midpoint();
                let splits = side.lo.lt(middle)
                    & middle.lt(side.hi)
                    & !blurred
                    & L::mask(plan.matters[axis]);
                let width = if plan.tools.contains(Accelerator::RuleC) {
                    relative_width(plan, axis, *side) * L::splat(1e-9)
                } else {
                    side.width()
                };
                let score = splits.select(width + (guided & self.scores[axis]), -L::splat(1.0));
                let (first, next, axis) = (score.gt(best), score.gt(second), L::splat(axis as f64));
                // The best side, once halved, may still beat the second.
                second = first.select(best.max(score * L::splat(0.5)), next.select(score, second));
                axes[1] = first.select(
                    best.gt(score * L::splat(0.5)).select(axes[0], axis),
                    next.select(axis, axes[1]),
                );
                (best, axes[0]) = (first.select(score, best), first.select(axis, axes[0]));
            }
            for lane in 0..LANES {
                batch.cuts[lane].axes = [axes[0].lane(lane) as u32, axes[1].lane(lane) as u32];
            }
        });
    }

    /// Adds each side's share of the variation of one function. Unbounded slopes win on `odd`
    /// levels only, as splitting may never bound them.
    #[inline(always)]
    fn add_smears(
        &mut self,
        plan: &Boxes<'_>,
        batch: &Batch<L>,
        slopes: &[Pack<L>],
        mask: L,
        odd: L,
    ) {
        enter!(L, {
            let (mut total, mut unbounded) = (L::splat(f64::MIN_POSITIVE), L::zero());
            for (axis, side) in batch.sides.iter().enumerate() {
                let smear = (slopes[axis].magnitude() * side.width()) & side.width().gt(L::zero());
                let tame = smear.lt(L::splat(1e300));
                self.smears[axis] = tame.select(smear, L::infinity());
                (total, unbounded) = (total + (smear & tame), unbounded | !tame);
            }
            let wild = unbounded & (odd | total.lt(L::splat(plan.tolerance)));
            for (axis, &side) in batch.sides.iter().enumerate() {
                let tame = self.smears[axis].is_finite();
                let share = wild.select(
                    !tame & relative_width(plan, axis, side),
                    tame & (self.smears[axis] / total),
                );
                self.scores[axis] = self.scores[axis] + (mask & share);
            }
        })
    }
}

#[inline(always)]
fn relative_width<L: Lanes>(plan: &Boxes<'_>, axis: usize, side: Pack<L>) -> L {
    (side.width() * L::splat(plan.inverse_widths[axis])).min(L::splat(1.0))
}

/// Cuts the cells from `first` on in two across `axis`, where it can be split.
pub(super) fn bisect(tray: &mut Tray, layout: Layout, first: usize, axis: usize) {
    for index in first..tray.len() {
        let side = cell::side(tray.cell(index), axis);
        let middle = side.midpoint();
        let cut = layout.cut(tray.cell(index));
        layout.set_cut(tray.cell_mut(index), Cut { depth: cut.depth.wrapping_add(1), ..cut });
        if side.lo() < middle && middle < side.hi() {
            tray.repeat(index);
            cell::set_side(tray.cell_mut(index), axis, Interval::raw(side.lo(), middle));
            cell::set_side(tray.cell_mut(tray.len() - 1), axis, Interval::raw(middle, side.hi()));
        }
    }
}
