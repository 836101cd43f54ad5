//! The methods that run an iterator.

use std::rc::Rc;

use sbb_graph::{Id, ONE, ZERO};

use super::iterator::may_resume;
use super::{Change, Elements, Iter};
use crate::interpret::calls::Call;
use crate::interpret::names::Cells;
use crate::interpret::numbers::Kind;
use crate::interpret::values::{Function, Operand, Place, Type, Value};
use crate::interpret::{Interpreter, Outcome};

pub(in crate::interpret) const OTHER_COLLECTION: &str =
    "sbb collects only into a `Vec`, and cannot see that this is one: write `collect::<Vec<_>>()`";

impl<'a> Interpreter<'a> {
    /// `receiver` is the variable that holds the iterator, if there is one.
    pub(in crate::interpret) fn iterator_method(
        &mut self,
        receiver: Operand<'a>,
        Call { name, arguments, generics, is_borrowed, .. }: Call<'_, 'a>,
    ) -> Outcome<Option<Value<'a>>> {
        let value = self.value_of(&receiver)?;
        let own = self.iterate(value)?;
        let advances = crate::standard::ADVANCING_METHODS.contains(&name);
        let source = match receiver {
            Operand::Place(place) if matches!(name, "next" | "next_back") => {
                return self.next(name, &own, Some(&place)).map(Some);
            }
            Operand::Place(place) if advances || is_borrowed && name != "len" => {
                self.iterator(Iter::Borrowed(place))
            }
            _ => own,
        };
        if let Some(adapted) = self.adapter(name, source.clone(), arguments)? {
            return Ok(Some(adapted));
        }
        let arguments: Vec<_> = arguments.iter().map(|argument| self.held(argument)).collect();
        Ok(Some(match (name, &arguments[..]) {
            ("by_ref", []) => source,
            ("next" | "next_back", []) => self.next(name, &source, None)?,
            ("collect", []) => {
                let list = self.collect(&source)?;
                self.calls.note_collected(&list, self.span, self.scope.home.is_own());
                self.ascribe(list, generics.first().unwrap_or(&Type::Unknown))?
            }
            ("unzip", []) => self.unzip(&source)?,
            ("sum" | "product", []) => {
                self.total(name, &source, generics.first().unwrap_or(&Type::Unknown))?
            }
            ("fold", [seed, function]) => {
                self.fold(&source, seed.clone(), &|this, total, item| {
                    this.call(function, vec![total, item])
                })?
            }
            ("reduce", [function]) => {
                self.reduce(&source, &|this, total, item| this.call(function, vec![total, item]))?
            }
            ("for_each", [function]) => {
                self.drive(&source, &|this, item| this.call(function, vec![item]))?
            }
            ("len", []) => {
                self.listed_or_rest(&source).and_then(|list| self.length(&list)).map(Value::size)?
            }
            ("count" | "last", []) => self.count_or_last(name, &source)?,
            ("min" | "max" | "min_by" | "max_by" | "min_by_key" | "max_by_key", [] | [_]) => {
                self.best(name, &source, arguments.first())?
            }
            ("nth", [count]) => {
                let rest = self
                    .adapter("skip", source, std::slice::from_ref(count))?
                    .unwrap_or(Value::Nothing);
                self.next("next", &rest, None)?
            }
            ("all" | "any" | "find" | "find_map" | "position", [function]) => {
                self.search(name, &source, function)?
            }
            _ => return Ok(None),
        }))
    }

    fn listed_or_rest(&mut self, iterator: &Value<'a>) -> Outcome<Value<'a>> {
        self.remaining(iterator)?.map_or_else(|| self.listed(iterator), Ok)
    }

    /// `next` or `next_back`. The rest stays in `place`.
    pub(super) fn next(
        &mut self,
        name: &str,
        iterator: &Value<'a>,
        place: Option<&Place>,
    ) -> Outcome<Value<'a>> {
        let (list, start, end) =
            match if let Value::Iterator(known) = iterator { &**known } else { &Iter::Spent } {
                Iter::Borrowed(inner) => {
                    let iterator = self.read(inner).and_then(|own| self.iterate(own))?;
                    return self.deeper(|this| this.next(name, &iterator, Some(inner)));
                }
                Iter::Indexed(list, start, end) if name == "next" || self.is_inert(iterator)? => {
                    (list.clone(), *start, *end)
                }
                _ if name == "next" && (place.is_none() || may_resume(iterator)) => {
                    let spent = self.iterator(Iter::Spent);
                    place.map(|place| self.write(place, spent)).transpose()?;
                    return self.finishing(|this, end| {
                        this.drive(iterator, &|this, item| this.leave_for(end, item.some()))?;
                        Ok(Value::none())
                    });
                }
                _ => {
                    let list = self.listed(iterator)?;
                    let length = self.length(&list)?;
                    (list, ZERO, length)
                }
            };
        let (is_left, after, before) =
            (self.whole_less(start, end), self.plus(start, ONE), self.minus(end, ONE));
        if let Some(place) = place {
            // Past the end it is as empty as at the end.
            let (start, end) =
                if name == "next" { (after, end) } else { (start, self.excess(end, ONE)) };
            let rest = self.iterator(Iter::Indexed(list.clone(), start, end));
            self.write(place, rest)?;
        }
        self.optional(is_left, |this| this.item(&list, if name == "next" { start } else { before }))
    }

    pub(in crate::interpret) fn collect(&mut self, iterator: &Value<'a>) -> Outcome<Value<'a>> {
        if let Some(list) = self.remaining(iterator)? {
            let length = self.length(&list)?;
            let view = self.sequence(length, Elements::Part { list, start: ZERO, step: ONE });
            if let Some(items) = self.elements(&view)? {
                return Ok(self.array(Rc::unwrap_or_clone(items)));
            } else if self.is_inert(iterator)? {
                return Ok(self.sequence(length, Elements::Collected(view, self.cells.clone())));
            }
        }
        self.nested(|this| {
            let list = this.temporary(Value::list(Vec::new()));
            this.drive(iterator, &|this, item| this.push(&list, item))?;
            this.read(&list)
        })
    }

    pub(super) fn push(&mut self, list: &Place, item: Value<'a>) -> Outcome<Value<'a>> {
        self.change(list, &|this, list| {
            match list {
                Value::List(items) => {
                    items.last().inspect(|last| this.unify_alike(last, &item));
                    this.spend(if Rc::strong_count(items) > 1 { items.len() / 16 } else { 1 })?;
                    Rc::make_mut(items).push(item.clone());
                }
                _ => *list = this.edit(list, Change::Push(item.clone()))?,
            }
            Ok(())
        })
    }

    /// `array::from_fn`, as it was called when the variables were `cells`.
    pub(in crate::interpret) fn array_from(
        &mut self,
        function: &Value<'a>,
        cells: &Cells<'a>,
        length: Id,
    ) -> Outcome<Value<'a>> {
        let is_at_once =
            cells.iter().all(|(cell, then)| self.cells.get(cell).is_some_and(|now| now.is(then)));
        let build = |this: &mut Self| {
            let (count, function) =
                (this.sequence(length, Elements::Count(ZERO, Kind::USIZE)), this.held(function));
            let iterator = this.counted(length, Elements::Map(count, function));
            if !is_at_once && !this.is_inert(&iterator)? {
                return this.refuse(crate::interpret::values::UNTYPED);
            }
            this.collect(&iterator)
        };
        if is_at_once { build(self) } else { self.as_of(cells, build) }
    }

    fn unzip(&mut self, pairs: &Value<'a>) -> Outcome<Value<'a>> {
        let (span, pairs) = (self.span, self.collect(pairs)?);
        let mut lists = Vec::new();
        for side in 0..2 {
            let (source, part) = (self.over(pairs.clone())?, self.function(Function::Field(side)));
            let mapped = self.adapter("map", source, &[part])?.unwrap_or(Value::Nothing);
            lists.push(self.collect(&mapped)?);
            self.calls.note_collected(&lists[side], span, self.scope.home.is_own());
        }
        Ok(Value::tuple(lists))
    }
}
