//! The evaluators of an objective, for users to call.

mod batch;
mod enclosure;
mod slopes;
mod sweeper;
mod workspace;

use std::fmt;
use std::sync::Arc;

use crate::arithmetic::Interval;
use crate::error::Error;
use crate::function::objective::Objective;
use crate::function::sums::Loops;
pub use enclosure::{Enclosure, GradientEnclosure, HessianEnclosure, IntervalType, Regularity};
pub use slopes::{GradientSlopeEnclosure, SlopeEnclosure};
pub(crate) use sweeper::Sweeper;
use workspace::neighbourhood;
pub(crate) use workspace::{Source, Workspace};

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
pub struct Evaluator<const N: usize, I: IntervalType = Interval>(Workspace<I>);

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
        Ok(Evaluator(Workspace::new(match self.sums() {
            Some(sums) => Source::Sums(Arc::clone(sums), Arc::new(Loops::new(&sums.columns)?)),
            None => Source::Tape(self.tape()?),
        })))
    }
}

impl<const N: usize, I: IntervalType> Evaluator<N, I> {
    /// The value in plain floats, or `None` where the function is not defined.
    #[inline]
    pub fn value(&mut self, x: &[f64; N]) -> Option<f64> {
        self.0.at_point(x, &mut [])
    }

    /// The value and gradient in plain floats, or `None` where the function is not defined.
    #[inline]
    pub fn gradient(&mut self, x: &[f64; N]) -> Option<(f64, [f64; N])> {
        let mut gradient = [0.0; N];
        self.0.at_point(x, &mut gradient).map(|value| (value, gradient))
    }

    /// Encloses the values over the box `x`.
    pub fn enclose(&mut self, x: &[I; N]) -> Enclosure<I> {
        self.0.over_box(x, &mut [], &mut [])
    }

    /// Encloses the values and gradients over the box `x`.
    pub fn enclose_gradient(&mut self, x: &[I; N]) -> GradientEnclosure<N, I> {
        let mut gradient = *x;
        let Enclosure { value, regularity } = self.0.over_box(x, &mut gradient, &mut []);
        GradientEnclosure { value, gradient, regularity }
    }

    /// Encloses the values, gradients and Hessians over the box `x`.
    pub fn enclose_hessian(&mut self, x: &[I; N]) -> HessianEnclosure<N, I> {
        let (mut gradient, mut hessian) = (*x, [*x; N]);
        let found = self.0.over_box(x, &mut gradient, hessian.as_flattened_mut());
        HessianEnclosure { value: found.value, gradient, hessian, regularity: found.regularity }
    }
}

impl<const N: usize, I: IntervalType> fmt::Debug for Evaluator<N, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Evaluator").field("variables", &N).finish_non_exhaustive()
    }
}
