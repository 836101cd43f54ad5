//! Places: the parts of mutable variables, and the expressions that stand for them.

use std::rc::Rc;

use sbb_graph::{Id, ZERO};
use syn::{Expr, ExprIndex, ExprReference, Member, UnOp};

use super::{Family, Value};
use crate::interpret::names::{Binding, Cell};
use crate::interpret::numbers::Kind;
use crate::interpret::{Interpreter, Outcome};
use crate::syntax;

#[derive(Clone, PartialEq)]
pub(in crate::interpret) enum Step {
    Index(Id),
    Field(Member),
    /// A field of a variant, by their numbers.
    Case(Family, usize, usize),
    /// A sub-slice, by its start and length. No step follows it.
    Window(Id, Id),
}

#[derive(Clone, PartialEq)]
pub(super) enum Root {
    Cell(Cell),
    /// The first where the condition holds, else the second.
    Either(Id, Rc<Place>, Rc<Place>),
}

/// A mutable variable, or a part of one.
#[derive(Clone, PartialEq)]
pub(in crate::interpret) struct Place {
    pub(super) root: Root,
    pub(super) steps: Vec<Step>,
}

/// What an expression such as `a.b[i]` stands for.
#[derive(Clone)]
pub(in crate::interpret) enum Operand<'a> {
    Place(Place),
    /// It is immutable or temporary.
    Value(Value<'a>),
}

impl Place {
    pub(in crate::interpret) fn of(cell: Cell) -> Self {
        Self { root: Root::Cell(cell), steps: Vec::new() }
    }

