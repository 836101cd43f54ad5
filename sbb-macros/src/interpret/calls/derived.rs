//! What the derives do: `Clone`, `Copy` and `Default`.

use crate::interpret::lists::Iter;
use crate::interpret::values::Shape;
use crate::interpret::values::{Pending, Type, Value};
use crate::interpret::{Interpreter, Outcome};
use crate::syntax;

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn derives(&mut self, value: &Value<'a>, name: &str) -> bool {
        matches!(self.type_of(value), Type::Adt(adt, _) if syntax::derives(self.catalog.adts[adt].item, name))
    }

    /// What a derive or `std` gives a type.
    pub(super) fn derived_default(&mut self, ty: &Type<'a>) -> Outcome<Value<'a>> {
        let &Type::Adt(id, ref arguments) = ty else {
            return if ty.is_unknown() {
                Ok(self.pending(Pending::Default))
            } else {
                self.default_of(ty)
            };
        };
        let adt = self.catalog.adts[id].clone();
        let is_default = |variant: &crate::interpret::names::Variant| {
            !adt.is_enum()
                || variant.attributes.iter().any(|attribute| attribute.path().is_ident("default"))
        };
        let Some(number) = adt
            .variants
            .iter()
            .position(is_default)
            .filter(|_| syntax::derives(adt.item, "Default"))
        else {
            return self.refuse("sbb cannot see an `impl Default` for this type: put it in its module with `#[sbb::model]`");
        };
        let fields = self
            .field_types(id, number, arguments)?
            .iter()
            .map(|ty| self.deeper(|this| this.default_of(ty)))
            .collect::<Outcome<_>>()?;
        self.construct(id, number, fields, arguments.to_vec())
    }

    /// A copy, by `name`: `copied`, or one of the methods that call `Clone`.
    pub(in crate::interpret) fn copy(
        &mut self,
        name: &str,
        value: Value<'a>,
    ) -> Outcome<Value<'a>> {
        let value = self.followed(value)?;
        if name == "copied" {
            return self.frozen(value);
        }
        if self.is_of_model(&value) && !self.derives(&value, "Clone") {
            return self.operator_method("clone", vec![value]);
        }
        let may_differ = self.catalog.members.contains("clone");
        match &value {
            Value::Iterator(own) if matches!(**own, Iter::Borrowed(_)) || !self.is_inert(&value)? => {
                self.refuse("sbb cannot copy an iterator whose closure changes a variable: make a new one for each use")
            }
            Value::Record(record) if matches!(record.shape, Shape::Foreign(..)) => {
                self.refuse("sbb cannot see how this type is cloned: put it in a module with `#[sbb::model]`")
            }
            Value::List(items) if may_differ => items.iter().map(|item| self.deeper(|this| this.copy(name, item.clone()))).collect::<Outcome<_>>().map(Value::list),
            Value::Record(record) if may_differ => {
                let mut record = (**record).clone();
                for field in &mut record.fields {
                    *field = self.deeper(|this| this.copy(name, field.clone()))?;
                }
                Ok(Value::Record(record.into()))
            }
            _ => self.frozen(value),
        }
    }

    /// A value that can be copied holds no mutable reference. What looks like one is a shared one.
    pub(in crate::interpret) fn frozen(&mut self, value: Value<'a>) -> Outcome<Value<'a>> {
        if value.stands_alone() {
            return Ok(value);
        }
        self.rebuilt(&value, &mut |this, leaf| match leaf {
            Value::Reference(_) => {
                this.followed(leaf.clone()).and_then(|value| this.deeper(|this| this.frozen(value)))
            }
            _ => Ok(leaf.clone()),
        })
    }
}
