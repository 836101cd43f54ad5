//! Comparisons.

use sbb_graph::{Id, ONE, Op, ZERO};

use super::Kind;
use crate::interpret::values::{EQUAL, Enum, Family, GREATER, LESS, Range, Type, Value};
use crate::interpret::{Interpreter, Outcome};

impl<'a> Interpreter<'a> {
    /// The truth of `a < b`.
    pub(in crate::interpret) fn less(&mut self, a: Id, b: Id) -> Id {
        let difference = self.graph.binary(Op::Sub, b, a);
        self.graph.unary(Op::Positive, difference)
    }

    /// The truth of `a <= b`.
    pub(in crate::interpret) fn at_most(&mut self, a: Id, b: Id) -> Id {
        let difference = self.graph.binary(Op::Sub, b, a);
        self.graph.unary(Op::NonNegative, difference)
    }

    pub(in crate::interpret) fn equal(&mut self, a: Id, b: Id) -> Id {
        let difference = self.graph.binary(Op::Sub, a, b);
        let differs = self.graph.unary(Op::NonZero, difference);
        self.graph.not(differs)
    }

    /// `a < b` for whole numbers. Its jump lies between two of them, so it is smooth at each.
    pub(in crate::interpret) fn whole_less(&mut self, a: Id, b: Id) -> Id {
        if !self.graph.varies(a) && !self.graph.varies(b) {
            return if a == b { ZERO } else { self.less(a, b) };
        }
        let (half, difference) = (self.graph.number(0.5), self.graph.binary(Op::Sub, b, a));
        self.less(half, difference)
    }

    /// `a == b`, likewise.
    pub(in crate::interpret) fn same_whole(&mut self, a: Id, b: Id) -> Id {
        if !self.graph.varies(a) && !self.graph.varies(b) {
            return if a == b { ONE } else { self.equal(a, b) };
        }
        let (below, above) = (self.whole_less(a, b), self.whole_less(b, a));
        let differs = self.one_of(below, above);
        self.graph.not(differs)
    }

    /// The truth of `0 <= index < length`.
    pub(in crate::interpret) fn is_index(&mut self, index: Id, length: Id) -> Id {
        let is_negative =
            if self.graph.signs(index).negative { self.whole_less(index, ZERO) } else { ZERO };
        let is_below = self.whole_less(index, length);
        self.choose_truth(is_negative, ZERO, is_below)
    }

    /// The sign of an infinity.
    pub(in crate::interpret) fn infinite(&self, id: Id) -> Option<i64> {
        let node = self.graph.node(id);
        match node.op {
            Op::Infinity => Some(1),
            Op::Neg if self.graph.node(node.a).op == Op::Infinity => Some(-1),
            Op::Provided => self.infinite(node.a),
            _ => None,
        }
    }

    /// The comparison whose method is called `name`, of two numbers of the type `kind`.
    pub(in crate::interpret) fn compare(&mut self, name: &str, a: Id, b: Id, kind: Kind) -> Id {
        if let signs @ ((Some(_), _) | (_, Some(_))) = (self.infinite(a), self.infinite(b)) {
            // Against an infinity, a number compares as 0 does against ±1, if it is defined.
            let (first, second) =
                (self.integer(signs.0.unwrap_or(0)), self.integer(signs.1.unwrap_or(0)));
            let truth = self.compare(name, first, second, kind);
            return [a, b]
                .into_iter()
                .fold(truth, |truth, operand| self.graph.provided(truth, operand));
        }
        match name {
            "lt" => self.less(a, b),
            "le" => self.at_most(a, b),
            "gt" => self.less(b, a),
            "ge" => self.at_most(b, a),
            _ => {
                let equal = if self.kinds.root(kind) == Kind::TRUTH {
                    let (a, b) = if b <= ONE { (b, a) } else { (a, b) };
                    let opposite = self.graph.not(b);
                    self.graph.select(a, b, opposite)
                } else {
                    self.equal(a, b)
                };
                if name == "eq" { equal } else { self.graph.not(equal) }
            }
        }
    }

    fn both_scalars(&mut self, a: &Value<'a>, b: &Value<'a>) -> Outcome<(Id, Id, Kind)> {
        let ((a, kind), (b, other)) = (self.scalar(a)?, self.scalar(b)?);
        Ok((a, b, self.kinds.unify(kind, other)))
    }

