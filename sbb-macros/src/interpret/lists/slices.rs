//! The methods of arrays, slices and vectors.

use std::rc::Rc;

use sbb_graph::{Id, ONE, Op, ZERO};

use super::Elements;
use crate::interpret::numbers::Kind;
use crate::interpret::values::{Family, GREATER, Operand, Place, Range, Step, Value};
use crate::interpret::{Interpreter, Outcome};
use crate::standard::CHANGING_METHODS;

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn list_method(
        &mut self,
        name: &str,
        receiver: Operand<'a>,
        is_borrowed: bool,
        arguments: &[Value<'a>],
    ) -> Outcome<Option<Value<'a>>> {
        let list = self.value_of(&receiver)?;
        self.take_as_list(&list, name);
        if !(CHANGING_METHODS.contains(&name) || name == "into_iter" && is_borrowed) {
            return self.reading_method(name, list, arguments);
        }
        drop(list);
        let place = self.place_of(receiver);
        match name.strip_suffix("_mut").or((name == "into_iter").then_some("iter")) {
            // The parts of a mutable reference are mutable references.
            Some(name) => self.reading_method(name, Value::reference(place), arguments),
            None if name == "as_mut_slice" => Ok(Some(Value::reference(place))),
            None => self.changing_method(name, &place, arguments),
        }
    }

    fn reading_method(
        &mut self,
        name: &str,
        list: Value<'a>,
        arguments: &[Value<'a>],
    ) -> Outcome<Option<Value<'a>>> {
        match (name, arguments) {
            ("as_slice" | "as_ref" | "as" | "each_ref" | "into_boxed_slice" | "into_vec", []) => {
                return Ok(Some(list));
            }
            ("iter" | "into_iter", []) => return self.over(list).map(Some),
            ("to_vec", []) => return self.copy(name, list).map(Some),
            _ => {}
        }
        let length = self.length(&list)?;
        let (is_filled, last) = (self.whole_less(ZERO, length), self.minus(length, ONE));
        Ok(Some(match (name, arguments) {
            ("len", []) => Value::size(length),
            ("is_empty", []) => Value::truth(self.graph.not(is_filled)),
            ("first" | "last", []) => self.optional(is_filled, |this| {
                this.item(&list, if name == "first" { ZERO } else { last })
            })?,
            ("split_first" | "split_last", []) => self.optional(is_filled, |this| {
                let (index, start) = if name == "split_first" { (ZERO, ONE) } else { (last, ZERO) };
                Ok(Value::tuple(vec![this.item(&list, index)?, this.slice(&list, start, last)]))
            })?,
            ("get", [index]) if !matches!(index, Value::Range(_)) => {
                let index = self.typed(index, Kind::USIZE)?;
                let inside = self.is_index(index, length);
                self.optional(inside, |this| this.item(&list, index))?
            }
            ("map", [function]) => {
                let function = self.held(function);
                let mapped = self.counted(length, Elements::Map(list, function));
                self.collect(&mapped)?
            }
            ("contains", [wanted]) => {
                let source = self.over(list)?;
                self.finishing(|this, end| {
                    this.drive(&source, &|this, item| {
                        let is_found = this.are_equal(&item, wanted)?;
                        this.only_if(is_found, |this| this.leave_for(end, Value::truth(ONE)))
                    })?;
                    Ok(Value::truth(ZERO))
                })?
            }
            ("partition_point", [function]) => self.partition_point(list, function)?,
            ("concat", []) => {
                let rows = self.over(list)?;
                let items = self.adapter("flatten", rows, &[])?.unwrap_or(Value::Nothing);
                self.collect(&items).and_then(|items| self.copy("to_vec", items))?
            }
            ("split_at", [middle]) => {
                let middle = self.count(middle, "a length")?;
                let (_, before) = self.window(
                    &list,
                    Range { start: None, end: Some(middle), is_closed: false, kind: Kind::USIZE },
                )?;
                let after = self.excess(length, middle);
                Value::tuple(vec![
                    self.slice(&list, ZERO, before),
                    self.slice(&list, middle, after),
                ])
            }
            ("windows" | "chunks" | "chunks_exact", [size]) => {
                let size = self.positive(size, name)?;
                let (count, step) = match name {
                    "windows" => {
                        let spare = self.minus(size, ONE);
                        (self.excess(length, spare), ONE)
                    }
                    "chunks" => (self.pieces(length, size)?, size),
                    _ => (self.whole_quotient(length, size)?, size),
                };
                self.counted(count, Elements::Pieces { list, size, step, cut: name == "chunks" })
            }
            _ => return Ok(None),
        }))
    }

    /// The number of elements that pass, if all those come first. If not, Rust's answer is not specified.
    fn partition_point(&mut self, list: Value<'a>, function: &Value<'a>) -> Outcome<Value<'a>> {
        let source = self.over(list)?;
        let passing = self
            .adapter("take_while", source, std::slice::from_ref(function))?
            .unwrap_or(Value::Nothing);
        self.listed(&passing).and_then(|passing| self.length(&passing)).map(Value::size)
    }

    fn changing_method(
        &mut self,
        name: &str,
        place: &Place,
        arguments: &[Value<'a>],
    ) -> Outcome<Option<Value<'a>>> {
        let at = |this: &mut Self, index: Id| this.step(place, Step::Index(index));
        let length = self.read(place).and_then(|list| self.length(&list))?;
        Ok(Some(match (name, arguments) {
            ("push", [item]) => self.push(place, item.clone())?,
            ("extend" | "extend_from_slice", [items]) => {
                let items = self.iterate(items.clone())?;
                self.drive(&items, &|this, item| match item {
                    // Rust would copy the numbers if it is shared, and keep it if not.
                    Value::Reference(_) => this.refuse("sbb cannot tell whether this stores references: add `copied`, or use `push`"),
                    _ => this.push(place, item),
                })?
            }
            ("reserve" | "shrink_to_fit", _) => Value::Nothing,
            ("clear", []) => self.write(place, Value::list(Vec::new()))?,
            ("fill", [item]) => {
                self.filled(item.clone(), length).and_then(|list| self.write(place, list))?
            }
            ("copy_from_slice" | "clone_from_slice", [source]) => {
                self.take_as_slice(source);
                let (source, other) = (self.copy(name, source.clone())?, self.length(source)?);
                let is_as_long = self.same_whole(length, other);
                self.assert_index(is_as_long, "a slice is copied to one of another length")?;
                let source = self.slice(&source, ZERO, length);
                let source = self.elements(&source)?.map_or(source, Value::List);
                self.write(place, source)?
            }
            ("swap", [i, j]) => {
                let [i, j] = [self.typed(i, Kind::USIZE)?, self.typed(j, Kind::USIZE)?];
                let list = self.read(place)?;
                [i, j].into_iter().try_for_each(|index| self.check_index(&list, index))?;
                let (a, b) = (self.element(&list, i)?, self.element(&list, j)?);
                drop(list);
                let (i, j) = (at(self, i), at(self, j));
                self.write(&i, b).and_then(|_| self.write(&j, a))?
            }
            ("retain", [_]) => {
                let items = self.read(place).and_then(|list| self.over(list))?;
                let kept = self.adapter("filter", items, arguments)?.unwrap_or(Value::Nothing);
                self.collect(&kept).and_then(|kept| self.write(place, kept))?
            }
            ("reverse", []) => {
                let items = self.read(place).and_then(|list| self.over(list))?;
                let reversed = self.reversed(&items).and_then(|items| self.collect(&items))?;
                self.write(place, reversed)?
            }
            _ => {
                let list = self.read(place)?;
                let Some(items) = self.elements(&list)? else {
                    return self.refuse(format!(
                        "sbb takes `{name}` only on a list whose length the macro can see: pass the data as an array"
                    ));
                };
                let mut items = Rc::unwrap_or_clone(items);
                self.spend(items.len() / 8)?;
                let Some(result) = self.rearrange(name, &mut items, arguments)? else {
                    return Ok(None);
                };
                self.write(place, Value::list(items))?;
                result
            }
        }))
    }

    fn rearrange(
        &mut self,
        name: &str,
        items: &mut Vec<Value<'a>>,
        arguments: &[Value<'a>],
    ) -> Outcome<Option<Value<'a>>> {
        match (name, arguments) {
            ("pop", []) => return Ok(Some(items.pop().map_or(Value::none(), Value::some))),
            ("sort" | "sort_unstable", []) => {
                self.sort(items, &|this, a, b| this.order("cmp", a, b))?
            }
            ("sort_by" | "sort_unstable_by", [function]) => {
                let order = |this: &mut Self, a: &Value<'a>, b: &Value<'a>| {
                    this.call(function, vec![a.clone(), b.clone()])
                };
                // Rust says neither which pairs it compares, nor, if unstable, what it does with a tie.
                let is_pure = self.is_pure(|this| this.sort(&mut items.clone(), &order))?;
                if !is_pure || name == "sort_unstable_by" && !self.sorts_by_value(items, &order)? {
                    return self.refuse("the result of this sort is not specified: use `sort_by`, with a closure that changes nothing");
                }
                self.sort(items, &order)?;
            }
            ("insert", [count, _])
            | ("resize", [count, _])
            | ("remove" | "truncate" | "rotate_left" | "rotate_right", [count]) => {
                let count = self
                    .typed(count, Kind::USIZE)
                    .and_then(|count| self.known(count, "this index"))?
                    as usize;
                let fits = matches!(name, "truncate" | "resize")
                    || count < items.len() + usize::from(name != "remove");
                self.assert_index(
                    if fits && count <= crate::limits::ELEMENTS as usize { ONE } else { ZERO },
                    &format!("the argument of `{name}` is out of range"),
                )?;
                match name {
                    "insert" => items.insert(count, arguments[1].clone()),
                    "resize" => items.resize(count, arguments[1].clone()),
                    "remove" => return Ok(Some(items.remove(count))),
                    "truncate" => items.truncate(count),
                    "rotate_left" => items.rotate_left(count),
                    _ => items.rotate_right(count),
                }
            }
            _ => return Ok(None),
        }
        Ok(Some(Value::Nothing))
    }

    /// Whether the order is that of the numbers themselves, so that tied ones are equal.
    fn sorts_by_value(&mut self, items: &[Value<'a>], order: Order<'_, 'a>) -> Outcome<bool> {
        let [a, b] = [0, 1].map(|number| self.graph.leaf(Op::Variable, u32::MAX - 1 - number));
        let Some(Ok((_, kind))) = items.first().map(|first| self.scalar(first)) else {
            return Ok(items.len() < 2);
        };
        let is_greater = self.probe(|this| {
            let order = order(this, &Value::Scalar(a, kind), &Value::Scalar(b, kind))?;
            Ok(this.as_enum(&order, Family::Ordering)?.holds(GREATER))
        })?;
        Ok([self.less(a, b), self.less(b, a)].map(Some).contains(&is_greater))
    }

    /// Swaps only neighbours that are out of order, so it is stable.
    fn sort(&mut self, items: &mut [Value<'a>], order: Order<'_, 'a>) -> Outcome<()> {
        for round in 0..items.len() {
            for first in (round % 2..items.len() - 1).step_by(2) {
                let (a, b) = (items[first].clone(), items[first + 1].clone());
                let order = order(self, &a, &b)?;
                (items[first], items[first + 1]) =
                    (self.lesser(true, &order, &a, &b)?, self.lesser(false, &order, &a, &b)?);
            }
        }
        Ok(())
    }
}

type Order<'b, 'a> = &'b dyn Fn(&mut Interpreter<'a>, &Value<'a>, &Value<'a>) -> Outcome<Value<'a>>;
