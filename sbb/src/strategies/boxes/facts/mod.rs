//! What the rules read: enclosures of the functions over a batch, each made once, when first asked for.

mod constraints;
mod first_order;
mod second_order;

use super::lagrangian::Lagrangian;
use super::{Batch, Boxes, Mask};
use crate::arithmetic::{Buffer, Lanes, Pack, Padded, buffer, enter};
use crate::function::tape::{Order, Row, Slopes};
use crate::search::Incumbent;
use crate::search::accelerators::Accelerator;
use constraints::Constraints;

/// The fields of [`Facts`] that a rule reads, beside the cells themselves.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reads {
    Sides,
    /// The variables in `at`: a centre on or near the linear constraints.
    FeasibleCentre,
    /// The values in `over` and `at`, with the middle as the centre.
    Values,
    /// The same, with [`Facts::best`] as the centre of a cell that holds it.
    ValuesAtBest,
    /// `over`, `gradient` and `constraints`, on a neighbourhood of the cell within the domain.
    Gradient,
    /// Also `at`, `lagrangian`, and the Lagrangian's mean value form in `constant` and `linear`.
    Form,
    /// As `Gradient`, with the objective's Taylor form in `constant`, `linear` and `hessian`.
    Hessian,
    /// The same for the Lagrangian, made stiff across the facets on which the minimizers lie.
    Model,
}

/// What a rule needs of the objective on a cell.
#[derive(Clone, Copy)]
pub(crate) enum Needs {
    Nothing,
    DefinedAtCentre,
    /// Continuous but for faces of the domain on which it has no value.
    Inside,
    Continuous,
    /// Twice differentiable.
    Smooth,
    /// Smooth, and out of reach of every constraint.
    Unconstrained,
}

pub(crate) struct Facts<'a, L> {
    pub(crate) plan: &'a Boxes<'a>,
    known: Reads,
    /// The incumbent's point.
    pub(crate) best: Option<Vec<f64>>,
    /// The objective's slots over the cell, and at the centre.
    pub(crate) over: Buffer<Pack<L>>,
    pub(crate) at: Buffer<Pack<L>>,
    /// Over the cell.
    pub(crate) gradient: Buffer<Pack<L>>,
    /// The coefficients of a form in the offsets from the centre.
    pub(crate) constant: Pack<L>,
    pub(crate) linear: Buffer<Pack<L>>,
    /// Square: the Hessian over the cell, or the slopes of the gradient.
    pub(crate) hessian: Buffer<Pack<L>>,
    pub(crate) constraints: Constraints<'a, L>,
    pub(crate) lagrangian: Lagrangian<L>,
    /// The lanes whose multipliers are for a proof of infeasibility, not for a bound.
    pub(crate) unlikely: Mask<L>,
    slopes: Slopes<L>,
    cost: Buffer<L>,
    work: u64,
}

/// Spreads a row's sparse gradient.
#[inline(always)]
pub(crate) fn read_gradient<L: Lanes>(row: &Row, slots: &[Pack<L>], gradient: &mut [Pack<L>]) {
    if row.gradient.len() < gradient.len() {
        gradient.fill(Pack::zero());
    }
    for &(variable, slot) in &row.gradient {
        gradient[variable as usize] = slots[slot as usize];
    }
}

impl<'a, L: Lanes> Facts<'a, L> {
    pub(crate) fn new(plan: &'a Boxes<'a>) -> Self {
        let (n, over) = (plan.layout.variables, plan.tape().lane_slots(Order::Gradient));
        Self {
            plan,
            known: Reads::Sides,
            best: None,
            at: over.clone(),
            over,
            gradient: buffer(Pack::zero(), n),
            constant: Pack::zero(),
            linear: buffer(Pack::zero(), n),
            hessian: Buffer::new_in(Padded),
            constraints: Constraints::new(&plan.problem),
            lagrangian: Lagrangian::new(n),
            unlikely: Mask::splat(false),

            slopes: Slopes::new(),
            cost: buffer(L::zero(), n),
            work: 0,
        }
    }

    inlined! {
        fn work(&self) -> u64 = self.work + self.lagrangian.work;
        fn row(&self) -> &'a Row = self.plan.tape().objective();
        /// The objective at the centre.
        fn value(&self) -> Pack<L> = self.at[self.row().value as usize];
        fn continuous(&self) -> Mask<L> = self.over[self.row().continuous as usize].is_true().into();
        fn smooth(&self) -> Mask<L> = self.over[self.row().smooth as usize].is_true().into();
        fn inside(&self) -> Mask<L> = self.continuous() | Mask::splat(self.plan.open);
        fn defined_at_centre(&self) -> Mask<L> = self.at[self.row().defined as usize].is_true().into();
        /// The lanes in which the mean value theorem holds between the centre and the cell.
        fn connected(&self) -> Mask<L> = self.continuous() | (self.inside() & self.defined_at_centre());
    }

    #[inline(always)]
    pub(crate) fn lanes_with(&self, needs: Needs, batch: &Batch<L>) -> Mask<L> {
        match needs {
            Needs::Nothing => Mask::splat(true),
            Needs::DefinedAtCentre => self.defined_at_centre(),
            Needs::Inside => self.inside(),
            Needs::Continuous => self.continuous(),
            Needs::Smooth => self.smooth(),
            Needs::Unconstrained => self.smooth() & batch.unconstrained(),
        }
    }

    /// The next rule gets a new evaluation.
    #[inline(always)]
    pub(crate) fn forget(&mut self) {
        self.known = Reads::Sides;
    }

