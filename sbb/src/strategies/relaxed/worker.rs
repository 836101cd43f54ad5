//! One thread's work: evaluate a cell, narrow it while that pays, split it, and follow one part.

use super::Relaxed;
use super::branching::{Brancher, Choice};
use super::candidates::Survey;
use super::cell::Cell;
use super::cuts::Cut;
use super::graph::Column;
use super::heuristics::Heuristics;
use super::relaxation::Relaxation;
use crate::arithmetic::Interval;
use crate::linear::lp::Ending;
use crate::search::{Context, Rank, Worker};
use crate::strategies::local::Explorer;

/// The work after which the root is queued again, in about nanoseconds.
const TURN: u64 = 2_000_000;
/// The most work of one pass of bound tightening.
const TIGHTENING_PASS: u64 = 5_000_000;

/// The incumbent as last seen.
struct Best {
    value: f64,
    point: Vec<f64>,
    tangents: Vec<Cut>,
}

pub(super) struct RelaxedWorker<'a> {
    plan: &'a Relaxed<'a>,
    relaxation: Relaxation<'a>,
    survey: Survey,
    brancher: Brancher,
    heuristics: Heuristics<'a>,
    words: Vec<u64>,
    /// The work of bound tightening, and the work that it is reckoned to have saved.
    tightening: (u64, f64),
    best: Best,
    root_is_tight: bool,
    cells: u64,
}

impl<'a> RelaxedWorker<'a> {
    pub(super) fn new(plan: &'a Relaxed<'a>, number: usize) -> Self {
        Self {
            plan,
            relaxation: Relaxation::new(plan),
            survey: Survey::default(),
            brancher: Brancher::new(plan.graph.columns()),
            heuristics: Heuristics::new(Explorer::new(
                plan.problem,
                f64::NEG_INFINITY,
                number as u64,
            )),
            words: Vec::new(),
            tightening: (0, 0.0),
            best: Best { value: f64::INFINITY, point: Vec::new(), tangents: Vec::new() },
            root_is_tight: false,
            cells: 0,
        }
    }

    /// From here on, points above the cutoff may be given up.
    fn take_cutoff(&mut self, context: &mut Context<'_>) {
        let cutoff = context.incumbent.cutoff();
        context.frontier.settle(cutoff);
        self.relaxation.set_cutoff(cutoff);
    }

    /// Offers the relaxation the tangents at the incumbent, if that is in the cell.
    fn anchor(&mut self, cell: &Cell, context: &Context<'_>) {
        let graph = &self.plan.graph;
        if context.incumbent.value() < self.best.value
            && let Some(mut point) =
                context.incumbent.point().filter(|point| point.len() == graph.variables)
        {
            point.resize(graph.columns(), 0.0);
            graph.complete(&mut point);
            let tangents = self.relaxation.cutter.tangents_at(&point, &self.plan.essential);
            point.truncate(graph.variables);
            self.best = Best { value: context.incumbent.value(), point, tangents };
        }
        let near = |(&at, side): (&f64, &Interval)| {
            (at - at.max(side.lo()).min(side.hi())).abs() <= 1e-3 * at.abs()
        };
        self.relaxation.anchors.clear();
        if cell.origin.depth == 0 || self.best.point.iter().zip(&cell.sides).all(near) {
            self.relaxation.anchors.extend(&self.best.tangents);
        }
    }

    fn queue(&mut self, cell: &Cell, context: &mut Context<'_>) {
        self.plan.layout.write(cell, &mut self.words);
        context.push(rank(cell), f64::INFINITY, &self.words);
    }

    /// Returns the parts that are left of a cell, if any.
    fn process(&mut self, mut cell: Cell, context: &mut Context<'_>) -> Option<[Cell; 2]> {
        context.stats.cells += 1;
        self.cells += 1;
        let root = cell.origin.depth == 0;
        let (mut tighten, mut searches, entered) = (!(root && self.root_is_tight), 0, self.work());
        for pass in 0.. {
            self.take_cutoff(context);
            self.anchor(&cell, context);
            let alive = self.relaxation.evaluate(&mut cell, if root { 100 } else { 20 });
            let top = self.relaxation.ceiling + self.plan.graph.offset;
            self.brancher.learn(&mut cell.origin, alive.map_or(top, |()| self.relaxation.value));
            alive?;
            self.relaxation.anchors.clear();
            if root {
                self.relaxation.first_sides.clone_from(&cell.sides);
            }
            self.survey.take(&self.relaxation, &cell);
            let patient = pass < if root { 60 } else { 12 } && !context.expired();
            if searches < 3
                && self.heuristics.run(&mut self.relaxation, &cell, &self.survey, context)
                && patient
            {
                (tighten, searches) = (true, searches + 1);
                continue;
            }
            if tighten && patient && (root || self.tightening_pays()) {
                let begun = self.relaxation.work();
                let share = self.tighten(&mut cell)?;
                tighten = if root { share > 0.1 && self.cells < 30 } else { share > 0.3 };
                if root && self.work() > entered + TURN {
                    // The root goes back to the queue, so that a rival and the limits have their turn.
                    self.root_is_tight = !tighten;
                    self.queue(&cell, context);
                    return None;
                }
                if self.relaxation.work() > begun {
                    continue;
                }
            }
            if root && patient && self.survey.fractional && self.plan.root_cuts.get().is_none() {
                let cuts = self.relaxation.cut_root(&mut cell)?;
                self.relaxation.cutter.shared.clone_from(self.plan.root_cuts.get_or_init(|| cuts));
                continue;
            }
            if self.survey.candidates.is_empty() || self.relaxation.ending == Ending::Stalled {
                self.survey.candidates.extend(self.survey.last_resort(&self.relaxation, &cell));
            }
            if self.survey.candidates.is_empty() {
                break;
            }
            let affordable = self.brancher.work < self.relaxation.work() / 2 + 2_000_000;
            let trials = if patient && affordable { 8 } else { 0 };
            match self.brancher.choose(
                &mut self.relaxation,
                &mut cell,
                &self.survey.candidates,
                trials,
            ) {
                Choice::Split(parts) => return Some(parts),
                Choice::Narrowed => {}
                Choice::Empty => return None,
            }
        }
        self.retire(cell, context);
        None
    }

