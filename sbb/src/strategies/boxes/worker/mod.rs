//! One thread's round of work: split some cells, pass the parts through the stages, queue the rest.

mod backbox;
mod local_search;

use std::cell::LazyCell;

use super::Boxes;
use super::cell::{self, CellBuffer, Cut, Header};
use super::exclusion::Exclusion;
use super::pipeline::Pipeline;
use super::rules::Stage;
use super::schedule::{self, Schedule};
use super::{split, structure};
use crate::arithmetic::{Interval, LANES, Lanes, enter};
use crate::function::tape::{Row, Tape};
use crate::problem::Problem;
use crate::search::accelerators::Accelerator;
use crate::search::{Context, Fate, Rank, Shape, Worker};
use crate::strategies::local::Explorer;

/// Only an incumbent that has stood for this many cells is worth an exclusion box.
const STANDING: u64 = 200;

pub(super) struct BoxWorker<'a, L> {
    plan: &'a Boxes<'a>,
    /// Many small problems end with their first local search, before it is needed.
    pipeline: LazyCell<Pipeline<'a, L>, Box<dyn FnOnce() -> Pipeline<'a, L> + Send + 'a>>,
    explorer: Explorer<'a>,
    /// The cells on their way, and those that the current stage has passed.
    cells: CellBuffer,
    passed: CellBuffer,
    /// By stage.
    schedules: [Schedule; Stage::ALL.len()],
    /// The cells that the current stage leaves out.
    skipped: CellBuffer,
    /// The work of the stages that every cell passes, and the cells that it served.
    ordinary: (u64, u64),
    /// What local searches may have spent by now.
    allowance: f64,
    /// The incumbent's value as last seen, and the count of cells when it was.
    best: f64,
    seen_at: Option<u64>,
    exclusions: Vec<Exclusion>,
}

impl<'a, L: Lanes> BoxWorker<'a, L> {
    pub(super) fn new(plan: &'a Boxes<'a>, number: usize) -> Self {
        Self {
            plan,
            pipeline: LazyCell::new(Box::new(move || Pipeline::new(plan))),
            explorer: Explorer::new(&plan.problem, plan.floor, number as u64),
            cells: CellBuffer::new(plan.layout),
            passed: CellBuffer::new(plan.layout),
            schedules: Stage::ALL.map(Schedule::new),
            skipped: CellBuffer::new(plan.layout),
            ordinary: (0, 0),
            allowance: 0.0,
            best: f64::INFINITY,
            seen_at: None,
            exclusions: Vec::new(),
        }
    }

    /// Takes cells from the queue and leaves their parts in `cells`.
    fn branch(&mut self, context: &mut Context<'_>) {
        self.cells.clear();
        // More cells at once fill the lanes better, fewer follow the best more closely.
        let wanted = (context.frontier.waiting() / 2 + 1).min(self.plan.group);
        // Four parts fill the lanes of a young search; later two waste less.
        let young = context.frontier.waiting() < 8 * LANES;
        let multisect = self.plan.uses(Accelerator::Multisection) && (young || !self.plan.adaptive);
        for _ in 0..wanted {
            let Some((rank, cell)) = context.pop() else { break };
            self.cells.push(Header { rank, top: f64::INFINITY }, cell);
            split::split(self.plan, &mut self.cells, multisect);
        }
    }

    /// Passes `cells` through all stages, and queues what remains.
    fn process(&mut self, context: &mut Context<'_>) {
        let count = self.cells.len();
        context.stats.cells += count as u64;
        let lowest =
            self.cells.headers.iter().map(|header| header.rank.bound).fold(f64::INFINITY, f64::min);
        let before = self.pipeline.work();
        self.exclude(context);
        for stage in Stage::order(self.plan) {
            if self.cells.len() == 0 && stage.is_optional() {
                break;
            }
            let is_due = |_: &Fate| stage.is_due(self.plan, context.stats.cells, before, lowest);
            let Some(reason) = self.pipeline.reason(stage).filter(is_due) else { continue };
            if stage.is_optional() && self.plan.adaptive && !stage.is_essential(self.plan, lowest) {
                self.run_where_it_pays(stage, reason, context);
            } else {
                let begun = self.pipeline.work();
                self.run(stage, reason, context);
                self.ordinary.0 += self.pipeline.work() - begun;
            }
            if stage == Stage::FirstOrder {
                self.ordinary.1 += count as u64;
                self.follow_candidate(context);
                self.refresh_best(context);
            }
        }
        for index in 0..self.cells.len() {
            let mut header = self.cells.headers[index];
            if self.plan.layout.cut(self.cells.cell(index)).axes[0] == Cut::NEVER
                && header.rank.bound < context.incumbent.cutoff()
            {
                self.try_ends(index, context);
                let sides: Vec<Interval> = self.plan.layout.sides(self.cells.cell(index)).collect();
                let Some(bound) = tight_bound(&self.plan.problem, &sides) else { continue };
                header.rank.bound = header.rank.bound.max(bound);
            }
            queue(self.plan, header, self.cells.cell(index), context);
        }
        // Whatever the rules gave up for its value was at or above the cutoff.
        context.frontier.settle(lowest.max(context.incumbent.cutoff()));
        // While the bound is stuck at the domain's own, only a better point is likely to help.
        // The root starts with that bound, so what counts is the one that it has now.
        let lowest = self
            .cells
            .headers
            .first()
            .filter(|_| context.stats.cells == 1)
            .map_or(lowest, |root| root.rank.bound);
        let share = if lowest <= self.plan.floor { 1.0 } else { 0.1 };
        self.allowance += share * (self.pipeline.work() - before) as f64;
    }

