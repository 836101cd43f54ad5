//! Forward-backward propagation on the facets and on the tapes.
//!
//! The sweeps remove only points that are infeasible, at which the objective is undefined or above
//! the cutoff, or whose gradient no minimizer can have. The last needs the objective smooth on the
//! cell. After a backward sweep the slots hold for the remaining points only, not along the way
//! between them. They would serve no centered form, so these rules have slots of their own.

use super::Rule;
use super::monotonicity::{Monotonicity, Regular};
use crate::arithmetic::{Buffer, Lanes, Pack, buffer, enter};
use crate::function::tape::{Narrowing, Order, Tape};
use crate::search::Fate;
use crate::search::accelerators::Accelerator;
use crate::strategies::boxes::facts::read_gradient;
use crate::strategies::boxes::{Batch, Boxes, Facts, Mask, affine, facets};

/// A tape's slots, with the marks of a backward sweep.
pub(super) struct Sweeps<L> {
    pub(super) slots: Buffer<Pack<L>>,
    marks: Vec<u8>,
}

impl<L: Lanes> Sweeps<L> {
    pub(super) fn new(tape: &Tape, order: Order) -> Self {
        let slots = tape.lane_slots(order);
        Self { marks: vec![0; slots.len()], slots }
    }

    #[inline(always)]
    pub(super) fn forward(&mut self, tape: &Tape, batch: &Batch<L>) {
        self.slots[..tape.variables].copy_from_slice(batch.sides());
        tape.forward_lanes(&mut self.slots, Order::Value, Order::Value);
    }

    /// A forward sweep that keeps what the slots already say. Only a step that is not defined
    /// can contradict that.
    pub(super) fn tighten(&mut self, tape: &Tape) {
        enter!(L, {
            for (slot, step) in (tape.first_step()..).zip(&tape.steps[..tape.ends[0]]) {
                let new = self.slots[slot].intersect(step.evaluate(&self.slots));
                self.slots[slot] = self.slots[slot].when(new.is_empty(), new);
            }
        });
    }

    #[inline(always)]
    pub(super) fn narrowing<'a>(&'a mut self, tape: &'a Tape) -> Narrowing<'a, L> {
        Narrowing::new(tape, &mut self.slots, &mut self.marks)
    }

    /// Keeps the points where the objective, which is `tape`, is defined and at most the cutoff.
    #[inline(always)]
    pub(super) fn keep_below_cutoff(&mut self, tape: &Tape, batch: &mut Batch<L>) {
        let (row, mut narrowing) = (tape.objective(), self.narrowing(tape));
        narrowing.require(row.defined);
        narrowing.request(row.value, Pack::new(-L::infinity(), batch.cutoff), batch.alive().raw());
        backward(narrowing, Order::Value, batch);
    }
}

/// Passes the requests on to the variables, and narrows the cells to those.
#[inline(always)]
pub(super) fn backward<L: Lanes>(
    mut narrowing: Narrowing<'_, L>,
    order: Order,
    batch: &mut Batch<L>,
) {
    narrowing.sweep(order);
    batch.discard(narrowing.empty);
    batch.narrow_all(narrowing.slots);
}

/// Removes points outside the simplex or off a facet on which all minimizers lie, and notes the
/// facets that each cell is clear of. Without [`Accelerator::Propagation`] it removes only whole cells.
pub(super) fn by_facets<L: Lanes>(facts: &Facts<'_, L>, batch: &mut Batch<L>, _: Mask<L>) -> u64 {
    enter!(L, {
        let narrow = facts.plan.uses(Accelerator::Propagation);
        for (index, facet) in facts.plan.facets.iter().enumerate() {
            let near = batch.alive() & !*batch.clear_of(index);
            if !near.any() {
                continue;
            }
            let (weight, allowed) = (facet.weight(batch.sides()), facets::allowed(batch, index));
            batch.discard(weight.intersect(allowed).is_empty());
            *batch.clear_of(index) = *batch.clear_of(index) | weight.lo.gt(L::zero());
            let room = affine::room(weight, allowed);
            for &(axis, slope) in facet.slopes.iter().filter(|_| narrow) {
                let side = batch.sides()[axis];
                // Most terms vary too little to be cut, which plain floats show sooner.
                let spread = side.width() * L::splat(slope.magnitude());
                if (near & room.0.min(room.1).lt(spread)).any()
                    && let Some(range) =
                        affine::share(side.times(slope), room, near & batch.alive())
                {
                    batch.narrow(axis, side.times_reverse(slope, range), near);
                }
            }
        }
    });
    0
}

pub(super) fn by_constraints<L: Lanes>(plan: &Boxes<'_>) -> impl Rule<L> + use<L> {
    let mut all: Vec<_> =
        plan.problem.constraints.iter().map(|tape| Sweeps::new(tape, Order::Value)).collect();
    move |facts: &Facts<'_, L>, batch: &mut Batch<L>, _: Mask<L>| {
        let problem = &*facts.plan.problem;
        enter!(L, {
            for (index, (sweeps, tape)) in all.iter_mut().zip(&problem.constraints).enumerate() {
                if !(batch.alive() & !*batch.meets(index)).any() {
                    continue;
                }
                sweeps.forward(tape, batch);
                let mut narrowing = sweeps.narrowing(tape);
                for row in &tape.rows {
                    narrowing.require(row.defined);
                    narrowing.request(
                        row.value,
                        Pack::splat(problem.allowed(row)),
                        batch.alive().raw(),
                    );
                }
                backward(narrowing, Order::Value, batch);
            }
        });
        0
    }
}

/// Keeps the points where the objective is defined and at most the cutoff, and then those that meet
/// the first-order conditions.
pub(super) fn by_objective<L: Lanes>(plan: &Boxes<'_>) -> impl Rule<L> + use<L> {
    let (mut sweeps, mut conditions) =
        (Sweeps::new(plan.tape(), Order::Gradient), Monotonicity::new(plan));
    let mut gradient = buffer(Pack::zero(), plan.layout.variables);
    move |facts: &Facts<'_, L>, batch: &mut Batch<L>, _: Mask<L>| {
        let (plan, tape, row) = (facts.plan, facts.plan.tape(), facts.row());
        enter!(L, {
            sweeps.forward(tape, batch);
            let slots = &sweeps.slots;
            batch.enclose(slots[row.value as usize], slots[row.defined as usize]);
            let smooth = batch.unconstrained() & slots[row.smooth as usize].is_true();
            if plan.uses(Accelerator::Propagation) && batch.alive().any() {
                sweeps.keep_below_cutoff(tape, batch);
            }
            if !(plan.uses(Accelerator::OptimalityPropagation) && (smooth & batch.alive()).any()) {
                return 3 * plan.costs[0];
            }
            tape.forward_lanes(&mut sweeps.slots, Order::Gradient, Order::Gradient);
            read_gradient(row, &sweeps.slots, &mut gradient);
            batch.reason = Fate::Monotone;
            let regular = Regular { inside: smooth, continuous: smooth, smooth };
            let work = conditions.test(plan, batch, &gradient, None, regular);
            if batch.alive().any() {
                let (mut narrowing, mask) = (sweeps.narrowing(tape), smooth & batch.alive());
                for &(variable, slot) in &row.gradient {
                    narrowing.request(
                        slot,
                        batch.stationary.gradient[variable as usize],
                        mask.raw(),
                    );
                }
                batch.reason = Fate::Propagation;
                backward(narrowing, Order::Gradient, batch);
            }
            work + 3 * (plan.costs[0] + plan.costs[1])
        })
    }
}
