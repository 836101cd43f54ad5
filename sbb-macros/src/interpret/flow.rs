//! Control flow under conditions that are known only at run time.
//!
//! Both arms of such a condition are run, and their results and mutable variables are merged. A
//! jump out of an arm is recorded at its target with the truth of "this jump is taken", and merged
//! when the target ends. What follows the jump runs as if it had not been taken.

use syn::{Expr, Lifetime};

use super::scope::Cells;
use super::value::{Kind, Value};
use super::{Interpreter, Outcome, Stop};
use sbb_graph::{Id, Node, ONE, OUTSIDE, Op, ZERO};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Jump {
    Return,
    Break,
    /// A `break` out of a labelled block.
    BreakBlock,
    Continue,
    /// No jump: the edge of a pass of a run-time loop.
    Fence,
}

/// Something that is true where the current statement runs.
pub(super) struct Assumption {
    truth: Id,
    /// The target of the jump that it denies, if it is not the condition of an arm.
    denies: Option<usize>,
}

/// One way in which a piece of code ends.
struct Ending<'a> {
    value: Value<'a>,
    cells: Cells<'a>,
}

/// The jumps to a target in their order, each with the truth of "taken, unless an earlier one is".
type Arrivals<'a> = Vec<(Id, Ending<'a>)>;

pub(super) struct Target<'a> {
    jump: Jump,
    label: Option<&'a Lifetime>,
    /// How many assumptions were made before it.
    assumed: usize,
    arrivals: Arrivals<'a>,
}

impl<'a> Interpreter<'a> {
    pub(super) fn branch(
        &mut self,
        condition: Id,
        then: impl FnOnce(&mut Self) -> Outcome<Value<'a>>,
        otherwise: impl FnOnce(&mut Self) -> Outcome<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        match condition {
            ONE => return then(self),
            ZERO => return otherwise(self),
            _ => {}
        }
        let (span, before) = (self.span, self.cells.clone());
        let then = self.assuming(condition, then)?;
        self.cells = before;
        let opposite = self.graph.not(condition);
        let otherwise = self.assuming(opposite, otherwise)?;
        self.span = span;
        let ending = match (then, otherwise) {
            (Some(then), Some(otherwise)) => Some(self.join(condition, then, otherwise)?),
            (then, otherwise) => then.or(otherwise),
        };
        self.resume(ending)
    }

