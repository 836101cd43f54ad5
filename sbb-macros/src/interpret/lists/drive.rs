//! Runs an iterator as a whole, so that its closures run in Rust's order.

use sbb_graph::{Id, ONE, ZERO};

use super::ENDLESS;
use super::edits::history;
use super::iterator::{Adapter, Iter};
use crate::interpret::numbers::Kind;
use crate::interpret::values::{Place, Value};
use crate::interpret::{Interpreter, Outcome};

pub(super) type Sink<'b, 'a> = &'b dyn Fn(&mut Interpreter<'a>, Value<'a>) -> Outcome<Value<'a>>;

pub(super) const SPENT: &str =
    "sbb cannot tell what is left of this iterator: make a new one for each use";

impl<'a> Interpreter<'a> {
    /// Hands each element to `sink`.
    pub(in crate::interpret) fn drive(
        &mut self,
        iterator: &Value<'a>,
        sink: Sink<'_, 'a>,
    ) -> Outcome<Value<'a>> {
        let Value::Iterator(known) = iterator else {
            return self.either(iterator, &|this, side| match side {
                Value::Nothing => Ok(Value::Nothing),
                _ => this
                    .iterate(side.clone())
                    .and_then(|side| this.deeper(|this| this.drive(&side, sink))),
            });
        };
        self.deeper(|this| match &**known {
            &Iter::Indexed(ref list, start, end) => {
                this.drive_indexes(start, end, &|this, index| {
                    this.item(list, index).and_then(|item| sink(this, item))
                })
            }
            Iter::Adapted(source, adapter) => this.nested(|this| {
                this.finishing(|this, end| this.drive_adapter(source, adapter, end, sink))
            }),
            Iter::Replayed(list) => {
                let (base, edits) = history(list);
                this.over(base.clone()).and_then(|base| this.drive(&base, sink))?;
                this.replay(edits, &|this, _, item| sink(this, item))
            }
            Iter::Borrowed(place) => this.drive_borrowed(place, sink),
            Iter::Successors(first, next) => this.nested(|this| {
                let (state, endless) = (this.temporary(first.clone()), this.integer(ENDLESS));
                this.finishing(|this, end| {
                    this.each(endless, &|this, _| {
                        let (holds, item) =
                            this.read(&state).and_then(|current| this.present(&current))?;
                        this.finish_unless(holds, end)?;
                        this.call(next, vec![item.clone()])
                            .and_then(|next| this.write(&state, next))?;
                        sink(this, item)
                    })
                })
            }),
            Iter::Spent => this.refuse(SPENT),
        })?;
        Ok(Value::Nothing)
    }

    pub(super) fn drive_indexes(
        &mut self,
        start: Id,
        end: Id,
        visit: &dyn Fn(&mut Self, Id) -> Outcome<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        let count = if start == ZERO { end } else { self.excess(end, start) };
        self.each(count, &|this, index| {
            let index = this.plus(start, index);
            visit(this, index)
        })
    }

    pub(super) fn drive_borrowed(
        &mut self,
        place: &Place,
        sink: Sink<'_, 'a>,
    ) -> Outcome<Value<'a>> {
        let iterator = self.read(place).and_then(|iterator| self.iterate(iterator))?;
        match if let Value::Iterator(known) = &iterator { &**known } else { &Iter::Spent } {
            Iter::Borrowed(_) => self.drive(&iterator, sink),
            &Iter::Indexed(ref list, start, end) => {
                self.write(place, iterator.clone())?;
                self.drive_indexes(start, end, &|this, index| {
                    let next = this.plus(index, ONE);
                    let rest = this.iterator(Iter::Indexed(list.clone(), next, end));
                    this.write(place, rest)?;
                    this.item(list, index).and_then(|item| sink(this, item))
                })
            }
            _ => {
                let spent = self.iterator(Iter::Spent);
                self.write(place, spent)?;
                self.drive(&iterator, sink)
            }
        }
    }

    pub(super) fn finish_unless(&mut self, holds: Id, end: usize) -> Outcome<Value<'a>> {
        self.branch(holds, |_| Ok(Value::Nothing), |this| this.leave_for(end, Value::Nothing))
    }

    /// Adds one to a counter, and gives what it was.
    pub(super) fn advance(&mut self, counter: &Place) -> Outcome<Id> {
        let count = self.read(counter).and_then(|count| self.node(&count))?;
        let next = self.graph.binary(sbb_graph::Op::Add, count, ONE);
        self.write(counter, Value::size(next))?;
        Ok(count)
    }

    pub(super) fn holds_for(&mut self, predicate: &Value<'a>, item: Value<'a>) -> Outcome<Id> {
        self.call(predicate, vec![item]).and_then(|truth| self.typed(&truth, Kind::TRUTH))
    }

    pub(super) fn drive_adapter(
        &mut self,
        source: &Value<'a>,
        adapter: &Adapter<'a>,
        end: usize,
        sink: Sink<'_, 'a>,
    ) -> Outcome<Value<'a>> {
        let state = self.temporary(match adapter {
            Adapter::Scan(seed, _) => seed.clone(),
            Adapter::SkipWhile(_) => Value::truth(ONE),
            _ => Value::size(ZERO),
        });
        // These end without asking for another element.
        let limit = match adapter {
            &Adapter::Take(count) => Some(count),
            Adapter::Zip(list, true) => Some(self.length(list)?),
            _ => None,
        };
        let has_room = |this: &mut Self, count: Id, limit: Id| {
            let is_endless = this.graph.whole(limit) == Some(ENDLESS);
            let holds = if is_endless { ONE } else { this.whole_less(count, limit) };
            this.finish_unless(holds, end)
        };
        limit.map(|limit| has_room(self, ZERO, limit)).transpose()?;
        self.drive(source, &|this, item| match adapter {
            Adapter::Map(function) => {
                this.call(function, vec![item]).and_then(|item| sink(this, item))
            }
            Adapter::Copied(name) => this.copy(name, item).and_then(|item| sink(this, item)),
            Adapter::Inspect(function) => {
                this.call(function, vec![item.clone()]).and_then(|_| sink(this, item))
            }
            Adapter::Filter(keeps) => this
                .holds_for(keeps, item.clone())
                .and_then(|keeps| this.only_if(keeps, |this| sink(this, item))),
            Adapter::TakeWhile(keeps) => {
                this.holds_for(keeps, item.clone())
                    .and_then(|keeps| this.finish_unless(keeps, end))?;
                sink(this, item)
            }
            Adapter::FilterMap(function)
            | Adapter::MapWhile(function)
            | Adapter::Scan(_, function) => {
                let state =
                    matches!(adapter, Adapter::Scan(..)).then(|| Value::reference(state.clone()));
                let result = this.call(function, state.into_iter().chain([item]).collect())?;
                let (holds, item) = this.present(&result)?;
                if let Adapter::FilterMap(_) = adapter {
                    return this.only_if(holds, |this| sink(this, item));
                }
                this.finish_unless(holds, end).and_then(|_| sink(this, item))
            }
            Adapter::Flatten => this.iterate(item).and_then(|inner| this.drive(&inner, sink)),
            Adapter::Chain(_) | Adapter::Resumable => sink(this, item),
            Adapter::SkipWhile(skips) => {
                let was_skipping = this.read(&state).and_then(|truth| this.node(&truth))?;
                let is_skipping =
                    this.provided_that(was_skipping, |this| this.holds_for(skips, item.clone()))?;
                this.write(&state, Value::truth(is_skipping))?;
                this.branch(is_skipping, |_| Ok(Value::Nothing), |this| sink(this, item))
            }
            &Adapter::Skip(skipped) => {
                let count = this.advance(&state)?;
                let is_early = this.whole_less(count, skipped);
                this.branch(is_early, |_| Ok(Value::Nothing), |this| sink(this, item))
            }
            &Adapter::StepBy(step) => {
                let count = this.advance(&state)?;
                let steps = this.whole_quotient(count, step)?;
                let multiple = this.stride(ZERO, step, steps);
                let is_taken = this.same_whole(count, multiple);
                this.only_if(is_taken, |this| sink(this, item))
            }
            Adapter::Take(_) | Adapter::Zip(..) => {
                let count = this.advance(&state)?;
                let item = match adapter {
                    Adapter::Zip(list, true) => Value::tuple(vec![this.item(list, count)?, item]),
                    Adapter::Zip(list, false) => {
                        this.length(list).and_then(|length| has_room(this, count, length))?;
                        Value::tuple(vec![item, this.item(list, count)?])
                    }
                    _ => item,
                };
                sink(this, item)?;
                let next = this.plus(count, ONE);
                limit.map_or(Ok(Value::Nothing), |limit| has_room(this, next, limit))
            }
        })?;
        if let Adapter::Chain(other) = adapter {
            self.drive(other, sink)
        } else {
            Ok(Value::Nothing)
        }
    }
}
