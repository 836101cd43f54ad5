//! The evaluators of a tape, for any number of variables.

use std::sync::Arc;

use super::slopes::FindHessian;
use super::{Enclosure, IntervalType, Regularity};
use crate::arithmetic::{Arithmetic, Backend, Interval};
use crate::error::Error;
use crate::function::sums::{Loops, Sums};
use crate::function::tape::{Order, Row, Tape};

/// What is evaluated.
#[derive(Clone)]
pub(crate) enum Source {
    Tape(Arc<Tape>),
    Sums(Arc<Sums>, Arc<Loops>),
}

/// A derivative is found only if the slice for it is not empty.
#[derive(Clone)]
pub(crate) struct Workspace<I> {
    pub(super) source: Source,
    /// A tape's constants, if it has a compiled evaluator for points.
    nearest: Vec<f64>,
    points: Vec<f64>,
    intervals: Vec<I>,
}

/// Runs the sections `from..=to` on `x`, in slots that grow on demand.
fn sweep<A: Arithmetic>(tape: &Tape, slots: &mut Vec<A>, x: &[A], mut from: Order, to: Order) {
    if slots.len() < tape.first_step() + tape.ends[to as usize] {
        (*slots, from) = (tape.slots(to), Order::Value);
    }
    slots[..x.len()].copy_from_slice(x);
    tape.forward(slots, from, to);
}

impl Source {
    fn row(&self) -> &Row {
        match self {
            Self::Tape(tape) => tape.objective(),
            Self::Sums(_, loops) => loops.row(),
        }
    }

    /// Any long sums are unrolled for this.
    pub(super) fn tape(&self) -> Result<Arc<Tape>, Error> {
        match self {
            Self::Tape(tape) => Ok(Arc::clone(tape)),
            Self::Sums(sums, _) => sums.unrolled(),
        }
    }

    /// The sections before `from` are in `slots`.
    fn enclose<I: IntervalType>(&self, slots: &mut Vec<I>, x: &[I], from: Order, to: Order) {
        match self {
            Self::Tape(tape) => sweep(tape, slots, x, from, to),
            Self::Sums(_, loops) => {
                let x: Vec<Interval> = x.iter().map(|&side| side.into()).collect();
                *slots = loops.over_box(&x, to).into_iter().map(I::from).collect();
            }
        }
    }
}

fn read_gradient<A: Copy>(row: &Row, slots: &[A], zero: A, gradient: &mut [A]) {
    gradient.fill(zero);
    for &(variable, slot) in &row.gradient {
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
    pub(crate) fn new(source: Source) -> Self {
        let nearest = match &source {
            Source::Tape(tape) if tape.at_point.is_some() => {
                tape.constants.iter().map(|constant| constant.nearest).collect()
            }
            Source::Tape(_) | Source::Sums(..) => Vec::new(),
        };
        Self { source, nearest, points: Vec::new(), intervals: Vec::new() }
    }

    #[inline]
    pub(crate) fn at_point(&mut self, x: &[f64], gradient: &mut [f64]) -> Option<f64> {
        let compiled = match &self.source {
            Source::Tape(tape) => {
                tape.at_point.as_ref().map(|(code, counts)| (*code, &*self.nearest, &**counts))
            }
            Source::Sums(_, loops) => loops.compiled(),
        };
        let value = compiled
            .and_then(|(code, constants, counts)| code.call(x, constants, counts, gradient));
        value.or_else(|| self.carefully_at_point(x, gradient))
    }

    fn carefully_at_point(&mut self, x: &[f64], gradient: &mut [f64]) -> Option<f64> {
        let (source, row) = (&self.source, self.source.row());
        let order = if gradient.is_empty() { Order::Value } else { Order::Gradient };
        match source {
            Source::Tape(tape) => sweep(tape, &mut self.points, x, Order::Value, order),
            Source::Sums(_, loops) => self.points = loops.at_point(x, order),
        }
        if order == Order::Gradient {
            read_gradient(row, &self.points, 0.0, gradient);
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
        let (source, row) = (&self.source, self.source.row());
        let mut regularity = Regularity::Undefined;
        let order = [Order::Value, Order::Gradient, Order::Hessian]
            [usize::from(!gradient.is_empty()) + usize::from(!hessian.is_empty())];
        // Loops keep no values for later sections.
        let done = if matches!(source, Source::Sums(..)) { order } else { Order::Value };
        if x.iter().all(|&side| !side.into().is_empty()) {
            source.enclose(&mut self.intervals, x, Order::Value, done);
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
            if is_smooth && done < order {
                source.enclose(&mut self.intervals, x, Order::Gradient, order);
            } else if !is_smooth {
                let around: Vec<I> =
                    x.iter().map(|&side| neighbourhood(side.into()).into()).collect();
                source.enclose(&mut self.intervals, &around, Order::Value, Order::Gradient);
            }
            read_gradient(row, &self.intervals, Interval::ZERO.into(), gradient);
        }
        if is_smooth && !hessian.is_empty() {
            self.read_hessian(x, hessian);
        }
        Enclosure { value, regularity }
    }

    fn read_hessian(&self, x: &[I], hessian: &mut [I]) {
        let Some(entries) = &self.source.row().hessian else {
            let Ok(tape) = self.source.tape() else { return };
            let sides: Vec<Interval> = x.iter().map(|&side| side.into()).collect();
            let found = Backend::fastest().run(FindHessian { tape: &tape, sides: &sides });
            return hessian.iter_mut().zip(found).for_each(|(entry, found)| *entry = found.into());
        };
        hessian.fill(Interval::ZERO.into());
        for &(i, j, slot) in entries {
            let (i, j, entry) = (i as usize, j as usize, self.intervals[slot as usize]);
            (hessian[i * x.len() + j], hessian[j * x.len() + i]) = (entry, entry);
        }
    }
}
