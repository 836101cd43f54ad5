//! Casts.

use sbb_graph::{Id, Op, ZERO};
use syn::ExprCast;

use super::kind::Width;
use super::{Class, Kind};
use crate::interpret::values::{Family, Type, Value};
use crate::interpret::{Interpreter, Outcome};
use crate::syntax;

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn cast(&mut self, cast: &'a ExprCast) -> Outcome<Value<'a>> {
        let (mut value, ty) = (self.evaluate(&cast.expr)?, self.ty(&cast.ty)?);
        self.span = cast.as_token.span;
        let target = match ty {
            Type::Number(kind) => kind,
            Type::Single => return self.refuse_single(),
            Type::Reference(..) => return self.ascribe(value, &ty),
            _ if matches!(value, Value::Function(_)) => return Ok(value),
            _ => return self.refuse(
                "sbb cannot see what this type is: cast to `f64` or an integer type by its name",
            ),
        };
        match (&value, self.type_of(&value)) {
            (_, Type::Adt(adt, _)) => value = self.discriminant(&value, Family::Adt(adt))?,
            (Value::Enum(known), _) => value = self.discriminant(&value, known.family)?,
            _ => {}
        }
        let (id, kind) = self.scalar(&value)?;
        let Class::Integer(width) = self.kinds.class(target) else {
            if syntax::is_literal(&cast.expr) {
                let default = if self.kinds.is_whole(kind) { Kind::I32 } else { Kind::REAL };
                self.kinds.unify(kind, default);
            }
            return Ok(Value::real(id));
        };
        if syntax::is_literal(&cast.expr) {
            // A literal takes its type from the cast.
            let default = if self.kinds.is_whole(kind) { target } else { Kind::REAL };
            self.kinds.unify(kind, default);
        }
        let id = match self.kinds.class(kind) {
            Class::Truth => id,
            Class::Integer(own)
                if own.range()[0] >= width.range()[0] && own.range()[1] <= width.range()[1] =>
            {
                id
            }
            Class::Real | Class::AnyReal => self.saturated(id, width),
            Class::Like(table, false) => {
                let is_integer = self.is_integer(table);
                let whole =
                    |this: &mut Self| this.narrowed(id, width).map(|id| Value::Scalar(id, target));
                return self.branch(is_integer, whole, |this| {
                    Ok(Value::Scalar(this.saturated(id, width), target))
                });
            }
            _ => self.narrowed(id, width)?,
        };
        Ok(Value::Scalar(id, target))
    }

    /// A whole number as another type. Data that does not fit is more likely a mistake than meant.
    fn narrowed(&mut self, id: Id, width: Width) -> Outcome<Id> {
        if self.graph.varies(id) || self.graph.whole(id).is_some() {
            return self.wrapped(id, width);
        }
        let [least, beyond] = width.range().map(|end| self.graph.number(end));
        let (above, below) = (self.at_most(least, id), self.less(id, beyond));
        let inside = self.both(above, below);
        self.require(inside, &format!("a value does not fit `{}`", width.name))?;
        Ok(id)
    }

    /// A whole number without the bits that the type has no room for.
    pub(super) fn wrapped(&mut self, id: Id, width: Width) -> Outcome<Id> {
        let [least, beyond] = width.range();
        if self.is_surely_within(id, [least, beyond])? == [true; 2] {
            return Ok(id);
        }
        let (offset, period) = (self.graph.number(0.5 - least), self.graph.number(beyond - least));
        let shifted = self.graph.binary(Op::Add, id, offset);
        let turns = self.graph.binary(Op::Div, shifted, period);
        let turns = self.graph.unary(Op::Floor, turns);
        let excess = self.graph.binary(Op::Mul, turns, period);
        let wrapped = self.graph.binary(Op::Sub, id, excess);
        let (lo, hi) = (self.graph.number(least), self.just_below(width));
        self.note_rounded(wrapped, lo, hi);
        Ok(wrapped)
    }

    /// A real number rounded toward zero, and then moved into the range of the type.
    fn saturated(&mut self, id: Id, width: Width) -> Id {
        let [least, beyond] = width.range().map(|end| self.graph.number(end));
        let most = self.minus(beyond, sbb_graph::ONE);
        if let Some(sign) = self.infinite(id) {
            return if sign < 0 { least } else { most };
        }
        let whole = if least == ZERO && self.graph.varies(id) {
            self.graph.unary(Op::Floor, id)
        } else {
            self.truncated(id)
        };
        let (is_low, is_inside) = (self.whole_less(whole, least), self.whole_less(whole, beyond));
        let capped = self.graph.select(is_inside, whole, most);
        let (clamped, hi) = (self.graph.select(is_low, least, capped), self.just_below(width));
        self.note_rounded(clamped, least, hi);
        clamped
    }
}
