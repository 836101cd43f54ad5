//! Where to cut a cell.

use super::axis::SLICE;
use super::cell::{self, CellBuffer, Cut};
use super::{Batch, Boxes, Facts, Mask, affine};
use crate::arithmetic::{Buffer, Lanes, Pack, buffer, enter};
use crate::search::accelerators::Accelerator;

pub(super) struct Splitter<L> {
    scores: Buffer<L>,
    smears: Buffer<L>,
    /// By variable: a factor on its score.
    priorities: Buffer<L>,
}

impl<L: Lanes> Splitter<L> {
    pub(super) fn new(n: usize) -> Self {
        Self {
            scores: buffer(L::zero(), n),
            smears: buffer(L::zero(), n),
            priorities: buffer(L::splat(1.0), n),
        }
    }

    /// Sets each cell's cut. Rule C scores a side by its width times the size of the slope in the
    /// mean value form of `facts`.
    pub(super) fn choose(&mut self, facts: &Facts<'_, L>, batch: &mut Batch<L>, incumbent: f64) {
        enter!(L, {
            let (plan, continuous) = (facts.plan, facts.connected());
            let finished = as_sharp_as_rounding_allows(facts, batch, incumbent);
            let rule_c = plan.uses(Accelerator::RuleC);
            let odd = Mask::from(
                L::from_array(batch.cuts.map(|cut| f64::from(cut.depth & 1))).gt(L::zero()),
            );
            if let Some(squares) = &plan.squares {
                // The least-squares bound is exact in the variables that enter linearly.
                let solved = batch.unconstrained() & (continuous | Mask::splat(squares.only_poles));
                for (priority, &affine) in self.priorities.iter_mut().zip(&squares.affine) {
                    *priority =
                        (solved & Mask::splat(affine)).select(L::splat(1e-9), L::splat(1.0));
                }
            }
            self.scores.fill(L::zero());
            if rule_c {
                self.add_smears(plan, batch, &facts.linear, Mask::splat(true), odd);
                for (slopes, used) in facts.lagrangian.nonlinear_slopes() {
                    self.add_smears(plan, batch, slopes, used, odd);
                }
            }
            // Slopes say nothing of a jump or an edge of definition, so there width has every other turn.
            let guided = !odd | (continuous & (batch.unconstrained() | Mask::splat(plan.smooth)));
            let (mut best, mut second, mut axes) =
                (-L::splat(1.0), -L::splat(1.0), [L::splat(Cut::NEVER.into()); 2]);
            for (axis, side) in batch.sides().iter().enumerate() {
                let middle = side.midpoint();
                let splits = !finished
                    & Mask::splat(plan.axes[axis].matters)
                    & side.lo.lt(middle)
                    & middle.lt(side.hi);
                let width = if rule_c {
                    relative_width(plan, axis, *side) * L::splat(1e-9)
                } else {
                    side.width()
                };
                let score = splits.select(
                    width.mul_add(self.priorities[axis], guided.keep(self.scores[axis])),
                    -L::splat(1.0),
                );
                let (first, next, axis) = (score.gt(best), score.gt(second), L::splat(axis as f64));
                // The best side, once halved, may still beat the second.
                second = first.select(best.max(score * L::splat(0.5)), next.select(score, second));
                axes[1] = first.select(
                    best.gt(score * L::splat(0.5)).select(axes[0], axis),
                    next.select(axis, axes[1]),
                );
                (best, axes[0]) = (first.select(score, best), first.select(axis, axes[0]));
            }
            let steep =
                !facts.smooth() & continuous & best.ge(L::zero()) & Mask::splat(plan.adaptive);
            let slice = if steep.any() {
                slice_off(plan, batch, &facts.gradient, steep, &mut axes)
            } else {
                L::zero()
            };
            for (lane, cut) in batch.cuts.iter_mut().enumerate() {
                cut.axes = [axes[0].lane(lane) as u32, axes[1].lane(lane) as u32];
                cut.slice = slice.lane(lane) as u8;
            }
        });
    }

