//! Takes a cell in which the objective jumps case by case.
//!
//! A comparison or a floor that has two values in the cell has one of them at each point, so the
//! cases cover the cell. In a case that value is fixed and its argument confined. Propagation then
//! narrows a copy of the cell, and a linear relaxation, which needs no continuity, bounds it from a
//! centre that is proven to lie in the same case. The cell keeps the hull of what the cases leave,
//! and the lowest of their bounds.

use super::Rule;
use super::propagation::{Sweeps, backward};
use crate::arithmetic::{Interval, LANES, Lanes, Pack, enter};
use crate::function::tape::{Op, Order, Relaxation, Slopes, Slot, Tape};
use crate::strategies::boxes::lagrangian::Lagrangian;
use crate::strategies::boxes::{Batch, Boxes, Facts, Mask, structure};

/// The most jumps to take apart in one cell. The others stay intervals.
const MOST_JUMPS: usize = 3;

#[derive(Clone)]
struct Case {
    /// The ranges of the slots, in tight arithmetic, which is exact at most jumps.
    ranges: Vec<Interval>,
    /// The jumps whose value is fixed, each with its argument.
    fixed: Vec<(Slot, Slot)>,
}

/// Cases that cover the box `sides`.
fn cases(tape: &Tape, jumps: &[Slot], sides: &[Interval]) -> Vec<Case> {
    let ranges = structure::evaluate(tape, sides.iter().copied());
    // Propagation from an argument would also cut off the points where it is not defined, and there
    // the jump may lie in an arm that is not taken.
    let defined = structure::defined_throughout(tape, &ranges);
    let mut cases = vec![Case { ranges, fixed: Vec::new() }];
    for &jump in jumps {
        let Some(step) = tape.step(jump).filter(|step| defined[step.a as usize]) else { continue };
        for index in 0..cases.len() {
            let (value, whole) = (cases[index].ranges[jump as usize], &cases[index]);
            if value.width() != 1.0 || whole.fixed.len() == MOST_JUMPS || value.magnitude() > 1e15 {
                continue;
            }
            let edge = if step.op == Op::Floor { value.hi() } else { 0.0 };
            let arguments = [
                (value.lo(), Interval::raw(f64::NEG_INFINITY, edge)),
                (value.hi(), Interval::raw(edge, f64::INFINITY)),
            ];
            let [below, above] = arguments.map(|(value, argument)| {
                let mut case = whole.clone();
                case.fixed.push((jump, step.a));
                case.ranges[step.a as usize] =
                    case.ranges[step.a as usize].intersect(argument).or_entire();
                case.ranges[jump as usize] = value.into();
                for slot in jump as usize + 1..case.ranges.len() {
                    case.ranges[slot] = tape.steps[slot - tape.first_step()].evaluate(&case.ranges);
                }
                case
            });
            cases[index] = below;
            cases.push(above);
        }
    }
    cases
}

pub(super) struct Cases<L> {
    jumps: Vec<Slot>,
    sweeps: Sweeps<L>,
    at: Vec<Pack<L>>,
    relaxation: Relaxation<L>,
    tangents: Slopes<L>,
    lagrangian: Lagrangian<L>,
    linear: Vec<Pack<L>>,
}

impl<L: Lanes> Rule<L> for Cases<L> {
    fn apply(&mut self, facts: &Facts<'_, L>, batch: &mut Batch<L>, mask: Mask<L>) -> u64 {
        let (tape, mask) = (facts.plan.tape(), enter!(L, { mask & !facts.continuous() }));
        let of_lane = |lane: usize| {
            batch
                .cell(lane)
                .filter(|_| mask.has(lane))
                .map_or(Vec::new(), |sides| cases(tape, &self.jumps, &sides))
        };
        let all: [Vec<Case>; LANES] = std::array::from_fn(of_lane);
        let Some(longest) =
            all.iter().max_by_key(|cases| cases.len()).filter(|cases| !cases.is_empty())
        else {
            return 0;
        };
        let mut union = Union::new(tape.variables);
        for (index, spare) in longest.iter().enumerate() {
            let lanes = (0..LANES).map(|lane| u32::from(index < all[lane].len()) << lane).sum();
            let cases = all.each_ref().map(|cases| cases.get(index).unwrap_or(spare));
            let mut part = batch.clone();
            enter!(L, { part.discard(!Mask::from_bits(lanes)) });
            self.confine(facts, &mut part, cases);
            self.relax(facts, &mut part, cases);
            union.add(&part);
            batch.candidate = part.candidate;
        }
        union.apply(batch, mask);
        100 * facts.plan.costs[0] * longest.len() as u64 + std::mem::take(&mut self.lagrangian.work)
    }
}

