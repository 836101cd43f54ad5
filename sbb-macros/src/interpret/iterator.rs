//! The methods of arrays, slices and iterators.

use std::rc::Rc;

use super::sequence::{ENDLESS, Elements};
use super::value::{Kind, Value};
use super::{Interpreter, Outcome};
use sbb_graph::{Id, ONE, Op, ZERO};

const METHODS: [&str; 36] = [
    "iter",
    "into_iter",
    "as_slice",
    "as_ref",
    "copied",
    "cloned",
    "clone",
    "to_vec",
    "collect",
    "len",
    "count",
    "is_empty",
    "first",
    "last",
    "unwrap",
    "expect",
    "split_at",
    "map",
    "zip",
    "enumerate",
    "chain",
    "rev",
    "skip",
    "take",
    "step_by",
    "windows",
    "chunks",
    "chunks_exact",
    "sum",
    "product",
    "fold",
    "reduce",
    "for_each",
    "all",
    "any",
    "to_owned",
];

pub(super) fn is_method(name: &str) -> bool {
    METHODS.contains(&name)
}

impl<'a> Interpreter<'a> {
    pub(super) fn list_method(
        &mut self,
        name: &str,
        receiver: Value<'a>,
        arguments: &[Value<'a>],
    ) -> Outcome<Value<'a>> {
        let list = match (name, receiver) {
            ("unwrap" | "expect", Value::Present(value)) => return Ok((*value).clone()),
            ("copied" | "cloned", present @ Value::Present(_)) => return Ok(present),
            ("unwrap" | "expect", _) | (_, Value::Present(_)) => {
                return self.refuse("sbb takes an `Option` only as in `first().unwrap()`: unwrap data before it is passed in");
            }
            ("into_iter", receiver) => return self.view(receiver),
            (_, receiver) => self.dereferenced(receiver)?,
        };
        match (name, arguments) {
            ("as_slice" | "as_ref" | "copied" | "cloned" | "clone" | "to_owned", []) => Ok(list),
            ("iter", []) => self.view(list),
            ("to_vec" | "collect", []) => self.collect(list),
            ("map", [function]) => {
                let is_array = matches!(list, Value::List(_) | Value::Data(_));
                let mapped = self.mapped(list, function.clone())?;
                if is_array { self.collect(mapped) } else { Ok(mapped) }
            }
            ("sum" | "product" | "fold" | "reduce" | "for_each" | "all" | "any", _) => {
                self.consume(name, &list, arguments)
            }
            _ => {
                let length = self.length(&list)?;
                self.rearrange(name, list, length, arguments)
            }
        }
    }

    fn view(&mut self, list: Value<'a>) -> Outcome<Value<'a>> {
        let length = self.length(&list)?;
        Ok(Elements::Part { list, start: ZERO, step: ONE }.counted(length))
    }

    pub(super) fn mapped(&mut self, list: Value<'a>, function: Value<'a>) -> Outcome<Value<'a>> {
        let length = self.length(&list)?;
        Ok(Elements::Map { list, function, cells: self.cells.clone() }.counted(length))
    }

    pub(super) fn collect(&mut self, list: Value<'a>) -> Outcome<Value<'a>> {
        Ok(self.elements(&list)?.map_or(list, Value::List))
    }

    fn rearrange(
        &mut self,
        name: &str,
        list: Value<'a>,
        length: Id,
        arguments: &[Value<'a>],
    ) -> Outcome<Value<'a>> {
        Ok(match (name, arguments) {
            ("len" | "count", []) => Value::Scalar(length, Kind::Integer),
            ("is_empty", []) => Value::Scalar(self.equal(length, ZERO), Kind::Truth),
            ("first" | "last", []) => {
                let index =
                    if name == "first" { ZERO } else { self.graph.binary(Op::Sub, length, ONE) };
                Value::Present(Rc::new(self.element(&list, index)?))
            }
            ("enumerate", []) => Elements::Zip(Value::Range(ZERO, None), list).counted(length),
            ("rev", []) => {
                let start = self.graph.binary(Op::Sub, length, ONE);
                Elements::Part { list, start, step: self.integer(-1) }.counted(length)
            }
            ("zip", [other]) => {
                let other_length = self.length(other)?;
                Elements::Zip(list, other.clone())
                    .counted(self.zipped_length(length, other_length)?)
            }
            ("chain", [other]) => {
                let other_length = self.length(other)?;
                Elements::Chain(list, other.clone()).counted(self.graph.binary(
                    Op::Add,
                    length,
                    other_length,
                ))
            }
            (_, [count]) => {
                let count = self.fixed(count, "a length")?;
                self.divide_up(name, list, length, count)?
            }
            _ => return self.wrong_arguments(name),
        })
    }

    /// A known length wins over one that is not, so that a loop over the variables is unrolled.
    fn zipped_length(&mut self, a: Id, b: Id) -> Outcome<Id> {
        let (known, other, length) = match (self.graph.whole(a), self.graph.whole(b)) {
            _ if a == b => return Ok(a),
            (Some(ENDLESS), _) => return Ok(b),
            (_, Some(ENDLESS)) => return Ok(a),
            (Some(length), None) => (a, b, length),
            (None, Some(length)) => (b, a, length),
            _ => return Ok(self.graph.binary(Op::Min, a, b)),
        };
        let node = self.graph.node(other);
        if node.op != Op::Load {
            return Ok(self.graph.binary(Op::Min, a, b));
        }
        let name = &self.tables.all[node.c as usize].name;
        let message =
            format!("`{name}` is shorter than the {length} elements that it is zipped with");
        let enough = self.at_most(known, other);
        self.require(enough, &message)?;
        Ok(known)
    }

    fn divide_up(
        &mut self,
        name: &str,
        list: Value<'a>,
        length: Id,
        count: Id,
    ) -> Outcome<Value<'a>> {
        let least = if matches!(name, "split_at" | "skip" | "take") { ZERO } else { ONE };
        let valid = self.at_most(least, count);
        self.require(valid, &format!("the argument of `{name}` is too small"))?;
        let spare = self.graph.binary(Op::Sub, count, ONE);
        let rounded_up = |this: &mut Self| {
            if this.graph.whole(length) == Some(ENDLESS) {
                return Ok(length);
            }
            let padded = this.graph.binary(Op::Add, length, spare);
            this.whole_quotient(padded, count)
        };
        Ok(match name {
            "split_at" => Value::list(vec![
                self.slice(&list, ZERO, Some(count))?,
                self.slice(&list, count, None)?,
            ]),
            "skip" => {
                Elements::Part { list, start: count, step: ONE }.counted(self.excess(length, count))
            }
            "take" => Elements::Part { list, start: ZERO, step: ONE }.counted(self.graph.binary(
                Op::Min,
                length,
                count,
            )),
            "step_by" => {
                Elements::Part { list, start: ZERO, step: count }.counted(rounded_up(self)?)
            }
            "windows" => Elements::Pieces { list, size: count, step: ONE, cut: false }
                .counted(self.excess(length, spare)),
            "chunks" => Elements::Pieces { list, size: count, step: count, cut: true }
                .counted(rounded_up(self)?),
            "chunks_exact" => Elements::Pieces { list, size: count, step: count, cut: false }
                .counted(self.whole_quotient(length, count)?),
            _ => return self.wrong_arguments(name),
        })
    }