    /// Adds each side's share of the variation of one function. Unbounded slopes win on `odd`
    /// levels only, as splitting may never bound them.
    fn add_smears(
        &mut self,
        plan: &Boxes<'_>,
        batch: &Batch<L>,
        slopes: &[Pack<L>],
        mask: Mask<L>,
        odd: Mask<L>,
    ) {
        enter!(L, {
            let (mut total, mut unbounded) = (L::splat(f64::MIN_POSITIVE), L::zero());
            for (axis, side) in batch.sides().iter().enumerate() {
                let smear = (slopes[axis].magnitude() * side.width()) & side.width().gt(L::zero());
                let tame = smear.lt(L::splat(1e300));
                self.smears[axis] = tame.select(smear * self.priorities[axis], L::infinity());
                (total, unbounded) = (total + (self.smears[axis] & tame), unbounded | !tame);
            }
            let wild = (odd | total.lt(L::splat(plan.settings.tolerance))) & unbounded;
            for (axis, &side) in batch.sides().iter().enumerate() {
                let (tame, priority) = (self.smears[axis].is_finite(), self.priorities[axis]);
                let share = wild.select(
                    !tame & relative_width(plan, axis, side),
                    tame & (self.smears[axis] / total),
                );
                self.scores[axis] = self.scores[axis]
                    + mask.keep(share * unbounded.select(priority, L::splat(1.0)));
            }
        });
    }
}

/// The lanes whose form is all rounding error, and whose bound is that close to the incumbent.
#[inline(always)]
fn as_sharp_as_rounding_allows<L: Lanes>(
    facts: &Facts<'_, L>,
    batch: &Batch<L>,
    incumbent: f64,
) -> Mask<L> {
    let (noise, gap) = (facts.constant.width(), L::splat(incumbent) - batch.values().lo);
    let close =
        facts.connected() & !facts.unlikely & noise.is_finite() & gap.le(noise * L::splat(4.0));
    if !close.any() {
        return close;
    }
    close
        & (facts.constant.lo - affine::range(facts.constant, &facts.linear, batch.offsets()).lo)
            .le(noise)
}

/// Puts a side that is steep at the border first among `axes`. Returns [`Cut::slice`].
#[inline(always)]
fn slice_off<L: Lanes>(
    plan: &Boxes<'_>,
    batch: &Batch<L>,
    gradient: &[Pack<L>],
    mask: Mask<L>,
    axes: &mut [L; 2],
) -> L {
    let mut slice = L::zero();
    for (axis, &side) in batch.sides().iter().enumerate() {
        let border = Pack::<L>::splat(plan.axes[axis].hull);
        let thick = relative_width(plan, axis, side).gt(L::splat(2.0 * SLICE))
            & side.width().gt(side.magnitude() * L::splat(1e-6));
        let steep =
            mask & Mask::splat(!plan.axes[axis].integer) & thick & !gradient[axis].is_bounded();
        let (low, high) = (steep & side.lo.le(border.lo), steep & side.hi.ge(border.hi));
        *axes = [
            (low | high).select(L::splat(axis as f64), axes[0]),
            (low | high).select(L::splat(Cut::WHOLE.into()), axes[1]),
        ];
        slice = low.select(L::splat(1.0), high.select(L::splat(2.0), slice));
    }
    slice
}

#[inline(always)]
fn relative_width<L: Lanes>(plan: &Boxes<'_>, axis: usize, side: Pack<L>) -> L {
    let (own, one) = (&plan.axes[axis], L::splat(1.0));
    let width = (side.width() * L::splat(own.inverse_width)).min(one);
    if !own.unbounded {
        return width;
    }
    // Unbounded sides take turns: the one that has been followed less far goes first.
    let digits = side
        .abs()
        .lo
        .max(one)
        .shift_right_52()
        .to_array()
        .map(|bits| bits.to_bits() as f64 - 1022.0);
    side.is_bounded().select(width, one + one / L::from_array(digits))
}

/// Replaces the last cell of `buffer` by its parts: two, or with `multisect` up to four.
pub(super) fn split(plan: &Boxes<'_>, buffer: &mut CellBuffer, multisect: bool) {
    let (layout, first) = (plan.layout, buffer.len() - 1);
    let cut = layout.cut(buffer.cell(first));
    layout.set_cut(buffer.cell_mut(first), Cut { depth: cut.depth.wrapping_add(1), ..cut });
    for &axis in cut.axes[..1 + usize::from(multisect)].iter().filter(|&&axis| axis < Cut::NEVER) {
        for index in first..buffer.len() {
            let side = cell::side(buffer.cell(index), axis as usize);
            if let Some([lower, upper]) = plan.axes[axis as usize].split(side, cut.slice) {
                buffer.repeat(index);
                cell::set_side(buffer.cell_mut(index), axis as usize, lower);
                cell::set_side(buffer.cell_mut(buffer.len() - 1), axis as usize, upper);
            }
        }
    }
}
