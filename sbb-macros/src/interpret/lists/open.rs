//! A list inside a run-time loop that changes it.
//!
//! A pass can read what no earlier pass wrote, and the elements that were written last. That covers
//! filling a list, and recurrences such as `v[i] = a * v[i - 1]`.

use std::rc::Rc;

use sbb_graph::{Id, LoopId, Map, ONE, Op, ZERO};

use super::edits::{Change, Edit, history};
use super::{ENDLESS, Elements};
use crate::interpret::control::{Carried, UNCARRIED};
use crate::interpret::values::Value;
use crate::interpret::{Interpreter, Outcome};

/// How far back a pass can read, by a distance that the macro can see.
const LAGS: i64 = 12;

#[derive(Clone)]
pub(in crate::interpret) struct Open<'a> {
    /// The list before the loop.
    base: Value<'a>,
    scope: LoopId,
    /// The length, the index of the latest write, and the lowest and highest index written.
    marks: [Id; 4],
    /// What the latest write wrote, if the loop can carry that.
    latest: Option<Value<'a>>,
    /// The writes before that, newest first, as pairs of index and value.
    earlier: Vec<Value<'a>>,
    /// How many of those a pass is seen to need.
    lag: Rc<std::cell::Cell<usize>>,
    /// Those of one pass.
    edits: Rc<[Edit<'a>]>,
}

fn open<'b, 'a>(list: &'b Value<'a>) -> Option<&'b Open<'a>> {
    match history(list).0 {
        Value::Sequence(sequence) => {
            if let Elements::Open(open) = &sequence.elements {
                Some(open)
            } else {
                None
            }
        }
        _ => None,
    }
}

pub(super) fn is_open(list: &Value<'_>) -> bool {
    open(list).is_some()
}

