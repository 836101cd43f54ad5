//! Evaluates a function whose sums run over columns, with a sample in each lane.

use std::ops::Range;
use std::sync::Arc;

use sbb_graph::passes::analyse;
use sbb_graph::{Meter, OUTSIDE, Op, Program, Relation, Row, Stage, Template};

use crate::arithmetic::{
    Arithmetic, AtPoint, Backend, Constant, Interval, Job, LANES, Lanes, Pack, enter,
};
use crate::error::Error;
use crate::function::link::bind::{TOO_MANY_STEPS, WORK};
use crate::function::link::columns::Columns;
use crate::function::link::looped::Looped;
use crate::function::tape::{Order, Step, Tape};

/// Partial sums are kept for this many passes, so that rounding errors grow slowly.
const PASSES: usize = 512;

pub(crate) struct Loops {
    looped: Arc<Looped>,
    pass: Tape,
    /// The constants of all passes, as floats and as intervals.
    nearest: Vec<f64>,
    enclosures: Vec<Interval>,
    /// For each order, what to run.
    stages: [Vec<Stage>; 3],
}

/// A number that holds one or more samples.
trait Samples: Arithmetic {
    const WIDTH: usize;

    /// The constant at `at`, and in the further lanes those `stride` apart.
    fn load(loops: &Loops, at: usize, stride: usize) -> Self;

    /// One lane in all.
    fn spread(self, lane: usize) -> Self;

    fn interpret(tape: &Tape, slots: &mut [Self], steps: Range<usize>);
}

impl Samples for f64 {
    const WIDTH: usize = 1;

    #[inline(always)]
    fn load(loops: &Loops, at: usize, _: usize) -> Self {
        loops.nearest[at]
    }

    fn spread(self, _: usize) -> Self {
        self
    }

    fn interpret(tape: &Tape, slots: &mut [Self], steps: Range<usize>) {
        tape.interpret(slots, steps);
    }
}

impl<L: Lanes> Samples for Pack<L> {
    const WIDTH: usize = LANES;

    #[inline(always)]
    fn load(loops: &Loops, at: usize, stride: usize) -> Self {
        let all = &loops.enclosures[at..=at + 3 * stride];
        Self::from_array([all[0], all[stride], all[2 * stride], all[3 * stride]])
    }

    #[inline(always)]
    fn spread(self, lane: usize) -> Self {
        Self::splat(self.lane(lane))
    }

    #[inline(always)]
    fn interpret(tape: &Tape, slots: &mut [Self], steps: Range<usize>) {
        tape.interpret_lanes(slots, steps);
    }
}

#[inline(always)]
fn combine<A: Arithmetic>(total: Op, a: A, b: A) -> A {
    if total == Op::Sum { A::add(a, b) } else { A::min(a, b) }
}

/// Whether the constants of all passes take not much more room than the data, or little at all. Those
/// of a Hessian can grow with the square of the columns.
fn is_lean(looped: &Looped, columns: &Columns) -> bool {
    let numbers: usize = columns.columns.iter().map(|column| column.len()).sum();
    looped.constant_count() <= (4 * numbers).max(1 << 22)
}

/// For a function without a lean template from the macro.
fn prepare(columns: &Columns, with_hessian: bool) -> Option<Looped> {
    let mut graph = columns.graph.clone();
    let work = [WORK[0], if with_hessian { WORK[1] } else { 0 }];
    let rows = analyse(&mut graph, &[(Relation::Objective, columns.root)], work)?;
    let counts =
        graph.loops.iter().map(|one| graph.whole(one.count).unwrap_or(0) as usize).collect();
    let template = Template::new(Program::new(&mut graph, columns.variables as u32, rows, &[]));
    Some(Looped { template, counts, parameters: Vec::new(), kernel: None })
}

