//! The variables: the numbers in some of the parameters, in the order in which they are declared.

use std::rc::Rc;

use quote::ToTokens;
use sbb_graph::Op;
use syn::spanned::Spanned;

use crate::interpret::numbers::Kind;
use crate::interpret::values::{Record, Shape, Type, Value};
use crate::interpret::{Interpreter, Outcome};
use crate::signature::{Parameter, Signature};
use crate::{limits, syntax};

#[derive(Default)]
pub(crate) struct Variables {
    /// As the function would write them.
    pub(crate) names: Vec<String>,
    /// Whether they are more than one array or a row of `f64`, so that results show the names.
    pub(crate) are_named: bool,
}

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn variables(
        &mut self,
        parameter: &Parameter<'a>,
        ty: &Type<'a>,
        signature: &Signature<'a>,
        found: &mut Variables,
    ) -> Outcome<Value<'a>> {
        let written = syntax::peel(&parameter.typed.ty);
        self.span = written.span();
        let is_alone = signature.variables().count() == 1;
        found.are_named |= match ty.peeled() {
            Type::Number(_) => false,
            Type::List(list) => !is_alone || !matches!(list[0], Type::Number(_)),
            _ => true,
        };
        let name = if is_alone && matches!(ty.peeled(), Type::Adt(..)) {
            String::new()
        } else {
            parameter.name.to_string()
        };
        let stated;
        let ty = match (written, ty.peeled()) {
            (syn::Type::Slice(_), Type::List(list)) if is_alone => {
                let length = self.integer(signature.stated_dimension(written)?);
                stated = Type::List(Rc::new([list[0].clone(), Type::Constant(length)]));
                &stated
            }
            (_, ty) => ty,
        };
        self.flatten(ty, name, written, signature, found)
    }

    fn flatten(
        &mut self,
        ty: &Type<'a>,
        name: String,
        written: &'a syn::Type,
        signature: &Signature<'a>,
        found: &mut Variables,
    ) -> Outcome<Value<'a>> {
        let refusal = |message: &str| Err(syn::Error::new_spanned(written, message).into());
        let mut part = |this: &mut Self, ty: &Type<'a>, name: String| {
            this.spend(1)?;
            this.deeper(|this| this.flatten(ty, name, written, signature, found))
        };
        let field = |member: &dyn ToTokens| {
            format!("{name}{}{}", if name.is_empty() { "" } else { "." }, member.to_token_stream())
        };
        match ty {
            Type::Number(Kind::REAL) => {
                found.names.push(name);
                if found.names.len() as i64 > limits::VARIABLES {
                    signature.check_dimension(found.names.len())?;
                }
                Ok(Value::real(self.graph.leaf(Op::Variable, found.names.len() as u32 - 1)))
            }
            Type::List(list) if !matches!(list[1], Type::Unknown) => {
                let length =
                    self.constant_of(&list[1])?.and_then(|length| self.graph.whole(length));
                let Some(length) = length else {
                    self.fetch_constants()?;
                    return Err(signature.unseen_length(written).into());
                };
                if length > limits::VARIABLES {
                    signature.check_dimension(length as usize)?;
                }
                (0..length)
                    .map(|index| part(self, &list[0], format!("{name}[{index}]")))
                    .collect::<Outcome<_>>()
                    .map(Value::list)
            }
            Type::Tuple(types) => {
                let fields = types
                    .iter()
                    .enumerate()
                    .map(|(place, ty)| part(self, ty, field(&syn::Index::from(place))));
                fields.collect::<Outcome<_>>().map(Value::tuple)
            }
            Type::Adt(id, arguments) if !self.catalog.adts[*id].is_enum() => {
                let (members, types) = (
                    self.catalog.adts[*id].variants[0].fields.members(),
                    self.field_types(*id, 0, arguments)?,
                );
                let fields = members
                    .zip(&types)
                    .map(|(member, ty)| part(self, ty, field(&member)))
                    .collect::<Outcome<_>>()?;
                Ok(Value::Record(Rc::new(Record {
                    shape: Shape::Known(*id, arguments.clone()),
                    fields,
                })))
            }
            Type::Foreign(path, _)
                if path.segments.last().is_some_and(|last| {
                    syntax::is_capitalized(&last.ident)
                        && last.arguments.is_none()
                        && last.ident != "String"
                }) =>
            {
                refusal(
                    "the variables come first, and sbb cannot see the fields of this type: give it `#[sbb::model]`",
                )
            }
            _ if matches!(written, syn::Type::Path(_)) && name.contains('.')
                || !name.is_empty()
                    && !name.contains('[')
                    && signature.variables().all(|own| own.name != name) =>
            {
                refusal(&format!(
                    "the field `{name}` is no `f64`, nor an array or struct of them: move it to a struct of data, or make it an `f64` that `Bounds::integers` lists"
                ))
            }
            _ => refusal(
                "the variables come first, as `&[f64; N]`, `[f64; N]`, `&[f64]`, several `f64`, or a struct with `#[sbb::model]`; a whole one is an `f64` that `Bounds::integers` lists",
            ),
        }
    }
}