    /// Keeps in `cells` what survives a stage. A picture gives `reason` for the parts that go.
    fn run(&mut self, stage: Stage, reason: Fate, context: &mut Context<'_>) {
        self.passed.clear();
        enter!(L, {
            for first in (0..self.cells.len()).step_by(LANES) {
                let before = self.pipeline.work();
                self.pipeline.batch.load(&self.cells, first, context.incumbent.cutoff());
                self.pipeline.run(stage, context.incumbent);
                let (batch, count) = (&self.pipeline.batch, LANES.min(self.cells.len() - first));
                for lane in 0..count {
                    let (old, alive) = (self.cells.cell(first + lane), batch.alive().has(lane));
                    let mut halvings = schedule::ENDED;
                    if alive {
                        let new = self.passed.push(batch.header(lane), old);
                        batch.store(lane, new);
                        if stage.is_optional() {
                            halvings = schedule::measure(self.plan, new).0
                                - schedule::measure(self.plan, old).0;
                            recut(self.plan, old, new, halvings);
                        }
                    }
                    if stage.is_optional() {
                        let unit = self.ordinary.0 as f64 / self.ordinary.1.max(1) as f64;
                        let price =
                            (self.pipeline.work() - before) as f64 / LANES as f64 / unit.max(1.0);
                        self.schedules[stage as usize].book(
                            schedule::measure(self.plan, old).1,
                            price,
                            halvings,
                        );
                    }
                    if context.tracing() && self.plan.drawn {
                        context.trace_cell(if alive { reason } else { batch.fate(lane) }, || {
                            Shape::Box(self.plan.layout.sides(old).collect())
                        });
                    }
                }
            }
        });
        std::mem::swap(&mut self.cells, &mut self.passed);
    }

    /// Runs a stage on the cells where it is likely to pay, and lets the others by.
    fn run_where_it_pays(&mut self, stage: Stage, reason: Fate, context: &mut Context<'_>) {
        self.passed.clear();
        self.skipped.clear();
        for index in 0..self.cells.len() {
            let (header, cell) = (self.cells.headers[index], self.cells.cell(index));
            // A started batch has lanes to spare.
            let spare =
                !self.passed.len().is_multiple_of(LANES) && self.cells.len() - index < LANES;
            let admitted = header.rank.bound < context.incumbent.cutoff()
                && (self.schedules[stage as usize].admits(schedule::measure(self.plan, cell).1)
                    || spare);
            if admitted { &mut self.passed } else { &mut self.skipped }.push(header, cell);
        }
        std::mem::swap(&mut self.cells, &mut self.passed);
        self.run(stage, reason, context);
        for (index, &header) in self.skipped.headers.iter().enumerate() {
            self.cells.push(header, self.skipped.cell(index));
        }
    }
}

/// A cell that has just shrunk by much is better evaluated again than split.
fn recut(plan: &Boxes<'_>, old: &[u64], new: &mut [u64], halvings: f64) {
    let cut = plan.layout.cut(new);
    let axis = cut.axes[0] as usize;
    if cut.axes[0] < Cut::NEVER
        && halvings >= 1.0
        && cell::side(new, axis).width() < 0.5 * cell::side(old, axis).width()
    {
        plan.layout.set_cut(new, Cut { axes: [Cut::WHOLE; 2], ..cut });
    }
}

/// The natural bound on a box in tight arithmetic, which decides ties that lanes cannot, as at whole
/// numbers. `None` if the box has no feasible point.
fn tight_bound(problem: &Problem, sides: &[Interval]) -> Option<f64> {
    let check = |tape: &Tape| {
        let slots = structure::evaluate(tape, sides.iter().copied());
        let fails = |row: &Row| {
            slots[row.defined as usize].is_false()
                || slots[row.value as usize].intersect(problem.allowed(row)).is_empty()
        };
        (!tape.rows.iter().any(fails)).then_some(slots)
    };
    let slots = problem
        .constraints
        .iter()
        .all(|tape| check(tape).is_some())
        .then(|| check(&problem.objective))??;
    Some(slots[problem.objective.objective().value as usize].lo())
}

fn queue(plan: &Boxes<'_>, Header { rank, top }: Header, cell: &[u64], context: &mut Context<'_>) {
    let cut = plan.layout.cut(cell);
    if cut.axes[0] == Cut::NEVER {
        context.retire(rank, cell);
    } else if rank.bound == f64::NEG_INFINITY {
        // Deepest first, to find a pole soon.
        context.push(Rank { tie: -f32::from(cut.depth), ..rank }, top, cell);
    } else {
        context.push(rank, top, cell);
    }
}

impl<L: Lanes> Worker for BoxWorker<'_, L> {
    fn start(&mut self, context: &mut Context<'_>) {
        if self.plan.uses(Accelerator::LocalSearch) {
            self.explorer.begin(context);
        }
        self.cells.push(self.plan.root_header(), &self.plan.root());
        if self.plan.floor >= context.incumbent.cutoff() {
            context.stats.cells += 1;
            return queue(self.plan, self.plan.root_header(), self.cells.cell(0), context);
        }
        self.refresh_best(context);
        self.process(context);
        if self.plan.adaptive && context.frontier.waiting() > 0 && !context.expired() {
            self.guess_target(context);
        }
    }

    fn work(&self) -> u64 {
        2 * (self.pipeline.work() + self.explorer.work())
    }

    fn advance(&mut self, context: &mut Context<'_>) {
        if self.plan.uses(Accelerator::ExclusionBoxes)
            && self.seen_at.take_if(|at| context.stats.cells > *at + STANDING).is_some()
        {
            self.backbox(context);
        }
        self.branch(context);
        self.process(context);
    }
}
