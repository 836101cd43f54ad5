//! The methods that make one value of an iterator.

use sbb_graph::{ONE, Op, ZERO};

use super::Iter;
use super::iterator::Adapter;
use crate::interpret::values::{Family, GREATER, Pending, Type, Value};
use crate::interpret::{Interpreter, Outcome};

pub(super) type Step<'b, 'a> =
    &'b dyn Fn(&mut Interpreter<'a>, Value<'a>, Value<'a>) -> Outcome<Value<'a>>;

impl<'a> Interpreter<'a> {
    pub(super) fn fold(
        &mut self,
        source: &Value<'a>,
        seed: Value<'a>,
        step: Step<'_, 'a>,
    ) -> Outcome<Value<'a>> {
        self.nested(|this| {
            let total = this.temporary(seed);
            this.drive(source, &|this, item| {
                let before = this.read(&total)?;
                step(this, before, item).and_then(|after| this.write(&total, after))
            })?;
            this.read(&total)
        })
    }

    pub(super) fn reduce(&mut self, source: &Value<'a>, step: Step<'_, 'a>) -> Outcome<Value<'a>> {
        if let Some(list) = self.remaining(source)? {
            let length = self.length(&list)?;
            let is_filled = self.whole_less(ZERO, length);
            return self.optional(is_filled, |this| {
                let (seed, rest) = (
                    this.item(&list, ZERO)?,
                    this.iterator(Iter::Indexed(list.clone(), ONE, length)),
                );
                this.fold(&rest, seed, step)
            });
        }
        self.fold(source, Value::none(), &|this, total, item| {
            let (holds, total) = this.present(&total)?;
            this.branch(holds, |this| step(this, total, item.clone()), |_| Ok(item.clone()))
                .map(Value::some)
        })
    }

    /// `sum` or `product`, into the type `ty`.
    pub(super) fn total(
        &mut self,
        name: &str,
        source: &Value<'a>,
        ty: &Type<'a>,
    ) -> Outcome<Value<'a>> {
        let (name, operator, neutral) =
            if name == "sum" { ("sum", "add", ZERO) } else { ("product", "mul", ONE) };
        let mut ty = ty.clone();
        if ty.is_unknown() && self.catalog.members.contains(name) {
            let first = self.probe(|this| {
                this.next("next", source, None)
                    .and_then(|first| this.present(&first))
                    .map(|(_, item)| this.type_of(&item))
            })?;
            ty = first.filter(|first| matches!(first, Type::Adt(..))).unwrap_or(ty);
        }
        let kind = match ty {
            Type::Adt(..) => {
                return self.call_associated(&ty, None, name, vec![source.clone()], &[]);
            }
            Type::Single => return self.refuse_single(),
            Type::Number(kind) => kind,
            _ => self.kinds.open(),
        };
        let is_empty = std::cell::Cell::new(true);
        let total = self.fold(source, Value::Scalar(neutral, kind), &|this, total, item| {
            is_empty.set(false);
            let item = Value::Scalar(this.typed(&item, kind)?, kind);
            if total.is(&Value::Scalar(neutral, kind)) {
                Ok(item)
            } else {
                this.operate(operator, total, item)
            }
        })?;
        let is_open = self.kinds.class(kind) == crate::interpret::numbers::Class::Open;
        Ok(if is_empty.get() && is_open && self.catalog.members.contains(name) {
            self.pending(Pending::Empty(name))
        } else {
            total
        })
    }

    pub(super) fn count_or_last(&mut self, name: &str, source: &Value<'a>) -> Outcome<Value<'a>> {
        match (name, self.remaining(source)?) {
            ("count", Some(list)) if self.is_inert(source)? => self.length(&list).map(Value::size),
            (_, Some(_)) if name == "last" && self.is_inert(source)? => {
                self.next("next_back", source, None)
            }
            ("count", _) => self.fold(source, Value::size(ZERO), &|this, count, _| {
                this.node(&count).map(|count| Value::size(this.graph.binary(Op::Add, count, ONE)))
            }),
            _ => self.fold(source, Value::none(), &|_, _, item| Ok(item.some())),
        }
    }

    /// The lesser of two values in `order`, or else the greater. Of equal ones `a` is the lesser.
    pub(super) fn lesser(
        &mut self,
        is_least: bool,
        order: &Value<'a>,
        a: &Value<'a>,
        b: &Value<'a>,
    ) -> Outcome<Value<'a>> {
        let is_greater = self.as_enum(order, Family::Ordering)?.holds(GREATER);
        if self.is_number(a) || self.is_number(b) {
            // Such a choice is a minimum or maximum, which has no jump.
            let ((a, kind), b) = (self.scalar(a)?, self.node(b)?);
            for (is_minimum, (low, high)) in [(is_least, (b, a)), (!is_least, (a, b))] {
                if is_greater > ONE && is_greater == self.less(low, high) {
                    return self
                        .extreme(if is_minimum { Op::Min } else { Op::Max }, a, b, kind)
                        .map(|id| Value::Scalar(id, kind));
                }
            }
        }
        if is_least { self.merge(is_greater, b, a) } else { self.merge(is_greater, a, b) }
    }

    pub(super) fn best(
        &mut self,
        name: &str,
        source: &Value<'a>,
        function: Option<&Value<'a>>,
    ) -> Outcome<Value<'a>> {
        let is_least = name.starts_with("min");
        let Some(key) = function.filter(|_| name.ends_with("key")) else {
            return self.reduce(source, &|this, best, item| {
                let order = match function {
                    Some(function) => this.call(function, vec![best.clone(), item.clone()])?,
                    None => this.order("cmp", &best, &item)?,
                };
                this.lesser(is_least, &order, &best, &item)
            });
        };
        let keyed = self.fold(source, Value::none(), &|this, best, item| {
            let (own, (holds, best)) = (this.call(key, vec![item.clone()])?, this.present(&best)?);
            let pair = Value::tuple(vec![own.clone(), item]);
            let better = |this: &mut Self| {
                let order = this
                    .member(&best, &0.into())
                    .and_then(|other| this.order("cmp", &other, &own))?;
                this.lesser(is_least, &order, &best, &pair)
            };
            this.branch(holds, better, |_| Ok(pair.clone())).map(Value::some)
        })?;
        let (holds, pair) = self.present(&keyed)?;
        self.optional(holds, |this| this.member(&pair, &1.into()))
    }

    /// The methods that stop at the first element that passes a test.
    pub(super) fn search(
        &mut self,
        name: &str,
        source: &Value<'a>,
        function: &Value<'a>,
    ) -> Outcome<Value<'a>> {
        let source = match name {
            "position" => self.adapter("enumerate", source.clone(), &[])?.unwrap_or(Value::Nothing),
            "find_map" => {
                let found = self
                    .iterator(Iter::Adapted(source.clone(), Adapter::FilterMap(function.clone())));
                return self.next("next", &found, None);
            }
            _ => source.clone(),
        };
        self.finishing(|this, end| {
            this.drive(&source, &|this, item| {
                let (found, item) = match name {
                    "position" => {
                        (this.member(&item, &0.into())?.some(), this.member(&item, &1.into())?)
                    }
                    "find" => (item.clone().some(), item),
                    _ => (Value::truth(if name == "any" { ONE } else { ZERO }), item),
                };
                let holds = this.holds_for(function, item)?;
                let stops = if name == "all" { this.graph.not(holds) } else { holds };
                this.only_if(stops, |this| this.leave_for(end, found))
            })?;
            Ok(match name {
                "all" | "any" => Value::truth(if name == "all" { ONE } else { ZERO }),
                _ => Value::none(),
            })
        })
    }
}
