//! Bounds a sum by its parts that each depend on one quantity.
//!
//! The terms that are functions of the same variable or subexpression are taken together, and bounded
//! from a [table](crate::strategies::boxes::forms::table), almost exactly. The sum of the parts' minima
//! is a bound, and a part can exceed its minimum only by what that leaves below the cutoff, which
//! narrows its quantity. Facets and linear constraints are dualized: their multiples, which are not
//! positive at a feasible point, tilt the tables of the variables. It needs nothing of the cell.

use super::Rule;
use super::propagation::{Sweeps, backward};
use crate::arithmetic::rounding::{add_up, sub_up};
use crate::arithmetic::{Interval, LANES, Lanes, Pack, enter};
use crate::function::tape::{Order, Slot};
use crate::strategies::boxes::dual::Dual;
use crate::strategies::boxes::forms::table::{self, Piece};
use crate::strategies::boxes::structure::{self, Parts};
use crate::strategies::boxes::{Batch, Boxes, Facts, MOST_DENSE, Mask};

pub(super) struct Separable<L> {
    /// By part; made at the first use.
    tables: Vec<Vec<Piece>>,
    sweeps: Sweeps<L>,
    dual: Dual,
}

impl<L: Lanes> Separable<L> {
    pub(super) fn new(plan: &Boxes<'_>) -> Self {
        Self {
            tables: Vec::new(),
            sweeps: Sweeps::new(plan.tape(), Order::Value),
            dual: Dual::default(),
        }
    }

    fn tabulate(&mut self, plan: &Boxes<'_>, parts: &Parts, cutoff: f64) {
        let ranges = structure::evaluate(plan.tape(), plan.problem.region.hull.iter().copied());
        let accuracy =
            plan.settings.gap(cutoff.clamp(-1e100, 1e100)).min(plan.settings.tolerance.max(1e-9))
                / (4 * parts.parts.len()) as f64;
        let height =
            Some(cutoff - plan.floor).filter(|gap| gap.is_finite()).unwrap_or(1.0 + cutoff.abs());
        for (source, tape) in &parts.parts[self.tables.len()..] {
            if plan.settings.expired() {
                return;
            }
            self.tables.push(table::pieces::<L>(
                tape,
                ranges[*source as usize],
                accuracy,
                4.0 * height,
            ));
        }
    }

