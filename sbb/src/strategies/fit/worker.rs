//! One thread's steps: by the box search at first, and then by Taylor models.

use super::Fit;
use super::batch::Batch;
use crate::arithmetic::{Interval, LANES, Lanes, Pack};
use crate::linear::Meter;
use crate::search::{Context, Rank, Strategy, Worker};
use crate::strategies::local::Explorer;

/// The cells that the box search takes first.
const FIRST_TURN: u64 = 800;

/// A cell under work.
struct Cell {
    bound: f64,
    sides: Vec<Interval>,
    /// Its sides when it was taken.
    before: Vec<Interval>,
    /// Where its linear fit is best, and what splitting each nonlinear variable is worth.
    best: Vec<f64>,
    scores: Vec<f64>,
}

pub(super) struct FitWorker<'a, L> {
    fit: &'a Fit<'a>,
    boxes: Box<dyn Worker + 'a>,
    /// How many more cells the box search takes.
    pub(super) turn: u64,
    /// One for each expansion, once it is needed.
    batches: Vec<Batch<'a, L>>,
    explorer: Option<Explorer<'a>>,
    seed: u64,
    work: u64,
}

impl<L: Lanes> Worker for FitWorker<'_, L> {
    fn start(&mut self, context: &mut Context<'_>) {
        self.boxes.start(context);
    }

    fn advance(&mut self, context: &mut Context<'_>) {
        if self.turn == 0
            && context.incumbent.value().is_finite()
            && !self.fit.expansions().is_empty()
        {
            return self.take_cells(context);
        }
        let before = context.stats.cells;
        self.boxes.advance(context);
        self.turn = self.turn.saturating_sub(context.stats.cells.saturating_sub(before));
    }

    fn work(&self) -> u64 {
        self.boxes.work() + self.work
    }
}

impl<'a, L: Lanes> FitWorker<'a, L> {
    pub(super) fn new(fit: &'a Fit<'a>, number: usize) -> Self {
        Self {
            fit,
            boxes: fit.boxes.worker(number),
            turn: FIRST_TURN,
            batches: Vec::new(),
            explorer: None,
            seed: number as u64 + (1 << 16),
            work: 0,
        }
    }

    fn take_cells(&mut self, context: &mut Context<'_>) {
        if self.batches.is_empty() {
            self.batches = self.fit.expansions().iter().map(Batch::new).collect();
        }
        let take = |_| {
            let (rank, cell) = context.pop()?;
            let sides = self.fit.hull(cell);
            Some(Cell {
                bound: rank.bound,
                before: sides.clone(),
                sides,
                best: Vec::new(),
                scores: Vec::new(),
            })
        };
        let mut cells: Vec<Cell> =
            (0..LANES * (3 * self.batches.len() - 2)).map_while(take).collect();
        context.stats.cells += cells.len() as u64;
        let (cutoff, expired) = (context.incumbent.cutoff(), || context.expired());
        let mut meter = Meter::new(&expired);
        // Without denominators the bound is cheap and good from afar, but it never gets sharp.
        let (floor, mut least) = (self.fit.expansions()[0].separation.constant, f64::NEG_INFINITY);
        for batch in self.batches.iter_mut().rev() {
            let mut open: Vec<&mut Cell> =
                cells.iter_mut().filter(|cell| (least..cutoff).contains(&cell.bound)).collect();
            open.chunks_mut(LANES).for_each(|cells| process(batch, cells, cutoff, &mut meter));
            least = floor + 0.2 * (cutoff - floor);
        }
        self.work += meter.work();
        // Whatever was cut from a cell lies above the cutoff.
        if cells.iter().any(|cell| cell.sides != cell.before) {
            context.frontier.settle(cutoff);
        }
        for cell in cells {
            if cell.bound >= cutoff {
                self.push(cell.bound, &cell.before, context);
            } else if cell.scores.is_empty() || context.expired() {
                self.push(cell.bound, &cell.sides, context);
            } else {
                self.search(&cell, floor, context);
                self.branch(cell, context);
            }
        }
    }