    /// Whether two values that are compared can only be taken for numbers.
    fn are_numbers(&mut self, a: &Value<'a>, b: &Value<'a>) -> bool {
        let mut is_opaque = |value: &Value<'a>| {
            matches!(value, Value::Data(_) | Value::Choice(_))
                && matches!(
                    self.type_of(value),
                    Type::Unknown | Type::Foreign(..) | Type::Number(_)
                )
        };
        is_opaque(a) && is_opaque(b) || self.is_number(a) || self.is_number(b)
    }

    pub(in crate::interpret) fn comparison(
        &mut self,
        name: &str,
        a: &Value<'a>,
        b: &Value<'a>,
    ) -> Outcome<Id> {
        if let (Value::Scalar(..), Value::Scalar(..)) = (a, b) {
            return self.both_scalars(a, b).map(|(a, b, kind)| self.compare(name, a, b, kind));
        }
        let (a, b) = (&self.followed(a.clone())?, &self.followed(b.clone())?);
        if name != "eq" && self.implements(a, name) {
            return self
                .operator_method(name, vec![a.clone(), b.clone()])
                .and_then(|truth| self.node(&truth));
        }
        if matches!(name, "eq" | "ne") {
            let equal = self.are_equal(a, b)?;
            return Ok(if name == "eq" { equal } else { self.graph.not(equal) });
        }
        if self.are_numbers(a, b) && !self.is_of_model(a) && !self.is_of_model(b) {
            return self.both_scalars(a, b).map(|(a, b, kind)| self.compare(name, a, b, kind));
        }
        let order = self.order("partial_cmp", a, b)?;
        let (is_ordered, order) = self.present(&order)?;
        let order = self.as_enum(&order, Family::Ordering)?;
        let strict = order.holds(if name.starts_with('l') { LESS } else { GREATER });
        let truth =
            if name.ends_with('t') { strict } else { self.one_of(strict, order.holds(EQUAL)) };
        Ok(self.both(is_ordered, truth))
    }

    /// `a == b`.
    pub(in crate::interpret) fn are_equal(&mut self, a: &Value<'a>, b: &Value<'a>) -> Outcome<Id> {
        self.deeper(|this| this.equality(a, b, true))
    }

    /// Whether `a` matches the constant `b`, which calls no `PartialEq`.
    pub(in crate::interpret) fn are_alike(&mut self, a: &Value<'a>, b: &Value<'a>) -> Outcome<Id> {
        self.deeper(|this| this.equality(a, b, false))
    }

    fn equality(&mut self, a: &Value<'a>, b: &Value<'a>, is_operator: bool) -> Outcome<Id> {
        let (a, b) = (self.followed(a.clone())?, self.followed(b.clone())?);
        if is_operator
            && (self.is_of_model(&a) || self.is_of_model(&b))
            && !self.derives(&a, "PartialEq")
            && !self.derives(&b, "PartialEq")
        {
            return self.operator_method("eq", vec![a, b]).and_then(|truth| self.node(&truth));
        }
        if let Some(truth) = self.data_equals(&a, &b)? {
            return Ok(truth);
        }
        if self.are_numbers(&a, &b)
            && !matches!((&a, &b), (Value::Pending(_), _) | (_, Value::Pending(_)))
        {
            return self.both_scalars(&a, &b).map(|(a, b, kind)| self.compare("eq", a, b, kind));
        }
        let (a, b) = (self.unfolded(&a)?, self.unfolded(&b)?);
        let (a, b) = (self.shaped_like(&a, &b)?, self.shaped_like(&b, &a)?);
        let all = |this: &mut Self, a: &[Value<'a>], b: &[Value<'a>]| {
            this.spend(a.len())?;
            a.iter().zip(b).try_fold(ONE, |all, (a, b)| {
                this.provided_that(all, |this| this.deeper(|this| this.equality(a, b, is_operator)))
            })
        };
        match (&a, &b) {
            (Value::Nothing, _) | (_, Value::Nothing) => Ok(ONE),
            (Value::Scalar(..), Value::Scalar(..)) => self.equality(&a, &b, is_operator),
            (Value::Text(a), Value::Text(b)) => Ok(if a.value() == b.value() { ONE } else { ZERO }),
            (Value::List(a), Value::List(b)) => {
                if a.len() == b.len() {
                    all(self, a, b)
                } else {
                    Ok(ZERO)
                }
            }
            (Value::Record(first), Value::Record(second))
                if first.shape.is(&second.shape) && !matches!(self.type_of(&a), Type::Unknown) =>
            {
                all(self, &first.fields, &second.fields)
            }
            (Value::Enum(a), Value::Enum(b)) => {
                Enum::aligned(a, b).into_iter().try_fold(ZERO, |any, [a, b]| {
                    let both = self.both(a.holds, b.holds);
                    let same = self.provided_that(both, |this| all(this, &a.fields, &b.fields))?;
                    Ok(self.one_of(any, same))
                })
            }
            _ => self.refuse(
                "sbb cannot compare these as a whole: compare their elements, or use `matches!`",
            ),
        }
    }

    /// Data of a known type, as a list, a record or an enum.
    pub(in crate::interpret) fn unfolded(&mut self, value: &Value<'a>) -> Outcome<Value<'a>> {
        if !matches!(value, Value::Data(_) | Value::Choice(_) | Value::Sequence(_)) {
            return Ok(value.clone());
        }
        Ok(match self.type_of(value) {
            Type::Adt(adt, _) if self.catalog.adts[adt].is_enum() => {
                Value::Enum(self.as_enum(value, Family::Adt(adt))?)
            }
            Type::Option(_) => Value::Enum(self.as_enum(value, Family::Option)?),
            Type::List(_) => self.elements(value)?.map_or_else(|| value.clone(), Value::List),
            _ => self
                .spread(value)?
                .map_or_else(|| value.clone(), |record| Value::Record(record.into())),
        })
    }

    /// The result of `partial_cmp`, `cmp` or `total_cmp`.
    pub(in crate::interpret) fn order(
        &mut self,
        name: &str,
        a: &Value<'a>,
        b: &Value<'a>,
    ) -> Outcome<Value<'a>> {
        let (a, b) = (self.followed(a.clone())?, self.followed(b.clone())?);
        if self.is_of_model(&a)
            && !self.derives(&a, if name == "cmp" { "Ord" } else { "PartialOrd" })
        {
            return self.operator_method(name, vec![a, b]);
        }
        let order = match (self.unfolded(&a)?, self.unfolded(&b)?) {
            (Value::Record(first), Value::Record(second)) if !self.type_of(&a).is_unknown() => {
                let mut order = self.ordering(ZERO, ZERO);
                for (a, b) in first.fields.iter().zip(&second.fields).rev() {
                    let mut own = self.deeper(|this| this.order(name, a, b))?;
                    if name == "partial_cmp" {
                        let (is_ordered, inner) = self.present(&own)?;
                        self.assert(is_ordered, "two fields have no order")?;
                        own = inner;
                    }
                    let is_equal = self.as_enum(&own, Family::Ordering)?.holds(EQUAL);
                    order = self.merge(is_equal, &order, &own)?;
                }
                order
            }
            (a, b) => {
                let [a, b] = [a, b].map(|value| match &value {
                    Value::Enum(known)
                        if known.cases.iter().all(|case| case.fields.is_empty())
                            && known.family != Family::Option =>
                    {
                        self.discriminant(&value, known.family)
                    }
                    _ => Ok(value),
                });
                let (a, b, kind) = self.both_scalars(&a?, &b?)?;
                let (less, greater) =
                    (self.compare("lt", a, b, kind), self.compare("gt", a, b, kind));
                self.ordering(less, greater)
            }
        };
        Ok(if name == "partial_cmp" { order.some() } else { order })
    }

    pub(in crate::interpret) fn is_in_range(
        &mut self,
        range: Range,
        value: &Value<'a>,
    ) -> Outcome<Id> {
        let (id, kind) = (self.typed(value, range.kind)?, range.kind);
        let above = range.start.map_or(ONE, |start| self.compare("le", start, id, kind));
        let below = range.end.map_or(ONE, |end| {
            self.compare(if range.is_closed { "le" } else { "lt" }, id, end, kind)
        });
        Ok(self.both(above, below))
    }
}
