//! The functions and constants of `std`.

use sbb_graph::{ONE, Op};

use super::Call;
use crate::interpret::lists::{ENDLESS, Elements, Iter};
use crate::interpret::numbers::{Class, Kind};
use crate::interpret::values::{Function, Operand, Pending, Type, Value};
use crate::interpret::{Interpreter, Outcome};
use crate::standard;

impl<'a> Interpreter<'a> {
    /// The item of `std` with this name, unless it is a constant that is read like data.
    pub(in crate::interpret) fn standard_path(
        &mut self,
        name: &str,
        path: &'a syn::Path,
        generics: &[Type<'a>],
    ) -> Outcome<Option<Value<'a>>> {
        if let Some(variant) = self.standard_variant(name)? {
            return Ok(Some(variant));
        }
        let last = &path.segments[path.segments.len() - 1].ident;
        let (owner, member) = name.rsplit_once("::").unwrap_or(("", name));
        let id = match (owner, member) {
            ("f32" | "f32::consts", _) => return self.refuse_single(),
            ("f64::consts", _) => match standard::constant(member) {
                Some(value) => self.graph.irrational(member, value),
                None => return Ok(None),
            },
            ("f64", "NAN") => self.graph.leaf(Op::Undefined, 0),
            ("f64", "INFINITY" | "NEG_INFINITY") => {
                self.infinity.get_or_insert(self.span);
                let infinity = self.graph.leaf(Op::Infinity, 0);
                if member == "INFINITY" { infinity } else { self.graph.unary(Op::Neg, infinity) }
            }
            _ if crate::syntax::is_capitalized(last) => {
                return Ok(self.limit(owner, member).filter(|_| !self.is_annotated()));
            }
            _ => {
                let function = match Kind::named(owner) {
                    Some(kind) => Function::Associated {
                        owner: Type::Number(kind),
                        bound: None,
                        name: last,
                        generics: generics.to_vec(),
                    },
                    None if standard::FUNCTIONS.contains(&name) => {
                        Function::Standard(name.into(), generics.to_vec())
                    }
                    None => return Ok(None),
                };
                return Ok(Some(self.function(function)));
            }
        };
        Ok(Some(Value::real(id)))
    }

    /// A constant such as `f64::EPSILON` or `u8::MAX`.
    fn limit(&mut self, owner: &str, name: &str) -> Option<Value<'a>> {
        let kind = Kind::named(owner)?;
        let value = match (self.kinds.class(kind), name) {
            (Class::Real, "EPSILON") => f64::EPSILON,
            (Class::Real, "MAX") => f64::MAX,
            (Class::Real, "MIN") => f64::MIN,
            (Class::Real, "MIN_POSITIVE") => f64::MIN_POSITIVE,
            (Class::Integer(width), "MIN") => width.range()[0],
            (Class::Integer(width), "MAX") => {
                let beyond = self.graph.number(width.range()[1]);
                return Some(Value::Scalar(self.minus(beyond, ONE), kind));
            }
            _ => return None,
        };
        Some(Value::Scalar(self.graph.number(value), kind))
    }

    pub(super) fn call_standard(
        &mut self,
        name: &str,
        generics: &[Type<'a>],
        arguments: Vec<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        let endless = self.integer(ENDLESS);
        Ok(match (name, &arguments[..]) {
            ("erf", [x]) => {
                let x = self.typed(x, Kind::REAL)?;
                Value::real(self.graph.unary(Op::Erf, x))
            }
            ("Vec::new" | "Vec::with_capacity", _) => Value::list(Vec::new()),
            ("Vec::from", [list]) => {
                self.take_as_slice(list);
                self.copy("to_vec", list.clone())?
            }
            ("Box::new" | "String::from" | "convert::identity" | "hint::black_box", [value]) => {
                value.clone()
            }
            ("drop" | "mem::drop", [_]) => Value::Nothing,
            ("String::new", []) => self.pending(Pending::Unread),
            ("Default::default", []) => self.pending(Pending::Default),
            ("From::from" | "Into::into", [value]) => self.pending(Pending::Into(value.clone())),
            ("cmp::min" | "cmp::max", [a, b]) => {
                let call = Call::by_path(&name[5..], std::slice::from_ref(b), &[]);
                self.method(Operand::Value(a.clone()), call)?
            }
            ("array::from_fn", [function]) => {
                let array = self.pending(Pending::Array(function.clone(), self.cells.clone()));
                match generics {
                    [element, length, ..] if !matches!(length, Type::Unknown) => {
                        self.ascribe(array, &Type::List([element.clone(), length.clone()].into()))?
                    }
                    _ => array,
                }
            }
            ("iter::empty", []) => self.over(Value::list(Vec::new()))?,
            ("iter::once", [item]) => self.over(Value::list(vec![item.clone()]))?,
            ("iter::repeat", [item]) => self.counted(endless, Elements::Repeat(item.clone())),
            ("iter::repeat_n", [item, count]) => self
                .count(count, "a length")
                .map(|count| self.counted(count, Elements::Repeat(item.clone())))?,
            ("iter::zip", [a, b]) => {
                let (a, b) = (self.iterate(a.clone())?, self.iterate(b.clone())?);
                self.zipped(a, b)?
            }
            ("iter::successors", [first, next]) => {
                let next = self.held(next);
                self.iterator(Iter::Successors(first.clone(), next))
            }
            ("mem::swap", [Value::Reference(a), Value::Reference(b)]) => {
                let (first, second) = (self.read(a)?, self.read(b)?);
                self.store(a, second).and_then(|_| self.store(b, first))?
            }
            ("mem::replace" | "mem::take", [Value::Reference(place), rest @ ..]) => {
                let old = self.read(place)?;
                let new = match (rest, &old) {
                    ([new], _) => new.clone(),
                    // An array would keep its length, and a vector would not.
                    (_, Value::List(_) | Value::Sequence(_) | Value::Data(_))
                        if !self.is_number(&old) =>
                    {
                        return self
                            .refuse("sbb cannot see which default this takes: use `mem::replace`");
                    }
                    _ => self.pending(Pending::Default),
                };
                self.store(place, new)?;
                old
            }
            _ => {
                return self.refuse(format!(
                    "sbb knows `{name}` only with the arguments that it has in `std`"
                ));
            }
        })
    }

    /// `Type::name(..)` for a function that no model has.
    pub(super) fn standard_associated(
        &mut self,
        owner: &Type<'a>,
        name: &str,
        generics: &[Type<'a>],
        mut arguments: Vec<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        match (name, &arguments[..], owner) {
            ("default", [], _) => self.derived_default(owner),
            _ if self.scope.home.has_unseen_bound => self.refuse(format!("`{name}` may come from a bound of this function whose trait sbb cannot see: put that trait in a module with `#[sbb::model]`")),
            ("from", [value], Type::Number(_) | Type::List(_)) if !self.is_of_model(value) => self.converted(value.clone(), owner),
            (_, [_, ..], _) if standard::is_method(name) && !matches!(owner, Type::Foreign(..)) => {
                let receiver = self.ascribe(arguments.remove(0), &Type::Reference(false, owner.clone().into()))?;
                self.builtin_method(receiver, Call::by_path(name, &arguments, generics))
            }
            _ => self.refuse(format!("sbb cannot see the body of `{name}`: put its `impl` in a module with `#[sbb::model]`")),
        }
    }
}
