//! What an expression evaluates to at compile time.
//!
//! A shared reference is the value that it refers to, which cannot change while it lives. A box is
//! its content. A mutable reference is a [`Place`].

mod ascribe;
mod assign;
mod construct;
mod destructure;
mod merge;
mod option;
mod pattern;
mod place;
mod record;
mod scalar;
mod ty;
mod variant;

use std::rc::Rc;

use sbb_graph::Id;
use syn::{ExprPath, Ident, LitStr, Member};

use super::Interpreter;
use super::calls::{Body, Closure};
use super::data::TableId;
use super::lists::{Iter, Sequence};
use super::names::{AdtId, Scope};
use super::numbers::Kind;
pub(super) use ascribe::{Pending, UNTYPED};
pub(super) use place::{Operand, Place, Step};
pub(super) use ty::Type;
pub(super) use variant::{EQUAL, GREATER, LESS, NONE, SOME};

/// A part of a data parameter or of an outside constant. Its use shows what it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Data {
    pub(super) table: TableId,
    pub(super) position: Id,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Range {
    pub(super) start: Option<Id>,
    pub(super) end: Option<Id>,
    pub(super) is_closed: bool,
    pub(super) kind: Kind,
}

#[derive(Clone)]
pub(super) enum Shape<'a> {
    Tuple,
    /// A struct of a model, with its generic arguments.
    Known(AdtId, Rc<[Type<'a>]>),
    /// A struct whose declaration sbb has not seen: the name in its literal, the fields that it was
    /// given, and the data that has the others.
    Foreign(Option<&'a Ident>, Vec<Member>, Option<Data>),
}

#[derive(Clone)]
pub(super) struct Record<'a> {
    pub(super) shape: Shape<'a>,
    pub(super) fields: Vec<Value<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    Option,
    Result,
    Ordering,
    Adt(AdtId),
    /// Where a run-time loop was left for, by the place of the target.
    Exit,
}

#[derive(Clone)]
pub(super) struct Case<'a> {
    pub(super) number: usize,
    pub(super) holds: Id,
    /// They mean nothing where it does not hold.
    pub(super) fields: Vec<Value<'a>>,
}

/// The variants that a value may have. Exactly one holds.
#[derive(Clone)]
pub(super) struct Enum<'a> {
    pub(super) family: Family,
    pub(super) cases: Vec<Case<'a>>,
}

