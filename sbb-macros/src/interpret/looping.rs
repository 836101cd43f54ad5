//! Loops over a sequence: unrolled if its length is known and small, else kept as loops.
//!
//! The body of a kept loop is run with the loop's index. Each number that it changes becomes a
//! recurrence, and the body is run again, until nothing new changes. A recurrence that only adds
//! terms is then a sum, which is far cheaper to differentiate.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::flow::{Jump, LEAVES_LOOP};
use super::sequence::ENDLESS;
use super::value::{Kind, Value};
use super::{Interpreter, Outcome};
use crate::limits;
use sbb_graph::{Id, LoopId, Map, Node, Op, ZERO};

type Body<'b, 'a> = &'b mut dyn FnMut(&mut Interpreter<'a>, Value<'a>) -> Outcome<Value<'a>>;

impl<'a> Interpreter<'a> {
    /// The number of passes, if a loop of this length is unrolled.
    pub(super) fn unrolled(&self, length: Id) -> Option<i64> {
        self.graph.whole(length).filter(|&length| length <= limits::UNROLLED || length == ENDLESS)
    }

    /// Runs `body` on the index of the run-time loop `scope`.
    pub(super) fn in_pass<T>(
        &mut self,
        scope: LoopId,
        body: impl FnOnce(&mut Self, Id) -> Outcome<T>,
    ) -> Outcome<T> {
        let outer = std::mem::replace(&mut self.repeating, scope);
        let index = self.graph.leaf(Op::Index, scope);
        let result = body(self, index);
        self.repeating = outer;
        result
    }

    pub(super) fn each(&mut self, list: &Value<'a>, body: Body<'_, 'a>) -> Outcome<Value<'a>> {
        let length = self.length(list)?;
        let Some(passes) = self.unrolled(length) else { return self.keep_loop(list, length, body) };
        let span = self.span;
        for index in 0..passes {
            self.span = span;
            self.spend(1)?;
            let index = self.integer(index);
            let item = self.item(list, index)?;
            body(self, item)?;
        }
        Ok(Value::Nothing)
    }

    fn keep_loop(
        &mut self,
        list: &Value<'a>,
        length: Id,
        body: Body<'_, 'a>,
    ) -> Outcome<Value<'a>> {
        let (scope, span) = (self.graph.repeat(self.repeating, length), self.span);
        let (checks, mut start) = (self.checks.len(), self.cells.clone());
        let mut states = BTreeMap::new();
        let verdict = loop {
            self.checks.truncate(checks);
            let verdict = self.in_pass(scope, |this, index| {
                this.fenced(|this| this.item(list, index).and_then(|item| body(this, item)))
            })?;
            self.span = span;
            let (known, end) = (states.len(), std::mem::take(&mut self.cells));
            for (cell, before) in &mut start {
                *before =
                    self.carry(before, end.get(cell).unwrap_or(before), scope, &mut states)?;
            }
            self.cells = start.clone();
            if states.len() == known {
                break verdict;
            }
        };
        let finals: Map<Id, Id> = states
            .iter()
            .map(|(&state, &kind)| (state, self.after_loop(state, kind, scope)))
            .collect();
        if finals.values().filter(|&&id| self.graph.node(id).op == Op::Last).count()
            > limits::CARRIED
        {
            return self.refuse(format!("a loop of run-time length can carry at most {} numbers that are not plain sums: give it a length that the macro can see", limits::CARRIED));
        }
        self.cells.values_mut().for_each(|value| substitute(value, &finals));
        let Some((returns, value)) = verdict else { return Ok(Value::Nothing) };
        // The variables would have to keep the values of the pass that returns.
        if !states.is_empty() {
            return self.refuse(LEAVES_LOOP);
        }
        let stays = self.graph.not(returns);
        let never = self.graph.unary_with(Op::All, stays, scope);
        self.branch(never, |_| Ok(Value::Nothing), |this| this.leave(Jump::Return, None, value))
    }

    /// `before` with a state for each number that a pass turns into another in `after`.
    fn carry(
        &mut self,
        before: &Value<'a>,
        after: &Value<'a>,
        scope: LoopId,
        states: &mut BTreeMap<Id, Kind>,
    ) -> Outcome<Value<'a>> {
        if let Value::Scalar(state, _) = *before
            && states.contains_key(&state)
        {
            let recurrence = self.graph.node(state).c as usize;
            self.graph.recurrences[recurrence].next = self.node(after)?;
            return Ok(before.clone());
        }
        if !matches!(before, Value::List(_)) && before.is(after) || matches!(before, Value::Nothing)
        {
            return Ok(before.clone());
        }
        if self.is_scalar(before) && self.is_scalar(after) {
            let ((first, kind), (_, other)) = (self.scalar(before)?, self.scalar(after)?);
            let kind = kind.unify(other);
            let recurrence =
                self.graph.recurrence(scope, first, matches!(kind, Kind::Real | Kind::Truth));
            let state = self.graph.leaf(Op::State, recurrence);
            states.insert(state, kind);
            return Ok(Value::Scalar(state, kind));
        }
        let Some(pairs) = self.pair_up(before, after)? else {
            return self.refuse(
                "a loop of run-time length can change only numbers, and arrays and tuples that \
                 keep their length: build a list with `map` and `collect`",
            );
        };
        self.spend(pairs.len() / 4)?;
        let parts = pairs.iter().map(|(before, after)| self.carry(before, after, scope, states));
        Ok(Value::list(parts.collect::<Outcome<_>>()?))
    }

    fn after_loop(&mut self, state: Id, kind: Kind, scope: LoopId) -> Id {
        let number = self.graph.node(state).c;
        let recurrence = self.graph.recurrences[number as usize];
        if kind == Kind::Truth
            && let Some(test) = self.conjunct(state, recurrence.next)
            && self.graph.states_in(test, scope).is_empty()
        {
            let all = self.graph.unary_with(Op::All, test, scope);
            return self.both(recurrence.first, all);
        }
        match self.increment(state, recurrence.next) {
            Some(term) if self.graph.states_in(term, scope).is_empty() => {
                let sum = self.graph.unary_with(Op::Sum, term, scope);
                self.graph.binary(Op::Add, recurrence.first, sum)
            }
            _ => self.graph.leaf(Op::Last, number),
        }
    }

    /// The `test` for which `next` is `state && test`, if the state is a truth value.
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
    fn increment(&mut self, state: Id, next: Id) -> Option<Id> {
        let mut increments: Map<Id, Id> = Map::from_iter([(state, ZERO)]);
        for id in self.graph.reachable(&[next]) {
            let node = self.graph.node(id);
            let of = |operand: Id| increments.get(&operand).copied();
            let increment = match (node.op, of(node.a), of(node.b)) {
                (Op::Add | Op::Sub, Some(a), None) => self.graph.binary(node.op, a, node.b),
                (Op::Add, None, Some(b)) => self.graph.binary(Op::Add, node.a, b),
                (Op::Select, _, Some(then)) => match of(node.c) {
                    Some(otherwise) => self.graph.select(node.a, then, otherwise),
                    None => continue,
                },
                _ => continue,
            };
            increments.insert(id, increment);
        }
        increments.get(&next).copied()
    }
}

fn substitute(value: &mut Value, finals: &Map<Id, Id>) {
    match value {
        Value::Scalar(id, _) => *id = finals.get(id).copied().unwrap_or(*id),
        Value::List(items) => {
            Rc::make_mut(items).iter_mut().for_each(|item| substitute(item, finals))
        }
        _ => {}
    }
}
