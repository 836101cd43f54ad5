//! The evaluators of an expression.

use std::fmt;
use std::sync::Arc;

use sbb_graph::Meter;

use super::{Expr, Model};
use crate::arithmetic::Interval;
use crate::error::Error;
use crate::function::evaluator::{Enclosure, Source, Workspace};

/// Evaluates an expression at points and encloses it over boxes, as [`crate::Evaluator`] does for a
/// fixed number of variables. The model's bounds and constraints play no part.
///
/// Each method gives [`Error::InvalidArgument`] unless `x` has an entry for each variable.
#[derive(Clone)]
pub struct Evaluator(Workspace<Interval>, usize);

impl Model {
    /// The evaluators of `expression`, as a function of all the variables so far.
    ///
    /// # Errors
    /// Any fault in the expression.
    pub fn evaluator(&self, expression: impl Into<Expr>) -> Result<Evaluator, Error> {
        let tape = Arc::new(self.tape(expression.into(), &Meter::default())?);
        Ok(Evaluator(Workspace::new(Source::Tape(tape)), self.names().len()))
    }
}

#[allow(clippy::missing_errors_doc)]
impl Evaluator {
    fn variables(&self, given: usize) -> Result<usize, Error> {
        let count = self.1;
        let reason = || format!("it has {given} entries, but the model has {count} variables");
        (given == count)
            .then_some(count)
            .ok_or_else(|| Error::InvalidArgument { argument: "x", reason: reason() })
    }

    /// The value in plain floats, or `None` where the expression is not defined.
    pub fn value(&mut self, x: &[f64]) -> Result<Option<f64>, Error> {
        self.variables(x.len())?;
        Ok(self.0.at_point(x, &mut []))
    }

    /// The value and gradient in plain floats, or `None` where the expression is not defined.
    pub fn gradient(&mut self, x: &[f64]) -> Result<Option<(f64, Vec<f64>)>, Error> {
        let mut gradient = vec![0.0; self.variables(x.len())?];
        Ok(self.0.at_point(x, &mut gradient).map(|value| (value, gradient)))
    }

    /// Encloses the values over the box `x`.
    pub fn enclose(&mut self, x: &[Interval]) -> Result<Enclosure, Error> {
        self.variables(x.len())?;
        Ok(self.0.over_box(x, &mut [], &mut []))
    }

    /// Also encloses every gradient that exists, and the slopes on both sides of a kink.
    pub fn enclose_gradient(
        &mut self,
        x: &[Interval],
    ) -> Result<(Enclosure, Vec<Interval>), Error> {
        let mut gradient = vec![Interval::ZERO; self.variables(x.len())?];
        Ok((self.0.over_box(x, &mut gradient, &mut []), gradient))
    }

    /// Also encloses the Hessians, row after row. They are unbounded unless the expression is smooth.
    pub fn enclose_hessian(&mut self, x: &[Interval]) -> Result<(Enclosure, Vec<Interval>), Error> {
        let count = self.variables(x.len())?;
        let (mut gradient, mut hessian) =
            (vec![Interval::ZERO; count], vec![Interval::ZERO; count * count]);
        Ok((self.0.over_box(x, &mut gradient, &mut hessian), hessian))
    }
}

impl fmt::Debug for Evaluator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Evaluator").field("variables", &self.1).finish_non_exhaustive()
    }
}
