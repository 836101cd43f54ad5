//! Runs of steps that are worth compiling.
//!
//! A *pattern* is a run with the slots left open, so one piece of code serves wherever a tape has
//! that run: in each term of a large function, and in each pass of a loop. The library compares a
//! pattern with the steps that it replaces, so the choice made here affects only speed.

use std::ops::Range;

use crate::graph::{Map, Node, Op};

/// The most steps of a pattern that does not repeat. The time to optimize a function grows faster
/// than its length.
const LONGEST: usize = 16;
/// One that repeats saves enough calls to be longer, though it takes more of the budget.
const LONGEST_REPEATED: usize = 32;
/// A shorter run gains nothing from a call, unless it is a whole part.
const SHORTEST: usize = 2;
const SHORTEST_REPEATED: usize = 4;
/// Only so many other places are compared with a run.
const PLACES: usize = 48;

/// A step of a pattern: the number of its operation, and `a`, `b` and `c`. An operand is 0 if it
/// comes from before the run, and otherwise counts the run's steps from 1.
pub type Link = [u32; 4];

/// What `step` is to a run that starts at the slot `first`.
#[inline]
pub fn link(step: Node, first: u32) -> Link {
    let Node { op, a, b, c } = step.map(|slot| (slot + 1).saturating_sub(first));
    // Which products are scalings shows only with the data.
    let op = if op == Op::Scale { Op::Mul } else { op };
    let has_c = matches!(op, Op::Select | Op::Powi);
    [op as u32, a, if op.arity() > 1 { b } else { 0 }, if has_c { c } else { 0 }]
}

struct Chooser<'a> {
    steps: &'a [Node],
    first_step: u32,
    /// By step, whether a pattern has it.
    covered: Vec<bool>,
    chosen: Vec<Range<usize>>,
    budget: usize,
}

impl Chooser<'_> {
    /// For how many steps, up to `most`, the runs from `a` and from `b` have one pattern.
    fn common(&self, a: usize, b: usize, most: usize) -> usize {
        let at = |start: usize, offset: usize| {
            link(self.steps[start + offset], self.first_step + start as u32)
        };
        (0..most.min(self.steps.len() - a.max(b))).take_while(|&k| at(a, k) == at(b, k)).count()
    }

    /// Covers `part` from its start, with the longest known pattern or else one of the length that
    /// `new` gives. The library does the same, without new ones.
    fn cover(&mut self, part: &Range<usize>, new: impl Fn(&Self, usize, usize) -> usize) {
        let mut start = part.start;
        while start < part.end {
            let room =
                (start..part.end).take(LONGEST_REPEATED).take_while(|&k| !self.covered[k]).count();
            let known = self.chosen.iter().filter(|run| {
                run.len() <= room && self.common(run.start, start, run.len()) == run.len()
            });
            let mut length = known.map(Range::len).max().unwrap_or(0);
            let wanted = if length < room { new(self, start, room.min(self.budget)) } else { 0 };
            if wanted >= SHORTEST.max(2 * length).min(part.len()).max(length + 1) {
                self.chosen.push(start..start + wanted);
                let cost = wanted * wanted.max(LONGEST) / LONGEST;
                (self.budget, length) = (self.budget.saturating_sub(cost), wanted);
            }
            self.covered[start..start + length].fill(true);
            start += length.max(1);
        }
    }

    /// The length, up to `most`, with which the run from `start` saves the most at `places`.
    fn best_length(&self, start: usize, most: usize, places: &[usize]) -> usize {
        let later = places[places.partition_point(|&place| place <= start)..].iter().take(PLACES);
        let shared: Vec<_> = later.map(|&place| (place, self.common(start, place, most))).collect();
        let saving = |length: usize| {
            let (mut free, mut repeats) = (start + length, 0);
            for &(place, common) in &shared {
                if common >= length && place >= free {
                    (free, repeats) = (place + length, repeats + 1);
                }
            }
            // A rare run would use up the budget.
            if repeats < 2 { 0 } else { repeats * (length - SHORTEST).pow(2) / length }
        };
        let savings = (SHORTEST_REPEATED..=most).map(|length| (saving(length), length));
        savings.filter(|&(saving, _)| saving > 0).max().map_or(0, |(_, length)| length)
    }
}

/// Runs with different patterns and about `budget` steps in all, which cover as much of `parts` as
/// they can. The earlier parts go first. Runs that repeat go before the others, as they cost the
/// least to compile.
pub fn choose(
    steps: &[Node],
    first_step: u32,
    parts: &[Range<usize>],
    budget: usize,
) -> Vec<Range<usize>> {
    let covered = vec![false; steps.len()];
    let mut chooser = Chooser { steps, first_step, covered, chosen: Vec::new(), budget };
    let head = |start: usize| -> Vec<Link> {
        let run = steps[start..].iter().take(SHORTEST_REPEATED);
        run.map(|&step| link(step, first_step + start as u32)).collect()
    };
    let mut places: Map<Vec<Link>, Vec<usize>> = Map::default();
    for start in 0..parts.iter().map(|part| part.end).max().unwrap_or(0) {
        places.entry(head(start)).or_default().push(start);
    }
    for part in parts {
        chooser
            .cover(part, |this, start, most| this.best_length(start, most, &places[&head(start)]));
    }
    parts.iter().for_each(|part| chooser.cover(part, |_, _, most| most.min(LONGEST)));
    chooser.chosen
}
