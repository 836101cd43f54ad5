//! Arrays, slices and iterators alike are a length and a rule for the element at an index.
//!
//! The index may be that of a run-time loop, so the same rules serve unrolled loops and others.

use std::rc::Rc;

use super::scope::Cells;
use super::value::{Kind, Value};
use super::{Interpreter, Outcome};
use crate::limits;
use sbb_graph::{Id, ONE, Op, ZERO};

/// The length of a range without an end.
pub(super) const ENDLESS: i64 = 1 << 53;

pub(super) struct Sequence<'a> {
    length: Id,
    elements: Elements<'a>,
}

pub(super) enum Elements<'a> {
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
    /// It keeps the mutable variables as they were, since it may stand for a collected list.
    Map {
        list: Value<'a>,
        function: Value<'a>,
        cells: Cells<'a>,
    },
}

impl<'a> Elements<'a> {
    pub(super) fn counted(self, length: Id) -> Value<'a> {
        Value::Sequence(Rc::new(Sequence { length, elements: self }))
    }
}

impl<'a> Interpreter<'a> {
    pub(super) fn length(&mut self, list: &Value<'a>) -> Outcome<Id> {
        Ok(match list {
            Value::List(items) => self.integer(items.len() as i64),
            &Value::Data(data) => self.data_length(data),
            Value::Sequence(sequence) => sequence.length,
            &Value::Range(start, Some(end)) => self.excess(end, start),
            Value::Range(_, None) => self.integer(ENDLESS),
            Value::Place(place) => {
                let list = self.read(place)?;
                self.length(&list)?
            }
            _ => return self.refuse("sbb needs an array, a slice, a range or an iterator here"),
        })
    }

    /// `a - b`, or 0 if that is more.
    pub(super) fn excess(&mut self, a: Id, b: Id) -> Id {
        if self.graph.whole(a) == Some(ENDLESS) {
            return a;
        }
        let difference = self.graph.binary(Op::Sub, a, b);
        // So that `0..list.len()` is the same loop as `list.iter()`.
        let node = self.graph.node(a);
        if b == ZERO && node.op == Op::Load && self.tables.all[node.c as usize].holds_lists {
            return a;
        }
        self.graph.binary(Op::Max, difference, ZERO)
    }

    pub(super) fn array_length(&mut self, length: Id) -> Outcome<usize> {
        let length = self.known(length, "the length of a local array")?;
        if !(0..=limits::ELEMENTS).contains(&length) {
            return self.refuse(format!(
                "a local array can have at most {} elements: pass it as data",
                limits::ELEMENTS
            ));
        }
        self.spend(length as usize / 16)?;
        Ok(length as usize)
    }

