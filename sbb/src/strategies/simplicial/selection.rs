//! Which cells a step bisects: the best of the queue, and those that the last step held back.

use std::hint::select_unpredictable;

use super::Simplicial;
use super::cell::Head;
use super::horizon::Horizon;
use crate::arithmetic::LANES;
use crate::search::Context;
use crate::search::settings::Goal;

/// The most cells bisected in one step. Taking several keeps the lanes full.
const MOST_TAKEN: usize = 24;
/// A step takes one of this many parts of the cells that wait, so that the order stays close to
/// best first and a dive stays narrow.
const PARTS: usize = 64;
/// The most steps in a row that pass cells on without the queue. The limits are checked only after
/// them, so together they have at most this many operations for a cell.
const MOST_GENERATIONS: usize = 16;
const MOST_OPERATIONS: usize = 4_000;
/// So near the cell limit no cell is held back, as those steps could pass it.
const LAST_CELLS: u64 = 4_000;

/// What a cell knows before it is evaluated.
#[derive(Clone, Copy)]
pub(super) struct Inherited {
    pub(super) bound: f64,
    /// The width of the enclosure at its newest vertex.
    pub(super) noise: f64,
}

pub(super) struct Selection {
    words: usize,
    horizon: Horizon,
    generations: usize,
    /// Cells with a bound below this go on to the next step without the queue.
    held_below: f64,
    /// Those cells, by their bounds and their places among the records, which then become `earlier`.
    held: Vec<(f64, usize)>,
    earlier: Vec<u64>,
    /// How many cells of this step came from the queue.
    popped: usize,
}

impl Selection {
    pub(super) fn new(Simplicial { problem, settings, layout, .. }: &Simplicial<'_>) -> Self {
        let tapes = problem.constraints.iter().chain([&problem.objective]);
        let operations = layout.words + tapes.map(|tape| tape.ends[1]).sum::<usize>();
        // Other forms take far longer, and only the queue tells when a place of minimizers is finished.
        let may_hold = settings.simplex_bound.is_none() && settings.goal == Goal::Value;
        let most = if may_hold { MOST_GENERATIONS } else { 1 };
        Self {
            words: layout.words,
            horizon: Horizon::new(),
            generations: (MOST_OPERATIONS / operations).clamp(1, most),
            held_below: f64::NEG_INFINITY,
            held: Vec::new(),
            earlier: Vec::new(),
            popped: 0,
        }
    }

    /// Returns for how many steps it holds cells back. [`Self::close`] and one more step must follow.
    pub(super) fn open(&mut self, context: &Context<'_>) -> usize {
        let (cells, cutoff) = (context.stats.cells, context.incumbent.cutoff());
        let lowest = context.frontier.best_first_bound();
        let horizon = lowest.and_then(|lowest| self.horizon.at(cells, lowest, cutoff));
        let is_wide = context.frontier.waiting() >= PARTS * MOST_TAKEN;
        let has_room = cells + LAST_CELLS <= context.settings.cell_limit;
        let Some(horizon) = horizon.filter(|_| is_wide && has_room) else { return 0 };
        self.held_below = horizon;
        self.generations - 1
    }

    /// After the next step all cells are in the queue.
    pub(super) fn close(&mut self) {
        self.held_below = f64::NEG_INFINITY;
    }

    /// Whether the next step takes the cell at `index` of this one, which else is to be queued.
    #[inline(always)]
    pub(super) fn holds(&mut self, bound: f64, index: usize) -> bool {
        let holds = bound < self.held_below && self.held.len() < MOST_TAKEN;
        if holds {
            self.held.push((bound, index));
        }
        holds
    }

    /// Replaces the last step's cells by the next ones, each twice. Those with as many vertices as
    /// the first go first, as a batch takes as long as its largest.
    pub(super) fn take(
        &mut self,
        records: &mut Vec<u64>,
        inherited: &mut Vec<Inherited>,
        context: &mut Context<'_>,
    ) {
        let share = context.frontier.waiting() / PARTS / LANES * LANES;
        let (most, words) = (share.clamp(LANES / 2, MOST_TAKEN).max(self.held.len()), self.words);
        if !self.held.is_empty() {
            std::mem::swap(records, &mut self.earlier);
        }
        records.resize(2 * most * words, 0);
        inherited.resize(2 * most, Inherited { bound: 0.0, noise: 0.0 });
        self.popped = most - self.held.len();
        let (mut gap, mut count) = (0..most, None);
        while !gap.is_empty() {
            let (bound, record) = if let Some((bound, index)) = self.held.pop() {
                (bound, &self.earlier[index * words..][..words])
            } else if let Some((rank, record)) = context.frontier.pop(context.incumbent.cutoff()) {
                (rank.bound, record)
            } else {
                break;
            };
            let own = Head::read(record).count;
            let is_alike = *count.get_or_insert(own) == own;
            let place = select_unpredictable(is_alike, gap.start, gap.end - 1);
            gap = gap.start + usize::from(is_alike)..gap.end - usize::from(!is_alike);
            for half in [2 * place, 2 * place + 1] {
                records[half * words..][..words].copy_from_slice(record);
                inherited[half] = Inherited { bound, noise: 0.0 };
            }
        }
        records.drain(2 * gap.start * words..2 * gap.end * words);
        inherited.drain(2 * gap.start..2 * gap.end);
        context.frontier.locate(self.popped);
    }

    /// Starts to fetch the queue's cell at this `place`, if the next step is likely to take it.
    #[inline(always)]
    pub(super) fn anticipate(&self, place: usize, context: &Context<'_>) {
        if place < self.popped {
            context.frontier.anticipate(place);
        }
    }
}
