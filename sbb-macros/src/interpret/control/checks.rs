//! What the function demands of its data: where Rust would panic, binding the data is an error.

use sbb_graph::{Id, LoopId, Node, ONE, OUTSIDE, Op, ZERO};

use crate::interpret::{Interpreter, Outcome, Stop};

impl Interpreter<'_> {
    /// The truth of "the current statement runs", as far as the data alone shows.
    pub(in crate::interpret) fn data_guard(&mut self) -> Outcome<Id> {
        self.spend(self.assumptions.len() / 8)?;
        let mut guard = ONE;
        for place in 0..self.assumptions.len() {
            let truth = self.assumptions[place].truth;
            if !self.graph.varies(truth) {
                guard = self.both(guard, truth);
            }
        }
        Ok(guard)
    }

    /// Demands the constant `truth` wherever the current statement runs. `fault` says what is
    /// wrong otherwise: at compile time if that is certain, and else when the data is bound.
    pub(in crate::interpret) fn require(&mut self, truth: Id, fault: &str) -> Outcome<()> {
        if truth == ONE {
            return Ok(());
        }
        let guard = self.data_guard()?;
        let test = self.graph.select(guard, truth, ONE);
        self.demand(test, self.repeating, ONE, fault)
    }

    /// Demands `test` in each pass of the loop `scope`, if `only_if` holds.
    pub(in crate::interpret) fn demand(
        &mut self,
        mut test: Id,
        mut scope: LoopId,
        only_if: Id,
        fault: &str,
    ) -> Outcome<()> {
        match (test, only_if, scope) {
            (ONE, ..) => return Ok(()),
            (ZERO, ONE, OUTSIDE) => {
                return self.refuse(format!("{fault}, so the function would panic"));
            }
            _ => {}
        }
        while scope != OUTSIDE {
            test = self.graph.unary_with(Op::All, test, scope);
            scope = self.graph.parent(scope);
        }
        let message = self.messages.iter().position(|known| known == fault).unwrap_or_else(|| {
            self.messages.push(fault.to_owned());
            self.messages.len() - 1
        });
        let b = self.graph.select(only_if, test, ONE);
        let check = self.graph.insert(Node { op: Op::Check, a: ONE, b, c: message as u32 });
        if self.checks.last() != Some(&check) {
            self.checks.push(check);
        }
        Ok(())
    }

    /// Panics with `fault` unless `truth` holds. Where that depends on the variables, the function
    /// is undefined.
    pub(in crate::interpret) fn assert(&mut self, truth: Id, fault: &str) -> Outcome<()> {
        let is_reached_by_variables =
            || self.assumptions.iter().any(|assumption| self.graph.varies(assumption.truth));
        if self.graph.varies(truth) || truth == ZERO && is_reached_by_variables() {
            let fails = self.graph.not(truth);
            return self.only_if(fails, Self::give_up).map(drop);
        }
        self.require(truth, fault)?;
        if truth == ZERO { Err(Stop::Left) } else { Ok(()) }
    }
}
