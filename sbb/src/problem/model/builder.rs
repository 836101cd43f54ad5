//! A model: its variables, its objective and its constraints.

use std::fmt;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use sbb_graph::{Graph, Id, Meter, Op};

use super::arena::Arena;
use super::expr::{Form, digest};
use super::{Condition, Expr};
use crate::error::Error;
use crate::function::link::{Conditions, bind};
use crate::function::objective::{Constraint, Objective};
use crate::function::tape::Tape;
use crate::problem::Problem;
use crate::problem::domain::Region;

/// The searches keep some dense matrices.
const MOST_VARIABLES: usize = 5_000;

/// A problem that is put together at run time. Any fault in it is reported when it is solved.
///
/// With neither [`minimize`](Self::minimize) nor [`maximize`](Self::maximize), solving finds a point
/// that meets the constraints, or proves that there is none.
#[derive(Default)]
pub struct Model {
    arena: Arena,
    names: Vec<String>,
    lows: Vec<f64>,
    highs: Vec<f64>,
    integers: Vec<bool>,
    /// The variables of each mixture, in rising order.
    mixtures: Vec<Range<usize>>,
    objective: Expr,
    maximizes: bool,
    constraints: Option<Condition>,
}

impl Model {
    /// A model with no variables.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a real variable. Its bounds may be infinite.
    pub fn variable(&mut self, name: impl Into<String>, bounds: RangeInclusive<f64>) -> Expr {
        self.add(name.into(), bounds, false)
    }

    /// Adds a variable that takes the whole values within its bounds.
    pub fn integer(&mut self, name: impl Into<String>, bounds: RangeInclusive<f64>) -> Expr {
        self.add(name.into(), bounds, true)
    }

    /// Adds the variables `name[0]` to `name[count - 1]`: the shares of a mixture or a budget. None is
    /// negative, and their sum is exactly 1.
    pub fn simplex(&mut self, name: &str, count: usize) -> Vec<Expr> {
        self.mixtures.push(self.names.len()..self.names.len().saturating_add(count));
        (0..count).map(|part| self.variable(format!("{name}[{part}]"), 0.0..=1.0)).collect()
    }

    fn add(&mut self, name: String, bounds: RangeInclusive<f64>, is_integer: bool) -> Expr {
        let number = self.names.len() as u32;
        self.names.push(name);
        self.lows.push(*bounds.start());
        self.highs.push(*bounds.end());
        self.integers.push(is_integer);
        let id = self.arena.contents().graph.leaf(Op::Variable, number);
        Expr {
            form: Form::Node { arena: self.arena.number, id },
            digest: digest("variable", [number.into()]),
        }
    }

    /// Seeks the minimum of `objective`, in place of any earlier objective.
    pub fn minimize(&mut self, objective: impl Into<Expr>) {
        (self.objective, self.maximizes) = (objective.into(), false);
    }

    /// Seeks the maximum of `objective`, in place of any earlier objective.
    pub fn maximize(&mut self, objective: impl Into<Expr>) {
        (self.objective, self.maximizes) = (objective.into(), true);
    }

    /// Admits only the points where `condition` holds, besides any earlier constraints.
    pub fn subject_to(&mut self, condition: Condition) {
        self.constraints = Some(self.constraints.map_or(condition, |earlier| earlier & condition));
    }

    /// The names of the variables, in the order of a point's coordinates.
    #[must_use]
    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub(crate) fn maximizes(&self) -> bool {
        self.maximizes
    }

    #[cfg(test)]
    pub(crate) fn problem(&self, equality_tolerance: f64) -> Result<Problem, Error> {
        self.problem_over(self.region()?, equality_tolerance, &Meter::default())
    }

    /// The problem to minimize over its own `region`.
    pub(crate) fn problem_over(
        &self,
        region: Region,
        equality_tolerance: f64,
        meter: &Meter,
    ) -> Result<Problem, Error> {
        let objective = self.tape(self.objective, meter)?;
        let constraint = |Condition(all): Condition| {
            let (graph, truth) = self.extract(all, &self.integers, meter)?;
            let tape = bind::constraint(graph, truth, self.names.len(), equality_tolerance)?;
            Ok(Arc::new(Tape { origin: [all.digest, 0], ..tape }))
        };
        Ok(Problem {
            objective: Arc::new(if self.maximizes { objective.negated() } else { objective }),
            constraints: self
                .constraints
                .map(constraint)
                .into_iter()
                .collect::<Result<_, Error>>()?,
            region,
            equality_tolerance,
        })
    }

