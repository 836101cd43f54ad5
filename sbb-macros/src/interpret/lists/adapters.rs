//! The methods that make an iterator from another.

use sbb_graph::{Id, ONE, Op, ZERO};

use super::iterator::{Adapter, may_resume};
use super::sequence::runs_code;
use super::{ENDLESS, Elements, Iter};
use crate::interpret::numbers::Kind;
use crate::interpret::values::Value;
use crate::interpret::{Interpreter, Outcome};

const UNEVEN: &str = "Rust may take elements here that are not used, and taking them changes a variable: use a `for` loop";

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn adapter(
        &mut self,
        name: &str,
        source: Value<'a>,
        arguments: &[Value<'a>],
    ) -> Outcome<Option<Value<'a>>> {
        let adapter = match (name, arguments) {
            ("into_iter" | "fuse", []) => return Ok(Some(source)),
            ("rev", []) => return self.reversed(&source).map(Some),
            ("cycle", []) => return self.cycled(&source).map(Some),
            ("zip", [other]) => {
                return self
                    .iterate(other.clone())
                    .and_then(|other| self.zipped(source, other))
                    .map(Some);
            }
            ("enumerate", []) => {
                let endless = self.integer(ENDLESS);
                let count = self.counted(endless, Elements::Count(ZERO, Kind::USIZE));
                return self.zipped(count, source).map(Some);
            }
            ("flat_map", [_]) => {
                let mapped = self.adapter("map", source, arguments)?.unwrap_or(Value::Nothing);
                return Ok(Some(self.iterator(Iter::Adapted(mapped, Adapter::Flatten))));
            }
            ("copied", []) => Adapter::Copied("copied"),
            ("cloned", []) => Adapter::Copied("cloned"),
            ("flatten", []) => Adapter::Flatten,
            ("chain", [other]) => Adapter::Chain(self.iterate(other.clone())?),
            ("map", [function]) => Adapter::Map(self.held(function)),
            ("inspect", [function]) => Adapter::Inspect(self.held(function)),
            ("filter", [function]) => Adapter::Filter(self.held(function)),
            ("filter_map", [function]) => Adapter::FilterMap(self.held(function)),
            ("take_while", [function]) => Adapter::TakeWhile(self.held(function)),
            ("skip_while", [function]) => Adapter::SkipWhile(self.held(function)),
            ("map_while", [function]) => Adapter::MapWhile(self.held(function)),
            ("scan", [seed, function]) => Adapter::Scan(seed.clone(), self.held(function)),
            ("skip", [count]) => Adapter::Skip(self.typed(count, Kind::USIZE)?),
            ("take", [count]) => Adapter::Take(self.typed(count, Kind::USIZE)?),
            ("step_by", [count]) => Adapter::StepBy(self.positive(count, name)?),
            _ => return Ok(None),
        };
        Ok(Some(match self.indexed_adapter(&source, &adapter)? {
            Some(iterator) => iterator,
            None => self.iterator(Iter::Adapted(source, adapter)),
        }))
    }

    pub(super) fn positive(&mut self, count: &Value<'a>, name: &str) -> Outcome<Id> {
        let count = self.count(count, "a length")?;
        let valid = self.at_most(ONE, count);
        self.assert_index(valid, &format!("the argument of `{name}` is too small"))?;
        Ok(count)
    }

    /// `length / size`, rounded up.
    pub(super) fn pieces(&mut self, length: Id, size: Id) -> Outcome<Id> {
        if self.graph.whole(length) == Some(ENDLESS) {
            return Ok(length);
        }
        let spare = self.minus(size, ONE);
        let padded = self.plus(length, spare);
        self.whole_quotient(padded, size)
    }

    /// The adapted iterator, if it too can go to any element at once.
    fn indexed_adapter(
        &mut self,
        source: &Value<'a>,
        adapter: &Adapter<'a>,
    ) -> Outcome<Option<Value<'a>>> {
        let Some(list) = self.remaining(source)? else { return Ok(None) };
        let length = self.length(&list)?;
        let (length, elements) = match adapter {
            Adapter::Map(function) => (length, Elements::Map(list, function.clone())),
            Adapter::Copied(name) => (length, Elements::Copied(list, name)),
            Adapter::Chain(other) => {
                let Some(other) = self.remaining(other)? else { return Ok(None) };
                let (more, endless) = (self.length(&other)?, self.integer(ENDLESS));
                (
                    if length == endless || more == endless {
                        endless
                    } else {
                        self.plus(length, more)
                    },
                    Elements::Chain(list, other),
                )
            }
            &(Adapter::Skip(count) | Adapter::Take(count)) if self.graph.varies(count) => {
                return Ok(None);
            }
            &Adapter::Take(count) => {
                (self.shorter(length, count), Elements::Part { list, start: ZERO, step: ONE })
            }
            Adapter::Skip(_) | Adapter::StepBy(_) if !self.is_inert(source)? => return Ok(None),
            &Adapter::Skip(start) => {
                (self.excess(length, start), Elements::Part { list, start, step: ONE })
            }
            &Adapter::StepBy(step) => {
                (self.pieces(length, step)?, Elements::Part { list, start: ZERO, step })
            }
            _ => return Ok(None),
        };
        Ok(Some(self.counted(length, elements)))
    }

    fn shorter(&mut self, a: Id, b: Id) -> Id {
        match (self.graph.whole(a), self.graph.whole(b)) {
            _ if a == b => a,
            (Some(ENDLESS), _) => b,
            (_, Some(ENDLESS)) => a,
            _ => self.graph.binary(Op::Min, a, b),
        }
    }

    pub(in crate::interpret) fn zipped(
        &mut self,
        a: Value<'a>,
        b: Value<'a>,
    ) -> Outcome<Value<'a>> {
        let (source, list, is_first) = match (self.remaining(&a)?, self.remaining(&b)?) {
            (Some(first), Some(second)) => {
                let (length, other) = (self.length(&first)?, self.length(&second)?);
                // Rust may take one element more from the first, depending on its type.
                if length != other
                    && self.graph.whole(other) != Some(ENDLESS)
                    && !self.is_inert(&a)?
                {
                    return self.refuse(UNEVEN);
                }
                let length = self.zipped_length(length, other)?;
                return Ok(self.counted(length, Elements::Zip(first, second)));
            }
            (None, Some(second)) => {
                let length = self.length(&second)?;
                if self.graph.whole(length) != Some(ENDLESS) && !self.is_inert(&a)? {
                    return self.refuse(UNEVEN);
                }
                (a, second, false)
            }
            (first, None) => {
                let first =
                    first.filter(|list| !runs_code(list)).map_or_else(|| self.listed(&a), Ok)?;
                let b = if may_resume(&a) {
                    self.iterator(Iter::Adapted(b, Adapter::Resumable))
                } else {
                    b
                };
                (b, first, true)
            }
        };
        Ok(self.iterator(Iter::Adapted(source, Adapter::Zip(list, is_first))))
    }

    /// A known length wins over one that is not, so that a loop over the variables is unrolled.
    fn zipped_length(&mut self, a: Id, b: Id) -> Outcome<Id> {
        let (known, other, length) = match (self.graph.whole(a), self.graph.whole(b)) {
            (Some(length @ ..ENDLESS), None) => (a, b, length),
            (None, Some(length @ ..ENDLESS)) => (b, a, length),
            _ => return Ok(self.shorter(a, b)),
        };
        let node = self.graph.node(other);
        if node.op != Op::Load || !self.tables.uses[node.c as usize].holds_lists {
            return Ok(self.shorter(a, b));
        }
        let message = format!(
            "`{}` is shorter than the {length} elements that it is zipped with",
            self.tables.name(node.c)
        );
        let enough = self.at_most(known, other);
        self.require(enough, &message)?;
        Ok(known)
    }

    /// The elements as a list, where Rust does not take them all in order.
    pub(super) fn listed(&mut self, iterator: &Value<'a>) -> Outcome<Value<'a>> {
        if !self.is_inert(iterator)? {
            return self.refuse(UNEVEN);
        }
        self.remaining(iterator)?.map_or_else(|| self.collect(iterator), Ok)
    }

    pub(super) fn reversed(&mut self, source: &Value<'a>) -> Outcome<Value<'a>> {
        if let Value::Iterator(known) = source
            && let Iter::Adapted(
                inner,
                adapter @ (Adapter::Map(_)
                | Adapter::Copied(_)
                | Adapter::Filter(_)
                | Adapter::FilterMap(_)),
            ) = &**known
        {
            let inner = self.deeper(|this| this.reversed(inner))?;
            return Ok(self.iterator(Iter::Adapted(inner, adapter.clone())));
        }
        let is_mapped = |list: &Value<'a>| matches!(list, Value::Sequence(own) if matches!(&own.elements, Elements::Map(inner, _) if !runs_code(inner)));
        let list =
            self.remaining(source)?.filter(is_mapped).map_or_else(|| self.listed(source), Ok)?;
        let length = self.length(&list)?;
        let (start, step) = (self.minus(length, ONE), self.integer(-1));
        Ok(self.counted(length, Elements::Part { list, start, step }))
    }

    fn cycled(&mut self, source: &Value<'a>) -> Outcome<Value<'a>> {
        let list = self.listed(source)?;
        let (length, endless) = (self.length(&list)?, self.integer(ENDLESS));
        let is_filled = self.less(ZERO, length);
        self.assert(is_filled, "an empty list is cycled")?;
        Ok(self.counted(endless, Elements::Cycle(list)))
    }
}
