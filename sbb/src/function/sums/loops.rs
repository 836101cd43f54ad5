//! Evaluates a function whose sums run over columns, with a sample in each lane.

use std::sync::Arc;

use sbb_graph::passes::analyse;
use sbb_graph::{Graph, Id, LoopId, Node, ONE, OUTSIDE, Op, Relation, Row};

use crate::arithmetic::{Arithmetic, Backend, Constant, Interval, Job, LANES, Lanes, Pack, enter};
use crate::error::Error;
use crate::function::link::bind::{TOO_MANY_STEPS, WORK};
use crate::function::link::columns::{Columns, cone};
use crate::function::tape::{Order, Step};

/// Partial sums are kept for this many passes, so that rounding errors grow slowly.
const PASSES: usize = 512;

/// Each node has the slot of its number.
pub(crate) struct Loops {
    columns: Arc<Columns>,
    graph: Graph,
    pub(crate) row: Row,
    /// For each order, what to run.
    stages: [Vec<Stage>; 3],
}

/// Steps outside the loops, and then a loop.
#[derive(Default)]
struct Stage {
    before: Vec<(usize, Step)>,
    count: usize,
    /// A slot and its column.
    loads: Vec<(usize, usize)>,
    body: Vec<(usize, Step)>,
    /// The slot of a sum or a conjunction, that of its term, and how terms combine.
    totals: Vec<(usize, usize, Op)>,
}

/// The step for a node that is no leaf.
fn step(Node { op, a, b, c }: Node) -> Step {
    let (op, a, b) = match (op, c.cast_signed()) {
        (Op::Powi, 2) => (Op::Square, a, b),
        (Op::Powi, -1) => (Op::Recip, a, b),
        (Op::And, _) => (Op::Min, a, b),
        (Op::Or, _) => (Op::Max, a, b),
        (Op::Not, _) => (Op::Sub, ONE, a),
        _ => (op, a, b),
    };
    Step { op, a, b, c }
}

/// Sums that do not wait for each other share a pass over their columns.
fn stages(graph: &Graph, roots: &[Id]) -> Vec<Stage> {
    let needed = cone(graph, roots, |id| graph.node(id).op == Op::Load);
    let is_total = |id: Id| matches!(graph.node(id).op, Op::Sum | Op::All);
    let is_step =
        |id: Id| graph.node(id).op.arity() > 0 && graph.node(id).op != Op::Load && !is_total(id);
    let mut depths = vec![0; graph.len()];
    for &id in &needed {
        let below = graph.node(id).operands().map(|operand| depths[operand as usize]).max();
        depths[id as usize] = below.unwrap_or(0) + usize::from(is_total(id));
    }
    let mut stages = Vec::new();
    for depth in 0..=depths.iter().copied().max().unwrap_or(0) {
        let at = |depth: usize| {
            needed.iter().copied().filter(|&id| depths[id as usize] == depth).collect::<Vec<Id>>()
        };
        let outside = at(depth).into_iter().filter(|&id| graph.scope(id) == OUTSIDE && is_step(id));
        let before = outside.map(|id| (id as usize, step(graph.node(id)))).collect();
        stages.push(Stage { before, ..Stage::default() });
        for scope in 1..graph.loops.len() as LoopId {
            let mut totals = at(depth + 1);
            totals.retain(|&id| is_total(id) && graph.node(id).c == scope);
            let terms: Vec<Id> = totals.iter().map(|&id| graph.node(id).a).collect();
            let mut stage = Stage::default();
            let is_leaf = |id: Id| graph.scope(id) == OUTSIDE || !is_step(id);
            for id in
                cone(graph, &terms, is_leaf).into_iter().filter(|&id| graph.scope(id) == scope)
            {
                match graph.node(id) {
                    Node { op: Op::Load, c, .. } => stage.loads.push((id as usize, c as usize)),
                    node => stage.body.push((id as usize, step(node))),
                }
            }
            for (id, term) in totals.into_iter().zip(terms) {
                let op = if graph.node(id).op == Op::Sum { Op::Add } else { Op::Min };
                stage.totals.push((id as usize, term as usize, op));
                stage.count = graph.whole(graph.loops[scope as usize].count).unwrap_or(0) as usize;
            }
            stages.push(stage);
        }
    }
    stages
}

/// A number that holds one or more samples.
trait Samples: Arithmetic {
    const WIDTH: usize;

    /// The entries from `at` on.
    fn load(column: &[f64], at: usize) -> Self;

    /// One lane in all.
    fn spread(self, lane: usize) -> Self;
}

impl Samples for f64 {
    const WIDTH: usize = 1;

    #[inline(always)]
    fn load(column: &[f64], at: usize) -> Self {
        column[at]
    }

    fn spread(self, _: usize) -> Self {
        self
    }
}

