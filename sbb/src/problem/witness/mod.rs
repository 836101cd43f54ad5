//! Upper bounds on the minimum, from points that are proven feasible.

mod combination;
mod existence;
mod system;
#[cfg(test)]
mod tests;

use super::Problem;
use crate::arithmetic::Interval;
use crate::function::tape::{Order, Tape};
use crate::linear::Meter;
use system::System;

/// Proves that points are feasible, and bounds the objective there.
pub(crate) struct Witness<'a> {
    problem: &'a Problem,
    objective: Vec<Interval>,
    constraints: Vec<Vec<Interval>>,
    /// Made when an existence proof first needs it.
    system: Option<System<'a>>,
}

impl<'a> Witness<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            objective: problem.objective.slots(Order::Value),
            constraints: problem.constraints.iter().map(|tape| tape.slots(Order::Value)).collect(),
            system: None,
        }
    }

    /// Encloses the objective over the box `x`, if it is defined and every constraint holds at
    /// every point of `x`. Where `x` holds a point of the domain, that bounds the minimum from above.
    pub(crate) fn value(&mut self, x: &[Interval]) -> Option<Interval> {
        let problem = self.problem;
        let whole = |(side, &integer): (&Interval, &bool)| {
            !integer || (side.lo() == side.hi() && side.lo().fract() == 0.0)
        };
        let mut constraints = problem.constraints.iter().zip(&mut self.constraints);
        (x.iter().zip(&problem.region.integer).all(whole)
            && constraints.all(|(tape, slots)| holds(problem, tape, slots, x)))
        .then(|| self.objective(x))?
    }

    /// Encloses the objective over `x`, if it is defined throughout.
    fn objective(&mut self, x: &[Interval]) -> Option<Interval> {
        let tape = &self.problem.objective;
        holds(self.problem, tape, &mut self.objective, x)
            .then(|| self.objective[tape.objective().value as usize])
    }

    /// Encloses each row of the constraints over `x`, and gives the values that it may take.
    pub(crate) fn rows(&mut self, x: &[Interval]) -> impl Iterator<Item = (Interval, Interval)> {
        let problem = self.problem;
        problem.constraints.iter().zip(&mut self.constraints).flat_map(move |(tape, slots)| {
            holds(problem, tape, slots, x);
            tape.rows.iter().map(move |row| (slots[row.value as usize], problem.allowed(row)))
        })
    }

    /// A narrow box near `x` that is proven to hold a feasible point of the domain, though perhaps
    /// none of floats, and an enclosure of the objective over it.
    pub(crate) fn exists(
        &mut self,
        x: &[f64],
        meter: &mut Meter<'_>,
    ) -> Option<(Vec<Interval>, Interval)> {
        let system = self.system.get_or_insert_with(|| System::new(self.problem));
        let sides = existence::prove(system, &self.problem.region, x, meter)?;
        let value = self.objective(&sides)?;
        Some((sides, value))
    }

    /// A narrow box that holds a point of the domain at or near `x`.
    pub(crate) fn place(&self, x: &[f64]) -> Vec<Interval> {
        self.problem.region.place(x)
    }
}

/// Evaluates the tape over `x`. Tells whether all its rows are defined and allowed throughout.
fn holds(problem: &Problem, tape: &Tape, slots: &mut [Interval], x: &[Interval]) -> bool {
    slots[..x.len()].copy_from_slice(x);
    tape.forward(slots, Order::Value, Order::Value);
    tape.rows.iter().all(|row| {
        slots[row.defined as usize].is_true()
            && problem.allowed(row).encloses(slots[row.value as usize])
    })
}