/// The index that all the edits set, if they do nothing else.
pub(super) fn only_index(edits: &[Edit<'_>]) -> Option<Id> {
    let mut indexes = edits
        .iter()
        .map(|edit| if let Change::Set(index, _) = edit.change { Some(index) } else { None });
    let first = indexes.next()??;
    indexes.all(|index| index == Some(first)).then_some(first)
}

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn carry_list(
        &mut self,
        before: &Value<'a>,
        after: &Value<'a>,
        carried: &mut Carried,
    ) -> Outcome<Value<'a>> {
        let (scope, (base, edits)) = (carried.scope, history(after));
        let Some(old) = open(before).filter(|open| open.scope == scope) else {
            carried.has_changed = true;
            let (length, none, all) =
                (self.length(before)?, self.integer(-1), self.integer(ENDLESS));
            let mut new = Open {
                base: before.clone(),
                scope,
                marks: [length, none, all, none],
                latest: Some(Value::Nothing),
                earlier: Vec::new(),
                lag: Rc::default(),
                edits: Rc::new([]),
            };
            // One element that every pass changes is carried like a variable.
            let own = edits.get(history(before).1.len()..).and_then(only_index);
            if let Some(index) = own.filter(|&index| self.graph.scope(index) < scope) {
                (new.marks, new.latest) =
                    ([length, index, index, index], Some(self.item(before, index)?));
            }
            return Ok(self.sequence(length, Elements::Open(new)));
        };
        if !base.is(before) {
            return self.refuse(UNCARRIED);
        }
        let is_fixed = only_index(edits) == Some(old.marks[1]);
        let ([mut length, mut last, mut low, mut high], mut latest) =
            (old.marks, old.latest.clone());
        let unwritten = Value::tuple(vec![Value::size(self.integer(-1)), Value::Nothing]);
        let mut remembered = old.earlier.clone();
        remembered.resize(old.lag.get(), unwritten.clone());
        carried.has_changed |= remembered.len() > old.earlier.len();
        let mut earlier = remembered.clone();
        for edit in edits {
            let mut newer =
                Value::tuple(vec![Value::size(last), latest.clone().unwrap_or(Value::Nothing)]);
            for write in &mut earlier {
                // An inner loop may have written anywhere.
                let is_lost = latest.is_none() || matches!(edit.change, Change::Loop(..));
                let shifted =
                    self.merge(edit.guard, if is_lost { &unwritten } else { &newer }, write)?;
                newer = std::mem::replace(write, shifted);
            }
            let (index, value) = match &edit.change {
                Change::Push(value) => (length, Some(value)),
                Change::Set(index, value) => (*index, Some(value)),
                Change::Loop(..) => (self.integer(-1), None),
            };
            let (lowest, highest) = match value {
                Some(_) if is_fixed => (low, high),
                Some(_) => (
                    self.graph.binary(Op::Min, low, index),
                    self.graph.binary(Op::Max, high, index),
                ),
                None if edit.only_pushes() => {
                    (self.graph.binary(Op::Min, low, length), self.integer(ENDLESS))
                }
                None => (index, self.integer(ENDLESS)),
            };
            [last, low, high] = [(index, last), (lowest, low), (highest, high)]
                .map(|(new, old)| self.graph.select(edit.guard, new, old));
            if let (Some(value), Some(before)) = (value, &latest) {
                latest = if is_fixed || value.stands_alone() {
                    Some(self.merge(edit.guard, value, before)?)
                } else {
                    None
                };
            }
            let growth = self.growth(std::slice::from_ref(edit))?;
            length = self.plus(length, growth);
        }
        let mut marks = old.marks;
        for (mark, next) in marks.iter_mut().zip([length, last, low, high]) {
            *mark = self
                .carry(&Value::size(*mark), &Value::size(next), carried)
                .and_then(|mark| self.node(&mark))?;
        }
        let latest = match (&old.latest, latest) {
            (Some(before), Some(after)) => Some(self.carry(before, &after, carried)?),
            _ => None,
        };
        let earlier = remembered
            .iter()
            .zip(&earlier)
            .map(|(before, after)| self.carry(before, after, carried))
            .collect::<Outcome<_>>()?;
        carried.has_changed |= latest.is_some() != old.latest.is_some()
            || only_index(edits).filter(|&index| self.sweep(index, scope).is_some())
                != self.own_index(old);
        Ok(self.sequence(
            marks[0],
            Elements::Open(Open { marks, latest, earlier, edits: edits.into(), ..old.clone() }),
        ))
    }

    /// The index of the element that only the current pass writes.
    fn own_index(&mut self, open: &Open<'a>) -> Option<Id> {
        only_index(&open.edits).filter(|&index| self.sweep(index, open.scope).is_some())
    }

    pub(super) fn open_item(&mut self, open: &Open<'a>, index: Id) -> Outcome<Value<'a>> {
        let [length, last, low, high] = open.marks;
        if self.own_index(open) == Some(index) {
            return self.item(&open.base, index);
        }
        let next = self.own_index(open).unwrap_or(length);
        let distance = self.difference(next, index);
        if let Some(distance @ 2..=LAGS) = self.graph.whole(distance).map(i64::abs) {
            open.lag.set(open.lag.get().max(distance as usize - 1));
        }
        let mut writes = Vec::new();
        writes.extend(open.latest.clone().map(|latest| (last, latest)));
        for write in open.earlier.iter().filter(|_| open.latest.is_some()) {
            let (place, value) = (self.member(write, &0.into())?, self.member(write, &1.into())?);
            writes.push((self.node(&place)?, value));
        }
        let hits: Vec<Id> =
            writes.iter().map(|&(place, _)| self.same_whole(index, place)).collect();
        let is_recent = hits.iter().fold(ZERO, |any, &hit| self.one_of(any, hit));
        let (below, above) = (self.whole_less(index, low), self.whole_less(high, index));
        let is_unwritten = self.one_of(below, above);
        let is_readable = self.one_of(is_recent, is_unwritten);
        let fault = "a loop of run-time length reads an element that an earlier pass wrote, other than the latest few";
        if self.graph.varies(is_readable) {
            return self.refuse(format!(
                "sbb cannot tell whether {fault}: keep what it needs in variables"
            ));
        }
        self.require(is_readable, fault)?;
        let is_old = self.graph.not(is_recent);
        let old = self.only_if(is_old, |this| this.item(&open.base, index))?;
        hits.into_iter()
            .zip(writes)
            .try_rfold(old, |older, (hit, (_, value))| self.merge(hit, &value, &older))
    }

    /// The list after the loop `scope`.
    pub(in crate::interpret) fn close_list(
        &mut self,
        list: &Value<'a>,
        finals: &Map<Id, Id>,
        scope: LoopId,
    ) -> Outcome<Value<'a>> {
        let Some(open) = open(list).filter(|open| open.scope == scope) else {
            return Ok(list.clone());
        };
        let change = match &open.latest {
            Some(latest)
                if only_index(&open.edits) == Some(open.marks[1])
                    && self.graph.scope(open.marks[1]) < scope =>
            {
                Change::Set(
                    open.marks[1],
                    self.deeper(|this| this.after_loop(latest, finals, scope))?,
                )
            }
            _ => Change::Loop(scope, open.edits.clone()),
        };
        self.edited(&open.base, vec![Edit { guard: ONE, change }])
    }
}
