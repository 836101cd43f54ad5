//! Local search with integer variables: a dive that rounds them a few at a time.

use super::Explorer;
use super::descent::Metric;
use crate::arithmetic::Interval;
use crate::problem::domain::Region;
use crate::search::Context;

/// The most searches of one dive.
const DEPTH: usize = 24;

/// The integer variables that are not whole at `x`, each with its distance from a whole number.
pub(super) fn fractional(region: &Region, x: &[f64]) -> impl Iterator<Item = (usize, f64)> {
    let integers = (0..x.len()).filter(|&i| region.integer[i]);
    integers.map(|i| (i, (x[i] - x[i].round()).abs())).filter(|&(_, distance)| distance > 1e-7)
}

/// The point and the sides with each integer variable fixed at the nearest whole number.
pub(super) fn fixed(region: &Region, x: &[f64], sides: &[Interval]) -> (Vec<f64>, Vec<Interval>) {
    let (mut x, mut sides) = (x.to_vec(), sides.to_vec());
    for i in (0..x.len()).filter(|&i| region.integer[i]) {
        x[i] = whole_within(x[i].round(), sides[i]);
        sides[i] = x[i].into();
    }
    (x, sides)
}

fn whole_within(whole: f64, side: Interval) -> f64 {
    whole.max(side.lo().max(f64::MIN).ceil()).min(side.hi().min(f64::MAX).floor()) + 0.0
}

impl Explorer<'_> {
    /// Searches with the integers relaxed, fixes some, and so on until all are whole. Where that
    /// makes the rest infeasible, it rounds one of them the other way.
    pub(super) fn dive(
        &mut self,
        metric: Metric,
        start: &[f64],
        sides: &[Interval],
        context: &mut Context<'_>,
    ) {
        let region = &self.problem.region;
        let relaxed = self.search(metric, start, sides, context);
        if !region.integer.contains(&true) {
            return;
        }
        let (mut sides, best) = (sides.to_vec(), context.incumbent.value());
        let Some(mut reached) = relaxed.filter(|reached| reached.feasible) else {
            let (x, sides) = fixed(region, start, &sides);
            self.search(metric, &x, &sides, context);
            return;
        };
        for depth in 0..DEPTH {
            let mut open: Vec<(usize, f64)> = fractional(region, &reached.point).collect();
            if open.is_empty() || !(reached.value < best) || context.expired() {
                return;
            }
            // Chance makes each dive go another way.
            open.iter_mut().for_each(|(_, distance)| *distance *= 0.1 + self.starts.uniform());
            open.sort_by(|a, b| a.1.total_cmp(&b.1));
            let (x, count) = (&reached.point, open.len().div_ceil(DEPTH - depth));
            for &(i, _) in &open[1..count] {
                sides[i] = whole_within(x[i].round(), sides[i]).into();
            }
            let (i, side) = (open[0].0, sides[open[0].0]);
            let first = (x[i] + 0.25 + 0.5 * self.starts.uniform()).floor();
            let mut next = None;
            for whole in [first, first + (x[i] - first).signum()] {
                sides[i] = whole_within(whole, side).into();
                next = self.search(metric, x, &sides, context);
                next = next.filter(|next| next.feasible && next.value < best);
                if next.is_some() {
                    break;
                }
            }
            let Some(next) = next else { return };
            reached = next;
        }
    }
}
