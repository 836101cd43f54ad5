//! The methods of `std`, by what they are called on.

use syn::Ident;

use super::Call;
use crate::confirm::{self, Receiver};
use crate::interpret::values::{Family, Operand, Pending, Type, Value};
use crate::interpret::{Interpreter, Outcome};
use crate::standard::{self, CHANGING_METHODS, LIST_METHODS, OPTION_METHODS};

pub(super) fn is_iterator_choice(mut value: &Value<'_>) -> bool {
    while let Value::Choice(choice) = value {
        value = &choice.1;
    }
    matches!(value, Value::Iterator(_) | Value::Range(_))
}

impl<'a> Interpreter<'a> {
    /// The method of `std`, as in `f64::abs(x)`.
    pub(super) fn builtin_method(
        &mut self,
        receiver: Value<'a>,
        call: Call<'_, 'a>,
    ) -> Outcome<Value<'a>> {
        let receiver = Operand::Value(receiver);
        let result = if CHANGING_METHODS.contains(&call.name) {
            None
        } else {
            self.standard_method(receiver.clone(), call)?
        };
        result.map_or_else(|| self.unknown_method(call.name, &receiver), Ok)
    }

    /// Whether `std` gives this value a method of this name.
    pub(super) fn has_standard(&mut self, name: &str, value: &Value<'a>) -> bool {
        match (value, self.type_of(value)) {
            (_, Type::Adt(..)) => false,
            (_, Type::Number(kind)) if self.kinds.is_whole(kind) => {
                standard::INTEGER_METHODS.contains(&name)
            }
            (_, Type::Number(_)) => standard::REAL_METHODS.contains(&name),
            (_, Type::List(_)) => LIST_METHODS.contains(&name) || CHANGING_METHODS.contains(&name),
            (_, Type::Option(_)) => OPTION_METHODS.contains(&name),
            (Value::Iterator(_) | Value::Range(_), _) => standard::ITERATOR_METHODS.contains(&name),
            (Value::Data(_), _) => {
                standard::is_method(name) && !standard::ITERATOR_METHODS.contains(&name)
                    || LIST_METHODS.contains(&name)
                    || standard::REAL_METHODS.contains(&name)
            }
            _ => false,
        }
    }

    pub(super) fn standard_method(
        &mut self,
        receiver: Operand<'a>,
        call: Call<'_, 'a>,
    ) -> Outcome<Option<Value<'a>>> {
        let Call { name, arguments, is_borrowed, is_value, .. } = call;
        let value = self.value_of(&receiver)?;
        let is_iterator =
            matches!(value, Value::Iterator(_) | Value::Range(_)) || is_iterator_choice(&value);
        match (name, arguments, &value) {
            ("clone" | "to_owned" | "to_string", [], _) => return self.copy(name, value).map(Some),
            ("try_into", [], Value::List(_) | Value::Sequence(_) | Value::Data(_)) => {
                let fitted = self.pending(Pending::Fitted(value));
                return Ok(Some(Value::variant(
                    Family::Result,
                    crate::interpret::values::SOME,
                    vec![fitted],
                )));
            }
            ("into", [], _) => return Ok(Some(self.pending(Pending::Into(value)))),
            ("partial_cmp" | "cmp", [other], _) if !is_iterator => {
                return self.order(name, &value, other).map(Some);
            }
            ("eq" | "ne" | "lt" | "le" | "gt" | "ge", [other], _) if !is_iterator => {
                return self.operate(name, value, other.clone()).map(Some);
            }
            ("contains", [item], &Value::Range(range)) => {
                return self.is_in_range(range, item).map(|truth| Some(Value::truth(truth)));
            }
            ("start" | "end", [], Value::Range(_)) => {
                return self.member(&value, &Ident::new(name, self.span).into()).map(Some);
            }
            ("as_ref" | "as_mut", [], Value::Record(_) | Value::Function(_)) => {
                return Ok(Some(if name == "as_mut" {
                    Value::reference(self.place_of(receiver))
                } else {
                    value
                }));
            }
            _ => {}
        }
        let ty = self.type_of(&value);
        if self.scope.home.has_unseen_bound
            && !is_iterator
            && !matches!(name, "iter" | "into_iter" | "len")
        {
            return self.refuse(format!("`{name}` may come from a bound of this function whose trait sbb cannot see: put that trait in a module with `#[sbb::model]`"));
        }
        let (result, class) = match (&value, ty) {
            (Value::Enum(known), _) if known.family == Family::Ordering => {
                (self.ordering_method(name, &value, arguments)?, None)
            }
            (_, Type::Adt(..) | Type::Tuple(_))
            | (Value::Record(_) | Value::Function(_) | Value::Text(_), _) => (None, None),
            (Value::Pending(_), _) => return self.refuse(crate::interpret::values::UNTYPED),
            _ if is_iterator => {
                drop(value);
                (self.iterator_method(receiver, call)?, Some(Receiver::Iterator))
            }
            (Value::Enum(_), _) | (_, Type::Option(_)) => {
                (self.option_method(name, receiver, arguments)?, Some(Receiver::Option))
            }
            (_, ty)
                if !matches!(ty, Type::Number(_))
                    && (LIST_METHODS.contains(&name) || CHANGING_METHODS.contains(&name)) =>
            {
                drop(value);
                (self.list_method(name, receiver, is_borrowed, arguments)?, Some(Receiver::List))
            }
            (Value::Data(_) | Value::Sequence(_) | Value::Choice(_), ty)
                if !matches!(ty, Type::Number(_)) && OPTION_METHODS.contains(&name) =>
            {
                (self.option_method(name, receiver, arguments)?, Some(Receiver::Option))
            }
            (_, Type::List(_)) => (None, None),
            _ => match self.number_method(name, &value, arguments)? {
                Some(result) => (Some(result), self.number_receiver(&value).filter(|_| !is_value)),
                None => (self.data_method(name, &value, arguments), None),
            },
        };
        if let Some(class) = class.filter(|_| {
            result.is_some() && self.scope.home.is_own() && !self.catalog.members.contains(name)
        }) {
            let span = self.span;
            self.confirmations.add((name, class), || confirm::method(name, class, span));
        }
        Ok(result)
    }

    pub(super) fn number_receiver(&mut self, value: &Value<'a>) -> Option<Receiver> {
        let (_, kind) = self.scalar(value).ok()?;
        match self.kinds.class(kind) {
            crate::interpret::numbers::Class::Integer(width) => Some(Receiver::Number(width.name)),
            _ if self.kinds.is_whole(kind) => None,
            _ => Some(Receiver::Number("f64")),
        }
    }
}
