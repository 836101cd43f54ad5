//! Reading and changing the parts of a value.

use std::rc::Rc;

use syn::spanned::Spanned;
use syn::{
    Expr, ExprAssign, ExprField, ExprIndex, ExprMethodCall, ExprReference, Ident, Member, UnOp,
};

use super::scope::Binding;
use super::sequence::Elements;
use super::value::{Place, Value};
use super::{Interpreter, Outcome};
use crate::types;
use sbb_graph::{Id, ONE, ZERO};

/// Whether a method takes `&mut self`.
pub(super) fn mutates(method: &Ident) -> bool {
    method == "iter_mut" || method == "push" || method == "swap" || method == "fill"
}

impl Place {
    pub(super) fn at(&self, index: Id) -> Self {
        Self { cell: self.cell, indexes: [&self.indexes[..], &[index]].concat() }
    }
}

impl<'a> Interpreter<'a> {
    pub(super) fn dereferenced(&mut self, value: Value<'a>) -> Outcome<Value<'a>> {
        if let Value::Place(place) = value { self.read(&place) } else { Ok(value) }
    }

    pub(super) fn index(&mut self, index: &'a ExprIndex) -> Outcome<Value<'a>> {
        let (list, at) = (self.evaluate(&index.expr)?, self.evaluate(&index.index)?);
        self.span = index.bracket_token.span.join();
        let list = self.dereferenced(list)?;
        if let Value::Range(start, end) = at {
            return self.slice(&list, start, end);
        }
        let at = self.fixed(&at, "an index")?;
        self.element(&list, at)
    }

    pub(super) fn field(&mut self, field: &'a ExprField) -> Outcome<Value<'a>> {
        let whole = self.evaluate(&field.base)?;
        self.span = field.member.span();
        let whole = self.dereferenced(whole)?;
        self.member(&whole, &field.member)
    }

    /// A part of a tuple or struct. That of a mutable reference is a mutable reference.
    pub(super) fn member(&mut self, whole: &Value<'a>, member: &Member) -> Outcome<Value<'a>> {
        match (whole, member) {
            (&Value::Data(data), _) => Ok(self.data_field(data, member)),
            (Value::List(_) | Value::Place(_), Member::Unnamed(place)) => {
                let index = self.integer(place.index.into());
                self.element(whole, index)
            }
            _ => self.refuse("sbb can read fields only of tuples and of data"),
        }
    }

    /// What an expression on the left of `=` or after `&mut` stands for.
    pub(super) fn place(&mut self, expression: &'a Expr) -> Outcome<Place> {
        match types::bare(expression) {
            Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) => {
                return self.referent(&unary.expr);
            }
            Expr::Field(ExprField { base, member: Member::Unnamed(place), .. }) => {
                return Ok(self.referent(base)?.at(self.integer(place.index.into())));
            }
            Expr::Field(field) => {
                self.span = field.member.span();
                return self
                    .refuse("sbb cannot change a struct: copy the field to a `let mut` first");
            }
            Expr::Index(index) => {
                let (list, at) = (self.referent(&index.expr)?, self.evaluate(&index.index)?);
                self.span = index.bracket_token.span.join();
                if let Value::Range(..) = at {
                    return self.refuse("sbb cannot change a sub-slice: loop over its indexes");
                }
                return Ok(list.at(self.fixed(&at, "an index")?));
            }
            Expr::Path(path) => {
                if let Some(Binding::Cell(cell)) =
                    path.path.get_ident().and_then(|name| self.look_up(name))
                {
                    return Ok(Place { cell, indexes: Vec::new() });
                }
            }
            _ => {}
        }
        let temporary = self.evaluate(expression)?;
        Ok(self.new_cell(temporary))
    }

    pub(super) fn borrow_mutably(&mut self, borrow: &'a ExprReference) -> Outcome<Value<'a>> {
        let place = self.place(&borrow.expr)?;
        self.span = borrow.and_token.span;
        match self.read(&place)? {
            Value::Sequence(_) | Value::Range(..) => self.refuse(PARTLY_CONSUMED),
            _ => Ok(Value::Place(place)),
        }
    }

    /// The same as `place`, but through any mutable references.
    fn referent(&mut self, expression: &'a Expr) -> Outcome<Place> {
        let mut place = self.place(expression)?;
        while let Value::Place(inner) = self.read(&place)? {
            place = inner;
        }
        Ok(place)
    }

    pub(super) fn read(&mut self, place: &Place) -> Outcome<Value<'a>> {
        let Some(mut value) = self.cells.get(&place.cell).cloned() else {
            return self.refuse("this outlives the block of a mutable variable that it uses: declare that variable earlier");
        };
        for &index in &place.indexes {
            value = self.part(&value, index)?;
        }
        Ok(value)
    }

    /// An element of an array or tuple.
    fn part(&mut self, whole: &Value<'a>, index: Id) -> Outcome<Value<'a>> {
        match self.elements(whole)? {
            Some(items) => self.element(&Value::List(items), index),
            None => self.refuse(UNKNOWN_LENGTH),
        }
    }

    pub(super) fn write(&mut self, place: &Place, value: Value<'a>) -> Outcome<Value<'a>> {
        if place.cell < self.first_writable {
            return self.refuse("the closure of `map` or `all` cannot change a variable outside it: use a `for` loop");
        }
        // Taken out, so that an array has one owner and changes in place.
        let mut whole = self.cells.remove(&place.cell).unwrap_or(Value::Nothing);
        self.replace(&mut whole, &place.indexes, value)?;
        self.cells.insert(place.cell, whole);
        Ok(Value::Nothing)
    }

    fn replace(&mut self, whole: &mut Value<'a>, indexes: &[Id], value: Value<'a>) -> Outcome<()> {
        let Some((&index, deeper)) = indexes.split_first() else {
            *whole = value;
            return Ok(());
        };
        let Some(mut items) = self.elements(whole)? else { return self.refuse(UNKNOWN_LENGTH) };
        *whole = Value::Nothing;
        let parts = Rc::make_mut(&mut items);
        self.require_index(index, parts.len())?;
        if let Some(known) = self.graph.whole(index) {
            if let Some(part) = parts.get_mut(known as usize) {
                self.replace(part, deeper, value)?;
            }
        } else {
            self.spend(parts.len())?;
            for (place, part) in parts.iter_mut().enumerate() {
                let mut changed = part.clone();
                self.replace(&mut changed, deeper, value.clone())?;
                let place = self.integer(place as i64);
                let hit = self.equal(index, place);
                *part = self.merge(hit, &changed, part)?;
            }
        }
        *whole = Value::List(items);
        Ok(())
    }

    pub(super) fn assignment(&mut self, assignment: &'a ExprAssign) -> Outcome<Value<'a>> {
        let value = self.evaluate(&assignment.right)?;
        self.span = assignment.eq_token.span;
        self.assign(&assignment.left, value)
    }

    fn assign(&mut self, target: &'a Expr, value: Value<'a>) -> Outcome<Value<'a>> {
        let span = self.span;
        let (targets, is_tuple) = match types::bare(target) {
            Expr::Infer(_) => return Ok(Value::Nothing),
            Expr::Tuple(tuple) => (&tuple.elems, true),
            Expr::Array(array) => (&array.elems, false),
            _ => {
                let place = self.place(target)?;
                self.span = span;
                return self.write(&place, value);
            }
        };
        for (place, target) in targets.iter().enumerate() {
            if let Expr::Range(_) = target {
                return self
                    .refuse("sbb cannot take `..` in this assignment: write `_` for each part");
            }
            let index = self.integer(place as i64);
            let part = if is_tuple {
                self.member(&value, &place.into())
            } else {
                self.element(&value, index)
            }?;
            self.assign(target, part)?;
        }
        Ok(Value::Nothing)
    }

    pub(super) fn mutating_method(&mut self, call: &'a ExprMethodCall) -> Outcome<Value<'a>> {
        let place = self.referent(&call.receiver)?;
        let arguments = self.evaluate_all(&call.args)?;
        self.span = call.method.span();
        let whole = self.read(&place)?;
        let Some(mut items) = self.elements(&whole)? else { return self.refuse(UNKNOWN_LENGTH) };
        self.spend(items.len() / 16)?;
        match (call.method.to_string().as_str(), &arguments[..]) {
            ("push", [value]) => Rc::make_mut(&mut items).push(value.clone()),
            ("fill", [value]) => Rc::make_mut(&mut items).fill(value.clone()),
            ("swap", [i, j]) => {
                let (i, j) =
                    (place.at(self.fixed(i, "an index")?), place.at(self.fixed(j, "an index")?));
                let (a, b) = (self.read(&i)?, self.read(&j)?);
                self.write(&i, b)?;
                return self.write(&j, a);
            }
            _ => {
                let length = self.integer(items.len() as i64);
                let list = Value::Place(place);
                return Ok(Elements::Part { list, start: ZERO, step: ONE }.counted(length));
            }
        }
        self.write(&place, Value::List(items))
    }
}

const UNKNOWN_LENGTH: &str = "sbb can change only arrays whose length the macro can see: build one with `std::array::from_fn`";

pub(super) const PARTLY_CONSUMED: &str =
    "sbb cannot advance an iterator and keep the rest: make a new one for each use";
