//! Changing a place.

use std::rc::Rc;

use sbb_graph::Id;
use syn::{Expr, ExprAssign};

use super::place::Root;
use super::{Operand, Place, Step, Value};
use crate::interpret::lists::Change;
use crate::interpret::{Interpreter, Outcome};
use crate::syntax;

pub(super) const NO_PLACE: &str = "sbb cannot tell which variable this changes: give the reference its type, as in `let r: &mut f64 = &mut ..`";

type Changer<'b, 'a> = &'b dyn Fn(&mut Interpreter<'a>, &mut Value<'a>) -> Outcome<()>;

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn write(
        &mut self,
        place: &Place,
        value: Value<'a>,
    ) -> Outcome<Value<'a>> {
        self.change(place, &|this, old| {
            *old = match (&value, &*old) {
                (&Value::Scalar(id, kind), &Value::Scalar(_, other)) => {
                    Value::Scalar(id, this.kinds.unify(kind, other))
                }
                (Value::Pending(_), _) => this.shaped_like(&value, old)?,
                _ => value.clone(),
            };
            Ok(())
        })
    }

    pub(in crate::interpret) fn change(
        &mut self,
        place: &Place,
        change: Changer<'_, 'a>,
    ) -> Outcome<Value<'a>> {
        match &place.root {
            &Root::Cell(cell) => {
                self.effects.lowest =
                    Some(self.effects.lowest.map_or(cell, |lowest| lowest.min(cell)));
                // Taken out, so that an array has one owner and changes in place.
                let Some(mut whole) = self.cells.remove(&cell) else { return self.read(place) };
                self.change_part(&mut whole, &place.steps, change)?;
                self.cells.insert(cell, whole);
                Ok(Value::Nothing)
            }
            Root::Either(condition, a, b) => {
                let side = |this: &mut Self, side: &Place| {
                    let place = place
                        .steps
                        .iter()
                        .fold(side.clone(), |place, step| this.step(&place, step.clone()));
                    this.change(&place, change)
                };
                self.spend(1)?;
                self.deeper(|this| {
                    this.branch(*condition, |this| side(this, a), |this| side(this, b))
                })
            }
        }
    }

    fn change_part(
        &mut self,
        whole: &mut Value<'a>,
        steps: &[Step],
        change: Changer<'_, 'a>,
    ) -> Outcome<()> {
        let Some((step, deeper)) = steps.split_first() else { return change(self, whole) };
        let inner = |this: &mut Self, part: &mut Value<'a>| this.change_part(part, deeper, change);
        match *step {
            Step::Index(index) => self.change_element(whole, index, &inner),
            Step::Field(ref member) => {
                let (mut record, place) =
                    self.opened(std::mem::replace(whole, Value::Nothing), member)?;
                inner(self, &mut Rc::make_mut(&mut record).fields[place])?;
                *whole = Value::Record(record);
                Ok(())
            }
            Step::Case(family, number, field) => {
                let mut value = self.as_enum(whole, family)?;
                let cases = &mut Rc::make_mut(&mut value).cases;
                if let Some(case) = cases.iter_mut().find(|case| case.number == number) {
                    inner(self, &mut case.fields[field])?;
                }
                *whole = Value::Enum(value);
                Ok(())
            }
            Step::Window(start, length) => {
                let length =
                    self.known(length, "the length of a sub-slice that is changed as a whole")?;
                let mut part = self.project(whole, step)?;
                change(self, &mut part)?;
                for offset in 0..length {
                    let offset = self.integer(offset);
                    let (item, index) = (self.item(&part, offset)?, self.plus(start, offset));
                    self.spend(1)?;
                    self.change_element(whole, index, &|_, old| {
                        *old = item.clone();
                        Ok(())
                    })?;
                }
                Ok(())
            }
        }
    }

    fn change_element(
        &mut self,
        whole: &mut Value<'a>,
        index: Id,
        change: Changer<'_, 'a>,
    ) -> Outcome<()> {
        let Some(mut items) = self.elements(whole)? else {
            let index =
                self.fixed(index, "the index at which a list of run-time length is changed")?;
            let mut part = self.item(whole, index)?;
            change(self, &mut part)?;
            *whole = self.edit(whole, Change::Set(index, part))?;
            return Ok(());
        };
        *whole = Value::Nothing;
        if Rc::strong_count(&items) > 1 {
            self.spend(items.len() / 16)?;
        }
        let parts = Rc::make_mut(&mut items);
        if let Some(known) = self.graph.whole(index) {
            if let Some(part) = parts.get_mut(known as usize) {
                change(self, part)?;
            }
        } else {
            let length = self.integer(parts.len() as i64);
            self.spend(parts.len())?;
            for (place, part) in parts.iter_mut().enumerate() {
                let mut changed = part.clone();
                change(self, &mut changed)?;
                let place = self.integer(place as i64);
                let hit = self.same_whole(index, place);
                let merged = self.merge(hit, &changed, part)?;
                *part = self.where_in_range(merged, index, length)?;
            }
        }
        *whole = Value::List(items);
        Ok(())
    }

    pub(in crate::interpret) fn assignment(
        &mut self,
        assignment: &'a ExprAssign,
    ) -> Outcome<Value<'a>> {
        let value = self.evaluate(&assignment.right)?;
        self.span = assignment.eq_token.span;
        self.assign(&assignment.left, value)
    }

    fn assign(&mut self, target: &'a Expr, value: Value<'a>) -> Outcome<Value<'a>> {
        let span = self.span;
        let (targets, is_tuple) = match syntax::bare(target) {
            Expr::Infer(_) => return Ok(Value::Nothing),
            Expr::Tuple(tuple) => (&tuple.elems, true),
            Expr::Array(array) => (&array.elems, false),
            Expr::Struct(_) | Expr::Call(_) => {
                return self.refuse(
                    "sbb cannot take a struct on the left of `=`: assign its fields one by one",
                );
            }
            _ => {
                let place = self.assigned(target)?;
                self.span = span;
                return self.store(&place, value);
            }
        };
        for (place, target) in targets.iter().enumerate() {
            if let Expr::Range(_) = target {
                return self
                    .refuse("sbb cannot take `..` in this assignment: write `_` for each part");
            }
            let step = if is_tuple {
                Step::Field(place.into())
            } else {
                Step::Index(self.integer(place as i64))
            };
            let part = self.project(&value, &step)?;
            self.assign(target, part)?;
        }
        Ok(Value::Nothing)
    }

    /// The place on the left of an assignment.
    pub(in crate::interpret) fn assigned(&mut self, target: &'a Expr) -> Outcome<Place> {
        match self.operand(target, true)? {
            Operand::Place(place) => Ok(place),
            Operand::Value(_) => self.refuse(NO_PLACE),
        }
    }

    /// Writes `value`, unless a coercion that sbb did not see has taken references off `place`.
    pub(in crate::interpret) fn store(
        &mut self,
        place: &Place,
        value: Value<'a>,
    ) -> Outcome<Value<'a>> {
        if let (Root::Cell(cell), []) = (&place.root, &place.steps[..])
            && !matches!(value, Value::Scalar(..))
        {
            self.calls.note_assignment(*cell);
        }
        let old = self.read(place)?;
        if self.indirections(old)? > self.indirections(value.clone())? {
            return self.refuse(NO_PLACE);
        }
        self.write(place, value)
    }

    fn indirections(&mut self, mut value: Value<'a>) -> Outcome<usize> {
        let mut count = 0;
        while let Value::Reference(place) = &value {
            self.spend(1)?;
            (value, count) = (self.read(place)?, count + 1);
        }
        Ok(count)
    }
}
