//! One thread's steps: bisect the best cells, and decide what becomes of each half.

use std::hint::select_unpredictable;

use super::Simplicial;
use super::batch::{Batch, Edges};
use super::bisector::Bisector;
use super::bound::centered;
use super::cell::Head;
use super::chosen::ChosenForm;
use super::horizon::Horizon;
use super::monotonicity::{Slopes, Tester};
use super::stall::Stall;
use super::sweeper::{Sweeper, Swept};
use super::unroll::{each_lane, unrolled};
use crate::arithmetic::{LANES, Lanes, Pack};
use crate::function::tape::Order;
use crate::search::settings::Goal;
use crate::search::{Context, Fate, Rank, Worker};

/// The most cells bisected in one step. Taking several keeps the lanes full.
const MOST_TAKEN: usize = 24;
/// A step takes one of this many parts of the cells that wait.
const PARTS: usize = 64;
/// The most steps in a row that pass cells on without the queue. The limits are checked only
/// after them, so together they have at most this many operations for a cell.
const MOST_GENERATIONS: usize = 16;
const MOST_OPERATIONS: usize = 4_000;

/// The most cells evaluated in one step. Faces beyond these wait with the bound of their cell.
const MOST_EVALUATED: usize = 1024;

/// What a cell knows before it is evaluated.
#[derive(Clone, Copy)]
struct Inherited {
    bound: f64,
    /// The width of the enclosure at its newest vertex.
    noise: f64,
}

/// What is known of four cells after their evaluation.
struct Evaluation<L> {
    swept: Swept<L>,
    bound: [f64; LANES],
    top: [f64; LANES],
    noise: [f64; LANES],
    /// A partial derivative keeps its sign, where the monotonicity test applies.
    sloped: u32,
    /// Those among them for which a search may find a monotone direction.
    tilted: u32,
    edges: Edges<L>,
}

pub(super) struct SimplexWorker<'a, L: Lanes> {
    shared: &'a Simplicial<'a>,
    sweeper: Sweeper<'a, L>,
    bisector: Bisector<'a, L>,
    batch: Batch<L>,
    chosen: Option<ChosenForm>,
    tester: Tester<L>,
    stall: Stall<'a>,
    /// The cells of this step.
    records: Vec<u64>,
    inherited: Vec<Inherited>,
    horizon: Horizon,
    generations: usize,
    /// Cells with a bound below this go on to the next step without the queue.
    held_below: f64,
    /// Those cells, by their bounds and their places in `records`, which then become `earlier`.
    held: Vec<(f64, usize)>,
    earlier: Vec<u64>,
    /// The cells of this step that came from the queue.
    popped: usize,
    /// The faces that the last batch left.
    faces: Vec<u64>,
    gradient: Vec<Pack<L>>,
    spare: [Vec<L>; 3],
}

impl<L: Lanes> Worker for SimplexWorker<'_, L> {
    fn start(&mut self, context: &mut Context<'_>) {
        self.records = self.bisector.root(&mut self.sweeper, context);
        self.inherited = vec![Inherited { bound: f64::NEG_INFINITY, noise: 0.0 }];
        self.evaluate_all(context);
    }

    fn advance(&mut self, context: &mut Context<'_>) {
        let (cells, cutoff) = (context.stats.cells, context.incumbent.cutoff());
        let lowest = context.frontier.best_first_bound();
        let horizon = lowest.and_then(|lowest| self.horizon.at(cells, lowest, cutoff));
        let is_wide = context.frontier.waiting() >= PARTS * MOST_TAKEN;
        let has_room =
            cells + (MOST_EVALUATED * self.generations) as u64 <= context.settings.cell_limit;
        if let Some(horizon) = horizon.filter(|_| is_wide && has_room) {
            self.held_below = horizon;
            (1..self.generations).for_each(|_| self.step(context));
            self.held_below = f64::NEG_INFINITY;
        }
        // The last step holds nothing back, so all cells are at rest.
        self.step(context);
    }
}

