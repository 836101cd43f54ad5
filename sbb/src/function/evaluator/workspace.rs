//! The evaluators of a tape, for any number of variables.

use std::sync::Arc;

use super::slopes::FindHessian;
use super::{Enclosure, IntervalType, Regularity};
use crate::arithmetic::{Arithmetic, Backend, Interval};
use crate::function::tape::{Order, Tape};

/// A derivative is found only if the slice for it is not empty.
#[derive(Clone)]
pub(crate) struct Workspace<I> {
    pub(crate) tape: Arc<Tape>,
    points: Vec<f64>,
    intervals: Vec<I>,
}

/// Runs the sections up to `order` on `x`, in slots that grow on demand.
fn sweep<A: Arithmetic>(tape: &Tape, slots: &mut Vec<A>, x: &[A], order: Order) {
    if slots.len() < tape.first_step() + tape.ends[order as usize] {
        *slots = tape.slots(order);
    }
    slots[..x.len()].copy_from_slice(x);
    tape.forward(slots, Order::Value, order);
}

fn read_gradient<A: Copy>(tape: &Tape, slots: &[A], zero: A, gradient: &mut [A]) {
    gradient.fill(zero);
    for &(variable, slot) in &tape.objective().gradient {
        gradient[variable as usize] = slots[slot as usize];
    }
}

/// At a singular point the gradient's formula can miss a derivative that exists: it may take zero
/// times infinity for zero, or a branch that holds at that point alone. But the derivative is a limit
/// of difference quotients, which the formula bounds on any neighbourhood.
pub(super) fn neighbourhood(side: Interval) -> Interval {
    Interval::raw(side.lo().next_down(), side.hi().next_up())
}

impl<I: IntervalType> Workspace<I> {
    pub(crate) fn new(tape: Arc<Tape>) -> Self {
        Self { tape, points: Vec::new(), intervals: Vec::new() }
    }

    pub(crate) fn at_point(&mut self, x: &[f64], gradient: &mut [f64]) -> Option<f64> {
        let (tape, row) = (&*self.tape, self.tape.objective());
        let order = if gradient.is_empty() { Order::Value } else { Order::Gradient };
        sweep(tape, &mut self.points, x, order);
        if order == Order::Gradient {
            read_gradient(tape, &self.points, 0.0, gradient);
        }
        let defined = self.points[row.defined as usize] > 0.5 && x.iter().all(|x| x.is_finite());
        defined.then_some(self.points[row.value as usize])
    }

    /// `hessian` needs `gradient`.
    pub(crate) fn over_box(
        &mut self,
        x: &[I],
        gradient: &mut [I],
        hessian: &mut [I],
    ) -> Enclosure<I> {
        let (tape, row) = (&*self.tape, self.tape.objective());
        let mut regularity = Regularity::Undefined;
        if x.iter().all(|&side| !side.into().is_empty()) {
            sweep(tape, &mut self.intervals, x, Order::Value);
            regularity = Regularity::of(row, |slot| self.intervals[slot as usize].into());
        }
        hessian.fill(Interval::ENTIRE.into());
        if regularity == Regularity::Undefined {
            gradient.fill(Interval::EMPTY.into());
            return Enclosure { value: Interval::EMPTY.into(), regularity };
        }
        let value = self.intervals[row.value as usize];
        let is_smooth = regularity == Regularity::Smooth;
        if !gradient.is_empty() {
            let order = if hessian.is_empty() { Order::Gradient } else { Order::Hessian };
            if is_smooth && self.intervals.len() >= tape.first_step() + tape.ends[order as usize] {
                tape.forward(&mut self.intervals, Order::Gradient, order);
            } else {
                let widen =
                    |&side: &I| if is_smooth { side } else { neighbourhood(side.into()).into() };
                sweep(tape, &mut self.intervals, &x.iter().map(widen).collect::<Vec<I>>(), order);
            }
            read_gradient(tape, &self.intervals, Interval::ZERO.into(), gradient);
        }
        if is_smooth && !hessian.is_empty() {
            self.read_hessian(x, hessian);
        }
        Enclosure { value, regularity }
    }

    fn read_hessian(&self, x: &[I], hessian: &mut [I]) {
        let Some(entries) = &self.tape.objective().hessian else {
            let sides: Vec<Interval> = x.iter().map(|&side| side.into()).collect();
            let found = Backend::fastest().run(FindHessian { tape: &self.tape, sides: &sides });
            return hessian.iter_mut().zip(found).for_each(|(entry, found)| *entry = found.into());
        };
        hessian.fill(Interval::ZERO.into());
        for &(i, j, slot) in entries {
            let (i, j, entry) = (i as usize, j as usize, self.intervals[slot as usize]);
            (hessian[i * x.len() + j], hessian[j * x.len() + i]) = (entry, entry);
        }
    }
}