pub(super) enum Function<'a> {
    Closure(Closure<'a>),
    /// With the generic arguments that are written.
    Body(Body<'a>, Vec<Type<'a>>),
    /// A function of a type or of a trait, which the arguments of the call select.
    Associated {
        owner: Type<'a>,
        bound: Option<&'a Ident>,
        name: &'a Ident,
        generics: Vec<Type<'a>>,
    },
    Constructor(Family, usize, Vec<Type<'a>>),
    /// A function of `std` by its name, such as `mem::swap`.
    Standard(Rc<str>, Vec<Type<'a>>),
    /// It takes a tuple, and gives this field.
    Field(usize),
    /// A path whose source is fetched if it is called.
    Unresolved(&'a ExprPath, Scope<'a>),
}

#[derive(Clone)]
pub(super) enum Value<'a> {
    /// `()`, or what is not assigned yet.
    Nothing,
    Scalar(Id, Kind),
    /// An array, vector or slice of known length.
    List(Rc<Vec<Value<'a>>>),
    /// Any other.
    Sequence(Rc<Sequence<'a>>),
    Record(Rc<Record<'a>>),
    Enum(Rc<Enum<'a>>),
    Data(Data),
    Range(Range),
    Iterator(Rc<Iter<'a>>),
    Function(Rc<Function<'a>>),
    Reference(Rc<Place>),
    /// The first where the condition holds, else the second. They are too unlike to be merged.
    Choice(Rc<(Id, Value<'a>, Value<'a>)>),
    /// A value that waits to be told its type.
    Pending(Rc<Pending<'a>>),
    Text(&'a LitStr),
}

fn all_same<'a>(a: &[Value<'a>], b: &[Value<'a>]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.is(b))
}

impl<'a> Value<'a> {
    pub(super) fn list(items: Vec<Self>) -> Self {
        Self::List(Rc::new(items))
    }

    pub(super) fn tuple(fields: Vec<Self>) -> Self {
        if fields.is_empty() {
            return Self::Nothing;
        }
        Self::Record(Rc::new(Record { shape: Shape::Tuple, fields }))
    }

    pub(super) fn truth(id: Id) -> Self {
        Self::Scalar(id, Kind::TRUTH)
    }

    pub(super) fn real(id: Id) -> Self {
        Self::Scalar(id, Kind::REAL)
    }

    pub(super) fn size(id: Id) -> Self {
        Self::Scalar(id, Kind::USIZE)
    }

    pub(super) fn reference(place: Place) -> Self {
        Self::Reference(Rc::new(place))
    }

    /// Whether two values are known to be equal, without a look inside.
    pub(super) fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Nothing, Self::Nothing) => true,
            (Self::Scalar(a, _), Self::Scalar(b, _)) => a == b,
            (Self::List(a), Self::List(b)) => Rc::ptr_eq(a, b),
            (Self::Sequence(a), Self::Sequence(b)) => Rc::ptr_eq(a, b),
            (Self::Record(a), Self::Record(b)) => Rc::ptr_eq(a, b),
            (Self::Enum(a), Self::Enum(b)) => Rc::ptr_eq(a, b),
            (Self::Data(a), Self::Data(b)) => a == b,
            (Self::Range(a), Self::Range(b)) => a == b,
            (Self::Iterator(a), Self::Iterator(b)) => Rc::ptr_eq(a, b),
            (Self::Function(a), Self::Function(b)) => Rc::ptr_eq(a, b),
            (Self::Reference(a), Self::Reference(b)) => a == b,
            (Self::Choice(a), Self::Choice(b)) => Rc::ptr_eq(a, b),
            (Self::Pending(a), Self::Pending(b)) => Rc::ptr_eq(a, b),
            (Self::Text(a), Self::Text(b)) => std::ptr::eq(*a, *b),
            _ => false,
        }
    }

    /// The same with a look inside lists, structs and enums.
    pub(super) fn equals(&self, other: &Self) -> bool {
        let all = |a: &[Self], b: &[Self]| {
            all_same(a, b) || a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.equals(b))
        };
        match (self, other) {
            _ if self.is(other) => true,
            (Self::List(a), Self::List(b)) => all(a, b),
            (Self::Record(a), Self::Record(b)) => a.shape.is(&b.shape) && all(&a.fields, &b.fields),
            (Self::Enum(a), Self::Enum(b)) => {
                let same = |(a, b): (&Case<'a>, &Case<'a>)| {
                    (a.number, a.holds) == (b.number, b.holds) && all(&a.fields, &b.fields)
                };
                a.family == b.family
                    && a.cases.len() == b.cases.len()
                    && a.cases.iter().zip(&b.cases).all(same)
            }
            _ => false,
        }
    }

    /// Whether it surely refers to no mutable variable.
    pub(super) fn stands_alone(&self) -> bool {
        self.is_plain(6)
    }

    fn is_plain(&self, depth: usize) -> bool {
        let all =
            |values: &[Self]| depth > 0 && values.iter().all(|value| value.is_plain(depth - 1));
        match self {
            Self::Nothing | Self::Scalar(..) | Self::Data(_) | Self::Range(_) | Self::Text(_) => {
                true
            }
            // The elements have one type, and a reference stays a reference.
            Self::List(items) => all(&items[..items.len().min(4)]),
            Self::Record(record) => all(&record.fields),
            Self::Enum(value) => value.cases.iter().all(|case| all(&case.fields)),
            _ => false,
        }
    }
}

impl Shape<'_> {
    pub(super) fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Tuple, Self::Tuple) => true,
            (Self::Known(a, _), Self::Known(b, _)) => a == b,
            (Self::Foreign(a, b, c), Self::Foreign(d, e, f)) => (a, b, c) == (d, e, f),
            _ => false,
        }
    }
}

impl<'a> Interpreter<'a> {
    pub(super) fn function(&mut self, function: Function<'a>) -> Value<'a> {
        self.keep(Value::Function(Rc::new(function)))
    }
}