    pub(super) fn either(condition: Id, then: Rc<Self>, otherwise: Rc<Self>) -> Self {
        Self { root: Root::Either(condition, then, otherwise), steps: Vec::new() }
    }
}

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn step(&mut self, place: &Place, mut step: Step) -> Place {
        let mut place = place.clone();
        if let Some(&Step::Window(start, _)) = place.steps.last()
            && let Step::Index(offset) | Step::Window(offset, _) = &mut step
        {
            *offset = self.plus(start, *offset);
            place.steps.pop();
        }
        place.steps.push(step);
        place
    }

    /// With `is_changed`, a model's `IndexMut` or `DerefMut` is called, and not `Index` or `Deref`.
    pub(in crate::interpret) fn operand(
        &mut self,
        expression: &'a Expr,
        is_changed: bool,
    ) -> Outcome<Operand<'a>> {
        let inner = |this: &mut Self, inner: &'a Expr| {
            this.spend(1)?;
            this.deeper(|this| this.operand(inner, is_changed))
        };
        match syntax::bare(expression) {
            Expr::Path(path) => match self.local(path)? {
                Some(Binding::Cell(cell)) => Ok(Operand::Place(Place::of(cell))),
                Some(binding) => self.bound(binding).map(Operand::Value),
                None => self.item_path(path, false).map(Operand::Value),
            },
            Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) => {
                let pointer = inner(self, &unary.expr)?;
                match self.value_of(&pointer)? {
                    Value::Reference(place) => Ok(Operand::Place((*place).clone())),
                    value if self.implements(&value, "deref") => self.refuse(
                        "sbb cannot tell whether this `*` calls `Deref`: name the field, or call a method on it",
                    ),
                    _ => Ok(pointer),
                }
            }
            Expr::Field(field) => {
                let whole = inner(self, &field.base)?;
                self.span = field.dot_token.span;
                let mut whole = self.referent(whole)?;
                let value = self.value_of(&whole)?;
                if self.lacks_field(&value, &field.member) {
                    whole = self.dereferenced(whole, is_changed)?;
                }
                match whole {
                    Operand::Place(place) => {
                        Ok(Operand::Place(self.step(&place, Step::Field(field.member.clone()))))
                    }
                    Operand::Value(value) => self.member(&value, &field.member).map(Operand::Value),
                }
            }
            Expr::Index(index) => {
                let whole = inner(self, &index.expr)?;
                self.indexed(whole, index, is_changed)
            }
            _ => self.evaluate(expression).map(Operand::Value),
        }
    }

    fn indexed(
        &mut self,
        whole: Operand<'a>,
        index: &'a ExprIndex,
        is_changed: bool,
    ) -> Outcome<Operand<'a>> {
        let (mut whole, key) = (self.referent(whole)?, self.evaluate(&index.index)?);
        self.span = index.bracket_token.span.join();
        let mut list = self.value_of(&whole)?;
        if self.implements(&list, "index") {
            drop(list);
            return self.overloaded(whole, "index", vec![key], is_changed);
        } else if self.implements(&list, "deref") {
            whole = self.dereferenced(whole, is_changed)?;
            list = self.value_of(&whole)?;
        }
        let step = match &key {
            &Value::Range(range) => {
                let (start, length) = self.window(&list, range)?;
                Step::Window(start, length)
            }
            _ if self.is_compound_key(&key) => return self.keyed(&list, &key).map(Operand::Value),
            _ => Step::Index(self.typed(&key, Kind::USIZE)?),
        };
        if let Step::Index(index) = step {
            self.check_index(&list, index)?;
        }
        match whole {
            Operand::Place(place) => Ok(Operand::Place(self.step(&place, step))),
            Operand::Value(_) => self.project(&list, &step).map(Operand::Value),
        }
    }

    /// What a model's `Deref` gives.
    pub(in crate::interpret) fn dereferenced(
        &mut self,
        whole: Operand<'a>,
        is_changed: bool,
    ) -> Outcome<Operand<'a>> {
        self.overloaded(whole, "deref", Vec::new(), is_changed)
    }

    fn overloaded(
        &mut self,
        whole: Operand<'a>,
        name: &str,
        mut arguments: Vec<Value<'a>>,
        is_changed: bool,
    ) -> Outcome<Operand<'a>> {
        let (value, changing) = (self.value_of(&whole)?, format!("{name}_mut"));
        let (name, receiver) = match whole {
            Operand::Place(place) if is_changed && self.implements(&value, &changing) => {
                (&*changing, Value::reference(place))
            }
            _ => (name, value),
        };
        arguments.insert(0, receiver);
        let result = self.operator_method(name, arguments)?;
        self.referent(Operand::Value(result))
    }

    /// The operand behind all mutable references.
    pub(in crate::interpret) fn referent(
        &mut self,
        mut operand: Operand<'a>,
    ) -> Outcome<Operand<'a>> {
        while let Value::Reference(place) = self.value_of(&operand)? {
            self.spend(1)?;
            operand = Operand::Place((*place).clone());
        }
        Ok(operand)
    }

    /// The value behind all mutable references.
    pub(in crate::interpret) fn followed(&mut self, mut value: Value<'a>) -> Outcome<Value<'a>> {
        while let Value::Reference(place) = &value {
            self.spend(1)?;
            value = self.read(place)?;
        }
        Ok(value)
    }

    pub(in crate::interpret) fn value_of(&mut self, operand: &Operand<'a>) -> Outcome<Value<'a>> {
        match operand {
            Operand::Place(place) => self.read(place),
            Operand::Value(value) => Ok(value.clone()),
        }
    }

    /// The place of an operand, which for a temporary is a new one.
    pub(in crate::interpret) fn place_of(&mut self, operand: Operand<'a>) -> Place {
        match operand {
            Operand::Place(place) => place,
            Operand::Value(value) => {
                self.effects.are_possible = true;
                self.temporary(value)
            }
        }
    }

    pub(in crate::interpret) fn part_of(&mut self, expression: &'a Expr) -> Outcome<Value<'a>> {
        self.operand(expression, false).and_then(|operand| self.value_of(&operand))
    }

    /// `*pointer` as a value. It is no mutable reference, as that could not be moved out: one that
    /// is left here was taken off by a coercion.
    pub(in crate::interpret) fn copied_out(&mut self, expression: &'a Expr) -> Outcome<Value<'a>> {
        self.part_of(expression).and_then(|value| self.followed(value))
    }

    pub(in crate::interpret) fn borrow(&mut self, borrow: &'a ExprReference) -> Outcome<Value<'a>> {
        if borrow.mutability.is_none() {
            return self.evaluate(&borrow.expr).and_then(|value| self.followed(value));
        }
        let place = match self.operand(&borrow.expr, true)? {
            Operand::Value(_) if syntax::is_part(&borrow.expr) => {
                return self.refuse(super::assign::NO_PLACE);
            }
            operand => self.place_of(operand),
        };
        Ok(Value::reference(place))
    }

    pub(in crate::interpret) fn read(&mut self, place: &Place) -> Outcome<Value<'a>> {
        let mut value = match &place.root {
            Root::Cell(cell) => match self.cells.get(cell) {
                Some(value) => value.clone(),
                None => return self.refuse("this outlives the block of a mutable variable that it uses: declare that variable earlier"),
            },
            Root::Either(condition, a, b) => {
                self.spend(1)?;
                self.deeper(|this| this.branch(*condition, |this| this.read(a), |this| this.read(b)))?
            }
        };
        for step in &place.steps {
            value = self.project(&value, step)?;
        }
        Ok(value)
    }

    pub(super) fn project(&mut self, whole: &Value<'a>, step: &Step) -> Outcome<Value<'a>> {
        match *step {
            Step::Index(index) => self.element(whole, index),
            Step::Field(ref member) => self.member(whole, member),
            Step::Case(family, number, field) => {
                let value = self.as_enum(whole, family)?;
                Ok(value.case(number).map_or(Value::Nothing, |case| case.fields[field].clone()))
            }
            Step::Window(ZERO, length) if self.length(whole)? == length => Ok(whole.clone()),
            Step::Window(start, length) => Ok(self.slice(whole, start, length)),
        }
    }
}
