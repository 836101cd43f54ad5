//! Data at an index that depends on the variables: a choice among all its entries.

use sbb_graph::{Id, Map, Node, Op};

use crate::interpret::values::Data;
use crate::interpret::{Interpreter, Outcome};

/// The entry at a position that rests on the data alone.
type Read<'b, 'a> = &'b dyn Fn(&mut Interpreter<'a>, Id) -> Outcome<Id>;

impl<'a> Interpreter<'a> {
    /// The number or the length that `data` stands for.
    pub(super) fn entry(&mut self, data: Data) -> Outcome<Id> {
        let read = |this: &mut Self, position: Id| {
            Ok(this.graph.unary_with(Op::Load, position, data.table))
        };
        self.at_position(data.position, &read, &mut Map::default())
    }

    fn at_position(
        &mut self,
        position: Id,
        read: Read<'_, 'a>,
        done: &mut Map<Id, Id>,
    ) -> Outcome<Id> {
        let node = self.graph.node(position);
        if node.op == Op::Undefined {
            return Ok(position);
        } else if !self.graph.varies(position) {
            return read(self, position);
        } else if let Some(&entry) = done.get(&position) {
            return Ok(entry);
        }
        self.spend(1)?;
        let entry = self.deeper(|this| match node.op {
            Op::Select => {
                let (then, otherwise) = (this.at_position(node.b, read, done)?, this.at_position(node.c, read, done)?);
                Ok(this.graph.select(node.a, then, otherwise))
            }
            Op::Provided => this.at_position(node.a, read, done).map(|entry| this.graph.provided(entry, node.b)),
            Op::Element => this.at_position(node.a, &|this, list| this.look_up_element(Node { a: list, ..node }, read), &mut Map::default()),
            _ => this.refuse("sbb cannot tell which part of the data this is: keep the numbers that are needed, or an index"),
        })?;
        done.insert(position, entry);
        Ok(entry)
    }

    /// It is undefined where the index is out of range.
    fn look_up_element(&mut self, element: Node, read: Read<'_, 'a>) -> Outcome<Id> {
        let Node { a: position, b: index, c: table, .. } = element;
        if !self.graph.varies(index) {
            let position = self.graph.insert(element);
            return read(self, position);
        }
        self.tables.uses[table as usize].add("len");
        let (length, undefined) =
            (self.data_length(Data { table, position })?, self.graph.leaf(Op::Undefined, 0));
        let scope = self.graph.repeat(self.repeating, length);
        let number = self.graph.recurrence(scope, undefined, true);
        self.graph.recurrences[number as usize].next = self.in_pass(scope, |this, pass| {
            let (state, position) = (
                this.graph.leaf(Op::State, number),
                this.graph.insert(Node { b: pass, ..element }),
            );
            let (entry, is_before) = (read(this, position)?, this.whole_less(index, pass));
            Outcome::Ok(this.graph.select(is_before, state, entry))
        })?;
        let (is_inside, entry) =
            (self.whole_less(index, length), self.graph.leaf(Op::Last, number));
        Ok(self.graph.select(is_inside, entry, undefined))
    }

    /// A position as one `Element` node, if it is always in the same list.
    pub(in crate::interpret) fn split_position(&mut self, position: Id) -> Outcome<Option<Node>> {
        let node = self.graph.node(position);
        self.spend(1)?;
        Ok(match node.op {
            Op::Element => Some(node),
            Op::Select => match self
                .deeper(|this| Ok((this.split_position(node.b)?, this.split_position(node.c)?)))?
            {
                (Some(a), Some(b)) if (a.a, a.c) == (b.a, b.c) => {
                    Some(Node { b: self.graph.select(node.a, a.b, b.b), ..a })
                }
                _ => None,
            },
            _ => None,
        })
    }
}
