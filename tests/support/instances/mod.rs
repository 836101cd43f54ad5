//! The instances of Casado, G.-Tóth, Hendrix and Messine (2023), and harder ones of their kind.
//!
//! The paper gives the vertices of EX6-1, EX6-2, UPQP and GP2. The others are reconstructed from its
//! description: a simplex half as wide as the function's usual box, with the minimizer at the
//! centroid of a facet.

mod catalog;
pub mod functions;

use sbb::{Error, Interval, Objective, Simplex, Solver, Stats, Status};

pub use catalog::{FORM_10, FORM_20, faces, paper, staircase};

/// A [`sbb::Solution`] without its dimension in the type.
#[derive(Clone, Debug)]
pub struct Answer {
    /// Encloses the minimum.
    pub minimum: Interval,
    /// The best point found.
    pub point: Option<Vec<f64>>,
    /// Why the search ended.
    pub status: Status,
    /// How much work it took.
    pub stats: Stats,
}

type Run = Box<dyn Fn(&Solver) -> Result<Answer, Error> + Send + Sync>;
type Value = Box<dyn Fn(&[f64]) -> Option<f64> + Send + Sync>;

/// A function with a simplex.
pub struct Instance {
    /// Such as `H6`, `H6-shifted` or `H6-cut`.
    pub name: String,
    /// The number of variables.
    pub variables: usize,
    /// The minimum, to about twelve digits. For [`faces`] it is the best value known.
    pub minimum: f64,
    /// Those of its simplex.
    pub vertices: Vec<Vec<f64>>,
    run: Run,
    value: Value,
}

impl Instance {
    fn new<const N: usize>(
        name: &str,
        minimum: f64,
        objective: fn() -> Objective<N>,
        vertices: &[[f64; N]],
    ) -> Self {
        let domain = Simplex::new(vertices).expect("the vertices are independent");
        let run = move |solver: &Solver| {
            let sbb::Solution { minimum, point, status, stats, .. } =
                solver.minimize(objective(), &domain)?;
            Ok(Answer { minimum, point: point.map(Vec::from), status, stats })
        };
        let value = move |x: &[f64]| objective().evaluator().ok()?.value(x.try_into().ok()?);
        Self {
            name: name.into(),
            variables: N,
            minimum,
            vertices: vertices.iter().map(Vec::from).collect(),
            run: Box::new(run),
            value: Box::new(value),
        }
    }

    /// The function's value at `x`, if it has one.
    #[must_use]
    pub fn value(&self, x: &[f64]) -> Option<f64> {
        (self.value)(x)
    }

    /// The one of [`paper`] or [`faces`] with this name.
    ///
    /// # Panics
    /// If there is none.
    #[must_use]
    pub fn named(name: &str) -> Self {
        let found = paper().into_iter().chain(faces()).find(|instance| instance.name == name);
        found.unwrap_or_else(|| panic!("no instance is named {name}"))
    }

    /// Minimizes it.
    ///
    /// # Panics
    /// If the solver's settings are refused, or its enclosure misses the minimum.
    #[must_use]
    pub fn solve(&self, solver: &Solver) -> Answer {
        let answer = (self.run)(solver).unwrap_or_else(|error| panic!("{}: {error}", self.name));
        let (lo, hi) = (answer.minimum.lo(), answer.minimum.hi());
        let slack = 1e-9 * self.minimum.abs().max(1.0);
        assert!(
            lo <= self.minimum + slack && self.minimum - slack <= hi,
            "{}: [{lo}, {hi}] misses {}",
            self.name,
            self.minimum
        );
        answer
    }
}
