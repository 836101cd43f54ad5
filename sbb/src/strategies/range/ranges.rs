//! The forms, for users to call.

use std::fmt;
use std::sync::Arc;

use super::{BoundFunctions, Bounder, Form};
use crate::arithmetic::{Backend, Interval};
use crate::error::Error;
use crate::function::objective::Objective;
use crate::function::tape::Tape;
use crate::problem::domain::Simplex;

/// Encloses an objective's values over simplices, without a search. From [`Objective::ranges`].
///
/// It keeps its work space between calls. Constraints play no part.
pub struct Ranges<const N: usize> {
    tape: Arc<Tape>,
    bounder: Bounder,
    vertices: Vec<Interval>,
}

impl<const N: usize> Objective<N> {
    /// The function's range bounds. See [`range`](crate::strategies::range) for an example.
    ///
    /// # Errors
    /// Any fault in the data that the objective was given.
    pub fn ranges(&self) -> Result<Ranges<N>, Error> {
        self.tape().map(Ranges::new)
    }
}

impl<const N: usize> Ranges<N> {
    fn new(tape: Arc<Tape>) -> Self {
        let bounder = Bounder::new(Arc::clone(&tape), Backend::fastest());
        Self { tape, bounder, vertices: Vec::new() }
    }

    fn load(&mut self, simplex: &Simplex<N>) {
        self.vertices.clear();
        self.vertices.extend(simplex.frame().vertices.iter().map(|&x| Interval::from(x)));
    }

    /// Holds every value on `simplex`, or is `None` if what the form [needs](Form::needs) is not
    /// proven there.
    ///
    /// ```
    /// use sbb::{prelude::*, range::Form};
    ///
    /// #[objective]
    /// fn gap(x: &[f64; 2]) -> f64 {
    ///     (x[0] - x[1]).abs()
    /// }
    ///
    /// let mut ranges = gap::objective().ranges()?;
    /// assert!(ranges.enclose(&Simplex::corner(), Form::SimplexMeanValue).is_some());
    /// assert_eq!(ranges.enclose(&Simplex::corner(), Form::Alpha), None); // It has a kink.
    /// # Ok::<(), sbb::Error>(())
    /// ```
    pub fn enclose(&mut self, simplex: &Simplex<N>, form: Form) -> Option<Interval> {
        self.load(simplex);
        self.bounder.enclose(&self.vertices, form)
    }

    /// The intersection of all forms that apply. Empty if the function is proven to be defined
    /// nowhere on `simplex`. See [`range`](crate::strategies::range) for an example.
    pub fn best(&mut self, simplex: &Simplex<N>) -> Interval {
        self.enclose(simplex, Form::Best).unwrap_or(Interval::ENTIRE)
    }

    /// Ouanes's bound functions, or `None` unless the function is proven smooth on the hull.
    ///
    /// ```
    /// use sbb::prelude::*;
    ///
    /// #[objective]
    /// fn saddle(x: &[f64; 2]) -> f64 {
    ///     x[0] * x[1]
    /// }
    ///
    /// let functions = saddle::objective().ranges()?.bound_functions(&Simplex::corner()).unwrap();
    /// assert_eq!(functions.curvature(), sbb::Interval::new(-1.0, 1.0)?);
    /// let on_edge = functions.at(&[0.0, 0.5, 0.5])?;
    /// assert_eq!(on_edge.combined, sbb::Interval::new(0.0, 0.25)?);
    /// # Ok::<(), sbb::Error>(())
    /// ```
    pub fn bound_functions(&mut self, simplex: &Simplex<N>) -> Option<BoundFunctions<N>> {
        self.load(simplex);
        let curvature = self.bounder.curvature(&self.vertices)?;
        Some(BoundFunctions::new(Arc::clone(&self.tape), simplex, curvature))
    }
}

impl<const N: usize> Clone for Ranges<N> {
    fn clone(&self) -> Self {
        Self::new(Arc::clone(&self.tape))
    }
}

impl<const N: usize> fmt::Debug for Ranges<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ranges").field("variables", &N).finish_non_exhaustive()
    }
}