    /// Ends the work on a cell that cannot be split.
    fn retire(&mut self, mut cell: Cell, context: &mut Context<'_>) {
        let value = self.plan.enclosure_as_written(&cell.sides);
        if !value.is_empty() {
            self.heuristics.offer(&self.survey.point[..self.plan.graph.variables], context);
            cell.bound = cell.bound.max(value.lo());
            self.plan.layout.write(&cell, &mut self.words);
            context.retire(rank(&cell), &self.words);
        }
    }

    fn tightening_pays(&self) -> bool {
        let (spent, saved) = self.tightening;
        (spent as f64) < 0.05 * self.relaxation.work() as f64 + saved
    }

    /// Returns the mean share of the widths that went. `None` if the cell has no point.
    fn tighten(&mut self, cell: &mut Cell) -> Option<f64> {
        let open = |&column: &Column| {
            cell.sides[column as usize].width() > 1e-7 * cell.sides[column as usize].magnitude()
        };
        let mut columns: Vec<Column> = self.plan.tightened.iter().copied().filter(open).collect();
        if cell.origin.depth == 0 {
            let unbounded = |&column: &usize| {
                self.plan.used[column] && cell.sides[column].width().is_infinite()
            };
            columns.extend(
                (0..self.plan.graph.variables).filter(unbounded).map(|column| column as Column),
            );
            columns.sort_unstable();
            columns.dedup();
        }
        if columns.is_empty() {
            return Some(0.0);
        }
        let begun = self.relaxation.work();
        let usual = (begun - self.tightening.0 - self.brancher.work) as f64 / self.cells as f64;
        let share = self.relaxation.tighten(cell, &columns, TIGHTENING_PASS);
        self.tightening.0 += self.relaxation.work() - begun;
        // Halving a side by a split takes two cells.
        let halvings = -(1.0 - share.unwrap_or(1.0).min(0.75)).log2() * columns.len() as f64;
        if cell.origin.depth > 0 {
            self.tightening.1 += halvings * usual;
        }
        share
    }

    /// Goes down the tree while the cells are among the best, to reach feasible points early.
    fn plunge(&mut self, mut cell: Cell, context: &mut Context<'_>) {
        let (begun, lowest) = (self.work(), cell.bound);
        for step in 0.. {
            let Some([first, second]) = self.process(cell, context) else { return };
            self.queue(&second, context);
            let cutoff = context.incumbent.cutoff();
            let deep = self.survey.fractional || (cutoff.is_infinite() && step < 20);
            let good = !(first.bound > lowest + 0.3 * (cutoff - lowest));
            if !(deep && good)
                || first.bound >= cutoff
                || step >= 200
                || self.work() > begun + 50_000_000
                || context.expired()
            {
                return self.queue(&first, context);
            }
            first
                .origin
                .branch
                .into_iter()
                .for_each(|(column, _)| self.relaxation.propagator.touch(column as usize));
            cell = first;
        }
    }
}

/// Among equal bounds the deepest goes first, which reaches a point or a pole soonest.
fn rank(cell: &Cell) -> Rank {
    Rank { bound: cell.bound, tie: -(cell.origin.depth as f32) }
}

impl Worker for RelaxedWorker<'_> {
    fn start(&mut self, context: &mut Context<'_>) {
        if self.plan.graph.empty {
            context.stats.cells += 1;
            return;
        }
        let root = Cell {
            bound: f64::NEG_INFINITY,
            sides: self.plan.graph.sides.clone(),
            ..Cell::default()
        };
        for part in self.process(root, context).iter().flatten() {
            self.queue(part, context);
        }
    }

    fn advance(&mut self, context: &mut Context<'_>) {
        let Some((rank, words)) = context.pop() else { return };
        let mut cell = Cell { bound: rank.bound, ..Cell::default() };
        let complete = self.plan.layout.read(words, &self.plan.graph, &mut cell);
        if self.plan.graph.empty || cell.sides.iter().any(|side| side.is_empty()) {
            return;
        }
        if let Some(cuts) =
            self.plan.root_cuts.get().filter(|_| self.relaxation.cutter.shared.is_empty())
        {
            self.relaxation.cutter.shared.clone_from(cuts);
        }
        match cell.origin.branch.filter(|_| complete) {
            Some((column, _)) => self.relaxation.propagator.touch(column as usize),
            None => self.relaxation.propagator.touch_all(),
        }
        self.plunge(cell, context);
    }

    fn work(&self) -> u64 {
        self.relaxation.work()
            + self.heuristics.work()
            + self.cells * 40 * self.plan.graph.columns() as u64
    }
}
