//! What an expression evaluates to at compile time.

use std::rc::Rc;

use syn::{ExprClosure, ItemFn};

use super::scope::{Cell, Scope};
use super::sequence::Sequence;
use super::tables::TableId;
use super::{Interpreter, Outcome};
use sbb_graph::{Id, ONE, Op, ZERO};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Real,
    Integer,
    Truth,
    /// The type of the numbers in a table, which only the Rust compiler knows.
    Like(TableId),
    /// That of an empty sum or product, which fits any number.
    Open,
}

impl Kind {
    /// The type of two values that have the same type.
    pub(super) fn unify(self, other: Self) -> Self {
        match (self, other) {
            (Self::Like(_), Self::Open) => self,
            (Self::Like(_) | Self::Open, _) => other,
            _ => self,
        }
    }
}

/// A part of a data parameter or of an outside constant. Its use shows what it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Data {
    pub(super) table: TableId,
    pub(super) position: Id,
}

/// A mutable variable, or a part of one.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) cell: Cell,
    pub(super) indexes: Vec<Id>,
}

pub(super) enum Function<'a> {
    Closure(&'a ExprClosure, Scope<'a>),
    Item(&'a ItemFn, Scope<'a>),
    /// A path such as `f64::max` or that of an annotated function, and the callee that has it.
    Named(&'a syn::Path, Option<usize>),
}

/// A shared reference is the value that it refers to.
#[derive(Clone)]
pub(super) enum Value<'a> {
    Scalar(Id, Kind),
    /// An array or a tuple.
    List(Rc<Vec<Value<'a>>>),
    Data(Data),
    /// An iterator or a slice.
    Sequence(Rc<Sequence<'a>>),
    /// From a start up to an excluded end, if there is one.
    Range(Id, Option<Id>),
    Function(Rc<Function<'a>>),
    /// A mutable reference.
    Place(Place),
    /// An `Option` that has to be `Some`.
    Present(Rc<Value<'a>>),
    /// `()`, or a variable that is not assigned yet.
    Nothing,
}

impl<'a> Value<'a> {
    pub(super) fn list(items: Vec<Self>) -> Self {
        Self::List(Rc::new(items))
    }

    /// Whether two values are known to be equal, without a look inside.
    pub(super) fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Scalar(a, _), Self::Scalar(b, _)) => a == b,
            (Self::List(a), Self::List(b)) => Rc::ptr_eq(a, b),
            (Self::Data(a), Self::Data(b)) => a == b,
            (Self::Sequence(a), Self::Sequence(b)) => Rc::ptr_eq(a, b),
            (Self::Range(a, b), Self::Range(c, d)) => (a, b) == (c, d),
            (Self::Function(a), Self::Function(b)) => Rc::ptr_eq(a, b),
            (Self::Place(a), Self::Place(b)) => a == b,
            (Self::Present(a), Self::Present(b)) => a.is(b),
            (Self::Nothing, Self::Nothing) => true,
            _ => false,
        }
    }

    /// Whether it refers to no mutable variable.
    pub(super) fn stands_alone(&self) -> bool {
        match self {
            Self::List(items) => items.iter().all(Self::stands_alone),
            Self::Sequence(_) | Self::Function(_) | Self::Place(_) | Self::Present(_) => false,
            _ => true,
        }
    }
}

impl<'a> Interpreter<'a> {
    pub(super) fn integer(&mut self, value: i64) -> Id {
        self.graph.number(value as f64)
    }

    pub(super) fn scalar(&mut self, value: &Value<'a>) -> Outcome<(Id, Kind)> {
        match value {
            &Value::Scalar(id, kind) => Ok((id, kind)),
            &Value::Data(data) => self.load(data),
            Value::Place(place) => {
                let value = self.read(place)?;
                self.scalar(&value)
            }
            Value::Function(_) => self.refuse(
                "sbb takes a name in lower case for a function: name a constant in capitals",
            ),
            _ => self.refuse("sbb needs a number here: work on the elements one by one"),
        }
    }