    /// Spends some of the work on local searches, and more while there is no bound to speak of.
    fn search(&mut self, cell: &Cell, floor: f64, context: &mut Context<'_>) {
        let explorer =
            self.explorer.get_or_insert_with(|| Explorer::new(self.fit.problem, floor, self.seed));
        let (start, share) = (&cell.best, if cell.bound > floor { 0.01 } else { 0.03 });
        if (explorer.work() as f64) < share * self.work as f64 {
            if context.stats.local_searches.is_multiple_of(2) {
                explorer.explore(start, context);
            } else {
                explorer.descend(start, context);
            }
        }
    }

    fn push(&self, bound: f64, sides: &[Interval], context: &mut Context<'_>) {
        let (hull, nonlinear) =
            (&self.fit.problem.region.hull, &self.fit.expansions()[0].separation.nonlinear);
        let halvings = |&axis: &usize| (hull[axis].width() / sides[axis].width()).log2().min(60.0);
        // Among equal bounds the largest cell goes first.
        let tie = nonlinear.iter().map(halvings).sum::<f64>() as f32;
        context.push(Rank { bound, tie }, f64::INFINITY, &self.fit.boxes.cell_of(sides));
    }

    fn branch(&mut self, mut cell: Cell, context: &mut Context<'_>) {
        let nonlinear = &self.fit.expansions()[0].separation.nonlinear;
        let kept = |axis: usize| (cell.sides[axis].width() / cell.before[axis].width()).min(1.0);
        let cuts = nonlinear.iter().zip(&cell.scores).filter_map(|(&axis, score)| {
            Some((axis, cut(cell.sides[axis])?, score * kept(axis).powi(2)))
        });
        match cuts.max_by(|a, b| a.2.total_cmp(&b.2)) {
            Some(_) if nonlinear.iter().map(|&axis| kept(axis)).product::<f64>() < 0.3 => {}
            Some((axis, at, _)) => {
                let side = cell.sides[axis];
                cell.sides[axis] = Interval::raw(side.lo(), at);
                self.push(cell.bound, &cell.sides, context);
                cell.sides[axis] = Interval::raw(at, side.hi());
            }
            // Only rounding keeps it open, which the box search knows how to end.
            None => self.turn += 64,
        }
        self.push(cell.bound, &cell.sides, context);
    }
}

/// Passes one to four cells through a batch.
fn process<L: Lanes>(
    batch: &mut Batch<'_, L>,
    cells: &mut [&mut Cell],
    cutoff: f64,
    meter: &mut Meter<'_>,
) {
    let lanes = [0, 1, 2, 3].map(|lane: usize| &*cells[lane.min(cells.len() - 1)]);
    for (axis, side) in batch.sides.iter_mut().enumerate() {
        *side = Pack::from_array(lanes.map(|cell| cell.sides[axis]));
    }
    batch.bound = L::from_array(lanes.map(|cell| cell.bound));
    batch.process(cutoff, meter);
    for (lane, cell) in cells.iter_mut().enumerate() {
        cell.bound = batch.bound.lane(lane);
        cell.sides = batch.sides.iter().map(|side| side.lane(lane)).collect();
        cell.best = batch.best.iter().map(|x| x.lane(lane)).collect();
        cell.scores = batch.scores.iter().map(|score| score.lane(lane)).collect();
    }
}

/// Where to split a side, unless it is as narrow as is of use. Orders of magnitude are halved.
fn cut(side: Interval) -> Option<f64> {
    let (lo, hi) = (side.lo(), side.hi());
    let ratio = (hi / lo).max(lo / hi);
    let at = if (3.0..1e9).contains(&ratio) {
        (lo.abs().sqrt() * hi.abs().sqrt()).copysign(lo)
    } else {
        side.midpoint()
    };
    (lo < at && at < hi && side.width() > 1e-9 * side.magnitude()).then_some(at)
}
