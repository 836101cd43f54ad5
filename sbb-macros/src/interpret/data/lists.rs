//! The lists in data, and the ways in which the function looks at them.

use quote::quote;
use sbb_graph::{Id, Node, Op};

use super::{Key, Source};
use crate::interpret::values::{Data, Shape, Type, Value};
use crate::interpret::{Interpreter, Outcome};

impl<'a> Interpreter<'a> {
    pub(super) fn declared_length(&self, data: Data) -> Option<Id> {
        match self.tables.declared(data.table) {
            Type::List(list) => {
                if let Type::Constant(length) = list[1] {
                    self.graph.whole(length).map(|_| length)
                } else {
                    None
                }
            }
            _ => None,
        }
    }

    pub(in crate::interpret) fn data_length(&mut self, data: Data) -> Outcome<Id> {
        self.tables.uses[data.table as usize].holds_lists = true;
        self.declared_length(data).map_or_else(|| self.entry(data), Ok)
    }

    /// Notes that `[]` is applied to data, and gives its length if that is declared.
    pub(in crate::interpret) fn index_data(&mut self, data: Data) -> Option<Id> {
        self.tables.uses[data.table as usize].add("index");
        self.declared_length(data)
    }

    pub(in crate::interpret) fn data_element(
        &mut self,
        data: Data,
        index: Id,
    ) -> Outcome<Value<'a>> {
        self.tables.uses[data.table as usize].holds_lists = true;
        let declared = match self.tables.declared(data.table) {
            Type::List(list) => list[0].clone(),
            Type::Option(inner) => (**inner).clone(),
            _ => Type::Unknown,
        };
        let uses = self.tables.uses[data.table as usize];
        let index = if uses.has("index") && !self.tables.all[data.table as usize].is_slice {
            self.if_reached(index)?
        } else {
            index
        };
        Ok(Value::Data(self.element_of(data, index, &declared)))
    }

    /// An index that is -1 where the statement does not run, so that the user's `Index` is not called.
    pub(super) fn if_reached(&mut self, index: Id) -> Outcome<Id> {
        let (guard, never) = (self.data_guard()?, self.integer(-1));
        Ok(if self.graph.varies(index) { index } else { self.graph.select(guard, index, never) })
    }

    pub(super) fn element_of(&mut self, list: Data, index: Id, declared: &Type<'a>) -> Data {
        let position =
            self.graph.insert(Node { op: Op::Element, a: list.position, b: index, c: list.table });
        self.part(Data { position, ..list }, Source::Elements(list.table), declared)
    }

    pub(in crate::interpret) fn is_compound_key(&self, key: &Value<'a>) -> bool {
        matches!(key, Value::List(_) | Value::Text(_))
            || matches!(key, Value::Record(record) if matches!(record.shape, Shape::Tuple))
    }

    /// `whole[key]` by the user's `Index`, for a key that is a text or several numbers.
    pub(in crate::interpret) fn keyed(
        &mut self,
        whole: &Value<'a>,
        key: &Value<'a>,
    ) -> Outcome<Value<'a>> {
        self.either(whole, &|this, whole| {
            let &Value::Data(data) = whole else {
                return this.refuse("sbb takes such an index only on data: give the type an `Index` in a module with `#[sbb::model]`");
            };
            let (parts, is_array) = match key {
                Value::Text(text) => return Ok(Value::Data(this.part(data, Source::Applied(data.table, quote!([#text])), &Type::Unknown))),
                Value::Record(record) => (&record.fields[..], false),
                Value::List(items) => (&items[..], true),
                _ => (&[][..], true),
            };
            let mut data = this.part(data, Source::Keyed(data.table, Key { is_array, length: parts.len() }), &Type::Unknown);
            for part in parts {
                this.tables.uses[data.table as usize].holds_lists = true;
                let index = this.count(part, "such an index").and_then(|index| this.if_reached(index))?;
                data = this.element_of(data, index, &Type::Unknown);
            }
            Ok(Value::Data(data))
        })
    }

    pub(super) fn note_view(&mut self, list: &Value<'a>, view: &str) {
        match list {
            Value::Data(data) => self.tables.uses[data.table as usize].add(view),
            Value::Choice(choice) if self.deeper(|this| this.spend(1)).is_ok() => {
                self.depth += 1;
                [&choice.1, &choice.2].into_iter().for_each(|side| self.note_view(side, view));
                self.depth -= 1;
            }
            _ => {}
        }
    }

    /// Notes that `[a..b]` or a slice pattern is applied.
    pub(in crate::interpret) fn take_as_slice(&mut self, list: &Value<'a>) {
        self.note_view(list, "slice");
    }

    /// Notes that the method `name` of a list is called.
    pub(in crate::interpret) fn take_as_list(&mut self, list: &Value<'a>, name: &str) {
        match name {
            "as_ref" => {}
            "to_vec" | "split_at" => self.note_view(list, "slice"),
            _ => self.note_view(list, name),
        }
    }

    pub(in crate::interpret) fn take_as_option(&mut self, value: &Value<'a>) -> Outcome<()> {
        let table = match value {
            Value::Data(data) => Some(data.table),
            _ => {
                let length = self.length(value).map(|length| self.graph.node(length))?;
                (length.op == Op::Load && self.tables.uses[length.c as usize].has("map"))
                    .then_some(length.c)
            }
        };
        let Some(table) = table.filter(|&table| !self.tables.all[table as usize].is_slice) else {
            return self.refuse("sbb needs an `Option` here");
        };
        self.tables.uses[table as usize].add("option");
        Ok(())
    }
}
