//! One thread's steps: bisect the best cells, and decide what becomes of each half.

use super::Simplicial;
use super::batch::{Batch, Edges, each_lane, gather};
use super::bound::{Term, centered};
use super::cell::Head;
use super::chosen::ChosenForm;
use super::drift::{midpoint, rate};
use super::monotonicity::Tester;
use super::stall::Stall;
use super::sweeper::{Sweeper, Swept};
use crate::arithmetic::{Interval, LANES, Lanes, Pack};
use crate::function::tape::Order;
use crate::problem::Witness;
use crate::search::settings::Goal;
use crate::search::{Context, Fate, Rank, Worker};

/// The most cells bisected in one step. Taking several keeps the lanes full.
const MOST_TAKEN: usize = 16;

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
    sloped: L,
    edges: Edges<L>,
}

pub(super) struct SimplexWorker<'a, L> {
    shared: &'a Simplicial<'a>,
    sweeper: Sweeper<'a, L>,
    witness: Witness<'a>,
    place: Vec<Interval>,
    batch: Batch<L>,
    chosen: Option<ChosenForm>,
    tester: Tester<L>,
    stall: Stall<'a>,
    /// The cells of this step.
    records: Vec<u64>,
    inherited: Vec<Inherited>,
    /// The faces that the last batch left.
    faces: Vec<u64>,
    gradient: Vec<Pack<L>>,
    terms: Vec<Term<L>>,
    /// Four new vertices, and the far ends of their edges.
    points: Vec<L>,
    ends: Vec<L>,
}

impl<L: Lanes> Worker for SimplexWorker<'_, L> {
    fn start(&mut self, context: &mut Context<'_>) {
        let layout = &self.shared.layout;
        self.records = layout.root(&self.shared.frame.vertices);
        for first in (0..layout.vertices).step_by(LANES) {
            let vertices = each_lane(|lane| (first + lane).min(layout.vertices - 1));
            let root = layout.read(&self.records);
            gather(vertices.map(|j| root.row(j)), &mut self.points);
            let value = self.evaluate_points(L::zero(), context);
            for (lane, j) in vertices.into_iter().enumerate() {
                self.records[layout.values + j] = value.lo.lane(lane).to_bits();
            }
        }
        self.inherited = vec![Inherited { bound: f64::NEG_INFINITY, noise: 0.0 }];
        self.evaluate_all(context);
    }

    fn advance(&mut self, context: &mut Context<'_>) {
        self.take(context);
        if let Some(first) = self.inherited.first() {
            self.stall.note(first.bound, self.shared.layout.read(&self.records), context);
        }
        L::enter(
            #[inline(always)]
            || {
                for first in (0..self.inherited.len() / 2).step_by(LANES) {
                    self.bisect(first, context);
                }
            },
        );
        self.evaluate_all(context);
    }
}

impl<'a, L: Lanes> SimplexWorker<'a, L> {
    pub(super) fn new(shared: &'a Simplicial<'a>, number: usize) -> Self {
        let n = shared.layout.variables;
        Self {
            shared,
            sweeper: Sweeper::new(shared.problem),
            witness: Witness::new(shared.problem),
            place: Vec::new(),
            batch: Batch::new(&shared.layout),
            chosen: shared.settings.simplex_bound.map(|form| ChosenForm::new(shared, form)),
            tester: Tester::new(shared),
            stall: Stall::new(shared.problem, number),
            records: Vec::new(),
            inherited: Vec::new(),
            faces: Vec::new(),
            gradient: vec![Pack::zero(); n],
            terms: vec![Term::zero(); n],
            points: vec![L::zero(); n],
            ends: vec![L::zero(); n],
        }
    }

    /// Copies the best cells, each twice. They are a small share of those that wait, so that the
    /// order stays close to best first and a dive stays narrow.
    fn take(&mut self, context: &mut Context<'_>) {
        self.records.clear();
        self.inherited.clear();
        let share = context.frontier.waiting() / 64 / LANES * LANES;
        for _ in 0..share.clamp(LANES / 2, MOST_TAKEN) {
            let Some((rank, record)) = context.pop() else { break };
            self.records.extend_from_slice(record);
            self.records.extend_from_slice(record);
            self.inherited.extend([Inherited { bound: rank.bound, noise: 0.0 }; 2]);
        }
    }