impl<L: Lanes> Cases<L> {
    pub(super) fn new(plan: &Boxes<'_>) -> Self {
        let (tape, n) = (plan.tape(), plan.layout.variables);
        Self {
            jumps: structure::jumps(tape),
            sweeps: Sweeps::new(tape, Order::Value),
            at: tape.slots(Order::Value),
            relaxation: Relaxation::new(Vec::new()),
            tangents: Slopes::new(),
            lagrangian: Lagrangian::new(n),
            linear: vec![Pack::zero(); n],
        }
    }

    /// Narrows each cell to its case, and leaves the slots over that in `sweeps`.
    fn confine(&mut self, facts: &Facts<'_, L>, part: &mut Batch<L>, cases: [&Case; LANES]) {
        let (tape, row) = (facts.plan.tape(), facts.row());
        enter!(L, {
            self.sweeps.forward(tape, part);
            let mut narrowing = self.sweeps.narrowing(tape);
            for (lane, case) in cases.iter().enumerate() {
                for &(_, argument) in &case.fixed {
                    narrowing.request(
                        argument,
                        Pack::splat(case.ranges[argument as usize]),
                        L::from_bits(1 << lane),
                    );
                }
            }
            backward(narrowing, Order::Value, part);
            for (slot, range) in self.sweeps.slots.iter_mut().enumerate() {
                *range = Pack::from_array(cases.map(|case| case.ranges[slot]));
            }
            self.sweeps.slots[..tape.variables].copy_from_slice(part.sides());
            self.sweeps.tighten(tape);
            part.enclose(
                self.sweeps.slots[row.value as usize],
                self.sweeps.slots[row.defined as usize],
            );
        });
    }

    /// Bounds each cell in its case, with the constraints as `facts` has linearized them.
    fn relax(&mut self, facts: &Facts<'_, L>, part: &mut Batch<L>, cases: [&Case; LANES]) {
        let (tape, row) = (facts.plan.tape(), facts.row());
        let at: [Vec<Interval>; LANES] = std::array::from_fn(|lane| {
            let sides = part.sides().iter().zip(&facts.plan.axes);
            structure::evaluate(tape, sides.map(|(side, axis)| axis.middle(side.lane(lane)).into()))
        });
        let in_case = |lane: usize| {
            let agrees = |&(jump, _): &(Slot, Slot)| {
                at[lane][jump as usize] == cases[lane].ranges[jump as usize]
            };
            at[lane][row.defined as usize].is_true() && cases[lane].fixed.iter().all(agrees)
        };
        let lanes = (0..LANES).map(|lane| u32::from(in_case(lane)) << lane).sum();
        enter!(L, {
            for (slot, value) in self.at.iter_mut().enumerate() {
                *value = Pack::from_array(at.each_ref().map(|at| at[slot]));
            }
            let (mask, value) =
                (part.alive() & Mask::from_bits(lanes), self.at[row.value as usize]);
            part.suggest(value.hi, &self.at[..tape.variables], mask);
            self.tangents.prepare(tape, &self.at, &self.at, Order::Value);
            let terms = [(row.value, Pack::splat(Interval::ONE))];
            let mut constant = self.relaxation.relax(
                tape,
                [&self.sweeps.slots, &self.at],
                &mut self.tangents,
                &terms,
                &mut self.linear,
            );
            // The rows are about the centre of the whole cell, so the form moves there.
            for axis in 0..tape.variables {
                constant = constant
                    + self.linear[axis]
                        * (part.set_centre(axis, facts.at[axis].lo) - self.at[axis]);
            }
            self.lagrangian.copy_rows(&facts.lagrangian);
            let (constant, mask) =
                self.lagrangian.improve(constant, &mut self.linear, part.offsets(), mask);
            part.bound_by(constant, &self.linear, mask, true);
        });
    }
}

/// What several cases leave of the cells of a batch.
pub(super) struct Union<L> {
    sides: Vec<Pack<L>>,
    bound: L,
    alive: Mask<L>,
}

impl<L: Lanes> Union<L> {
    pub(super) fn new(variables: usize) -> Self {
        Self {
            sides: vec![Pack::zero(); variables],
            bound: L::infinity(),
            alive: Mask::splat(false),
        }
    }

    pub(super) fn add(&mut self, part: &Batch<L>) {
        enter!(L, {
            for (hull, &side) in self.sides.iter_mut().zip(part.sides()) {
                *hull = part.alive().choose(self.alive.choose(hull.hull(side), side), *hull);
            }
            self.bound = part.alive().select(part.values().lo.min(self.bound), self.bound);
            self.alive = self.alive | part.alive();
        });
    }

    /// For the lanes of `mask`, whose cells the cases cover.
    pub(super) fn apply(&self, batch: &mut Batch<L>, mask: Mask<L>) {
        enter!(L, {
            batch.discard(mask & !self.alive);
            batch.bound(self.bound, mask);
            for (axis, &side) in self.sides.iter().enumerate() {
                batch.narrow(axis, side, mask);
            }
        });
    }
}