    pub(super) fn wrong_arguments<T>(&self, name: &str) -> Outcome<T> {
        self.refuse(format!("sbb knows `{name}` only with the arguments that it has in `std`"))
    }

    fn consume(
        &mut self,
        name: &str,
        list: &Value<'a>,
        arguments: &[Value<'a>],
    ) -> Outcome<Value<'a>> {
        match (name, arguments) {
            ("sum" | "product", []) => {
                let (op, neutral) = if name == "sum" { (Op::Add, ZERO) } else { (Op::Mul, ONE) };
                self.fold(list, Value::Scalar(neutral, Kind::Open), |this, total, item| {
                    let (total, (item, kind)) = (this.node(&total)?, this.scalar(&item)?);
                    let total =
                        if total == neutral { item } else { this.graph.binary(op, total, item) };
                    Ok(Value::Scalar(total, kind))
                })
            }
            ("fold", [seed, function]) => self.fold(list, seed.clone(), |this, total, item| {
                this.call(function, vec![total, item])
            }),
            ("reduce", [function]) => {
                let (seed, rest) = (self.element(list, ZERO)?, self.slice(list, ONE, None)?);
                Ok(Value::Present(Rc::new(self.consume(
                    "fold",
                    &rest,
                    &[seed, function.clone()],
                )?)))
            }
            ("for_each", [function]) => {
                self.each(list, &mut |this, item| this.call(function, vec![item]))
            }
            ("all" | "any", [function]) => {
                Ok(Value::Scalar(self.all(list, function, name == "all")?, Kind::Truth))
            }
            _ => self.wrong_arguments(name),
        }
    }

    fn fold(
        &mut self,
        list: &Value<'a>,
        seed: Value<'a>,
        step: impl Fn(&mut Self, Value<'a>, Value<'a>) -> Outcome<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        self.nested(|this| {
            let total = this.new_cell(seed);
            this.each(list, &mut |this, item| {
                let before = this.read(&total)?;
                let after = step(this, before, item)?;
                this.write(&total, after)
            })?;
            this.read(&total)
        })
    }

    /// The truth of `all`, or else of `any`, which is "not all fail".
    fn all(&mut self, list: &Value<'a>, function: &Value<'a>, all: bool) -> Outcome<Id> {
        let flip = |this: &mut Self, truth: Id| if all { truth } else { this.graph.not(truth) };
        let test = |this: &mut Self, index: Id| -> Outcome<Id> {
            let item = this.item(list, index)?;
            let truth = this.call_pure(function, item)?;
            this.node(&truth).map(|truth| flip(this, truth))
        };
        let length = self.length(list)?;
        let mut holds = ONE;
        if let Some(length) = self.unrolled(length) {
            for index in 0..length {
                let index = self.integer(index);
                let next = |this: &mut Self| Ok(Value::Scalar(test(this, index)?, Kind::Truth));
                let both = self.branch(holds, next, |_| Ok(Value::Scalar(ZERO, Kind::Truth)))?;
                holds = self.node(&both)?;
            }
        } else {
            let scope = self.graph.repeat(self.repeating, length);
            let truth = self.in_pass(scope, test)?;
            holds = self.graph.unary_with(Op::All, truth, scope);
        }
        Ok(flip(self, holds))
    }
}