    /// Bisects up to four of the cells taken.
    #[inline(always)]
    fn bisect(&mut self, first: usize, context: &mut Context<'_>) {
        let layout = &self.shared.layout;
        let (pair, used) = (2 * layout.words, (self.inherited.len() / 2 - first).min(LANES));
        let cell = |lane: usize| layout.read(&self.records[(first + lane.min(used - 1)) * pair..]);
        let cells = each_lane(cell);
        gather(each_lane(|lane| cells[lane].row(cells[lane].head.edge.0)), &mut self.points);
        gather(each_lane(|lane| cells[lane].row(cells[lane].head.edge.1)), &mut self.ends);
        let mut rounded = 0;
        for (point, &end) in self.points.iter_mut().zip(&self.ends) {
            let (middle, exact) = midpoint(*point, end);
            *point = middle;
            rounded |= (!exact).bits();
        }
        let roundings =
            |lane: usize| cells[lane].head.roundings.saturating_add(rounded >> lane & 1);
        let rates = L::from_array(each_lane(|lane| rate(roundings(lane))));
        let value = self.evaluate_points(rates, context);
        let noise = value.width().finite_or_zero();
        for lane in 0..used {
            let records = &mut self.records[(first + lane) * pair..][..pair];
            let halves = records.split_at_mut(layout.words).into();
            let point = self.points.iter().map(|x| x.lane(lane));
            layout.bisect(halves, point, value.lo.lane(lane), rounded >> lane & 1 == 1);
            for half in &mut self.inherited[2 * (first + lane)..][..2] {
                half.noise = noise.lane(lane);
            }
        }
    }

    /// Encloses the values at `self.points`, and offers them as incumbents. Where there is no
    /// feasible value the enclosure is still true of the function, if that is defined.
    #[inline(always)]
    fn evaluate_points(&mut self, rate: L, context: &mut Context<'_>) -> Pack<L> {
        let places = self.points.iter().zip(&self.shared.drift.axes);
        for (side, (&x, axis)) in self.sweeper.sides().iter_mut().zip(places) {
            *side = axis.enclose(x, rate);
        }
        let Swept { value, infeasible, feasible, .. } = self.sweeper.sweep(Order::Value);
        // A lane at the edge of the function's domain may be unbounded where exact operations are not.
        let unknown = !feasible & !value.hi.is_finite();
        let better = !infeasible & (value.hi.lt(L::splat(context.incumbent.value())) | unknown);
        if better.any() {
            self.offer(value.hi.to_array(), better.bits(), feasible.bits(), context);
        }
        value
    }

    #[cold]
    fn offer(&mut self, values: [f64; LANES], better: u32, proven: u32, context: &mut Context<'_>) {
        for lane in (0..LANES).filter(|lane| better >> lane & 1 == 1) {
            if proven >> lane & 1 == 1 {
                context.incumbent.offer(values[lane], self.points.iter().map(|x| x.lane(lane)));
            } else {
                // The tight scalar arithmetic can prove a point on the very border feasible.
                self.place.clear();
                self.place.extend(self.sweeper.sides().iter().map(|side| side.lane(lane)));
                context.try_point(&mut self.witness, &self.place);
            }
        }
    }

    /// Evaluates the cells of this step, and the faces to which they are reduced.
    fn evaluate_all(&mut self, context: &mut Context<'_>) {
        let mut done = 0;
        L::enter(
            #[inline(always)]
            || {
                while done < self.inherited.len().min(MOST_EVALUATED) {
                    let used = (self.inherited.len() - done).min(LANES);
                    let evaluation = self.evaluate(done, used, context.incumbent.cutoff());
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
        self.batch.load(layout, each_lane(|lane| &self.records[index(lane) * layout.words..]));
        self.batch.surround(drift, self.sweeper.sides());
        let swept = self.sweeper.sweep(Order::Gradient);
        self.sweeper.read_gradient(&mut self.gradient);
        let mut sloped = L::mask(false);
        for (axis, slope) in self.gradient.iter_mut().enumerate() {
            // No step within the cell has a part along a flat axis, however steep that is.
            let flat = self.batch.is_flat(axis);
            *slope = Pack::zero().when(flat, *slope);
            sloped = sloped | slope.lo.gt(L::zero()) | slope.hi.lt(L::zero());
        }
        let form = centered(&self.batch, &self.gradient, &mut self.terms);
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
        let edges = self.batch.longest_edges(drift);
        let noise = L::from_array(each_lane(|lane| inherited[lane].noise)) + form.slack;
        Evaluation {
            swept,
            bound: bound.to_array(),
            top: swept.continuous.select(form.top, L::infinity()).min(swept.value.hi).to_array(),
            // At a jump a point's enclosure is wide for another reason than rounding.
            noise: (swept.continuous & noise).to_array(),
            sloped: sloped & swept.continuous & swept.feasible,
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
        if found.sloped.has(lane) {
            let cell = layout.read(record);
            if let Some(faces) = self.tester.test(cell, &self.batch, &self.gradient, lane, context)
            {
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