    pub(super) fn node(&mut self, value: &Value<'a>) -> Outcome<Id> {
        Ok(self.scalar(value)?.0)
    }

    /// A number that does not depend on the variables.
    pub(super) fn fixed(&mut self, value: &Value<'a>, role: &str) -> Outcome<Id> {
        let id = self.node(value)?;
        if self.graph.varies(id) {
            return self.refuse(format!(
                "{role} cannot depend on the variables: choose between the results with `if`"
            ));
        }
        Ok(id)
    }

    /// A number that the macro can see.
    pub(super) fn known(&self, id: Id, role: &str) -> Outcome<i64> {
        self.graph.whole(id).map_or_else(
            || {
                self.refuse(format!(
                    "{role} must be known to the macro: write a literal, or give a constant's \
                     value in the attribute, as in `#[objective(N = 4)]`"
                ))
            },
            Ok,
        )
    }

    /// The truth of `a < b`.
    pub(super) fn less(&mut self, a: Id, b: Id) -> Id {
        let difference = self.graph.binary(Op::Sub, b, a);
        self.graph.unary(Op::Positive, difference)
    }

    /// The truth of `a <= b`.
    pub(super) fn at_most(&mut self, a: Id, b: Id) -> Id {
        let difference = self.graph.binary(Op::Sub, b, a);
        self.graph.unary(Op::NonNegative, difference)
    }

    pub(super) fn equal(&mut self, a: Id, b: Id) -> Id {
        let difference = self.graph.binary(Op::Sub, a, b);
        let differs = self.graph.unary(Op::NonZero, difference);
        self.graph.not(differs)
    }

    /// `a && b`, where `b` counts only if `a` holds.
    pub(super) fn both(&mut self, a: Id, b: Id) -> Id {
        if b == ONE { a } else { self.graph.select(a, b, ZERO) }
    }

    /// `then` where `condition` holds, and else `otherwise`.
    pub(super) fn merge(
        &mut self,
        condition: Id,
        then: &Value<'a>,
        otherwise: &Value<'a>,
    ) -> Outcome<Value<'a>> {
        match (then, otherwise) {
            _ if condition == ONE || then.is(otherwise) => Ok(then.clone()),
            _ if condition == ZERO => Ok(otherwise.clone()),
            (Value::Nothing, value) | (value, Value::Nothing) => Ok(value.clone()),
            (Value::Data(a), Value::Data(b))
                if a.table == b.table && !self.graph.varies(condition) =>
            {
                let position = self.graph.select(condition, a.position, b.position);
                Ok(Value::Data(Data { position, ..*a }))
            }
            _ if self.is_scalar(then) && self.is_scalar(otherwise) => {
                let ((a, kind), (b, other)) = (self.scalar(then)?, self.scalar(otherwise)?);
                Ok(Value::Scalar(self.graph.select(condition, a, b), kind.unify(other)))
            }
            _ => {
                let Some(pairs) = self.pair_up(then, otherwise)? else {
                    return self.refuse(
                        "a run-time condition can choose only between numbers, or arrays and \
                         tuples of one length: move the condition to where the numbers are computed",
                    );
                };
                let merged = pairs.iter().map(|(a, b)| self.merge(condition, a, b));
                Ok(Value::list(merged.collect::<Outcome<_>>()?))
            }
        }
    }

    /// Whether the value is a number, or data that may be one.
    pub(super) fn is_scalar(&self, value: &Value<'a>) -> bool {
        match value {
            Value::Scalar(..) => true,
            Value::Data(data) => !self.tables.is_compound(data.table),
            _ => false,
        }
    }

    /// The elements of two values side by side, if they are lists of one known length.
    pub(super) fn pair_up(
        &mut self,
        a: &Value<'a>,
        b: &Value<'a>,
    ) -> Outcome<Option<Vec<(Value<'a>, Value<'a>)>>> {
        let (Some(a), Some(b)) = (self.elements(a)?, self.elements(b)?) else { return Ok(None) };
        Ok((a.len() == b.len()).then(|| a.iter().cloned().zip(b.iter().cloned()).collect()))
    }
}