impl Loops {
    pub(crate) fn new(columns: &Columns) -> Result<Self, Error> {
        let lean = |looped: &Arc<Looped>| is_lean(looped, columns);
        let own = |with_hessian: bool| prepare(columns, with_hessian).map(Arc::new);
        let looped = columns
            .looped
            .clone()
            .map_or_else(|| own(true), Some)
            .filter(lean)
            .or_else(|| own(false));
        let looped = looped.ok_or(TOO_MANY_STEPS)?;
        let (mut nearest, mut enclosures) = (Vec::new(), Vec::new());
        let blank = Constant { enclosure: Interval::EMPTY, nearest: 0.0 };
        let mut hulls = vec![blank; looped.template.program.kept.len()];
        let take = |number: usize, constant: Constant| {
            hulls[number].enclosure = hulls[number].enclosure.hull(constant.enclosure);
            nearest.push(constant.nearest);
            enclosures.push(constant.enclosure);
        };
        looped.constants(columns, &Meter::default(), take).ok_or(TOO_MANY_STEPS)?;
        let (pass, stages) =
            (looped.pass(hulls), [0, 1, 2].map(|last| looped.template.stages(last)));
        Ok(Self { looped, pass, nearest, enclosures, stages })
    }

    pub(crate) fn row(&self) -> &Row {
        &self.looped.template.program.rows[0]
    }

    /// The compiled evaluator at a point, with its constants and counts.
    pub(crate) fn compiled(&self) -> Option<(AtPoint, &[f64], &[usize])> {
        Some((self.looped.kernel?.at_point()?, &self.nearest, &self.looped.counts))
    }

    pub(crate) fn at_point(&self, x: &[f64], order: Order) -> Vec<f64> {
        self.sweep(x, order)
    }

    pub(crate) fn over_box(&self, x: &[Interval], order: Order) -> Vec<Interval> {
        Backend::fastest().run(OverBox(self, x, order))
    }

    #[inline(always)]
    fn run<A: Samples>(&self, blocks: &[usize], slots: &mut [A]) {
        for &block in blocks {
            let steps = self.looped.template.blocks[block].steps.clone();
            self.pass.run(slots, block..block + 1, steps, A::interpret);
        }
    }

    /// All slots that `order` needs.
    #[inline(always)]
    fn sweep<A: Samples>(&self, x: &[A], order: Order) -> Vec<A> {
        let Looped { template, counts, .. } = &*self.looped;
        let mut slots: Vec<A> = vec![x[0]; self.pass.first_step() + self.pass.ends[order as usize]];
        slots[..x.len()].copy_from_slice(x);
        for (at, slot) in template.constants_of(OUTSIDE).enumerate() {
            slots[slot] = A::load(self, at, 0);
        }
        for Stage { scope, blocks, totals } in &self.stages[order as usize] {
            if *scope == OUTSIDE {
                self.run(blocks, &mut slots);
                continue;
            }
            let (own, count) = (template.constants_of(*scope), counts[*scope as usize]);
            let before =
                (0..*scope).map(|at| counts[at as usize] * template.constants_of(at).len());
            let (start, width) = (before.sum::<usize>(), own.len());
            let steps: Vec<Step> = totals.iter().map(|&step| self.pass.steps[step]).collect();
            let neutral = |step: &Step| A::constant(Constant::exact(f64::from(step.op == Op::All)));
            let neutral: Vec<A> = steps.iter().map(neutral).collect();
            let (mut all, mut partial) = (neutral.clone(), neutral.clone());
            // The samples that are left over fill all lanes, one at a time.
            let (full, mut sample) = (count / A::WIDTH * A::WIDTH, 0);
            while sample < count {
                let (stride, taken) = if sample < full { (width, A::WIDTH) } else { (0, 1) };
                for (offset, slot) in own.clone().enumerate() {
                    slots[slot] = A::load(self, start + sample * width + offset, stride);
                }
                self.run(blocks, &mut slots);
                sample += taken;
                for (place, step) in steps.iter().enumerate() {
                    partial[place] = combine(step.op, partial[place], slots[step.a as usize]);
                    if sample % (PASSES * A::WIDTH) == 0 || sample >= full {
                        for lane in 0..taken {
                            all[place] = combine(step.op, all[place], partial[place].spread(lane));
                        }
                        partial[place] = neutral[place];
                    }
                }
            }
            for (&step, total) in totals.iter().zip(all) {
                slots[self.pass.first_step() + step] = total;
            }
        }
        slots
    }
}

struct OverBox<'a>(&'a Loops, &'a [Interval], Order);

impl Job for OverBox<'_> {
    type Output = Vec<Interval>;

    fn run<L: Lanes>(self) -> Vec<Interval> {
        let x: Vec<Pack<L>> = self.1.iter().map(|&side| Pack::splat(side)).collect();
        let slots = enter!(L, { self.0.sweep(&x, self.2) });
        slots.into_iter().map(|slot| slot.lane(0)).collect()
    }
}
