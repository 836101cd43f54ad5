//! One thread's work on cells: bound, look for better points, branch.

use std::marker::PhantomData;

use super::Faces;
use super::curvature::Face;
use super::prover::{Level, Prover, fewer};
use super::set::{Cell, Set, first, members};
use crate::arithmetic::Lanes;
use crate::linear::StandardQp;
use crate::problem::Witness;
use crate::search::{Context, Fate, Rank, Strategy, Worker};

/// The [`Face::density`] from which the relaxation pays.
const DENSE: f64 = 0.88;

/// A local minimum in plain floats.
#[derive(Clone, Default)]
struct Minimum {
    weights: Vec<f64>,
    value: f64,
}

pub(super) struct FaceWorker<'a, L> {
    faces: &'a Faces<'a>,
    witness: Witness<'a>,
    face: Face,
    prover: Prover,
    descent: StandardQp,
    /// The lowest on the simplex, and its [`Level::noise`].
    best: Minimum,
    noise: f64,
    /// The incumbent's value when this worker last looked at its point.
    seen: f64,
    /// The lowest on the present face, and the matrix that keeps descents to its cell.
    local: Minimum,
    penalized: Vec<f64>,
    lanes: PhantomData<L>,
}

impl<L: Lanes> Worker for FaceWorker<'_, L> {
    fn start(&mut self, context: &mut Context<'_>) {
        let form = &self.faces.form;
        let bound = form.matrix.iter().copied().fold(f64::INFINITY, f64::min);
        self.follow_incumbent(context);
        push(context, bound, Cell { chosen: 0, candidates: first(form.count) });
    }

    fn advance(&mut self, context: &mut Context<'_>) {
        self.follow_incumbent(context);
        let Some((rank, words)) = context.pop() else { return };
        let cell = Cell::read(words);
        context.stats.cells += 1;
        L::enter(
            #[inline(always)]
            || self.visit(context, rank.bound, cell),
        );
    }
}

/// Among equal bounds the smallest cell goes first, which keeps the queue short.
fn push(context: &mut Context<'_>, bound: f64, cell: Cell) {
    let tie = cell.candidates.count_ones() as f32;
    context.push(Rank { bound, tie }, f64::INFINITY, &cell.words());
}

impl<'a, L: Lanes> FaceWorker<'a, L> {
    pub(super) fn new(faces: &'a Faces<'a>) -> Self {
        Self {
            faces,
            witness: Witness::new(faces.problem),
            face: Face::default(),
            prover: Prover::default(),
            descent: StandardQp::default(),
            best: Minimum { weights: Vec::new(), value: f64::INFINITY },
            noise: 0.0,
            seen: f64::NAN,
            local: Minimum::default(),
            penalized: Vec::new(),
            lanes: PhantomData,
        }
    }

    /// Descends from a point that someone else found, or at first from the lowest vertex.
    fn follow_incumbent(&mut self, context: &mut Context<'_>) {
        let (form, value) = (&self.faces.form, context.incumbent.value());
        if value == self.seen || value > self.best.value {
            return;
        }
        self.seen = value;
        let (q, m) = (&form.matrix, form.count);
        let lowest = (0..m).min_by(|&a, &b| q[a * m + a].total_cmp(&q[b * m + b])).unwrap_or(0);
        let weights = context.incumbent.point().map(|x| self.faces.frame.weights_of(&x));
        let reached = weights.and_then(|weights| self.descent.run_from(q, m, weights));
        let value = reached.unwrap_or_else(|| self.descent.run(q, m, lowest));
        context.stats.local_searches += 1;
        self.adopt(context, Minimum { weights: self.descent.weights.clone(), value });
    }

    fn adopt(&mut self, context: &mut Context<'_>, minimum: Minimum) {
        context.try_point(&mut self.witness, &self.faces.frame.enclose(&minimum.weights));
        self.noise = Level::noise(&self.faces.form.matrix, &minimum.weights, minimum.value);
        self.best = minimum;
    }

    /// The cutoff, unless rounding puts that out of reach.
    fn level(&self, context: &Context<'_>) -> Level {
        let value = self.best.value.min(context.incumbent.value());
        Level::new(context.incumbent.cutoff().min(value - self.noise), value)
    }

    #[inline(always)]
    fn visit(&mut self, context: &mut Context<'_>, bound: f64, cell: Cell) {
        let faces = self.faces;
        if !self.face.load(&faces.form, cell) {
            return context.trace_cell(Fate::Curvature, || faces.shape(&cell.words()));
        }
        let (level, failed) = loop {
            let level = self.level(context);
            if let Some(failed) = self.prove(context, level) {
                break (level, failed);
            }
        };
        let chosen = first(self.face.chosen);
        let candidates = first(self.face.len()) & !chosen;
        if failed & chosen == 0 {
            context.frontier.settle(level.bound);
            if failed == 0 {
                return context.trace_cell(Fate::Bound, || faces.shape(&cell.words()));
            }
            let bound = if chosen == 0 { self.raise(context, bound, level) } else { bound };
            self.branch(context, bound, failed);
        } else if candidates != 0 {
            push(context, bound, Cell { candidates: 0, ..cell });
            self.branch(context, bound, candidates);
        } else {
            context.frontier.settle(self.bound_alone(bound, level));
            context.trace_cell(Fate::Curvature, || faces.shape(&cell.words()));
        }
    }

