//! A list is a length and a rule for the element at an index.
//!
//! The index may be that of a run-time loop, so the same rules serve unrolled loops and others.

use std::rc::Rc;

use sbb_graph::{Id, ONE, Op, ZERO};

use super::edits::Edit;
use super::open::Open;
use crate::interpret::names::Cells;
use crate::interpret::numbers::Kind;
use crate::interpret::values::{Step, Value};
use crate::interpret::{Interpreter, Outcome};
use crate::limits;

/// The length of a range without an end.
pub(in crate::interpret) const ENDLESS: i64 = 1 << 53;

pub(in crate::interpret) struct Sequence<'a> {
    pub(in crate::interpret) length: Id,
    pub(in crate::interpret) elements: Elements<'a>,
    /// Whether taking an element calls a closure with the variables as they are then.
    pub(super) runs_code: bool,
}

pub(in crate::interpret) enum Elements<'a> {
    /// The whole numbers from this one up.
    Count(Id, Kind),
    Repeat(Value<'a>),
    Part {
        list: Value<'a>,
        start: Id,
        step: Id,
    },
    /// Slices of `size` elements that start `step` apart. The last may be cut short.
    Pieces {
        list: Value<'a>,
        size: Id,
        step: Id,
        cut: bool,
    },
    Zip(Value<'a>, Value<'a>),
    Chain(Value<'a>, Value<'a>),
    Map(Value<'a>, Value<'a>),
    /// A list that is not empty, again and again.
    Cycle(Value<'a>),
    /// `copied` or `cloned`, by its name.
    Copied(Value<'a>, &'static str),
    /// A collected list, with the mutable variables as they were. Its closures change none.
    Collected(Value<'a>, Cells<'a>),
    Edited(Value<'a>, Vec<Edit<'a>>),
    Open(Open<'a>),
}

pub(super) fn runs_code(list: &Value<'_>) -> bool {
    matches!(list, Value::Sequence(sequence) if sequence.runs_code)
}

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn sequence(
        &mut self,
        length: Id,
        elements: Elements<'a>,
    ) -> Value<'a> {
        let runs_code = match &elements {
            Elements::Map(..) => true,
            Elements::Part { list, .. } | Elements::Copied(list, _) | Elements::Cycle(list) => {
                runs_code(list)
            }
            Elements::Zip(a, b) | Elements::Chain(a, b) => runs_code(a) || runs_code(b),
            _ => false,
        };
        self.keep(Value::Sequence(Rc::new(Sequence { length, elements, runs_code })))
    }

    /// A list of elements that have one type.
    pub(in crate::interpret) fn array(&mut self, items: Vec<Value<'a>>) -> Value<'a> {
        for pair in items.windows(2) {
            self.unify_alike(&pair[0], &pair[1]);
        }
        Value::list(items)
    }

    pub(super) fn unify_alike(&mut self, a: &Value<'a>, b: &Value<'a>) {
        self.evaluations += 1;
        match (a, b) {
            (&Value::Scalar(_, kind), &Value::Scalar(_, other)) => {
                self.kinds.unify(kind, other);
            }
            (&Value::Scalar(_, kind), &Value::Data(data))
            | (&Value::Data(data), &Value::Scalar(_, kind)) => {
                let other = self.kind_of(data.table);
                self.kinds.unify(kind, other);
            }
            (Value::List(a), Value::List(b)) => {
                a.iter().zip(b.iter()).take(1).for_each(|(a, b)| self.unify_alike(a, b))
            }
            (Value::Record(a), Value::Record(b))
                if matches!(a.shape, crate::interpret::values::Shape::Tuple) =>
            {
                a.fields.iter().zip(&b.fields).for_each(|(a, b)| self.unify_alike(a, b));
            }
            _ => {}
        }
    }

    pub(in crate::interpret) fn filled(
        &mut self,
        element: Value<'a>,
        length: Id,
    ) -> Outcome<Value<'a>> {
        Ok(match self.graph.whole(length) {
            Some(length) => Value::list(vec![element; self.array_length(length)?]),
            None => {
                // It may be a constant of a model, which is better unrolled.
                if self.tables.is_constant(&self.graph, length) {
                    self.fetch_constants()?;
                }
                self.sequence(length, Elements::Repeat(element))
            }
        })
    }

    pub(in crate::interpret) fn length(&mut self, list: &Value<'a>) -> Outcome<Id> {
        match list {
            Value::List(items) => Ok(self.integer(items.len() as i64)),
            &Value::Data(data) => self.data_length(data),
            Value::Sequence(sequence) => Ok(sequence.length),
            Value::Reference(_) => self.followed(list.clone()).and_then(|list| self.length(&list)),
            Value::Choice(_) => {
                let length = self.either(list, &|this, side| this.length(side).map(Value::size))?;
                self.node(&length)
            }
            // The payload of a variant that does not hold.
            Value::Nothing => Ok(ZERO),
            Value::Pending(_) => self.refuse(crate::interpret::values::UNTYPED),
            _ => self.refuse("sbb needs an array, a slice, a range or an iterator here"),
        }
    }

    /// `a - b`, or 0 if that is more.
    pub(in crate::interpret) fn excess(&mut self, a: Id, b: Id) -> Id {
        let node = self.graph.node(a);
        // So that `0..list.len()` is the same loop as `list.iter()`.
        let is_length = node.op == Op::Load && self.tables.uses[node.c as usize].holds_lists;
        if self.graph.whole(a) == Some(ENDLESS)
            || b == ZERO && (is_length || !self.graph.signs(a).negative)
        {
            return a;
        }
        let difference = self.difference(a, b);
        self.graph.binary(Op::Max, difference, ZERO)
    }

    fn array_length(&mut self, length: i64) -> Outcome<usize> {
        if !(0..=limits::ELEMENTS).contains(&length) {
            return self.refuse(format!(
                "a local array can have at most {} elements: pass it as data",
                limits::ELEMENTS
            ));
        }
        self.spend(length as usize / 16)?;
        Ok(length as usize)
    }

    /// The elements of a list whose length is known.
    pub(in crate::interpret) fn elements(
        &mut self,
        list: &Value<'a>,
    ) -> Outcome<Option<Rc<Vec<Value<'a>>>>> {
        if let Value::List(items) = list {
            return Ok(Some(items.clone()));
        }
        let length = self.length(list)?;
        let Some(length) = self.graph.whole(length).filter(|_| !super::open::is_open(list)) else {
            return Ok(None);
        };
        let items = (0..self.array_length(length)?).map(|index| {
            self.spend(1)?;
            let index = self.integer(index as i64);
            self.item(list, index)
        });
        Ok(Some(Rc::new(items.collect::<Outcome<_>>()?)))
    }

    /// The element at an index that is in range wherever the result is used.
    pub(in crate::interpret) fn item(&mut self, list: &Value<'a>, index: Id) -> Outcome<Value<'a>> {
        match list {
            Value::List(items) => self.pick(items, index),
            &Value::Data(data) => self.data_element(data, index),
            Value::Reference(place) => Ok(Value::reference(self.step(place, Step::Index(index)))),
            Value::Sequence(sequence) => {
                self.deeper(|this| this.generate(&sequence.elements, index))
            }
            Value::Choice(_) => self.either(list, &|this, side| this.item(side, index)),
            _ => self.length(list).map(|_| Value::Nothing),
        }
    }

    /// `start + step * index`.
    pub(super) fn stride(&mut self, start: Id, step: Id, index: Id) -> Id {
        let offset = if step == ONE { index } else { self.graph.binary(Op::Mul, step, index) };
        self.plus(start, offset)
    }

    fn generate(&mut self, elements: &Elements<'a>, index: Id) -> Outcome<Value<'a>> {
        match elements {
            &Elements::Count(start, kind) => Ok(Value::Scalar(self.plus(start, index), kind)),
            Elements::Repeat(item) => Ok(item.clone()),
            Elements::Part { list, start, step } => {
                let index = self.stride(*start, *step, index);
                self.item(list, index)
            }
            Elements::Pieces { list, size, step, cut } => {
                let (start, mut length) = (self.stride(ZERO, *step, index), *size);
                if *cut {
                    let whole = self.length(list)?;
                    let left = self.minus(whole, start);
                    length = self.graph.binary(Op::Min, length, left);
                }
                Ok(self.slice(list, start, length))
            }
            Elements::Zip(a, b) => {
                Ok(Value::tuple(vec![self.item(a, index)?, self.item(b, index)?]))
            }
            Elements::Chain(a, b) => {
                let length = self.length(a)?;
                let (in_first, rest) = (self.whole_less(index, length), self.minus(index, length));
                self.branch(in_first, |this| this.item(a, index), |this| this.item(b, rest))
            }
            Elements::Cycle(list) => {
                let length = self.length(list)?;
                let turns = self.whole_quotient(index, length)?;
                let start = self.stride(ZERO, length, turns);
                let index = self.minus(index, start);
                self.item(list, index)
            }
            Elements::Map(list, function) => {
                self.item(list, index).and_then(|item| self.call(function, vec![item]))
            }
            Elements::Copied(list, name) => {
                self.item(list, index).and_then(|item| self.copy(name, item))
            }
            Elements::Collected(list, cells) => self.as_of(cells, |this| this.item(list, index)),
            Elements::Edited(base, edits) => self.edited_item(base, edits, index),
            Elements::Open(open) => self.open_item(open, index),
        }
    }

    /// Runs `body`, which changes no variable, with the variables as they were.
    pub(super) fn as_of(
        &mut self,
        cells: &Cells<'a>,
        body: impl FnOnce(&mut Self) -> Outcome<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        self.spend((cells.len() + self.cells.len()) / 4)?;
        // A panic inside leaves through the loops around this use, whose cells are newer.
        let (mut now, first_own) = (self.cells.clone(), self.next_cell);
        self.cells.extend(cells.iter().map(|(&cell, value)| (cell, value.clone())));
        let assignments = std::mem::take(&mut self.calls.assignments);
        let item = body(self);
        self.calls.assignments = assignments;
        now.append(&mut self.cells.split_off(&first_own));
        self.cells = now;
        item
    }
}
