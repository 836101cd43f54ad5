//! Runs code only to learn something about it, and then undoes it.
//!
//! An iterator that skips elements, or a list that is computed on demand, does not run its closure
//! as often as Rust does. That is exact only if the closure changes nothing outside it.

use super::names::Cell;
use super::{Interpreter, Outcome, Stop};

#[derive(Default)]
pub(super) struct Effects {
    /// Whether the function has declared anything mutable so far.
    pub(super) are_possible: bool,
    /// The lowest cell that was written since the probe began.
    pub(super) lowest: Option<Cell>,
    /// The evaluations that went into probes.
    pub(super) spent: usize,
    /// How many probes are under way.
    pub(super) depth: usize,
}

impl<'a> Interpreter<'a> {
    /// What `body` gives, unless it is refused or leaves. All that it did is undone.
    pub(super) fn probe<T>(
        &mut self,
        body: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        self.spend(self.cells.len() / 8)?;
        let state = (self.scope.clone(), self.cells.clone(), self.assumptions.clone(), self.span);
        // No jump can leave it.
        let targets = std::mem::take(&mut self.targets);
        let (uses, checks, reach) = (self.tables.uses.clone(), self.mark(), self.catalog.mark());
        let (repeating, evaluations, spent) =
            (self.repeating, self.evaluations, self.effects.spent);
        self.effects.depth += 1;
        let result = body(self);
        self.effects.depth -= 1;
        (self.scope, self.cells, self.assumptions, self.span) = state;
        (self.targets, self.repeating) = (targets, repeating);
        self.tables.restore(uses);
        self.forget_checks(checks);
        self.catalog.restore(reach);
        self.effects.spent = spent + self.evaluations - evaluations;
        self.spend(0)?;
        match result {
            Ok(value) => Ok(Some(value)),
            Err(needs @ Stop::Needs(_)) => Err(needs),
            Err(_) => Ok(None),
        }
    }

    /// Whether `body` leaves all variables outside it as they are.
    pub(super) fn is_pure<T>(
        &mut self,
        body: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<bool> {
        if !self.effects.are_possible {
            return Ok(true);
        }
        let (first_own, outer) = (self.next_cell, self.effects.lowest.take());
        self.probe(body)?;
        Ok(std::mem::replace(&mut self.effects.lowest, outer).is_none_or(|cell| cell >= first_own))
    }
}