impl<'a, L: Lanes> SimplexWorker<'a, L> {
    pub(super) fn new(shared: &'a Simplicial<'a>, number: usize) -> Self {
        let (n, problem) = (shared.layout.variables, shared.problem);
        let steps: usize =
            problem.constraints.iter().chain([&problem.objective]).map(|tape| tape.ends[1]).sum();
        // Other forms take far longer, and only the queue tells when a place of minimizers is finished.
        let may_hold =
            shared.settings.simplex_bound.is_none() && shared.settings.goal == Goal::Value;
        let generations = if may_hold { MOST_OPERATIONS / (steps + n * n + 1) } else { 1 };
        Self {
            shared,
            sweeper: Sweeper::new(shared.problem),
            bisector: Bisector::new(shared),
            batch: Batch::new(&shared.layout),
            chosen: shared.settings.simplex_bound.map(|form| ChosenForm::new(shared, form)),
            tester: Tester::new(shared),
            stall: Stall::new(shared.problem, number),
            records: Vec::new(),
            inherited: Vec::new(),
            horizon: Horizon::new(),
            generations: generations.min(MOST_GENERATIONS),
            held_below: f64::NEG_INFINITY,
            held: Vec::new(),
            earlier: Vec::new(),
            popped: 0,
            faces: Vec::new(),
            gradient: vec![Pack::zero(); n],
            spare: [(); 3].map(|()| vec![L::zero(); n]),
        }
    }

    fn step(&mut self, context: &mut Context<'_>) {
        self.take(context);
        if let Some(first) = self.inherited.first() {
            self.stall.note(first.bound, self.shared.layout.read(&self.records), context);
        }
        self.bisector.bisect(&mut self.records, &mut self.sweeper, context);
        for (halves, &noise) in
            self.inherited.as_chunks_mut::<2>().0.iter_mut().zip(&self.bisector.noise)
        {
            *halves = [Inherited { noise, ..halves[0] }; 2];
        }
        self.evaluate_all(context);
    }