    /// The objective and the constraints, for a domain of `N` variables such as a simplex. The
    /// model's own bounds and its choice of minimum or maximum play no part.
    ///
    /// Any fault is reported when the objective is first used, and so is another number of variables.
    #[must_use]
    pub fn objective<const N: usize>(&self) -> Objective<N> {
        let count = self.names.len();
        let fits = if count == N {
            Ok(())
        } else {
            Err(invalid(format!("it has {count} variables, not {N}")))
        };
        let real = |expr: Expr| self.extract(expr, &[], &Meter::default());
        let tape = fits
            .and_then(|()| real(self.objective))
            .and_then(|(graph, root)| bind::objective(graph, root, N));
        let objective = Objective::new(tape.map(|tape| signed(tape, self.objective)));
        let Some(Condition(all)) = self.constraints else { return objective };
        let conditions = real(all).and_then(|(graph, truth)| {
            Conditions::new(graph, truth, count, |tape| Ok(signed(tape, all)))
        });
        objective.subject_to(Constraint::new(conditions))
    }

    pub(crate) fn region(&self) -> Result<Region, Error> {
        self.check_size()?;
        for (index, name) in self.names.iter().enumerate() {
            let (lo, hi) = (self.lows[index], self.highs[index]);
            if !(lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY) {
                return Err(invalid(format!("no value of `{name}` lies from {lo:?} to {hi:?}")));
            }
            if self.integers[index] && lo.ceil() > hi.floor() {
                return Err(invalid(format!(
                    "no whole value of `{name}` lies from {lo:?} to {hi:?}"
                )));
            }
        }
        let between = |own: Range<usize>| {
            let integers = (0..own.len()).filter(|index| self.integers[own.start + index]);
            Region::of_bounds(&self.lows[own.clone()], &self.highs[own.clone()], integers)
        };
        let (mut parts, mut done) = (Vec::new(), 0);
        for mixture in &self.mixtures {
            if mixture.is_empty() {
                return Err(invalid("`simplex` needs a count of at least 1".to_owned()));
            }
            parts.extend([between(done..mixture.start)?, Region::of_shares(mixture.len())?]);
            done = mixture.end;
        }
        parts.push(between(done..self.names.len())?);
        Ok(Region::of_product(parts.into_iter()))
    }

    /// Over real numbers, whatever the variables are.
    pub(super) fn tape(&self, expr: Expr, meter: &Meter) -> Result<Tape, Error> {
        let (graph, root) = self.extract(expr, &[], meter)?;
        Ok(signed(bind::objective(graph, root, self.names.len())?, expr))
    }

    fn check_size(&self) -> Result<(), Error> {
        match self.names.len() {
            0 => Err(invalid("it has no variables".to_owned())),
            1..=MOST_VARIABLES => Ok(()),
            _ => Err(Error::TooLarge { what: "variables", limit: MOST_VARIABLES }),
        }
    }

    /// A graph of its own for `expr`.
    fn extract(&self, expr: Expr, integers: &[bool], meter: &Meter) -> Result<(Graph, Id), Error> {
        self.check_size()?;
        let mut contents = self.arena.contents();
        if let Some(place) = contents.peek {
            return Err(invalid(format!(
                "the code at {place} compares an expression or asks for its value, and would follow \
                 one side only: use `min`, `max`, `abs` or `Condition::select`"
            )));
        }
        let root = expr.form.node(self.arena.number, &mut contents.graph)?;
        let bytes = contents.graph.encode(&[root]);
        // The meter calls observers, which may use the model's expressions.
        drop(contents);
        let (graph, roots) =
            Graph::decode_metered(&bytes, integers, meter).ok_or(bind::TOO_MANY_STEPS)?;
        if (0..graph.len() as Id).any(|id| graph.node(id).op == Op::Infinity) {
            return Err(super::expr::Fault::NotFinite(f64::INFINITY).into());
        }
        Ok((graph, roots[0]))
    }
}

fn signed(tape: Tape, expr: Expr) -> Tape {
    Tape { origin: [expr.digest, 0], ..tape }
}

fn invalid(reason: String) -> Error {
    Error::InvalidArgument { argument: "model", reason }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model").field("variables", &self.names).finish_non_exhaustive()
    }
}
