//! Control flow under conditions that are known only at run time.
//!
//! Both arms of such a condition are run, and their results and mutable variables are merged. A
//! jump out of an arm is recorded at its target with the truth of "this jump is taken", and merged
//! when the target ends. What follows the jump runs as if it had not been taken.

use sbb_graph::{Id, ONE, Op, ZERO};
use syn::{Expr, Lifetime};

use crate::interpret::names::{Cell, Cells};
use crate::interpret::numbers::Kind;
use crate::interpret::values::{Family, Place, Type, Value};
use crate::interpret::{Interpreter, Outcome, Stop};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::interpret) enum Jump {
    Return,
    Break,
    /// A `break` out of a labelled block.
    BreakBlock,
    Continue,
    /// The early end of an iterator.
    Finish,
    /// The edge of a pass of a run-time loop. The cell says whether the loop goes on, and if not,
    /// where it was left for.
    Fence(Cell),
}

/// Something that is true where the current statement runs.
#[derive(Clone, Copy)]
pub(in crate::interpret) struct Assumption {
    pub(super) truth: Id,
    /// The target of the jump that it denies, if it is not the condition of an arm.
    denies: Option<usize>,
}

/// One way in which a piece of code ends.
struct Ending<'a> {
    value: Value<'a>,
    cells: Cells<'a>,
}