    /// Copies the cells that were held back and then the best, each twice. They are a small share
    /// of those that wait, so that the order stays close to best first and a dive stays narrow.
    ///
    /// Those with as many vertices as the first go first, as a batch takes as long as its largest.
    fn take(&mut self, context: &mut Context<'_>) {
        let share = context.frontier.waiting() / PARTS / LANES * LANES;
        let (most, words) = (share.clamp(LANES / 2, MOST_TAKEN), self.shared.layout.words);
        let most = most.max(self.held.len());
        if !self.held.is_empty() {
            std::mem::swap(&mut self.records, &mut self.earlier);
        }
        self.records.resize(2 * most * words, 0);
        self.inherited.resize(2 * most, Inherited { bound: 0.0, noise: 0.0 });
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
                self.records[half * words..][..words].copy_from_slice(record);
                self.inherited[half] = Inherited { bound, noise: 0.0 };
            }
        }
        self.records.drain(2 * gap.start * words..2 * gap.end * words);
        self.inherited.drain(2 * gap.start..2 * gap.end);
        context.frontier.locate(self.popped);
    }

    /// Evaluates the cells of this step, and the faces to which they are reduced.
    fn evaluate_all(&mut self, context: &mut Context<'_>) {
        let mut done = 0;
        L::enter(
            #[inline(always)]
            || {
                while done < self.inherited.len().min(MOST_EVALUATED) {
                    let used = (self.inherited.len() - done).min(LANES);
                    // The next step's cells are fetched one by one, while the arithmetic goes on.
                    let is_wanted = done / 2 < self.popped;
                    if is_wanted {
                        context.frontier.anticipate(done / 2);
                    }
                    let evaluation = self.evaluate(done, used, context.incumbent.cutoff());
                    if is_wanted {
                        context.frontier.anticipate(done / 2 + 1);
                    }
                    context.stats.cells += used as u64;
                    for lane in 0..used {
                        self.decide(done + lane, lane, &evaluation, context);
                    }
                    self.records.append(&mut self.faces);
                    done += used;
                }
            },
        );
        let layout = &self.shared.layout;
        for (record, inherited) in self.records.chunks(layout.words).zip(&self.inherited).skip(done)
        {
            context.push(Rank { bound: inherited.bound, tie: 0.0 }, f64::INFINITY, record);
        }
    }

    #[inline(always)]
    fn evaluate(&mut self, first: usize, used: usize, cutoff: f64) -> Evaluation<L> {
        let Simplicial { layout, drift, .. } = self.shared;
        let index = |lane: usize| first + lane.min(used - 1);
        let records = each_lane(|lane| &self.records[index(lane) * layout.words..]);
        self.batch.load(records);
        unrolled!(L, n = layout.variables, { self.batch.surround(n, drift, self.sweeper.sides()) });
        let swept = self.sweeper.sweep(Order::Gradient);
        self.sweeper.read_gradient(&mut self.gradient);
        let (form, edges, sloped, tilted) = unrolled!(L, n = layout.variables, {
            let (gradient, flat) = (&mut self.gradient[..n], &self.batch.flat[..n]);
            let mut sloped = L::mask(false);
            for (slope, &flat) in gradient.iter_mut().zip(flat) {
                // No step within the cell has a part along a flat axis, however steep that is.
                *slope = Pack::new(slope.lo & !flat, slope.hi & !flat);
                sloped = sloped | slope.lo.gt(L::zero()) | slope.hi.lt(L::zero());
            }
            let sloped = (sloped & swept.continuous & swept.feasible).bits();
            let supports = each_lane(|lane| layout.read(records[lane]).support());
            let tilted = self.tester.normals.tilted(sloped, supports, gradient, flat);
            let form = centered(n, &self.batch, gradient, &mut self.spare);
            (form, self.batch.longest_edges(n, drift), sloped, tilted)
        });
        let inherited = each_lane(|lane| self.inherited[index(lane)]);
        let floor = L::from_array(each_lane(|lane| inherited[lane].bound));
        let mut bound = swept.value.lo.max(floor);
        if let Some(chosen) = &mut self.chosen {
            for lane in (0..used).filter(|&lane| !swept.infeasible.has(lane)) {
                let cell = layout.read(&self.records[index(lane) * layout.words..]);
                bound.set_lane(lane, chosen.raise(bound.lane(lane), cell, drift, cutoff));
            }
        } else {
            bound = swept.continuous.select(form.lo, -L::infinity()).max(bound);
        }
        let noise = L::from_array(each_lane(|lane| inherited[lane].noise)) + form.slack;
        Evaluation {
            swept,
            bound: bound.to_array(),
            top: swept.continuous.select(form.top, L::infinity()).min(swept.value.hi).to_array(),
            // At a jump a point's enclosure is wide for another reason than rounding.
            noise: (swept.continuous & noise).to_array(),
            sloped,
            tilted,
            edges,
        }
    }

    #[inline(always)]
    fn decide(
        &mut self,
        index: usize,
        lane: usize,
        found: &Evaluation<L>,
        context: &mut Context<'_>,
    ) {
        let layout = &self.shared.layout;
        let record = &mut self.records[index * layout.words..][..layout.words];
        let (bound, top) = (found.bound[lane], found.top[lane]);
        // Among equal bounds the smallest cell goes first. Where the bound is stuck, as at 0 for a
        // sum of squares or beside a pole, only a dive finds the point that ends the search.
        let rank = Rank { bound, tie: found.edges.size(lane) };
        if found.swept.infeasible.has(lane) {
            return context.trace_cell(Fate::Infeasible, || layout.read(record).shape());
        }
        if bound >= context.incumbent.cutoff() {
            return context.push(rank, top, record);
        }
        if found.sloped >> lane & 1 == 1 {
            let cell = layout.read(record);
            let Batch { radius, flat, .. } = &self.batch;
            let slopes = Slopes { ends: &self.gradient, radius, flat, lane };
            let tilted = found.tilted >> lane & 1 == 1;
            if let Some(faces) = self.tester.test(cell, slopes, tilted, context) {
                let fate = if faces.is_empty() { Fate::Monotone } else { Fate::Reduced };
                context.trace_cell(fate, || cell.shape());
                for &(face, required) in faces {
                    cell.append_face(face, required, &mut self.faces);
                    self.inherited.push(Inherited { bound, ..self.inherited[index] });
                }
                return;
            }
        }
        if !found.edges.divisible.has(lane) {
            return context.retire(rank, record);
        }
        Head { edge: found.edges.ends(lane), ..Head::read(record) }.write(record);
        // Where part of the cell is infeasible, a flat cell may still hide the only incumbent.
        let spread = if found.swept.feasible.has(lane) { top - bound } else { f64::INFINITY };
        if is_noise(bound, spread, found.noise[lane], context) {
            context.retire(rank, record);
        } else if bound < self.held_below && self.held.len() < MOST_TAKEN {
            self.held.push((bound, index));
        } else {
            context.push(rank, top, record);
        }
    }
}

/// Whether only rounding, of about `noise` at a point, keeps open a cell whose values lie
/// within `spread` above `bound`. No split would change that.
#[inline(always)]
fn is_noise(bound: f64, spread: f64, noise: f64, context: &Context<'_>) -> bool {
    let best = context.incumbent.value();
    // Much noise at one vertex, as beside a pole, says nothing of the rest of the cell.
    let level = context.settings.goal == Goal::Value && noise <= 1e-10 * best.abs();
    spread <= 3.0 * noise || (level && best - bound <= 2.0 * noise)
}
