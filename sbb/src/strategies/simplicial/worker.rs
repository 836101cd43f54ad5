//! One thread's steps: bisect the best cells, and decide what becomes of each half.

use super::Simplicial;
use super::batch::{Batch, Edges};
use super::bisector::Bisector;
use super::bound::centered;
use super::cell::Head;
use super::chosen::ChosenForm;
use super::monotonicity::{Slopes, Tester};
use super::selection::{Inherited, Selection};
use super::stall::Stall;
use super::sweeper::{Sweeper, Swept};
use super::unroll::{each_lane, unrolled};
use crate::arithmetic::{LANES, Lanes, Pack};
use crate::function::tape::Order;
use crate::search::settings::Goal;
use crate::search::{Context, Fate, Rank, Worker};

/// The most cells evaluated in one step. Faces beyond these wait with the bound of their cell.
const MOST_EVALUATED: usize = 1024;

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
    selection: Selection,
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
        (0..self.selection.open(context)).for_each(|_| self.step(context));
        self.selection.close();
        self.step(context);
    }
}

impl<'a, L: Lanes> SimplexWorker<'a, L> {
    pub(super) fn new(shared: &'a Simplicial<'a>, number: usize) -> Self {
        let n = shared.layout.variables;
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
            selection: Selection::new(shared),
            faces: Vec::new(),
            gradient: vec![Pack::zero(); n],
            spare: [(); 3].map(|()| vec![L::zero(); n]),
        }
    }

    fn step(&mut self, context: &mut Context<'_>) {
        self.selection.take(&mut self.records, &mut self.inherited, context);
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

    /// Evaluates the cells of this step, and the faces to which they are reduced.
    fn evaluate_all(&mut self, context: &mut Context<'_>) {
        let mut done = 0;
        L::enter(
            #[inline(always)]
            || {
                while done < self.inherited.len().min(MOST_EVALUATED) {
                    let used = (self.inherited.len() - done).min(LANES);
                    // The next step's cells are fetched one by one, while the arithmetic goes on.
                    self.selection.anticipate(done / 2, context);
                    let evaluation = self.evaluate(done, used, context.incumbent.cutoff());
                    self.selection.anticipate(done / 2 + 1, context);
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
        } else if !self.selection.holds(bound, index) {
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
