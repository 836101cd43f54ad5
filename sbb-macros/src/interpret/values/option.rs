//! The methods of `Option`, `Result` and `Ordering`.

use sbb_graph::{ONE, ZERO};

use super::{EQUAL, Family, GREATER, LESS, NONE, Operand, Pending, SOME, Step, Value};
use crate::interpret::{Interpreter, Outcome};

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn option_method(
        &mut self,
        name: &str,
        receiver: Operand<'a>,
        arguments: &[Value<'a>],
    ) -> Outcome<Option<Value<'a>>> {
        let value = self.value_of(&receiver)?;
        let (holds, payload) = self.present(&value)?;
        let error = match &value {
            Value::Enum(result) if result.family == Family::Result => Some(result.payload(NONE)),
            _ => None,
        };
        let same = |_: &mut Self| Ok(value.clone());
        let inner = |_: &mut Self| Ok(payload.clone());
        let fixed = |value: Value<'a>| move |_: &mut Self| Ok(value);
        let applied =
            |this: &mut Self, function: &Value<'a>| this.call(function, vec![payload.clone()]);
        let fallback = |this: &mut Self, function: &Value<'a>| {
            this.call(function, error.iter().cloned().collect())
        };
        let family = if error.is_some() { Family::Result } else { Family::Option };
        let failure = Value::variant(family, NONE, error.iter().cloned().collect());
        let success = |value: Value<'a>| Value::variant(family, SOME, vec![value]);
        Ok(Some(match (name, arguments) {
            ("is_some" | "is_ok", []) => Value::truth(holds),
            ("is_none" | "is_err", []) => Value::truth(self.graph.not(holds)),
            ("unwrap", []) | ("expect", [_]) => {
                self.assert(holds, "`unwrap` or `expect` is called on `None`")?;
                payload
            }
            ("unwrap_or", [other]) => self.merge(holds, &payload, other)?,
            ("unwrap_or_else", [function]) => {
                self.branch(holds, inner, |this| fallback(this, function))?
            }
            ("unwrap_or_default", []) => {
                let default = match self.type_of(&payload) {
                    // Only a number can be read from data of an unseen type.
                    ty if ty.is_unknown() && matches!(payload, Value::Data(_)) => {
                        Value::Scalar(ZERO, self.scalar(&payload)?.1)
                    }
                    _ => self.pending(Pending::Default),
                };
                self.merge(holds, &payload, &default)?
            }
            ("map", [function]) => {
                self.branch(holds, |this| applied(this, function).map(success), fixed(failure))?
            }
            ("map_or", [other, function]) => {
                self.branch(holds, |this| applied(this, function), fixed(other.clone()))?
            }
            ("map_or_else", [other, function]) => {
                self.branch(holds, |this| applied(this, function), |this| fallback(this, other))?
            }
            ("and_then", [function]) => {
                self.branch(holds, |this| applied(this, function), fixed(failure))?
            }
            ("and", [other]) => self.merge(holds, other, &failure)?,
            ("or", [other]) => self.merge(holds, &success(payload), other)?,
            ("or_else", [function]) => self.branch(holds, same, |this| fallback(this, function))?,
            ("is_some_and" | "is_ok_and" | "is_none_or", [function]) => {
                let otherwise = Value::truth(if name == "is_none_or" { ONE } else { ZERO });
                self.branch(holds, |this| applied(this, function), fixed(otherwise))?
            }
            ("filter", [function]) => {
                let kept =
                    self.branch(holds, |this| applied(this, function), fixed(Value::truth(ZERO)))?;
                self.node(&kept).and_then(|kept| self.optional(kept, inner))?
            }
            ("zip", [other]) => {
                let (other_holds, other) = self.present(other)?;
                let holds = self.both(holds, other_holds);
                self.optional(holds, fixed(Value::tuple(vec![payload, other])))?
            }
            ("flatten", []) => self.merge(holds, &payload, &failure)?,
            ("ok", []) => self.optional(holds, inner)?,
            ("ok_or", [error]) => {
                let error = Value::variant(Family::Result, NONE, vec![error.clone()]);
                self.merge(holds, &Value::variant(Family::Result, SOME, vec![payload]), &error)?
            }
            ("as_ref" | "as_deref", []) => value,
            ("copied" | "cloned", []) => self.branch(
                holds,
                |this| this.copy(name, payload.clone()).map(success),
                fixed(failure),
            )?,
            ("iter" | "into_iter", []) => self.iterate(value)?,
            ("take", []) | ("replace", [_]) => {
                let place = self.place_of(receiver);
                self.write(&place, arguments.first().cloned().map_or(Value::none(), Value::some))?;
                value
            }
            ("as_mut", []) => {
                let place = self.place_of(receiver);
                let inside = Value::reference(self.step(&place, Step::Case(family, SOME, 0)));
                self.merge(holds, &success(inside), &failure)?
            }
            _ => return Ok(None),
        }))
    }

    pub(in crate::interpret) fn ordering_method(
        &mut self,
        name: &str,
        receiver: &Value<'a>,
        arguments: &[Value<'a>],
    ) -> Outcome<Option<Value<'a>>> {
        let order = self.as_enum(receiver, Family::Ordering)?;
        let [less, equal, greater] = [LESS, EQUAL, GREATER].map(|number| order.holds(number));
        Ok(Some(match (name, arguments) {
            ("reverse", []) => self.ordering(greater, less),
            ("then", [other]) => self.merge(equal, other, receiver)?,
            ("then_with", [other]) => {
                self.branch(equal, |this| this.call(other, Vec::new()), |_| Ok(receiver.clone()))?
            }
            ("is_lt", []) => Value::truth(less),
            ("is_eq", []) => Value::truth(equal),
            ("is_gt", []) => Value::truth(greater),
            ("is_ge", []) => Value::truth(self.graph.not(less)),
            ("is_ne", []) => Value::truth(self.graph.not(equal)),
            ("is_le", []) => Value::truth(self.graph.not(greater)),
            _ => return Ok(None),
        }))
    }
}