pub(in crate::interpret) struct Target<'a> {
    jump: Jump,
    label: Option<&'a Lifetime>,
    /// Of the value that a jump brings.
    ty: Type<'a>,
    /// How many assumptions were made before it.
    assumed: usize,
    /// The jumps in their order, each with the truth of "taken, unless an earlier one is".
    arrivals: Vec<(Id, Ending<'a>)>,
}

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn branch(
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
        self.spend(2 + self.cells.len() / 4)?;
        let (span, before, place) = (self.span, self.cells.clone(), self.assumptions.len());
        self.assumptions.push(Assumption { truth: condition, denies: None });
        let then = then(self);
        let then = self.ending(then, Some(place))?;
        let (truth, place) = (self.graph.not(condition), self.assumptions.len());
        self.cells = before;
        self.assumptions.push(Assumption { truth, denies: None });
        let otherwise = otherwise(self);
        let otherwise = self.ending(otherwise, Some(place))?;
        self.span = span;
        let ending = match (then, otherwise) {
            (Some(then), Some(otherwise)) => Some(self.join(condition, then, otherwise)?),
            (then, otherwise) => then.or(otherwise),
        };
        self.resume(ending)
    }

    /// `holds && rest`, where `rest` runs only if it holds.
    pub(in crate::interpret) fn provided_that(
        &mut self,
        holds: Id,
        rest: impl FnOnce(&mut Self) -> Outcome<Id>,
    ) -> Outcome<Id> {
        let both =
            self.branch(holds, |this| rest(this).map(Value::truth), |_| Ok(Value::truth(ZERO)))?;
        self.node(&both)
    }

    /// What `then` gives where `holds` is true. Elsewhere the result means nothing.
    pub(in crate::interpret) fn only_if(
        &mut self,
        holds: Id,
        then: impl FnOnce(&mut Self) -> Outcome<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        self.branch(holds, then, |_| Ok(Value::Nothing))
    }

    /// Ends an arm, and drops the assumption at `place`.
    fn ending(
        &mut self,
        result: Outcome<Value<'a>>,
        place: Option<usize>,
    ) -> Outcome<Option<Ending<'a>>> {
        let ending = match result {
            Ok(value) => Some(Ending { value, cells: std::mem::take(&mut self.cells) }),
            Err(Stop::Left) => None,
            Err(stop) => return Err(stop),
        };
        place.map(|place| self.assumptions.remove(place));
        Ok(ending)
    }

    fn resume(&mut self, ending: Option<Ending<'a>>) -> Outcome<Value<'a>> {
        let Ending { value, cells } = ending.ok_or(Stop::Left)?;
        self.cells = cells;
        Ok(value)
    }

    /// A variable that only one arm declared stays, as the value may refer to it.
    fn join(
        &mut self,
        condition: Id,
        then: Ending<'a>,
        otherwise: Ending<'a>,
    ) -> Outcome<Ending<'a>> {
        self.spend(then.cells.len() / 4)?;
        self.cells = otherwise.cells;
        let mut changed = Vec::new();
        for (cell, value) in then.cells {
            match self.cells.get(&cell) {
                Some(other) if other.is(&value) => {}
                Some(other) => changed.push((cell, value, other.clone())),
                None => drop(self.cells.insert(cell, value)),
            }
        }
        for (cell, value, other) in changed {
            let merged = self.merge(condition, &value, &other)?;
            self.cells.insert(cell, merged);
        }
        let value = self.merge(condition, &then.value, &otherwise.value)?;
        Ok(Ending { value, cells: std::mem::take(&mut self.cells) })
    }

    /// Runs `body` as what `jump` leaves.
    pub(in crate::interpret) fn target(
        &mut self,
        jump: Jump,
        label: Option<&'a Lifetime>,
        body: impl FnOnce(&mut Self) -> Outcome<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        self.begin(jump, label, Type::Unknown);
        let (first_cell, span, result) = (self.next_cell, self.span, body(self));
        self.end(result, first_cell, span)
    }

    /// Runs the body of a function whose result has the type `ty`.
    pub(in crate::interpret) fn returning(
        &mut self,
        ty: &Type<'a>,
        body: impl FnOnce(&mut Self) -> Outcome<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        self.begin(Jump::Return, None, ty.clone());
        let (first_cell, span) = (self.next_cell, self.span);
        let result = body(self).and_then(|value| self.ascribe(value, ty));
        self.end(result, first_cell, span)
    }

    /// Runs `body`, which can end early with [`Self::leave_for`] and the number that it is given.
    pub(in crate::interpret) fn finishing(
        &mut self,
        body: impl FnOnce(&mut Self, usize) -> Outcome<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        let place = self.targets.len();
        self.target(Jump::Finish, None, |this| body(this, place))
    }

    fn begin(&mut self, jump: Jump, label: Option<&'a Lifetime>, ty: Type<'a>) {
        self.targets.push(Target {
            jump,
            label,
            ty,
            assumed: self.assumptions.len(),
            arrivals: Vec::new(),
        });
    }

    fn end(
        &mut self,
        result: Outcome<Value<'a>>,
        first_cell: Cell,
        span: proc_macro2::Span,
    ) -> Outcome<Value<'a>> {
        let arrivals = self.targets.pop().map(|target| target.arrivals).unwrap_or_default();
        if arrivals.is_empty() {
            return result.inspect(|_| self.span = span);
        }
        let (place, mut ending) = (self.targets.len(), self.ending(result, None)?);
        self.span = span;
        self.assumptions.retain(|assumption| assumption.denies != Some(place));
        for (taken, mut arrival) in arrivals.into_iter().rev() {
            if arrival.value.stands_alone() {
                arrival.cells.split_off(&first_cell);
            }
            ending = Some(match ending {
                Some(later) => self.join(taken, arrival, later)?,
                None => arrival,
            });
        }
        self.resume(ending)
    }

    pub(in crate::interpret) fn jump(
        &mut self,
        span: proc_macro2::Span,
        jump: Jump,
        label: Option<&'a Lifetime>,
        value: Option<&'a Expr>,
    ) -> Outcome<Value<'a>> {
        let value = value.map_or(Ok(Value::Nothing), |value| self.evaluate(value))?;
        self.span = span;
        self.leave(jump, label, value)
    }

    pub(in crate::interpret) fn leave(
        &mut self,
        jump: Jump,
        label: Option<&'a Lifetime>,
        value: Value<'a>,
    ) -> Outcome<Value<'a>> {
        let fits = |target: &Target| match (target.jump, label) {
            (Jump::BreakBlock, Some(_)) => jump == Jump::Break && target.label == label,
            (kind, _) => kind == jump && (label.is_none() || target.label == label),
        };
        let function =
            self.targets.iter().rposition(|target| target.jump == Jump::Return).unwrap_or(0);
        let fitting: Vec<usize> = (function..self.targets.len())
            .rev()
            .filter(|&place| fits(&self.targets[place]))
            .collect();
        // Labels are as hygienic as variables.
        let wanted = label.map(|label| self.names.of(&label.ident));
        let mut is_exact = |place: &&usize| {
            wanted.is_none()
                || self.targets[**place].label.map(|own| self.names.of(&own.ident)) == wanted
        };
        let Some(&place) = fitting.iter().find(&mut is_exact).or(fitting.first()) else {
            return self.refuse("there is nothing to leave here");
        };
        let value = self.ascribe(value, &self.targets[place].ty.clone())?;
        self.leave_for(place, value)
    }

    /// Leaves the annotated function without a value.
    pub(super) fn give_up(&mut self) -> Outcome<Value<'a>> {
        // A closure that does this must not be skipped.
        self.effects.lowest = Some(0);
        let value = match self.targets.first().map(|function| &function.ty) {
            Some(Type::Number(Kind::TRUTH)) => Value::truth(ZERO),
            _ => Value::real(self.graph.leaf(Op::Undefined, 0)),
        };
        if self.effects.depth > 0 { Err(Stop::Left) } else { self.leave_for(0, value) }
    }

    /// Jumps to the target at `place`.
    pub(in crate::interpret) fn leave_for(
        &mut self,
        mut place: usize,
        mut value: Value<'a>,
    ) -> Outcome<Value<'a>> {
        let fence =
            self.targets.iter().enumerate().skip(place).rev().find_map(|(fence, target)| {
                match target.jump {
                    Jump::Fence(cell) => Some((fence, cell)),
                    _ => None,
                }
            });
        if let Some((fence, cell)) = fence {
            let exit = Value::variant(Family::Exit, place, vec![value]);
            self.write(&Place::of(cell), Value::tuple(vec![Value::truth(ZERO), exit]))?;
            (place, value) = (fence, Value::Nothing);
        }
        let mut taken = ONE;
        self.spend(
            1 + (self.assumptions.len() - self.targets[place].assumed) / 16 + self.cells.len() / 4,
        )?;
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
}
