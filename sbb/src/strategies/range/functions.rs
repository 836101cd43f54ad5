//! Ouanes's bound functions, point by point.

use std::sync::Arc;

use super::Form;
use super::blend::Blend;
use crate::arithmetic::Interval;
use crate::error::Error;
use crate::function::tape::{Order, Tape};
use crate::problem::domain::Simplex;

/// Convex functions below an objective and concave ones above it, on one simplex. All meet it at
/// the vertices. From [`Ranges::bound_functions`](super::Ranges::bound_functions).
#[derive(Clone)]
pub struct BoundFunctions<const N: usize> {
    tape: Arc<Tape>,
    simplex: Simplex<N>,
    curvature: Interval,
    at_vertices: Vec<Interval>,
}

/// The bound functions at one point. Each interval runs from the lower function to the upper one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BoundValues {
    /// Of [`Form::Quadratic`].
    pub quadratic: Interval,
    /// Of [`Form::Alpha`].
    pub alpha: Interval,
    /// Of [`Form::Combined`].
    pub combined: Interval,
}

fn value_over(tape: &Tape, x: &[Interval]) -> Interval {
    let mut slots = tape.slots(Order::Value);
    slots[..x.len()].copy_from_slice(x);
    tape.forward(&mut slots, Order::Value, Order::Value);
    slots[tape.objective().value as usize]
}

impl<const N: usize> BoundFunctions<N> {
    pub(super) fn new(tape: Arc<Tape>, simplex: &Simplex<N>, curvature: Interval) -> Self {
        let value = |vertex: &[f64; N]| value_over(&tape, &vertex.map(Interval::from));
        let at_vertices = simplex.vertices().iter().map(value).collect();
        Self { tape, simplex: simplex.clone(), curvature, at_vertices }
    }

    /// Holds every eigenvalue of every Hessian on the simplex's hull. Ouanes's `Kq` is its upper
    /// end and his `Kα` minus its lower end, each at least 0.
    #[must_use]
    pub fn curvature(&self) -> Interval {
        self.curvature
    }

    /// The functions at the mean of the vertices with these weights, which need not sum to 1.
    ///
    /// # Errors
    /// [`Error::NotFinite`], or [`Error::InvalidArgument`] unless there is one weight for each
    /// vertex, none is negative and one is positive.
    pub fn at(&self, weights: &[f64]) -> Result<BoundValues, Error> {
        let vertices = self.simplex.vertices();
        let weights = normalized(weights, vertices.len())?;
        let mean = |term: &dyn Fn(usize) -> Interval| -> Interval {
            weights.iter().enumerate().map(|(j, &weight)| weight * term(j)).sum()
        };
        let x: [Interval; N] = std::array::from_fn(|axis| mean(&|j| vertices[j][axis].into()));
        let distance = |j: usize| (0..N).map(|i| (x[i] - vertices[j][i].into()).square()).sum();
        let (value, spread) = (value_over(&self.tape, &x), mean(&distance));
        let interpolant = mean(&|j| self.at_vertices[j]);
        let between = |form: Form| {
            Interval::raw(
                Blend::new(form, self.curvature).at(value, interpolant, spread),
                -Blend::new(form, -self.curvature).at(-value, -interpolant, spread),
            )
        };
        Ok(BoundValues {
            quadratic: between(Form::Quadratic),
            alpha: between(Form::Alpha),
            combined: between(Form::Combined),
        })
    }
}

fn normalized(weights: &[f64], count: usize) -> Result<Vec<Interval>, Error> {
    let invalid = |reason: String| Err(Error::InvalidArgument { argument: "weights", reason });
    if weights.len() != count {
        return invalid(format!("there are {} for {count} vertices", weights.len()));
    }
    for (vertex, &weight) in weights.iter().enumerate() {
        Error::check_finite(weight, || format!("the weight of vertex {vertex}"))?;
        if weight < 0.0 {
            return invalid(format!("that of vertex {vertex} is {weight:?}, which is negative"));
        }
    }
    let total: Interval = weights.iter().map(|&weight| Interval::from(weight)).sum();
    if total == Interval::ZERO {
        return invalid("they are all zero".into());
    }
    Ok(weights.iter().map(|&weight| Interval::from(weight) / total).collect())
}

impl<const N: usize> std::fmt::Debug for BoundFunctions<N> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("BoundFunctions")
            .field("simplex", &self.simplex)
            .field("curvature", &self.curvature)
            .finish_non_exhaustive()
    }
}
