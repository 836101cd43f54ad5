//! What a run-time loop carries from pass to pass.

use std::collections::BTreeMap;
use std::rc::Rc;

use sbb_graph::{Id, LoopId, Map, Node, Op, ZERO};

use crate::interpret::lists::Iter;
use crate::interpret::numbers::Kind;
use crate::interpret::values::{Case, Data, Enum, Range, Record, Value};
use crate::interpret::{Interpreter, Outcome};

pub(in crate::interpret) struct Carried {
    pub(in crate::interpret) scope: LoopId,
    /// Each with whether it is a truth value.
    pub(super) states: BTreeMap<Id, bool>,
    /// Whether the body has to be run again.
    pub(in crate::interpret) has_changed: bool,
}

impl Carried {
    pub(super) fn new(scope: LoopId) -> Self {
        Self { scope, states: BTreeMap::new(), has_changed: true }
    }
}

type Leaf<'b, 'a> = &'b mut dyn FnMut(&mut Interpreter<'a>, &Value<'a>) -> Outcome<Value<'a>>;

impl<'a> Interpreter<'a> {
    /// `before` with a state for each number that a pass turns into another in `after`.
    pub(in crate::interpret) fn carry(
        &mut self,
        before: &Value<'a>,
        after: &Value<'a>,
        carried: &mut Carried,
    ) -> Outcome<Value<'a>> {
        match (before, after) {
            (&Value::Scalar(first, kind), &Value::Scalar(next, other)) => {
                let kind = self.kinds.unify(kind, other);
                Ok(Value::Scalar(
                    self.carry_number(first, next, kind == Kind::TRUTH, carried),
                    kind,
                ))
            }
            _ if before.is(after) => Ok(before.clone()),
            (_, Value::Nothing) => Ok(before.clone()),
            (Value::Nothing, _) => {
                carried.has_changed = true;
                let blank = self.blank(after, carried.scope)?;
                self.carry(&blank, after, carried)
            }
            _ => {
                self.spend(1)?;
                self.deeper(|this| this.carry_parts(before, after, carried))
            }
        }
    }

    fn carry_number(
        &mut self,
        mut first: Id,
        next: Id,
        is_truth: bool,
        carried: &mut Carried,
    ) -> Id {
        if carried.states.contains_key(&first) {
            let varies = self.graph.varies(next);
            let number = self.graph.node(first).c as usize;
            let recurrence = &mut self.graph.recurrences[number];
            recurrence.next = next;
            if recurrence.varies || !varies {
                return first;
            }
            carried.states.remove(&first);
            first = recurrence.first;
        } else if first == next {
            return first;
        }
        let varies = self.graph.varies(first) || self.graph.varies(next);
        let number = self.graph.recurrence(carried.scope, first, varies);
        self.graph.recurrences[number as usize].next = next;
        let state = self.graph.leaf(Op::State, number);
        carried.states.insert(state, is_truth);
        carried.has_changed = true;
        state
    }

    fn carry_parts(
        &mut self,
        written: &Value<'a>,
        after: &Value<'a>,
        carried: &mut Carried,
    ) -> Outcome<Value<'a>> {
        if let (&Value::Data(a), &Value::Data(b)) = (written, after)
            && a.table == b.table
            && !self.is_number(written)
        {
            return self.carry_position(a, b, carried);
        }
        let (mut before, mut after) =
            (self.shaped_like(written, after)?, self.shaped_like(after, written)?);
        if let (Value::Data(_) | Value::Choice(_), Value::Data(_) | Value::Choice(_)) =
            (&before, &after)
        {
            (before, after) = (self.unfolded(&before)?, self.unfolded(&after)?);
            if let (Value::Data(_) | Value::Choice(_), true) =
                (&before, self.type_of(&before).is_unknown())
            {
                let [a, b] = [&before, &after]
                    .map(|value| self.scalar(value).map(|(id, kind)| Value::Scalar(id, kind)));
                (before, after) = (a?, b?);
            }
        }
        let all = |this: &mut Self, a: &[Value<'a>], b: &[Value<'a>], carried: &mut Carried| {
            this.spend(a.len() / 4)?;
            a.iter().zip(b).map(|(a, b)| this.carry(a, b, carried)).collect::<Outcome<Vec<_>>>()
        };
        Ok(match (&before, &after) {
            (Value::Scalar(..), Value::Scalar(..)) => self.carry(&before, &after, carried)?,
            (Value::List(a), Value::List(b)) if a.len() == b.len() => {
                Value::list(all(self, a, b, carried)?)
            }
            (Value::Record(a), Value::Record(b)) if a.shape.is(&b.shape) => {
                Value::Record(Rc::new(Record {
                    shape: a.shape.clone(),
                    fields: all(self, &a.fields, &b.fields, carried)?,
                }))
            }
            (Value::Enum(a), Value::Enum(b)) if a.family == b.family => {
                let mut cases = Vec::new();
                for [a, b] in Enum::aligned(a, b) {
                    let holds = self.carry_number(a.holds, b.holds, true, carried);
                    cases.push(Case {
                        holds,
                        fields: all(self, &a.fields, &b.fields, carried)?,
                        ..a
                    });
                }
                Value::Enum(Rc::new(Enum { family: a.family, cases }))
            }
            (Value::Iterator(a), Value::Iterator(b)) => match (&**a, &**b) {
                (&Iter::Indexed(ref list, a, b), &Iter::Indexed(ref other, c, d))
                    if list.is(other) =>
                {
                    let (start, end) = (
                        self.carry_number(a, c, false, carried),
                        self.carry_number(b, d, false, carried),
                    );
                    self.iterator(Iter::Indexed(list.clone(), start, end))
                }
                _ => {
                    carried.has_changed |= !matches!(**a, Iter::Spent);
                    self.iterator(Iter::Spent)
                }
            },
            (
                Value::List(_) | Value::Sequence(_) | Value::Data(_) | Value::Choice(_),
                Value::List(_) | Value::Sequence(_),
            ) => self.carry_list(&before, &after, carried)?,
            _ => return self.refuse(UNCARRIED),
        })
    }

    /// An element of a list is carried by its index, which may depend on the variables.
    fn carry_position(
        &mut self,
        before: Data,
        after: Data,
        carried: &mut Carried,
    ) -> Outcome<Value<'a>> {
        let position =
            match (self.split_position(before.position)?, self.split_position(after.position)?) {
                (Some(a), Some(b)) if (a.a, a.c) == (b.a, b.c) => {
                    let index = self.carry_number(a.b, b.b, false, carried);
                    self.graph.insert(Node { b: index, ..a })
                }
                (Some(a), _) if carried.states.contains_key(&a.b) => return self.refuse(UNCARRIED),
                _ => self.carry_number(before.position, after.position, false, carried),
            };
        Ok(Value::Data(Data { position, ..before }))
    }

    /// A value like `value` to stand before the first pass, where it is not read.
    fn blank(&mut self, value: &Value<'a>, scope: LoopId) -> Outcome<Value<'a>> {
        self.rebuilt(value, &mut |this, leaf| {
            Ok(match *leaf {
                Value::Scalar(id, kind)
                    if this.graph.node(id).op != Op::Undefined
                        && this.graph.exact(id).is_none() =>
                {
                    Value::Scalar(ZERO, kind)
                }
                Value::Data(data) if this.is_number(leaf) => {
                    Value::Scalar(ZERO, this.load(data)?.1)
                }
                Value::Data(data) if this.graph.scope(data.position) >= scope => {
                    let position = match this.split_position(data.position)? {
                        Some(element) if this.graph.scope(element.a) < scope => {
                            this.graph.insert(Node { b: ZERO, ..element })
                        }
                        _ => ZERO,
                    };
                    Value::Data(Data { position, ..data })
                }
                Value::Nothing | Value::Scalar(..) | Value::Data(_) | Value::Text(_) => {
                    leaf.clone()
                }
                _ => return this.refuse(UNCARRIED),
            })
        })
    }

    /// `value` with `leaf` applied to all that is no list, record or enum.
    pub(in crate::interpret) fn rebuilt(
        &mut self,
        value: &Value<'a>,
        leaf: Leaf<'_, 'a>,
    ) -> Outcome<Value<'a>> {
        let all = |this: &mut Self, values: &[Value<'a>], leaf: Leaf<'_, 'a>| {
            this.spend(1 + values.len() / 2)?;
            this.deeper(|this| {
                values.iter().map(|value| this.rebuilt(value, leaf)).collect::<Outcome<Vec<_>>>()
            })
        };
        let rebuilt = match value {
            Value::List(items) => Value::list(all(self, items, leaf)?),
            Value::Record(record) => Value::Record(Rc::new(Record {
                shape: record.shape.clone(),
                fields: all(self, &record.fields, leaf)?,
            })),
            Value::Enum(value) => {
                let mut cases = Vec::new();
                for case in &value.cases {
                    let holds = leaf(self, &Value::truth(case.holds))
                        .and_then(|holds| self.node(&holds))?;
                    cases.push(Case { holds, fields: all(self, &case.fields, leaf)?, ..*case });
                }
                Value::Enum(Rc::new(Enum { family: value.family, cases }))
            }
            _ => return leaf(self, value),
        };
        Ok(rebuilt)
    }

    /// A carried value with each state replaced by its value after the loop.
    pub(in crate::interpret) fn after_loop(
        &mut self,
        value: &Value<'a>,
        finals: &Map<Id, Id>,
        scope: LoopId,
    ) -> Outcome<Value<'a>> {
        let last = |id: Id| finals.get(&id).copied().unwrap_or(id);
        self.rebuilt(value, &mut |this, leaf| {
            Ok(match leaf {
                &Value::Scalar(id, kind) => Value::Scalar(last(id), kind),
                &Value::Data(data) => {
                    let node = this.graph.node(data.position);
                    let position = if node.op == Op::Element {
                        this.graph.insert(node.map(last))
                    } else {
                        last(data.position)
                    };
                    Value::Data(Data { position, ..data })
                }
                &Value::Range(range) => Value::Range(Range {
                    start: range.start.map(last),
                    end: range.end.map(last),
                    ..range
                }),
                Value::Iterator(iterator) => match &**iterator {
                    Iter::Indexed(list, start, end) => {
                        this.iterator(Iter::Indexed(list.clone(), last(*start), last(*end)))
                    }
                    _ => leaf.clone(),
                },
                _ => this.close_list(leaf, finals, scope)?,
            })
        })
    }
}

pub(in crate::interpret) const UNCARRIED: &str = "a loop of run-time length can change numbers, and arrays, structs and enums of them, and can set or push the elements of a list: build anything else with `map` and `collect`";
