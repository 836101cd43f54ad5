//! Reliability branching (Achterberg, Koch and Martin, 2005), for integer and continuous columns.
//!
//! A candidate without a history is tried out. If one part has no point, the cell is the other.

use super::candidates::Candidate;
use super::cell::{Cell, Origin};
use super::relaxation::Relaxation;
use crate::arithmetic::Interval;

/// About this many rises make up a mean.
const MEMORY: f64 = 30.0;
/// How much a fractional variable is preferred, as its splits come to an end.
const FRACTIONS_FIRST: f64 = 10.0;
/// The rounds of cuts for a part that is tried out.
const TRIAL_ROUNDS: usize = 3;

/// The mean rise of the bound for a unit.
#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, value: f64) {
        // Old rises fade, as they were measured on other cells.
        let kept = if self.count > MEMORY { 1.0 - 1.0 / self.count } else { 1.0 };
        *self = Self { sum: kept * self.sum + value, count: kept * self.count + 1.0 };
    }

    fn get(self) -> Option<f64> {
        (self.count > 0.0).then(|| self.sum / self.count)
    }
}

pub(super) enum Choice {
    /// The parts, the more promising first.
    Split([Cell; 2]),
    /// A part has no point, and the cell has become the other.
    Narrowed,
    Empty,
}

pub(super) struct Brancher {
    /// By column, by whether it was fractional, and by part; then the same over all columns.
    costs: Vec<[[Mean; 2]; 2]>,
    overall: [Mean; 2],
    /// The work spent on trials.
    pub(super) work: u64,
}

impl Brancher {
    pub(super) fn new(columns: usize) -> Self {
        Self { costs: vec![Default::default(); columns], overall: Default::default(), work: 0 }
    }

    /// Books the rise from a cell's parent to `value`. A negative unit is that of a fraction.
    pub(super) fn learn(&mut self, origin: &mut Origin, value: f64) {
        let unit = std::mem::take(&mut origin.unit);
        let cost = (value - origin.before).max(0.0) / unit.abs();
        if let Some((column, upper)) = origin.branch
            && cost.is_finite()
            && origin.before.is_finite()
        {
            let cost = if unit < 0.0 { cost } else { cost.min(4.0) };
            self.costs[column as usize][usize::from(unit < 0.0)][usize::from(upper)].add(cost);
            self.overall[usize::from(unit < 0.0)].add(cost);
        }
    }

    fn rises(&self, candidate: &Candidate) -> [f64; 2] {
        let kind = usize::from(candidate.fractional);
        let usual = self.overall[kind].get().unwrap_or(1.0);
        [0, 1].map(|part| {
            let own = self.costs[candidate.column as usize][kind][part];
            let prior = if candidate.fractional { 0.01 } else { 0.5 };
            candidate.units[part] * (own.sum + prior * usual) / (own.count + prior)
        })
    }

    fn is_reliable(&self, candidate: &Candidate) -> bool {
        let [down, up] = self.costs[candidate.column as usize][usize::from(candidate.fractional)];
        down.count.min(up.count) >= 1.0
    }

    /// For candidates, at least one, of a cell that `relaxation` has just evaluated.
    pub(super) fn choose(
        &mut self,
        relaxation: &mut Relaxation<'_>,
        cell: &mut Cell,
        candidates: &[Candidate],
        trials: usize,
    ) -> Choice {
        let before = relaxation.value;
        let top = relaxation.ceiling + relaxation.graph.offset;
        let least = 1e-6 * (top - before).min(before.abs().max(1e-3)).min(1e100);
        let score = |[down, up]: [f64; 2]| {
            let (low, high) = (down.min(up).min(top - before), down.max(up).min(top - before));
            (low + 0.02 * high + least) * (high + least)
        };
        let weight = |one: &Candidate| if one.fractional { FRACTIONS_FIRST } else { 1.0 };
        let guess = |one: &Candidate| score(self.rises(one)) * weight(one);
        let mut ranked: Vec<(f64, usize)> = candidates.iter().map(guess).zip(0..).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut best: (f64, usize, Option<[Cell; 2]>) = (f64::NEG_INFINITY, ranked[0].1, None);
        let (mut tried, mut misses) = (0, 0);
        for &(guessed, index) in &ranked {
            let candidate = &candidates[index];
            if self.is_reliable(candidate)
                || tried >= trials
                || ranked.len() == 1
                || !before.is_finite()
            {
                if guessed > best.0 {
                    best = (guessed, index, None);
                }
                break;
            }
            let (mut parts, begun) = (parts(cell, candidate, before), relaxation.work());
            let values = parts.each_mut().map(|part| {
                relaxation.propagator.touch(candidate.column as usize);
                let value = relaxation.evaluate(part, TRIAL_ROUNDS).map(|()| relaxation.value);
                self.learn(&mut part.origin, value.unwrap_or(top));
                value
            });
            self.work += relaxation.work() - begun;
            tried += 1;
            let [Some(down), Some(up)] = values else {
                let Some(kept) = values.iter().position(Option::is_some) else {
                    return Choice::Empty;
                };
                *cell = Cell { origin: cell.origin, ..std::mem::take(&mut parts[kept]) };
                return Choice::Narrowed;
            };
            cell.bound = cell.bound.max(parts[0].bound.min(parts[1].bound));
            let found =
                score([down, up].map(|value| (value - before).max(0.0))) * weight(candidate);
            misses = if found > best.0 { 0 } else { misses + 1 };
            if found > best.0 {
                best = (found, index, Some(parts));
            }
            if misses >= 4 || relaxation.plan.settings.expired() {
                break;
            }
        }
        let candidate = &candidates[best.1];
        let [down, up] = best
            .2
            .as_ref()
            .map_or_else(|| self.rises(candidate), |parts| [parts[0].bound, parts[1].bound]);
        let mut parts = best.2.unwrap_or_else(|| parts(cell, candidate, before));
        parts.iter_mut().for_each(|part| part.bound = part.bound.max(cell.bound));
        if up <= down {
            parts.reverse();
        }
        Choice::Split(parts)
    }
}

/// The two parts, which hold every point of the cell.
fn parts(cell: &Cell, candidate: &Candidate, before: f64) -> [Cell; 2] {
    let (column, side) = (candidate.column, cell.sides[candidate.column as usize]);
    [false, true].map(|upper| {
        let mut part = cell.clone();
        part.sides[column as usize] = match upper {
            false => Interval::raw(side.lo(), candidate.ends[0]),
            true => Interval::raw(candidate.ends[1], side.hi()),
        };
        let unit =
            candidate.units[usize::from(upper)] * if candidate.fractional { -1.0 } else { 1.0 };
        part.origin =
            Origin { depth: cell.origin.depth + 1, branch: Some((column, upper)), unit, before };
        part
    })
}
