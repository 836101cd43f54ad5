//! One thread's round of work: split some cells, pass the parts through the stages, queue the rest.

mod backbox;
mod hunt;

use super::Boxes;
use super::cell::{self, Cut, Header, Tray};
use super::exclusion::Exclusion;
use super::schedule::{self, Schedule};
use super::split;
use super::stages::Stages;
use crate::arithmetic::{LANES, Lanes, enter};
use crate::search::accelerators::Accelerator as Tool;
use crate::search::{Context, Fate, Rank, Shape, Worker};
use crate::strategies::local::Explorer;

/// Only an incumbent that has stood for this many cells is worth an exclusion box.
const STANDING: u64 = 200;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Propagation,
    LeastSquares,
    FirstOrder,
    Relaxation,
    SecondOrder,
}

impl Stage {
    /// The place of its [`Schedule`], if it is one that may be left out.
    fn account(self) -> Option<usize> {
        (self as usize).checked_sub(Self::Relaxation as usize)
    }
}

pub(super) struct BoxWorker<'a, L> {
    plan: &'a Boxes<'a>,
    stages: Stages<'a, L>,
    explorer: Explorer<'a>,
    /// The cells on their way, and those that the current stage has passed.
    cells: Tray,
    passed: Tray,
    /// For the relaxation and for the second order.
    schedules: [Schedule; 2],
    /// The cells that the current stage leaves out.
    skipped: Tray,
    /// The work of the stages up to the first order, and the cells that it served.
    ordinary: (u64, u64),
    /// What local searches may have spent by now.
    allowance: f64,
    /// The incumbent as last seen, and the count of cells when it was.
    best: (f64, Option<Vec<f64>>),
    seen_at: Option<u64>,
    exclusions: Vec<Exclusion>,
}

impl<'a, L: Lanes> BoxWorker<'a, L> {
    pub(super) fn new(plan: &'a Boxes<'a>, number: usize) -> Self {
        Self {
            plan,
            stages: Stages::new(plan),
            explorer: Explorer::new(plan.problem, plan.floor, number as u64),
            cells: Tray::new(plan.layout),
            passed: Tray::new(plan.layout),
            schedules: [Schedule::new(), Schedule::new()],
            skipped: Tray::new(plan.layout),
            ordinary: (0, 0),
            allowance: 0.0,
            best: (f64::INFINITY, None),
            seen_at: None,
            exclusions: Vec::new(),
        }
    }

    fn uses(&self, tool: Tool) -> bool {
        self.plan.tools.contains(tool)
    }

    /// Takes cells from the queue and leaves their parts in `cells`.
    fn branch(&mut self, context: &mut Context<'_>) {
        let layout = self.plan.layout;
        self.cells.clear();
        // More cells at once fill the lanes better, fewer follow the best more closely.
        let wanted = (context.frontier.waiting() / 3 + 1).min(self.plan.group);
        // Four parts fill the lanes of a young search; later two waste less.
        let young = context.frontier.waiting() < 2 * LANES;
        let multisect = self.uses(Tool::Multisection) && (young || !self.plan.adaptive);
        for _ in 0..wanted {
            let Some((rank, cell)) = context.pop() else { break };
            self.cells.push(Header { rank, top: f64::INFINITY }, cell);
            split::split(&mut self.cells, layout, multisect);
        }
    }

    /// Passes `cells` through all stages, and queues what remains.
    fn process(&mut self, context: &mut Context<'_>) {
        let count = self.cells.len();
        context.stats.cells += count as u64;
        let lowest =
            self.cells.headers.iter().map(|header| header.rank.bound).fold(f64::INFINITY, f64::min);
        let before = self.stages.work();
        self.exclude(context);
        if self.uses(Tool::Propagation) || self.uses(Tool::OptimalityPropagation) {
            self.run(Stage::Propagation, context);
        }
        if self.plan.squares.is_some() && context.stats.cells > 1 {
            self.run(Stage::LeastSquares, context);
        }
        self.run(Stage::FirstOrder, context);
        self.ordinary =
            (self.ordinary.0 + self.stages.work() - before, self.ordinary.1 + count as u64);
        self.follow_promise(context);
        self.refresh_best(context);
        if self.uses(Tool::LinearRelaxation) {
            self.run_where_it_pays(Stage::Relaxation, context);
        }
        if self.plan.second_order {
            self.run_where_it_pays(Stage::SecondOrder, context);
        }
        for index in 0..self.cells.len() {
            queue(self.plan, self.cells.headers[index], self.cells.cell(index), context);
        }
        // Whatever the rules gave up for its value was at or above the cutoff.
        context.frontier.settle(lowest.max(context.incumbent.cutoff()));
        // While the bound is stuck at the domain's own, only a better point is likely to help.
        let share = if lowest <= self.plan.floor { 1.0 } else { 0.1 };
        self.allowance += share * (self.stages.work() - before) as f64;
    }

