//! Cuts an unbounded cell down to a ball, where the objective is strongly convex.
//!
//! Write the offset from the centre as `u` in the unbounded variables and `b` in the others. If the
//! Hessian's block for `u` is at least `μ > 0` on the cell, Taylor's form is at least
//! `low - slope |u| + μ |u|² / 2`, where `low` bounds the terms in `b` alone and `slope` those that
//! are linear in `u`. Beyond the larger root of that, every value is above the cutoff. Needs the
//! objective smooth on the cell.

use crate::arithmetic::{Interval, LANES, Lanes, Pack, enter};
use crate::linear::Eigenvalues;
use crate::strategies::boxes::{Batch, Facts, HUGE, Mask};

pub(super) fn by_growth<L: Lanes>(
    facts: &Facts<'_, L>,
    batch: &mut Batch<L>,
    mask: Mask<L>,
) -> u64 {
    let (n, half, mut work) = (batch.sides().len(), Interval::from(0.5), 0);
    for lane in (0..LANES).filter(|&lane| mask.has(lane)) {
        let offset = |i: usize| batch.offsets()[i].lane(lane);
        if (0..n).all(|i| offset(i).magnitude() <= HUGE) {
            continue;
        }
        let (far, near): (Vec<usize>, Vec<usize>) =
            (0..n).partition(|&i| offset(i).magnitude() > HUGE);
        let entry = |i: usize, j: usize| {
            (facts.hessian[i * n + j].lane(lane) + facts.hessian[j * n + i].lane(lane)) * half
        };
        let across = |i: usize| near.iter().map(|&j| entry(i, j) * offset(j)).sum::<Interval>();
        let linear = |i: usize| facts.linear[i].lane(lane);
        let low = facts.constant.lane(lane)
            + near.iter().map(|&i| (linear(i) + across(i) * half) * offset(i)).sum();
        let slope = far.iter().map(|&i| (linear(i) + across(i)).square()).sum::<Interval>().sqrt();
        // A higher diagonal only adds to the form.
        let least = |i: usize, j: usize| if i == j { entry(i, i).lo().into() } else { entry(i, j) };
        let block: Vec<Interval> =
            far.iter().flat_map(|&i| far.iter().map(move |&j| least(i, j))).collect();
        if block.iter().any(|entry| !(entry.magnitude() < HUGE)) {
            continue;
        }
        work += far.len().pow(3) as u64;
        let curvature = Interval::from(Eigenvalues::default().enclose(&block, far.len()).lo());
        let room = (Interval::from(batch.cutoff.lane(lane)) - low).max(Interval::ZERO);
        let radius = ((slope + (slope.square() + curvature * room / half).sqrt()) / curvature).hi();
        if curvature.lo() > 0.0 {
            enter!(L, {
                for &axis in &far {
                    let offset = batch.offsets()[axis]
                        .intersect(Pack::splat(Interval::raw(-radius, radius)));
                    batch.narrow_offset(axis, offset, Mask::from_bits(1 << lane));
                }
            });
        }
    }
    work
}