    /// The elements of a tuple, or of a list whose length is known.
    pub(super) fn elements(&mut self, list: &Value<'a>) -> Outcome<Option<Rc<Vec<Value<'a>>>>> {
        match list {
            Value::List(items) => return Ok(Some(items.clone())),
            &Value::Data(data) => {
                if let Some(length) = self.tables.tuple_length(data.table) {
                    return Ok(Some(Rc::new(
                        (0..length).map(|i| self.data_field(data, &i.into())).collect(),
                    )));
                }
            }
            Value::Sequence(_) | Value::Range(..) => {}
            _ => return Ok(None),
        }
        let length = self.length(list)?;
        if self.graph.whole(length).is_none() {
            return Ok(None);
        }
        let items = (0..self.array_length(length)?).map(|index| {
            let index = self.integer(index as i64);
            self.item(list, index)
        });
        Ok(Some(Rc::new(items.collect::<Outcome<_>>()?)))
    }

    pub(super) fn require_index(&mut self, index: Id, length: usize) -> Outcome<()> {
        let known = self.graph.whole(index);
        if known.is_some_and(|index| (0..length as i64).contains(&index)) {
            return Ok(());
        }
        let shown = known.map_or("an index".to_owned(), |index| format!("the index {index}"));
        let beyond = self.integer(length as i64);
        let inside = self.is_between(ZERO, index, beyond);
        self.require(inside, &format!("{shown} is out of range for {length} elements"))
    }

    /// `list[index]`.
    pub(super) fn element(&mut self, list: &Value<'a>, index: Id) -> Outcome<Value<'a>> {
        let length = match list {
            Value::List(items) => Some(items.len() as i64),
            Value::Place(_) => None,
            _ => {
                let length = self.length(list)?;
                let known = self.graph.whole(length);
                // The linker checks an index into data, and can say more about it.
                if known.is_none() && !matches!(list, Value::Data(_)) {
                    let inside = self.is_between(ZERO, index, length);
                    self.require(inside, "an index is out of range for a slice")?;
                }
                known
            }
        };
        if let Some(length) = length {
            self.require_index(index, length as usize)?;
        }
        self.item(list, index)
    }

    /// The same for an index that is in range wherever the result is used.
    pub(super) fn item(&mut self, list: &Value<'a>, index: Id) -> Outcome<Value<'a>> {
        match list {
            Value::List(items) => self.pick(items, index),
            &Value::Data(data) => Ok(self.data_element(data, index)),
            Value::Place(place) => Ok(Value::Place(place.at(index))),
            &Value::Range(start, _) => {
                Ok(Value::Scalar(self.stride(start, ONE, index), Kind::Integer))
            }
            Value::Sequence(sequence) => {
                self.deeper(|this| this.generate(&sequence.elements, index))
            }
            _ => self.length(list).map(|_| Value::Nothing),
        }
    }

    fn pick(&mut self, items: &[Value<'a>], index: Id) -> Outcome<Value<'a>> {
        let Some(last) = items.last() else { return Ok(Value::Scalar(ZERO, Kind::Open)) };
        if let Some(known) = self.graph.whole(index) {
            return Ok(items.get(known as usize).unwrap_or(last).clone());
        }
        // By halves, so that the linker finds an element in logarithmic time.
        self.spend(items.len())?;
        self.pick_among(items, 0, index)
    }

    fn pick_among(&mut self, items: &[Value<'a>], offset: usize, index: Id) -> Outcome<Value<'a>> {
        if let [only] = items {
            return Ok(only.clone());
        }
        let (low, high) = items.split_at(items.len() / 2);
        let middle = self.integer((offset + low.len()) as i64);
        let is_low = self.less(index, middle);
        let (low, high) = (
            self.pick_among(low, offset, index)?,
            self.pick_among(high, offset + low.len(), index)?,
        );
        self.merge(is_low, &low, &high)
    }

    /// `start + step * index`.
    pub(super) fn stride(&mut self, start: Id, step: Id, index: Id) -> Id {
        let offset = if step == ONE { index } else { self.graph.binary(Op::Mul, step, index) };
        if start == ZERO { offset } else { self.graph.binary(Op::Add, start, offset) }
    }

    fn generate(&mut self, elements: &Elements<'a>, index: Id) -> Outcome<Value<'a>> {
        match elements {
            Elements::Part { list, start, step } => {
                let index = self.stride(*start, *step, index);
                self.item(list, index)
            }
            Elements::Pieces { list, size, step, cut } => {
                let (start, mut length) = (self.stride(ZERO, *step, index), *size);
                if *cut {
                    let whole = self.length(list)?;
                    let left = self.graph.binary(Op::Sub, whole, start);
                    length = self.graph.binary(Op::Min, length, left);
                }
                Ok(Elements::Part { list: list.clone(), start, step: ONE }.counted(length))
            }
            Elements::Zip(a, b) => {
                Ok(Value::list(vec![self.item(a, index)?, self.item(b, index)?]))
            }
            Elements::Chain(a, b) => {
                let length = self.length(a)?;
                let (in_first, rest) =
                    (self.less(index, length), self.graph.binary(Op::Sub, index, length));
                self.branch(in_first, |this| this.item(a, index), |this| this.item(b, rest))
            }
            Elements::Map { list, function, cells } => {
                let now = std::mem::replace(&mut self.cells, cells.clone());
                let item = self.item(list, index).and_then(|item| self.call_pure(function, item));
                self.cells = now;
                item
            }
        }
    }

    /// `list[start..end]`.
    pub(super) fn slice(
        &mut self,
        list: &Value<'a>,
        start: Id,
        end: Option<Id>,
    ) -> Outcome<Value<'a>> {
        let whole = self.length(list)?;
        let end = end.unwrap_or(whole);
        for (low, high) in [(ZERO, start), (start, end), (end, whole)] {
            let ordered = self.at_most(low, high);
            self.require(ordered, "a sub-slice is out of range")?;
        }
        let length = self.excess(end, start);
        Ok(Elements::Part { list: list.clone(), start, step: ONE }.counted(length))
    }
}