    /// The vertices that the best proof of `level` leaves out, or `None` on finding a lower point.
    #[inline(always)]
    fn prove(&mut self, context: &mut Context<'_>, level: Level) -> Option<Set> {
        let (n, chosen) = (self.face.len(), first(self.face.chosen));
        let mut failed = self.prover.greedy(&self.face, level);
        if failed == 0 {
            return Some(0);
        }
        // Small cells, and those whose vertices often exclude each other, are quicker to branch on.
        let hard = n >= 12 && self.face.density() >= DENSE;
        self.penalize_exclusions();
        self.local.value = f64::INFINITY;
        let value = self.descend(context, failed, if chosen == 0 { 16 } else { 1 })?;
        if self.face.density() == 1.0 {
            failed =
                fewer(failed, self.prover.convex(&self.face, level, &self.descent, value), chosen);
        }
        if failed == 0 || !hard {
            return Some(failed);
        }
        let inherited = self.face.vertices.iter().map(|&vertex| self.best.weights[vertex]);
        if let Some(value) = self.descent.run_from(&self.penalized, n, inherited) {
            self.record(context, value)?;
        }
        let local = (&self.local.weights[..], self.local.value);
        failed = self.prover.relaxed::<L>(&self.face, level, local, failed, || !context.expired());
        self.descend(context, failed, 4)?;
        Some(failed)
    }

    /// Makes the edges between vertices that exclude each other concave, by raising their entries.
    fn penalize_exclusions(&mut self) {
        let (n, q) = (self.face.len(), &self.face.matrix);
        self.penalized.clone_from(q);
        for i in 0..n {
            for j in members(first(n) & !self.face.partners[i]) {
                self.penalized[i * n + j] = q[i * n + j].max(q[i * n + i].max(q[j * n + j]));
            }
        }
    }

    /// Descends from up to `count` of `starts`. Returns the last value, or `None` for a new best.
    fn descend(&mut self, context: &mut Context<'_>, starts: Set, count: usize) -> Option<f64> {
        let mut value = f64::INFINITY;
        for start in members(starts).take(count) {
            value = self.descent.run(&self.penalized, self.face.len(), start);
            self.record(context, value)?;
        }
        Some(value)
    }

    /// Notes the last descent. `None` if it is a new best.
    fn record(&mut self, context: &mut Context<'_>, value: f64) -> Option<()> {
        context.stats.local_searches += 1;
        if !(value >= self.local.value) {
            self.local.value = value;
            self.local.weights.clone_from(&self.descent.weights);
        }
        if !(value < self.best.value - 0.25 * self.noise) {
            return Some(());
        }
        let mut weights = vec![0.0; self.faces.form.count];
        for &place in &self.descent.support {
            weights[self.face.vertices[place]] = self.descent.weights[place];
        }
        self.adopt(context, Minimum { weights, value });
        None
    }

    /// Queues the faces that have one of `vertices`, each under the last of those that it has.
    fn branch(&self, context: &mut Context<'_>, bound: f64, vertices: Set) {
        let face = &self.face;
        let mut others = first(face.len()) & !first(face.chosen) & !vertices;
        for vertex in members(vertices) {
            let chosen = face.in_simplex(first(face.chosen) | 1 << vertex);
            let candidates = face.in_simplex(others & face.partners[vertex]);
            push(context, bound, Cell { chosen, candidates });
            others |= 1 << vertex;
        }
    }

    /// A better bound for a search that is cut short: by a few bisections, and where the search
    /// may be long, by the relaxation at levels ever nearer to `level`.
    #[inline(always)]
    fn raise(&mut self, context: &Context<'_>, mut bound: f64, level: Level) -> f64 {
        let mut top = level.bound;
        for _ in 0..4 {
            let middle = f64::midpoint(bound, top);
            if self.prover.greedy(&self.face, Level { bound: middle, slack: 0.0 }) == 0 {
                bound = bound.max(middle);
            } else {
                top = middle;
            }
        }
        while self.face.len() >= 24 && self.face.density() >= DENSE {
            let nearer = Level::new(level.bound - (level.bound - bound) / 4.0, self.best.value);
            let (all, go_on) = (first(self.face.len()), || !context.expired());
            let unanchored = (&self.local.weights[..], f64::INFINITY);
            if !(nearer.bound > bound && go_on())
                || self.prover.relaxed::<L>(&self.face, nearer, unanchored, all, go_on) != 0
            {
                break;
            }
            bound = nearer.bound;
        }
        bound
    }

    /// Bounds a single face that rounding keeps from `level`, by giving way until a proof succeeds.
    fn bound_alone(&mut self, bound: f64, level: Level) -> f64 {
        let value = self.descent.run(&self.face.matrix, self.face.len(), 0);
        let mut gap = (value - level.bound).max(self.noise);
        while value - gap > bound {
            let level = Level::new(value - gap, value);
            if self.prover.convex(&self.face, level, &self.descent, value) == 0 {
                return level.bound;
            }
            gap *= 2.0;
        }
        bound
    }
}
