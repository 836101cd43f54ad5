//! The entry point: settings in, a solution out.

mod hooks;
mod kinks;
mod long_sums;
mod range;
mod route;
mod solve;
#[cfg(test)]
mod tests;
mod trials;

use std::sync::Arc;
use std::time::Duration;

use crate::arithmetic::Backend;
use crate::error::Error;
use crate::function::objective::Objective;
use crate::function::tape::Tape;
use crate::problem::Problem;
use crate::problem::domain::{Domain, Region};
use crate::problem::model::{self, Model};
use crate::problem::solution::{Answer, MaxSolution, Sense, Solution};
use crate::search::Hooks;
use crate::search::preparation::Preparation;
use crate::search::settings::{Goal, Method, Settings};
use crate::strategies::range::Form;

/// Finds and proves global optima. A faulty setting is reported when it solves.
///
/// ```
/// use sbb::prelude::*;
/// use std::time::Duration;
///
/// #[objective]
/// fn wave(x: &[f64; 2]) -> f64 {
///     (3.0 * x[0]).sin() + (x[0] - x[1]).powi(2)
/// }
///
/// let solver = Solver::new().tolerance(1e-9).time_limit(Duration::from_secs(10));
/// let solution = solver.minimize(wave::objective(), &Bounds::new([-2.0; 2], [2.0; 2])?)?;
/// assert_eq!(solution.status, sbb::Status::Proven);
/// assert!(solution.minimum.contains(-1.0));
/// # Ok::<(), sbb::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Solver {
    settings: Settings,
    hooks: Hooks,
}

impl Solver {
    /// A solver with the default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// The width of the enclosure that counts as proven. The default is `1e-6`.
    pub fn tolerance(mut self, gap: f64) -> Self {
        self.settings.tolerance = gap;
        self
    }

    /// Also accepts a width of this share of the best value's size. The default is 0.
    pub fn relative_tolerance(mut self, share: f64) -> Self {
        self.settings.relative_tolerance = share;
        self
    }

    /// `a == b` in a constraint means `|a - b| <= distance`. The default is `1e-8`.
    pub fn equality_tolerance(mut self, distance: f64) -> Self {
        self.settings.equality_tolerance = distance;
        self
    }

