//! The sum itself at a point, which also shows where the pieces of a group miss it.

use sbb_graph::{Id, Op};

use super::Series;
use crate::arithmetic::Interval;
use crate::function::sums::nodes::enclose;
use crate::function::sums::pieces::Side;

impl Series {
    /// Encloses the sum itself over the narrow box `x`, and splits the groups whose pieces miss it
    /// most. The enclosure is empty unless the sum is defined. `None` is as for [`Series::refine`].
    pub(in crate::function::sums) fn fit(&mut self, x: &[Interval]) -> Option<Interval> {
        let pieces = self.derivatives.iter().filter(|entry| entry.0.is_empty());
        let mut roots: Vec<Id> = pieces.flat_map(|entry| entry.1.last().copied()).collect();
        let (count, sign) = (roots.len(), if self.side == Some(Side::Above) { -1.0 } else { 1.0 });
        roots.push(self.term);
        let (order, mut slots) =
            (self.graph.reachable(&roots), vec![Interval::ZERO; self.graph.len()]);
        // What rests on no column is the same for all samples.
        let mut is_sampled = vec![false; self.graph.len()];
        for &id in &order {
            let node = self.graph.node(id);
            is_sampled[id as usize] = node.op == Op::Variable
                && (node.c as usize) < self.samples.len()
                || node.operands().any(|operand| is_sampled[operand as usize]);
        }
        let (sampled, fixed): (Vec<Id>, Vec<Id>) =
            order.iter().partition(|&&id| is_sampled[id as usize]);
        enclose(&self.graph, &fixed, &mut slots, |at| x[at - self.samples.len()]);
        let (mut total, mut misses) = (Interval::ZERO, Vec::new());
        for group in &self.groups {
            let (mut own, mut sums, mut taken) = (Interval::ZERO, vec![0.0; count], Vec::new());
            for sample in group.members.clone() {
                self.graph.meter.spend(sampled.len().div_ceil(4))?;
                enclose(&self.graph, &sampled, &mut slots, |at| self.samples[at][sample].into());
                own += slots[self.term as usize];
                let value = |piece: usize| sign * slots[roots[piece] as usize].lo();
                sums.iter_mut().enumerate().for_each(|(piece, sum)| *sum += value(piece));
                taken.push(greatest(count, value) as u8);
            }
            let best = greatest(count, |piece| sums[piece]);
            // The best piece of the whole group may be that of none of its samples.
            let takes = |piece: usize| taken.iter().map(move |&own| usize::from(own) == piece);
            let usual = greatest(count, |piece| takes(piece).filter(|&does| does).count() as f64);
            let sides: Vec<bool> = takes(usual).collect();
            misses.push((sign * own.midpoint() - sums[best], sides));
            total += own;
        }
        let mean = misses.iter().map(|miss| miss.0).sum::<f64>() / misses.len() as f64;
        for (group, (miss, sides)) in std::mem::take(&mut self.groups).into_iter().zip(misses) {
            if miss >= mean / 4.0 && sides.contains(&false) {
                self.groups.extend(group.parts(&mut self.samples, &sides));
            } else {
                self.groups.push(group);
            }
        }
        Some(total)
    }
}

/// The number below `count` with the greatest `value`.
fn greatest(count: usize, value: impl Fn(usize) -> f64) -> usize {
    (0..count).max_by(|&a, &b| value(a).total_cmp(&value(b))).unwrap_or(0)
}
