//! Iterators.
//!
//! One that can go to any element at once is a part of a list. Any other is run as a whole, and
//! hands each element to what comes after it. So its closures run in Rust's order.

use std::rc::Rc;

use sbb_graph::{Id, ONE, ZERO};

use super::edits::{Edit, history};
use super::sequence::runs_code;
use super::{ENDLESS, Elements};
use crate::interpret::numbers::Class;
use crate::interpret::values::{Family, Operand, Place, Type, Value};
use crate::interpret::{Interpreter, Outcome};

pub(in crate::interpret) enum Iter<'a> {
    /// The elements of a list from a start up to an end.
    Indexed(Value<'a>, Id, Id),
    Adapted(Value<'a>, Adapter<'a>),
    /// A list and what was pushed to it, of which the places are hard to tell.
    Replayed(Value<'a>),
    /// The iterator in a variable, which keeps the rest.
    Borrowed(Place),
    /// `iter::successors`
    Successors(Value<'a>, Value<'a>),
    /// What is left of one that cannot be resumed.
    Spent,
}

#[derive(Clone)]
pub(in crate::interpret) enum Adapter<'a> {
    Map(Value<'a>),
    Copied(&'static str),
    Inspect(Value<'a>),
    Filter(Value<'a>),
    FilterMap(Value<'a>),
    Flatten,
    Chain(Value<'a>),
    /// With a list, whose element comes first in the pair if `true`.
    Zip(Value<'a>, bool),
    /// Hands on each element, of an iterator with a part that [`may_resume`] and became a list.
    Resumable,
    Skip(Id),
    Take(Id),
    StepBy(Id),
    TakeWhile(Value<'a>),
    SkipWhile(Value<'a>),
    MapWhile(Value<'a>),
    Scan(Value<'a>, Value<'a>),
}

/// Whether it may give more elements after a `None`, as `scan` and `map_while` do.
pub(super) fn may_resume(iterator: &Value<'_>) -> bool {
    match iterator {
        Value::Iterator(known) => match &**known {
            Iter::Adapted(_, Adapter::Scan(..) | Adapter::MapWhile(_) | Adapter::Resumable) => true,
            Iter::Adapted(source, Adapter::Chain(other)) => may_resume(source) || may_resume(other),
            // `flatten` drops an inner iterator at its first `None`, so only the outer one counts.
            Iter::Adapted(source, _) => may_resume(source),
            // Taking from it leaves its variable spent, unless that is indexed.
            Iter::Borrowed(_) => false,
            Iter::Indexed(..) | Iter::Replayed(_) | Iter::Successors(..) | Iter::Spent => false,
        },
        Value::Choice(choice) => may_resume(&choice.1) || may_resume(&choice.2),
        _ => false,
    }
}

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn iterator(&mut self, iterator: Iter<'a>) -> Value<'a> {
        self.keep(Value::Iterator(Rc::new(iterator)))
    }

    /// An iterator over all of a list.
    pub(in crate::interpret) fn over(&mut self, list: Value<'a>) -> Outcome<Value<'a>> {
        let edits = history(&list).1;
        if edits.iter().all(Edit::only_pushes) && !edits.iter().all(Edit::is_regular) {
            return Ok(self.iterator(Iter::Replayed(list)));
        }
        let length = self.length(&list)?;
        Ok(self.iterator(Iter::Indexed(list, ZERO, length)))
    }

    pub(in crate::interpret) fn counted(
        &mut self,
        length: Id,
        elements: Elements<'a>,
    ) -> Value<'a> {
        let list = self.sequence(length, elements);
        self.iterator(Iter::Indexed(list, ZERO, length))
    }

    /// `IntoIterator::into_iter`
    pub(in crate::interpret) fn iterate(&mut self, value: Value<'a>) -> Outcome<Value<'a>> {
        match &value {
            Value::Iterator(_) => Ok(value),
            _ if self.is_of_model(&value) => self.operator_method("into_iter", vec![value]),
            &Value::Range(range) => {
                let (start, endless) = (range.start.unwrap_or(ZERO), self.integer(ENDLESS));
                let Some(end) = range.end else {
                    // It overflows as it goes, which only a narrow one gets to.
                    if matches!(self.kinds.class(range.kind), Class::Integer(width) if width.is_narrow())
                    {
                        return self.refuse(
                            "sbb cannot take a range of a narrow type without an end: give it one",
                        );
                    }
                    return Ok(self.counted(endless, Elements::Count(start, range.kind)));
                };
                let end = self.plus(end, if range.is_closed { ONE } else { ZERO });
                let length = self.excess(end, start);
                Ok(self.counted(length, Elements::Count(start, range.kind)))
            }
            Value::Reference(_) => {
                let place =
                    self.referent(Operand::Value(value)).map(|operand| self.place_of(operand))?;
                match self.read(&place)? {
                    Value::Iterator(_) | Value::Range(_) => {
                        Ok(self.iterator(Iter::Borrowed(place)))
                    }
                    Value::Enum(_) => {
                        self.refuse("sbb cannot loop over a mutable `Option`: use `if let`")
                    }
                    list => {
                        self.take_as_list(&list, "into_iter");
                        self.over(Value::reference(place))
                    }
                }
            }
            Value::Enum(option) if matches!(option.family, Family::Option | Family::Result) => {
                let (holds, payload) = self.present(&value)?;
                let list =
                    self.merge(holds, &Value::list(vec![payload]), &Value::list(Vec::new()))?;
                self.over(list)
            }
            Value::Choice(_) if !matches!(self.type_of(&value), Type::List(_)) => {
                self.either(&value, &|this, side| this.iterate(side.clone()))
            }
            _ => {
                self.take_as_list(&value, "into_iter");
                self.over(value)
            }
        }
    }

    /// What is left of an iterator, as a list, if it can go to any element at once.
    pub(super) fn remaining(&mut self, iterator: &Value<'a>) -> Outcome<Option<Value<'a>>> {
        let Value::Iterator(iterator) = iterator else { return Ok(None) };
        let &Iter::Indexed(ref list, start, end) = &**iterator else { return Ok(None) };
        if start == ZERO && self.length(list)? == end {
            return Ok(Some(list.clone()));
        }
        let length = self.excess(end, start);
        Ok(Some(self.sequence(length, Elements::Part { list: list.clone(), start, step: ONE })))
    }

    /// Whether taking elements from an iterator changes no variable.
    pub(in crate::interpret) fn is_inert(&mut self, iterator: &Value<'a>) -> Outcome<bool> {
        let ignore = |_: &mut Self, _| Ok(Value::Nothing);
        let Some(list) = self.remaining(iterator)? else {
            return self.is_pure(|this| this.drive(iterator, &ignore));
        };
        if !runs_code(&list) {
            return Ok(true);
        }
        let length = self.length(&list)?;
        self.is_pure(|this| match this.graph.whole(length) {
            Some(..=crate::limits::UNROLLED) => this.drive(iterator, &ignore).map(drop),
            _ => {
                // One pass with an unknown index stands for all.
                let endless = this.integer(ENDLESS);
                let scope = this.graph.repeat(this.repeating, endless);
                this.in_pass(scope, |this, index| this.item(&list, index)).map(drop)
            }
        })
    }
}