    fn assuming(
        &mut self,
        truth: Id,
        arm: impl FnOnce(&mut Self) -> Outcome<Value<'a>>,
    ) -> Outcome<Option<Ending<'a>>> {
        let place = self.assumptions.len();
        self.assumptions.push(Assumption { truth, denies: None });
        let result = arm(self);
        self.assumptions.remove(place);
        self.ending(result)
    }

    fn ending(&mut self, result: Outcome<Value<'a>>) -> Outcome<Option<Ending<'a>>> {
        match result {
            Ok(value) => Ok(Some(Ending { value, cells: std::mem::take(&mut self.cells) })),
            Err(Stop::Left) => Ok(None),
            Err(stop) => Err(stop),
        }
    }

    fn resume(&mut self, ending: Option<Ending<'a>>) -> Outcome<Value<'a>> {
        let Ending { value, cells } = ending.ok_or(Stop::Left)?;
        self.cells = cells;
        Ok(value)
    }

    fn join(
        &mut self,
        condition: Id,
        then: Ending<'a>,
        otherwise: Ending<'a>,
    ) -> Outcome<Ending<'a>> {
        let mut cells = Cells::new();
        for (cell, value) in &then.cells {
            if let Some(other) = otherwise.cells.get(cell) {
                cells.insert(*cell, self.merge(condition, value, other)?);
            }
        }
        self.spend(cells.len() / 4)?;
        Ok(Ending { value: self.merge(condition, &then.value, &otherwise.value)?, cells })
    }

    /// Runs `body`, and gives how it falls through and the jumps that end it.
    fn open(
        &mut self,
        jump: Jump,
        label: Option<&'a Lifetime>,
        body: impl FnOnce(&mut Self) -> Outcome<Value<'a>>,
    ) -> Outcome<(Option<Ending<'a>>, Arrivals<'a>)> {
        let (place, span) = (self.targets.len(), self.span);
        self.targets.push(Target {
            jump,
            label,
            assumed: self.assumptions.len(),
            arrivals: Vec::new(),
        });
        let result = body(self);
        let arrivals = self.targets.pop().map(|target| target.arrivals).unwrap_or_default();
        if !arrivals.is_empty() {
            self.assumptions.retain(|assumption| assumption.denies != Some(place));
        }
        self.span = span;
        Ok((self.ending(result)?, arrivals))
    }

    /// Runs `body` as what `jump` leaves.
    pub(super) fn target(
        &mut self,
        jump: Jump,
        label: Option<&'a Lifetime>,
        body: impl FnOnce(&mut Self) -> Outcome<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        let first_cell = self.next_cell;
        let (mut ending, arrivals) = self.open(jump, label, body)?;
        for (taken, mut arrival) in arrivals.into_iter().rev() {
            ending = Some(match ending {
                Some(later) => {
                    arrival.cells.split_off(&first_cell);
                    self.join(taken, arrival, later)?
                }
                None => arrival,
            });
        }
        self.resume(ending)
    }

    pub(super) fn returning(
        &mut self,
        body: impl FnOnce(&mut Self) -> Outcome<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        self.target(Jump::Return, None, body)
    }

    /// Runs a pass of a run-time loop. If it can return, gives when it does and with what.
    pub(super) fn fenced(
        &mut self,
        pass: impl FnOnce(&mut Self) -> Outcome<Value<'a>>,
    ) -> Outcome<Option<(Id, Value<'a>)>> {
        let before = self.cells.clone();
        let (ending, arrivals) = self.open(Jump::Fence, None, pass)?;
        self.cells = ending.map_or_else(|| before.clone(), |ending| ending.cells);
        let mut verdict: Option<(Id, Value)> = None;
        for (taken, Ending { value, cells }) in arrivals {
            if before.iter().any(|(cell, old)| cells.get(cell).is_some_and(|new| !new.is(old))) {
                return self.refuse(LEAVES_LOOP);
            }
            verdict = Some(match verdict {
                None => (taken, value),
                Some((earlier, same)) if same.is(&value) => {
                    (self.graph.select(earlier, ONE, taken), same)
                }
                Some(_) => return self.refuse(LEAVES_LOOP),
            });
        }
        Ok(verdict)
    }

    pub(super) fn jump(
        &mut self,
        span: proc_macro2::Span,
        jump: Jump,
        label: Option<&Lifetime>,
        value: Option<&'a Expr>,
    ) -> Outcome<Value<'a>> {
        let value = value.map_or(Ok(Value::Nothing), |value| self.evaluate(value))?;
        self.span = span;
        self.leave(jump, label, value)
    }

    pub(super) fn leave(
        &mut self,
        jump: Jump,
        label: Option<&Lifetime>,
        value: Value<'a>,
    ) -> Outcome<Value<'a>> {
        let found = self.targets.iter().rposition(|target| match (target.jump, label) {
            (Jump::Fence, _) => true,
            (Jump::BreakBlock, Some(_)) => jump == Jump::Break && target.label == label,
            (kind, _) => kind == jump && (label.is_none() || target.label == label),
        });
        let Some(place) = found else { return self.refuse("there is nothing to leave here") };
        // Whether some pass returns a fixed answer does not depend on their order.
        let is_verdict = matches!(value, Value::Scalar(ZERO | ONE, Kind::Truth));
        if self.targets[place].jump == Jump::Fence && !(jump == Jump::Return && is_verdict) {
            return self.refuse(LEAVES_LOOP);
        }
        let mut taken = ONE;
        for index in self.targets[place].assumed..self.assumptions.len() {
            let Assumption { truth, denies } = self.assumptions[index];
            if denies.is_none_or(|target| target > place) {
                taken = self.both(taken, truth);
            }
        }
        let ending = Ending { value, cells: self.cells.clone() };
        self.targets[place].arrivals.push((taken, ending));
        let truth = self.graph.not(taken);
        self.assumptions.push(Assumption { truth, denies: Some(place) });
        Err(Stop::Left)
    }

    /// Whether reaching the current statement depends on the variables.
    pub(super) fn is_reached_by_variables(&self) -> bool {
        self.assumptions.iter().any(|assumption| self.graph.varies(assumption.truth))
    }

    /// Demands the constant `truth` wherever the current statement runs. `fault` says what is
    /// wrong otherwise: at compile time if that is certain, and else when the data is bound.
    pub(super) fn require(&mut self, truth: Id, fault: &str) -> Outcome<()> {
        let mut test = truth;
        if test == ONE {
            return Ok(());
        }
        self.spend(self.assumptions.len())?;
        for assumption in self.assumptions.iter().rev() {
            if !self.graph.varies(assumption.truth) {
                test = self.graph.select(assumption.truth, test, ONE);
            }
        }
        if test == ZERO {
            return self.refuse(format!("{fault}, so the function would panic"));
        }
        let mut scope = self.repeating;
        while scope != OUTSIDE {
            test = self.graph.unary_with(Op::All, test, scope);
            scope = self.graph.parent(scope);
        }
        let message = self.messages.iter().position(|known| known == fault).unwrap_or_else(|| {
            self.messages.push(fault.to_owned());
            self.messages.len() - 1
        });
        self.checks.push(self.graph.insert(Node {
            op: Op::Check,
            a: ONE,
            b: test,
            c: message as u32,
        }));
        Ok(())
    }
}

pub(super) const LEAVES_LOOP: &str = "a loop of run-time length cannot be left early, unless it \
    only tests and returns one fixed `bool`: put the rest of its body in an `if`, or use `continue`";