    /// Evaluates what is not yet known of `reads`, which drops the cells that prove undefined,
    /// infeasible or too high. Returns whether it is there and some cell is left.
    #[inline(always)]
    pub(crate) fn provide(
        &mut self,
        reads: Reads,
        batch: &mut Batch<L>,
        incumbent: &Incumbent<'_>,
    ) -> bool {
        let known = reads == self.known || reads == Reads::Sides;
        batch.alive().any() && (known || self.evaluate(reads, batch, incumbent))
    }

    fn evaluate(&mut self, reads: Reads, batch: &mut Batch<L>, incumbent: &Incumbent<'_>) -> bool {
        enter!(L, {
            match reads {
                Reads::Sides => {}
                Reads::FeasibleCentre => self.feasible_centre(batch),
                Reads::Values | Reads::ValuesAtBest => {
                    self.over[..batch.sides().len()].copy_from_slice(batch.sides());
                    self.enclose(batch, Order::Value);
                    self.centre_at(batch, reads == Reads::ValuesAtBest, Order::Value);
                }
                Reads::Gradient => self.first_order(batch),
                Reads::Form if self.provide(Reads::Gradient, batch, incumbent) => {
                    self.mean_value_form(batch, incumbent);
                }
                Reads::Hessian if self.second_order(batch, self.plan.by_slopes()) => {}
                Reads::Model if self.provide(Reads::Hessian, batch, incumbent) => self.model(batch),
                Reads::Form | Reads::Hessian | Reads::Model => return false,
            }
            self.known = reads;
            batch.alive().any()
        })
    }

    /// Evaluates over the box in the first slots and bounds the cells by the natural extension.
    #[inline(always)]
    fn enclose(&mut self, batch: &mut Batch<L>, order: Order) {
        self.plan.tape().forward_lanes(&mut self.over, Order::Value, order);
        batch.enclose(self.over[self.row().value as usize], self.over[self.row().defined as usize]);
    }

    /// Evaluates the objective and the constraints over a neighbourhood of each cell.
    fn enclose_around(&mut self, batch: &mut Batch<L>, order: Order) {
        enter!(L, {
            for (axis, &side) in batch.sides().iter().enumerate() {
                let own = &self.plan.axes[axis];
                self.over[axis] = match self.plan.plain || own.integer {
                    true => side,
                    false => side.inflate().intersect(Pack::splat(own.hull)),
                };
            }
            self.enclose(batch, order);
            self.constraints.enclose(batch, &self.over);
        })
    }

    /// Evaluates at the middle of each cell or, if `at_best`, at the best point in a cell that holds it.
    fn centre_at(&mut self, batch: &mut Batch<L>, at_best: bool, order: Order) {
        enter!(L, {
            let best = self.best.as_deref();
            let holds = self.holds_best(batch) & Mask::splat(at_best);
            for axis in 0..batch.sides().len() {
                let x = L::splat(best.map_or(0.0, |best| best[axis]));
                self.at[axis] = batch.set_centre(
                    axis,
                    holds.select(x, self.plan.axes[axis].middles(batch.sides()[axis])),
                );
            }
            self.plan.tape().forward_lanes(&mut self.at, Order::Value, order);
        })
    }

    /// The best point in a cell that holds it. Else the middle, moved toward each row that it breaks.
    fn feasible_centre(&mut self, batch: &mut Batch<L>) {
        enter!(L, {
            for (axis, &side) in batch.sides().iter().enumerate() {
                self.at[axis] = Pack::point(self.plan.axes[axis].middles(side));
            }
            for row in self.plan.linear().iter().take(16) {
                let (mut value, mut reach) = (L::zero(), L::zero());
                for &(variable, slope) in &row.slopes {
                    value =
                        self.at[variable as usize].lo.mul_add(L::splat(slope.midpoint()), value);
                    reach = batch.sides()[variable as usize]
                        .width()
                        .mul_add(L::splat(slope.magnitude()), reach);
                }
                let target = value.max(L::splat(row.allowed.lo())).min(L::splat(row.allowed.hi()));
                for &(variable, slope) in &row.slopes {
                    let (side, x) =
                        (batch.sides()[variable as usize], &mut self.at[variable as usize]);
                    let step = (target - value) / reach
                        * side.width()
                        * L::splat(slope.midpoint().signum());
                    // An end may be singular.
                    let margin = (side.width() * L::splat(0.02)).finite_or_zero();
                    *x = Pack::point(
                        (x.lo + step.finite_or_zero()).max(side.lo + margin).min(side.hi - margin),
                    );
                }
            }
            let holds = self.holds_best(batch);
            for (axis, x) in self.at[..batch.sides().len()].iter_mut().enumerate() {
                let (best, side) =
                    (self.best.as_ref().map_or(0.0, |best| best[axis]), batch.sides()[axis]);
                *x = batch
                    .set_centre(axis, holds.select(L::splat(best), x.lo).max(side.lo).min(side.hi));
            }
        });
    }

    #[inline(always)]
    fn holds_best(&self, batch: &Batch<L>) -> Mask<L> {
        let mut holds = Mask::splat(self.best.is_some());
        for (side, &x) in batch.sides().iter().zip(self.best.as_deref().unwrap_or_default()) {
            holds = holds & side.lo.le(L::splat(x)) & side.hi.ge(L::splat(x));
        }
        holds
    }

    #[inline(always)]
    fn uses(&self, accelerator: Accelerator) -> bool {
        self.plan.uses(accelerator)
    }
}
