//! Counted loops: unrolled if the count is known and small, else kept as loops.
//!
//! The body of a kept loop is run with the loop's index. Each number that it changes becomes a
//! recurrence, and the body is run again, until nothing new changes. A jump out of the loop is one
//! more such number: the truth of "the loop goes on", under which every pass runs.

use sbb_graph::{Id, LoopId, Map, Node, ONE, Op, ZERO};

use super::{Carried, Jump};
use crate::interpret::lists::ENDLESS;
use crate::interpret::values::{Family, Place, Value};
use crate::interpret::{Interpreter, Outcome, Stop};
use crate::limits;

type Pass<'b, 'a> = &'b dyn Fn(&mut Interpreter<'a>, Id) -> Outcome<Value<'a>>;

pub(super) const OPEN_ENDED: &str = "the macro cannot tell when this loop ends: write a `for` loop over a range or a slice, with a `break`";

impl<'a> Interpreter<'a> {
    /// Runs `pass` on each index below `count`.
    pub(in crate::interpret) fn each(
        &mut self,
        count: Id,
        pass: Pass<'_, 'a>,
    ) -> Outcome<Value<'a>> {
        let span = self.span;
        match self.graph.whole(count) {
            Some(ENDLESS) => return self.endlessly(pass),
            Some(passes @ ..=limits::UNROLLED) => {
                for index in 0..passes {
                    self.span = span;
                    self.spend(1)?;
                    let index = self.integer(index);
                    pass(self, index)?;
                }
            }
            _ if self.graph.varies(count) => {
                let most = self.most(count)?.unwrap_or(count);
                let most = self.fixed(most, "the length of a loop")?;
                self.each(most, &|this, index| {
                    let is_reached = this.whole_less(index, count);
                    this.only_if(is_reached, |this| pass(this, index))
                })?;
            }
            _ => self.keep_loop(count, pass)?,
        }
        Ok(Value::Nothing)
    }

    /// Unrolls until a pass surely leaves.
    pub(super) fn endlessly(&mut self, pass: Pass<'_, 'a>) -> Outcome<Value<'a>> {
        let (span, assumed) = (self.span, self.assumptions.len());
        for index in 0.. {
            self.span = span;
            // Each jump out at run time leaves an assumption behind.
            if self.assumptions.len() > assumed + limits::UNROLLED as usize {
                break;
            }
            self.spend(4)?;
            let index = self.integer(index);
            pass(self, index)?;
        }
        self.refuse(OPEN_ENDED)
    }

    /// Runs `body` on the index of the run-time loop `scope`.
    pub(in crate::interpret) fn in_pass<T>(
        &mut self,
        scope: LoopId,
        body: impl FnOnce(&mut Self, Id) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.repeating, scope);
        let index = self.graph.leaf(Op::Index, scope);
        let result = body(self, index);
        self.repeating = outer;
        result
    }

    pub(in crate::interpret) fn keep_loop(&mut self, count: Id, pass: Pass<'_, 'a>) -> Outcome<()> {
        self.spend(self.graph.loops.len() / 32)?;
        let (scope, span) = (self.graph.repeat(self.repeating, count), self.span);
        let exit = self.new_cell(Value::tuple(vec![Value::truth(ONE), Value::Nothing]));
        let (checks, original) = (self.mark(), self.cells.clone());
        let (mut start, mut carried) = (original.clone(), Carried::new(scope));
        while std::mem::take(&mut carried.has_changed) {
            self.forget_checks(checks);
            self.spend(start.len())?;
            let end = match self.in_pass(scope, |this, index| this.fenced(exit, index, pass)) {
                Err(Stop::Left) => start.clone(),
                result => result.map(|_| self.cells.clone())?,
            };
            self.span = span;
            self.cells = start.clone();
            for (cell, before) in &mut start {
                let after = end.get(cell).unwrap_or(before).clone();
                *before =
                    self.in_pass(scope, |this, _| this.carry(before, &after, &mut carried))?;
            }
            self.cells = start.clone();
        }
        let finals = self.finals(&carried)?;
        for (cell, value) in start.iter().filter(|(cell, value)| !original[cell].is(value)) {
            let value = self.after_loop(value, &finals, scope)?;
            self.cells.insert(*cell, value);
        }
        let exit = self.cells.remove(&exit).unwrap_or(Value::Nothing);
        let (goes_on, exits) = self.exits(&exit)?;
        let exits = self.as_enum(&exits, Family::Exit)?;
        let has_left = self.graph.not(goes_on);
        for case in &exits.cases {
            let taken =
                if exits.cases.len() == 1 { has_left } else { self.both(has_left, case.holds) };
            self.only_if(taken, |this| this.leave_for(case.number, case.fields[0].clone()))?;
        }
        Ok(())
    }

    fn exits(&mut self, exit: &Value<'a>) -> Outcome<(Id, Value<'a>)> {
        let goes_on = self.member(exit, &0.into())?;
        Ok((self.node(&goes_on)?, self.member(exit, &1.into())?))
    }

    fn fenced(
        &mut self,
        exit: crate::interpret::names::Cell,
        index: Id,
        pass: Pass<'_, 'a>,
    ) -> Outcome<Value<'a>> {
        let place = Place::of(exit);
        let (goes_on, exits) = self.read(&place).and_then(|exit| self.exits(&exit))?;
        // As a constant in each arm, so that a loop that only tests is seen to be an `all`.
        let set = |this: &mut Self, truth: Id| {
            if goes_on == ONE {
                Ok(Value::Nothing)
            } else {
                this.write(&place, Value::tuple(vec![Value::truth(truth), exits.clone()]))
            }
        };
        let run = |this: &mut Self| {
            set(this, ONE)?;
            this.target(Jump::Fence(exit), None, |this| pass(this, index).map(|_| Value::Nothing))
        };
        self.branch(goes_on, run, |this| set(this, ZERO))
    }

    /// The value of each state after the loop. A sum is far cheaper than a recurrence.
    fn finals(&mut self, carried: &Carried) -> Outcome<Map<Id, Id>> {
        let (mut finals, mut recurrences, scope) = (Map::default(), 0, carried.scope);
        for (&state, &is_truth) in &carried.states {
            let number = self.graph.node(state).c;
            let recurrence = self.graph.recurrences[number as usize];
            let part = if is_truth {
                self.conjunct(state, recurrence.next)
            } else {
                self.increment(state, recurrence.next)?
            };
            let last = match part.filter(|&part| self.graph.states_in(part, scope).is_empty()) {
                Some(test) if is_truth => {
                    let all = self.graph.unary_with(Op::All, test, scope);
                    self.both(recurrence.first, all)
                }
                Some(term) => {
                    let sum = self.graph.unary_with(Op::Sum, term, scope);
                    self.plus(recurrence.first, sum)
                }
                None => {
                    recurrences += 1;
                    self.graph.leaf(Op::Last, number)
                }
            };
            finals.insert(state, last);
        }
        if recurrences > limits::CARRIED {
            return self.refuse(format!("a loop of run-time length can carry at most {} numbers that are not plain sums: give it a length that the macro can see", limits::CARRIED));
        }
        Ok(finals)
    }

    /// The `test` for which `next` is `state && test`.
    fn conjunct(&mut self, state: Id, next: Id) -> Option<Id> {
        let Node { op, a, b, c } = self.graph.node(next);
        match (op, c) {
            (Op::Select, ZERO) if a == state => Some(b),
            (Op::Select, ZERO) if b == state => Some(a),
            (Op::Select, _) if b == ZERO && c == state => Some(self.graph.not(a)),
            _ => None,
        }
    }

    /// `next - state`, if `next` is made from `state` by adding and subtracting.
    pub(in crate::interpret) fn increment(&mut self, state: Id, next: Id) -> Outcome<Option<Id>> {
        // A node that holds the state comes after it.
        let (mut between, mut open) = (std::collections::BTreeSet::new(), vec![next]);
        while let Some(id) = open.pop() {
            let node = self.graph.node(id);
            if id > state && matches!(node.op, Op::Add | Op::Sub | Op::Select) && between.insert(id)
            {
                open.extend(node.operands());
            }
        }
        self.spend(between.len() / 4)?;
        let mut increments: Map<Id, Id> = Map::from_iter([(state, ZERO)]);
        for id in between {
            let node = self.graph.node(id);
            let of = |operand: Id| increments.get(&operand).copied();
            let increment = match (node.op, of(node.a), of(node.b), of(node.c)) {
                (Op::Add, Some(a), None, _) => self.plus(a, node.b),
                (Op::Add, None, Some(b), _) => self.plus(node.a, b),
                (Op::Sub, Some(a), None, _) => self.graph.binary(Op::Sub, a, node.b),
                (Op::Select, _, Some(then), Some(otherwise)) => {
                    self.graph.select(node.a, then, otherwise)
                }
                _ => continue,
            };
            increments.insert(id, increment);
        }
        Ok(increments.get(&next).copied())
    }
}
