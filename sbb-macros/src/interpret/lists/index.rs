//! Indexes and sub-slices, and where they are out of range.

use sbb_graph::{Id, ONE, Op, ZERO};

use super::Elements;
use crate::interpret::numbers::Kind;
use crate::interpret::values::{Range, Step, Value};
use crate::interpret::{Interpreter, Outcome, Stop};

impl<'a> Interpreter<'a> {
    /// Rust panics unless `index` is in range. For one that depends on the variables, see
    /// [`Self::element`].
    pub(in crate::interpret) fn check_index(&mut self, list: &Value<'a>, index: Id) -> Outcome<()> {
        let length = match list {
            // The linker checks an index into data, and can say more about it.
            &Value::Data(data) => match self.index_data(data) {
                Some(length) => length,
                None => return Ok(()),
            },
            Value::Choice(_) => {
                return self
                    .either(list, &|this, side| {
                        this.check_index(side, index).map(|()| Value::Nothing)
                    })
                    .map(drop);
            }
            _ => self.length(list)?,
        };
        let inside = self.is_index(index, length);
        if inside == ONE || self.graph.varies(inside) {
            return Ok(());
        }
        let shown = self
            .graph
            .whole(index)
            .map_or("an index".to_owned(), |index| format!("the index {index}"));
        let room = self
            .graph
            .whole(length)
            .map_or("a slice".to_owned(), |length| format!("{length} elements"));
        self.require(inside, &format!("{shown} is out of range for {room}"))?;
        if inside == ZERO { Err(Stop::Left) } else { Ok(()) }
    }

    /// `list[index]`, which is undefined at the points where the variables put it out of range.
    pub(in crate::interpret) fn element(
        &mut self,
        list: &Value<'a>,
        index: Id,
    ) -> Outcome<Value<'a>> {
        let item = self.item(list, index)?;
        if !matches!(list, Value::List(_) | Value::Sequence(_)) {
            return Ok(item);
        }
        let length = self.length(list)?;
        self.where_in_range(item, index, length)
    }

    pub(in crate::interpret) fn where_in_range(
        &mut self,
        value: Value<'a>,
        index: Id,
        length: Id,
    ) -> Outcome<Value<'a>> {
        if !self.graph.varies(index) && !self.graph.varies(length) {
            return Ok(value);
        }
        let (inside, undefined) = (self.is_index(index, length), self.graph.leaf(Op::Undefined, 0));
        self.guarded_by(&value, inside, undefined)
    }

    pub(super) fn guarded_by(
        &mut self,
        value: &Value<'a>,
        inside: Id,
        undefined: Id,
    ) -> Outcome<Value<'a>> {
        self.rebuilt(value, &mut |this, leaf| match *leaf {
            Value::Scalar(id, kind) => {
                Ok(Value::Scalar(this.graph.select(inside, id, undefined), kind))
            }
            Value::Data(mut data) => {
                data.position = this.graph.select(inside, data.position, undefined);
                Ok(Value::Data(data))
            }
            Value::Choice(_) => {
                this.either(leaf, &|this, side| this.guarded_by(side, inside, undefined))
            }
            _ => Ok(leaf.clone()),
        })
    }

    pub(super) fn pick(&mut self, items: &[Value<'a>], index: Id) -> Outcome<Value<'a>> {
        match self.graph.whole(index) {
            _ if items.is_empty() => Ok(Value::Nothing),
            Some(known) => Ok(items[(known.max(0) as usize).min(items.len() - 1)].clone()),
            None => self.spend(items.len()).and_then(|()| self.pick_among(items, 0, index)),
        }
    }

    /// By halves, so that the linker finds an element in logarithmic time.
    pub(super) fn pick_among(
        &mut self,
        items: &[Value<'a>],
        offset: usize,
        index: Id,
    ) -> Outcome<Value<'a>> {
        if let [only] = items {
            return Ok(only.clone());
        }
        let (low, high) = items.split_at(items.len() / 2);
        let middle = self.integer((offset + low.len()) as i64);
        let is_low = self.whole_less(index, middle);
        let (low, high) = (
            self.pick_among(low, offset, index)?,
            self.pick_among(high, offset + low.len(), index)?,
        );
        self.merge(is_low, &low, &high)
    }

    /// The start and the length of `list[range]`.
    pub(in crate::interpret) fn window(
        &mut self,
        list: &Value<'a>,
        range: Range,
    ) -> Outcome<(Id, Id)> {
        self.kinds.unify(range.kind, Kind::USIZE);
        self.take_as_slice(list);
        let whole = self.length(list)?;
        let end =
            range.end.map_or(whole, |end| self.plus(end, if range.is_closed { ONE } else { ZERO }));
        let start = range.start.unwrap_or(ZERO);
        let length = self.difference(end, start);
        self.fixed(length, "the length of a sub-slice")?;
        self.fixed(start, "the start of a sub-slice")?;
        for (low, high) in [(ZERO, start), (start, end), (end, whole)] {
            let is_reversed = self.whole_less(high, low);
            let ordered = self.graph.not(is_reversed);
            self.assert_index(ordered, "a sub-slice is out of range")?;
        }
        Ok((start, self.excess(end, start)))
    }

    /// Like `require`, but what follows a sure failure is not run.
    pub(super) fn assert_index(&mut self, truth: Id, fault: &str) -> Outcome<()> {
        if self.graph.varies(truth) {
            return self.assert(truth, fault);
        }
        self.require(truth, fault)?;
        if truth == ZERO { Err(Stop::Left) } else { Ok(()) }
    }

    /// A part that is in range. That of a mutable reference is a mutable reference.
    pub(in crate::interpret) fn slice(
        &mut self,
        list: &Value<'a>,
        start: Id,
        length: Id,
    ) -> Value<'a> {
        match (list, self.graph.whole(start), self.graph.whole(length)) {
            (Value::Reference(place), ..) => {
                Value::reference(self.step(place, Step::Window(start, length)))
            }
            (Value::List(items), Some(start @ 0..), Some(length @ 0..))
                if (start + length) as usize <= items.len() =>
            {
                self.evaluations += length as usize / 16;
                Value::list(items[start as usize..][..length as usize].to_vec())
            }
            _ => self.sequence(length, Elements::Part { list: list.clone(), start, step: ONE }),
        }
    }
}