impl<L: Lanes> Samples for Pack<L> {
    const WIDTH: usize = LANES;

    #[inline(always)]
    fn load(column: &[f64], at: usize) -> Self {
        Self::point(L::from_array(std::array::from_fn(|lane| column[at + lane])))
    }

    #[inline(always)]
    fn spread(self, lane: usize) -> Self {
        Self::splat(self.lane(lane))
    }
}

#[inline(always)]
fn combine<A: Arithmetic>(op: Op, a: A, b: A) -> A {
    if op == Op::Add { A::add(a, b) } else { A::min(a, b) }
}

impl Loops {
    pub(crate) fn new(columns: &Arc<Columns>) -> Result<Self, Error> {
        let mut graph = columns.graph.clone();
        let rows = analyse(&mut graph, &[(Relation::Objective, columns.root)], WORK);
        let mut row = rows.and_then(|mut rows| rows.pop()).ok_or(TOO_MANY_STEPS)?;
        let mut roots = Vec::new();
        let stages = [0, 1, 2].map(|section| {
            roots.extend(row.outputs(section).map(|id| *id));
            stages(&graph, &roots)
        });
        Ok(Self { columns: Arc::clone(columns), graph, row, stages })
    }

    pub(crate) fn at_point(&self, x: &[f64], order: Order) -> Vec<f64> {
        self.sweep(x, order, run)
    }

    pub(crate) fn over_box(&self, x: &[Interval], order: Order) -> Vec<Interval> {
        Backend::fastest().run(OverBox(self, x, order))
    }

    /// All slots that `order` needs. `run` is the interpreter, so that it is compiled once.
    #[inline(always)]
    fn sweep<A: Samples>(
        &self,
        x: &[A],
        order: Order,
        run: impl Fn(&[(usize, Step)], &mut [A]),
    ) -> Vec<A> {
        let number = |value: f64| A::constant(Constant::exact(value));
        let leaf = |id: Id| match self.graph.node(id) {
            Node { op: Op::Variable, c, .. } => x[c as usize],
            node @ Node { op: Op::Inexact, a, .. } => {
                let [lo, hi] = self.graph.enclosures()[a as usize];
                A::constant(Constant { enclosure: Interval::raw(lo, hi), nearest: node.value() })
            }
            _ => number(self.graph.exact(id).unwrap_or(0.0)),
        };
        let mut slots: Vec<A> = (0..self.graph.len() as Id).map(leaf).collect();
        let columns = &self.columns.columns;
        for Stage { before, count, loads, body, totals } in &self.stages[order as usize] {
            run(before, &mut slots);
            let neutral: Vec<A> =
                totals.iter().map(|total| number(f64::from(total.2 == Op::Min))).collect();
            let (mut all, mut partial) = (neutral.clone(), neutral.clone());
            let full = count / A::WIDTH;
            for pass in 0..full {
                for &(slot, column) in loads {
                    slots[slot] = A::load(&columns[column], pass * A::WIDTH);
                }
                run(body, &mut slots);
                for (place, &(_, term, op)) in totals.iter().enumerate() {
                    partial[place] = combine(op, partial[place], slots[term]);
                    if pass % PASSES == PASSES - 1 || pass + 1 == full {
                        all[place] = combine(op, all[place], partial[place]);
                        partial[place] = neutral[place];
                    }
                }
            }
            for (place, &(slot, _, op)) in totals.iter().enumerate() {
                slots[slot] = neutral[place];
                for lane in 0..A::WIDTH {
                    slots[slot] = combine(op, slots[slot], all[place].spread(lane));
                }
            }
            for sample in full * A::WIDTH..*count {
                loads
                    .iter()
                    .for_each(|&(slot, column)| slots[slot] = number(columns[column][sample]));
                run(body, &mut slots);
                for &(slot, term, op) in totals {
                    slots[slot] = combine(op, slots[slot], slots[term]);
                }
            }
        }
        slots
    }
}

#[inline(always)]
fn run<A: Arithmetic>(steps: &[(usize, Step)], slots: &mut [A]) {
    for &(slot, step) in steps {
        slots[slot] = step.evaluate(slots);
    }
}

#[inline(never)]
fn run_lanes<L: Lanes>(steps: &[(usize, Step)], slots: &mut [Pack<L>]) {
    enter!(L, { run(steps, slots) });
}

struct OverBox<'a>(&'a Loops, &'a [Interval], Order);

impl Job for OverBox<'_> {
    type Output = Vec<Interval>;

    fn run<L: Lanes>(self) -> Vec<Interval> {
        let x: Vec<Pack<L>> = self.1.iter().map(|&side| Pack::splat(side)).collect();
        let slots = enter!(L, { self.0.sweep(&x, self.2, run_lanes) });
        slots.into_iter().map(|slot| slot.lane(0)).collect()
    }
}
