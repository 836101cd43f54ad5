//! The evaluators of an objective, for users to call.

mod batch;
mod enclosure;
mod slopes;
mod sweeper;

use std::fmt;
use std::sync::Arc;

use crate::arithmetic::{Arithmetic, Backend, Interval};
use crate::error::Error;
use crate::function::objective::Objective;
use crate::function::tape::{Order, Tape};
pub use enclosure::{Enclosure, GradientEnclosure, HessianEnclosure, IntervalType, Regularity};
use slopes::FindHessian;
pub use slopes::{GradientSlopeEnclosure, SlopeEnclosure};
pub(crate) use sweeper::Sweeper;

/// Evaluates an objective at points and encloses it over boxes of intervals `I`.
///
/// It keeps its work space between calls. Constraints play no part.
///
/// ```
/// use sbb::{Interval, Regularity, prelude::*};
///
/// #[objective]
/// fn bowl(x: &[f64; 2]) -> f64 {
///     x[0] * x[0] + 3.0 * x[1]
/// }
///
/// let mut bowl = bowl::objective().evaluator()?;
/// assert_eq!(bowl.gradient(&[2.0, 1.0]), Some((7.0, [4.0, 3.0])));
///
/// let over = bowl.enclose_gradient(&[Interval::new(-1.0, 2.0)?, Interval::from(1.0)]);
/// assert_eq!(over.value, Interval::new(3.0, 7.0)?);
/// assert_eq!(over.gradient[0], Interval::new(-2.0, 4.0)?);
/// assert_eq!(over.regularity, Regularity::Smooth);
/// # Ok::<(), sbb::Error>(())
/// ```
#[derive(Clone)]
pub struct Evaluator<const N: usize, I: IntervalType = Interval> {
    tape: Arc<Tape>,
    points: Vec<f64>,
    intervals: Vec<I>,
}

impl<const N: usize> Objective<N> {
    /// The function's evaluators.
    ///
    /// # Errors
    /// Any fault in the data that the objective was given.
    pub fn evaluator(&self) -> Result<Evaluator<N>, Error> {
        self.evaluator_on()
    }

    /// The function's evaluators on another interval type: `inari::Interval`, with the feature
    /// `inari`.
    ///
    /// # Errors
    /// Any fault in the data that the objective was given.
    pub fn evaluator_on<I: IntervalType>(&self) -> Result<Evaluator<N, I>, Error> {
        Ok(Evaluator { tape: self.tape()?, points: Vec::new(), intervals: Vec::new() })
    }
}

/// Runs the sections up to `order` on `x`, in a work space that grows on demand.
fn sweep<A: Arithmetic>(tape: &Tape, slots: &mut Vec<A>, x: &[A], order: Order) {
    if slots.len() < tape.first_step() + tape.ends[order as usize] {
        *slots = tape.slots(order);
    }
    slots[..x.len()].copy_from_slice(x);
    tape.forward(slots, Order::Value, order);
}

impl<const N: usize, I: IntervalType> Evaluator<N, I> {
    /// The value in plain floats, or `None` where the function is not defined.
    pub fn value(&mut self, x: &[f64; N]) -> Option<f64> {
        self.at_point(x, Order::Value)
    }

    /// The value and gradient in plain floats, or `None` where the function is not defined.
    pub fn gradient(&mut self, x: &[f64; N]) -> Option<(f64, [f64; N])> {
        let value = self.at_point(x, Order::Gradient)?;
        let mut gradient = [0.0; N];
        for &(variable, slot) in &self.tape.objective().gradient {
            gradient[variable as usize] = self.points[slot as usize];
        }
        Some((value, gradient))
    }

    fn at_point(&mut self, x: &[f64; N], order: Order) -> Option<f64> {
        sweep(&self.tape, &mut self.points, x, order);
        let row = self.tape.objective();
        let defined = self.points[row.defined as usize] > 0.5 && x.iter().all(|x| x.is_finite());
        defined.then_some(self.points[row.value as usize])
    }

    /// Encloses the values over the box `x`.
    pub fn enclose(&mut self, x: &[I; N]) -> Enclosure<I> {
        let GradientEnclosure { value, regularity, .. } = self.over_box(x, Order::Value);
        Enclosure { value, regularity }
    }

    /// Encloses the values and gradients over the box `x`.
    pub fn enclose_gradient(&mut self, x: &[I; N]) -> GradientEnclosure<N, I> {
        self.over_box(x, Order::Gradient)
    }

    /// Encloses the values, gradients and Hessians over the box `x`.
    pub fn enclose_hessian(&mut self, x: &[I; N]) -> HessianEnclosure<N, I> {
        let GradientEnclosure { value, gradient, regularity } = self.over_box(x, Order::Hessian);
        let mut hessian = [[I::from(Interval::ENTIRE); N]; N];
        if let Some(entries) = &self.tape.objective().hessian
            && regularity == Regularity::Smooth
        {
            hessian = [[I::from(Interval::ZERO); N]; N];
            for &(i, j, slot) in entries {
                hessian[i as usize][j as usize] = self.intervals[slot as usize];
                hessian[j as usize][i as usize] = self.intervals[slot as usize];
            }
        } else if regularity == Regularity::Smooth {
            let job = FindHessian { tape: &self.tape, sides: &x.map(Into::into) };
            let entries = hessian.as_flattened_mut().iter_mut().zip(Backend::fastest().run(job));
            entries.for_each(|(entry, found)| *entry = found.into());
        }
        HessianEnclosure { value, gradient, hessian, regularity }
    }

    fn over_box(&mut self, x: &[I; N], order: Order) -> GradientEnclosure<N, I> {
        if x.iter().any(|&side| side.into().is_empty()) {
            return GradientEnclosure::undefined();
        }
        sweep(&self.tape, &mut self.intervals, x, order);
        let row = self.tape.objective();
        let mut found = GradientEnclosure::read(row, order, |slot| self.intervals[slot as usize]);
        if order > Order::Value && found.is_singular() {
            let around = x.map(|side| I::from(neighbourhood(side.into())));
            sweep(&self.tape, &mut self.intervals, &around, Order::Gradient);
            found.read_gradient(row, |slot| self.intervals[slot as usize]);
        }
        found
    }
}

/// At a singular point the gradient's formula can miss a derivative that exists: it may take zero
/// times infinity for zero, or a branch that holds at that point alone. But the derivative is a limit
/// of difference quotients, which the formula bounds on any neighbourhood.
fn neighbourhood(side: Interval) -> Interval {
    Interval::raw(side.lo().next_down(), side.hi().next_up())
}

impl<const N: usize, I: IntervalType> fmt::Debug for Evaluator<N, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Evaluator").field("variables", &N).finish_non_exhaustive()
    }
}