    /// Keeps in `cells` what survives a stage.
    fn run(&mut self, stage: Stage, context: &mut Context<'_>) {
        self.passed.clear();
        enter!(L, {
            for first in (0..self.cells.len()).step_by(LANES) {
                let before = self.stages.work();
                self.stages.batch.load(&self.cells, first, context.incumbent.cutoff());
                match stage {
                    Stage::Propagation => {
                        self.stages.propagate(self.uses(Tool::OptimalityPropagation))
                    }
                    Stage::LeastSquares => self.stages.least_squares(),
                    Stage::FirstOrder => self.stages.first_order(context.incumbent),
                    Stage::Relaxation => self.stages.relaxation(self.best.1.as_deref()),
                    Stage::SecondOrder => self.stages.second_order(self.best.1.as_deref()),
                }
                let (batch, count) = (&self.stages.batch, LANES.min(self.cells.len() - first));
                for lane in 0..count {
                    let (old, alive) = (self.cells.cell(first + lane), batch.alive.has(lane));
                    let mut halvings = schedule::ENDED;
                    if alive {
                        let new = self.passed.push(batch.header(lane), old);
                        batch.store(lane, new);
                        if stage.account().is_some() {
                            halvings = schedule::measure(self.plan, new).0
                                - schedule::measure(self.plan, old).0;
                            recut(self.plan, old, new, halvings);
                        }
                    }
                    if let Some(account) = stage.account() {
                        let unit = self.ordinary.0 as f64 / self.ordinary.1.max(1) as f64;
                        let price =
                            (self.stages.work() - before) as f64 / LANES as f64 / unit.max(1.0);
                        self.schedules[account].book(
                            schedule::measure(self.plan, old).1,
                            price,
                            halvings,
                        );
                    }
                    if context.tracing() {
                        let shrunk = [
                            Fate::Propagation,
                            Fate::Newton,
                            Fate::Reduced,
                            Fate::Bound,
                            Fate::Newton,
                        ][stage as usize];
                        context.trace_cell(if alive { shrunk } else { batch.fate(lane) }, || {
                            Shape::Box(self.plan.layout.sides(old).collect())
                        });
                    }
                }
            }
        });
        std::mem::swap(&mut self.cells, &mut self.passed);
    }

    /// Runs a stage on the cells where it is likely to pay, and lets the others by.
    fn run_where_it_pays(&mut self, stage: Stage, context: &mut Context<'_>) {
        let Some(account) = stage.account().filter(|_| self.plan.adaptive) else {
            return self.run(stage, context);
        };
        self.passed.clear();
        self.skipped.clear();
        for index in 0..self.cells.len() {
            let (header, cell) = (self.cells.headers[index], self.cells.cell(index));
            // A started batch has lanes to spare.
            let spare =
                !self.passed.len().is_multiple_of(LANES) && self.cells.len() - index < LANES;
            let admitted = header.rank.bound < context.incumbent.cutoff()
                && (self.schedules[account].admits(schedule::measure(self.plan, cell).1) || spare);
            if admitted { &mut self.passed } else { &mut self.skipped }.push(header, cell);
        }
        std::mem::swap(&mut self.cells, &mut self.passed);
        self.run(stage, context);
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
        if self.uses(Tool::LocalSearch) {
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
            self.aspire(context);
        }
    }

    fn advance(&mut self, context: &mut Context<'_>) {
        if self.uses(Tool::ExclusionBoxes)
            && self.seen_at.take_if(|at| context.stats.cells > *at + STANDING).is_some()
        {
            self.backbox(context);
        }
        self.branch(context);
        self.process(context);
    }
}