    /// Stops after this much wall-clock time. By default there is no limit.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.settings.time_limit = limit;
        self
    }

    /// Stops once this many cells are evaluated, which the last step of each thread may pass. By
    /// default there is no limit.
    pub fn cell_limit(mut self, cells: u64) -> Self {
        self.settings.cell_limit = cells;
        self
    }

    /// The most bytes for waiting cells and for the threads' work spaces, each beyond its first MiB.
    /// Near it the search goes depth first. The default is 512 MiB, or what one thread needs.
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.settings.memory_limit = Some(bytes);
        self
    }

    /// The most threads to use, from 1 to 1024. The default is one for each core. With one thread
    /// a search is deterministic.
    pub fn threads(mut self, count: usize) -> Self {
        self.settings.threads = Some(count);
        self
    }

    /// How to search. The default is [`Method::Auto`].
    pub fn method(mut self, method: Method) -> Self {
        self.settings.method = method;
        self
    }

    /// The form that bounds each cell of [`Method::Simplicial`], beside the natural extension. The
    /// default is the paper's: the mean value form at the vertex with the highest value.
    ///
    /// ```
    /// use sbb::{Method, Monotonicity, Solver, range::Form};
    ///
    /// let method = Method::Simplicial(Monotonicity::LocalSearch);
    /// let solver = Solver::new().method(method).simplex_bound(Form::Combined);
    /// ```
    pub fn simplex_bound(mut self, form: Form) -> Self {
        self.settings.simplex_bound = Some(form);
        self
    }

    /// What to establish. The default is [`Goal::Value`].
    pub fn goal(mut self, goal: Goal) -> Self {
        self.settings.goal = goal;
        self
    }

    /// A good point of the domain, if you know one. It can only save time.
    pub fn starting_point(mut self, point: impl AsRef<[f64]>) -> Self {
        self.settings.start = Some(point.as_ref().to_vec());
        self
    }

    /// Whether to use the best instruction set of this processor, as by default, or portable code.
    pub fn native_simd(mut self, native: bool) -> Self {
        self.settings.backend = if native { Backend::fastest() } else { Backend::PORTABLE };
        self
    }

    /// Encloses the global minimum of `objective` over `domain`. `objective` is an [`Objective`], such
    /// as `name::objective(data..)`.
    ///
    /// # Errors
    /// A fault in the settings or the data. Reaching a limit is no error: see [`Solution::status`].
    pub fn minimize<const N: usize>(
        &self,
        objective: impl IntoObjective<N>,
        domain: &impl Domain<N>,
    ) -> Result<Solution<N>, Error> {
        let objective = objective.into_objective();
        self.optimize(&objective, domain, Sense::Minimize)
            .map(|answer| Solution::from_answer(answer.named(objective.names)))
    }

    /// Encloses the global maximum of `objective` over `domain`.
    ///
    /// # Errors
    /// As [`Solver::minimize`].
    pub fn maximize<const N: usize>(
        &self,
        objective: impl IntoObjective<N>,
        domain: &impl Domain<N>,
    ) -> Result<MaxSolution<N>, Error> {
        let objective = objective.into_objective();
        self.optimize(&objective, domain, Sense::Maximize)
            .map(|answer| MaxSolution::from_answer(answer.named(objective.names)))
    }

    /// Encloses the global optimum of a model that was put together at run time.
    ///
    /// # Errors
    /// A fault in the settings or the model. Reaching a limit is no error.
    pub fn solve(&self, model: &Model) -> Result<model::Solution, Error> {
        let sense = if model.maximizes() { Sense::Maximize } else { Sense::Minimize };
        let prepare = |region: &Region, Preparation { settings, meter, .. }: &Preparation<'_>| {
            Ok(model.problem_over(region.clone(), settings.equality_tolerance, meter)?.into())
        };
        let answer = self.search(|| model.region(), &prepare, sense)?;
        Ok(model::Solution::from_answer(answer.named(model.names()), model.maximizes()))
    }

    fn optimize<const N: usize>(
        &self,
        objective: &Objective<N>,
        domain: &impl Domain<N>,
        sense: Sense,
    ) -> Result<Answer, Error> {
        let prepare = |region: &Region, preparation: &Preparation<'_>| {
            let equality_tolerance = self.settings.equality_tolerance;
            let constraints =
                objective.constraints(equality_tolerance, &region.integer, &preparation.meter);
            let problem = |tape: Arc<Tape>| {
                Ok(Problem {
                    objective: if sense == Sense::Maximize {
                        Arc::new(tape.negated())
                    } else {
                        tape
                    },
                    constraints: constraints.clone()?,
                    region: region.clone(),
                    equality_tolerance,
                })
            };
            match objective.sums() {
                Some(sums) => {
                    // Otherwise a fault in them would count as one of the summary.
                    constraints.as_ref().map_err(Error::clone)?;
                    self.with_long_sums(sums, region, preparation, &problem)
                }
                None => Ok(problem(objective.tape()?)?.into()),
            }
        };
        self.search(|| Ok(domain.region()), &prepare, sense)
    }
}

/// An [`Objective`]. The trait exists for the message that anything else gets.
#[diagnostic::on_unimplemented(
    message = "sbb cannot look inside a closure or a plain function",
    label = "this is not an `Objective<{N}>`",
    note = "write it as a `fn` with `#[objective]`, and pass `name::objective(data)`"
)]
#[allow(unreachable_pub)]
pub trait IntoObjective<const N: usize> {
    fn into_objective(self) -> Objective<N>;
}

impl<const N: usize> IntoObjective<N> for Objective<N> {
    fn into_objective(self) -> Self {
        self
    }
}

/// [`Solver::minimize`] with the default settings. `objective` is an [`Objective`], such as
/// `name::objective(data..)`.
///
/// ```
/// use sbb::prelude::*;
///
/// #[objective]
/// fn cost(x: &[f64; 3]) -> f64 {
///     3.0 * x[0] + x[1] + 2.0 * x[2]
/// }
///
/// assert!(sbb::minimize(cost::objective(), &Simplex::standard())?.minimum.contains(1.0));
/// assert!(sbb::maximize(cost::objective(), &Simplex::standard())?.maximum.contains(3.0));
/// # Ok::<(), sbb::Error>(())
/// ```
///
/// # Errors
/// A fault in the data.
pub fn minimize<const N: usize>(
    objective: impl IntoObjective<N>,
    domain: &impl Domain<N>,
) -> Result<Solution<N>, Error> {
    Solver::new().minimize(objective, domain)
}

/// [`Solver::maximize`] with the default settings. See [`minimize`] for an example.
///
/// # Errors
/// A fault in the data.
pub fn maximize<const N: usize>(
    objective: impl IntoObjective<N>,
    domain: &impl Domain<N>,
) -> Result<MaxSolution<N>, Error> {
    Solver::new().maximize(objective, domain)
}