    /// Returns a bound on the cell in a lane, and narrows `ranges`, those of the parts' quantities.
    /// Gives the variables that are worth splitting their `scores`.
    fn bound(
        &mut self,
        plan: &Boxes<'_>,
        parts: &Parts,
        lane: usize,
        cutoff: f64,
        ranges: &mut [Interval],
        scores: &mut [f64],
    ) -> f64 {
        let (over, n) =
            (|slot: Slot| self.sweeps.slots[slot as usize].lane(lane), plan.layout.variables);
        let within = |index: usize, range: Interval| {
            let table = &self.tables[index];
            let pieces = &table[table.partition_point(|piece| piece.side.hi() < range.lo())..];
            let pieces = &pieces[..pieces.partition_point(|piece| piece.side.lo() <= range.hi())];
            pieces.iter().map(move |piece| (piece, piece.side.intersect(range)))
        };
        let mut bound =
            parts.constant + parts.others.iter().map(|&(slot, weight)| weight * over(slot)).sum();
        let mut tilts = vec![Interval::ZERO; n];
        self.dual.point.clear();
        if !plan.linear().is_empty() && n <= MOST_DENSE {
            (0..n).for_each(|axis| {
                self.dual.set_function(
                    axis,
                    [over(axis as Slot).lo(), over(axis as Slot).hi()].map(|u| (u, 0.0)),
                )
            });
            for (index, part) in
                parts.parts.iter().enumerate().filter(|part| (part.1.0 as usize) < n)
            {
                let ends = within(index, ranges[index]).flat_map(|(piece, side)| {
                    [side.lo(), side.hi()].map(|u| (u, piece.offset + piece.slope * u))
                });
                self.dual.set_function(part.0 as usize, ends);
            }
            let untilted = |index: usize| {
                within(index, ranges[index])
                    .map(|(piece, side)| piece.at(side.lo(), 0.0))
                    .fold(f64::MAX, f64::min)
            };
            let plain = bound.lo() + (0..ranges.len()).map(untilted).sum::<f64>();
            let gap =
                Some(cutoff - plain).filter(|gap| gap.is_finite()).unwrap_or(1.0 + plain.abs());
            let wanted = gap > 0.0 && gap.is_finite();
            let multipliers = if wanted {
                self.dual.solve(plan.linear(), gap, &|| plan.expired())
            } else {
                Vec::new()
            };
            for (row, multiplier) in
                multipliers.into_iter().map(|(row, multiplier)| (&plan.linear()[row], multiplier))
            {
                bound += Interval::from(multiplier) * row.allowed;
                row.slopes.iter().for_each(|&(variable, slope)| {
                    tilts[variable as usize] += Interval::from(multiplier) * slope
                });
            }
        }
        // A table takes a float as its tilt, and intervals take what that leaves.
        let mut minima = Vec::with_capacity(ranges.len());
        for (index, part) in parts.parts.iter().enumerate() {
            let tilt = tilts.get(part.0 as usize).map_or(0.0, |tilt| tilt.midpoint());
            tilts.get_mut(part.0 as usize).into_iter().for_each(|rest| *rest -= tilt.into());
            let ends = within(index, ranges[index])
                .map(|(piece, side)| piece.at(side.lo(), tilt).min(piece.at(side.hi(), tilt)));
            let least = ends.fold(f64::MAX, f64::min);
            bound += least.into();
            minima.push((least, tilt));
            self.dual.work += within(index, ranges[index]).len() as u64;
        }
        let bound = (bound - (0..n).map(|axis| tilts[axis] * over(axis as Slot)).sum()).lo();
        for (index, (least, tilt)) in
            minima.into_iter().enumerate().filter(|_| bound < cutoff && bound.is_finite())
        {
            // Where the dual's point lies between two valleys of a part, only a split can close the gap.
            let source = parts.parts[index].0 as usize;
            if let Some(&(x, _)) = self.dual.point.get(source)
                && let Some((piece, _)) = within(index, x.into()).next()
            {
                let excess = piece.at(x, tilt) - least;
                scores[source] = if excess > 0.02 * (cutoff - bound) { excess } else { 0.0 };
            }
            let limit = add_up(least, sub_up(cutoff, bound));
            let mut low = within(index, ranges[index])
                .filter(|(piece, side)| {
                    piece.at(side.lo(), tilt).min(piece.at(side.hi(), tilt)) <= limit
                })
                .map(|kept| kept.1);
            ranges[index] = low
                .next()
                .map_or(ranges[index], |first| first.hull(low.next_back().unwrap_or(first)));
        }
        bound
    }
}

impl<L: Lanes> Rule<L> for Separable<L> {
    fn apply(&mut self, facts: &Facts<'_, L>, batch: &mut Batch<L>, mask: Mask<L>) -> u64 {
        let (plan, cutoff) = (facts.plan, batch.cutoff.lane(0));
        let Some(parts) = plan.parts() else { return 0 };
        if self.tables.len() < parts.parts.len() {
            self.tabulate(plan, parts, cutoff);
        }
        if self.tables.len() < parts.parts.len() {
            return 0;
        }
        self.sweeps.forward(plan.tape(), batch);
        let mut bounds = [f64::NEG_INFINITY; LANES];
        let mut scores = [(); LANES].map(|()| vec![0.0; plan.layout.variables]);
        let ranges: [Vec<Interval>; LANES] = std::array::from_fn(|lane| {
            let mut ranges: Vec<Interval> = parts
                .parts
                .iter()
                .map(|part| self.sweeps.slots[part.0 as usize].lane(lane))
                .collect();
            if mask.has(lane) {
                bounds[lane] = self.bound(
                    plan,
                    parts,
                    lane,
                    batch.cutoff.lane(lane),
                    &mut ranges,
                    &mut scores[lane],
                );
            }
            ranges
        });
        enter!(L, {
            batch.bound(L::from_array(bounds), mask);
            let mut narrowing = self.sweeps.narrowing(plan.tape());
            for (index, part) in parts.parts.iter().enumerate() {
                narrowing.request(
                    part.0,
                    Pack::from_array(ranges.each_ref().map(|ranges| ranges[index])),
                    batch.alive().raw(),
                );
            }
            backward(narrowing, Order::Value, batch);
            let scores: Vec<L> = (0..plan.layout.variables)
                .map(|axis| L::from_array(scores.each_ref().map(|scores| scores[axis])))
                .collect();
            batch.prefer_cut(&scores, batch.alive());
        });
        3 * plan.costs[0] + std::mem::take(&mut self.dual.work)
    }
}
