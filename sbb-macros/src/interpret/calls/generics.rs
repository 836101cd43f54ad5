//! Generic parameters, which the arguments of a call settle.

use syn::{Block, GenericParam, Generics, Item, TypeParamBound};

use super::function::Owner;
use crate::interpret::names::{Binding, Named, Space};
use crate::interpret::numbers::Kind;
use crate::interpret::values::{Type, Value};
use crate::interpret::{Interpreter, Outcome};
use crate::{standard, syntax};

fn has_parameter(ty: &Type<'_>, known: &[Type<'_>]) -> bool {
    match ty {
        Type::Parameter(number) => known.get(*number).is_some_and(Type::is_unknown),
        Type::Reference(_, inner) | Type::Option(inner) => has_parameter(inner, known),
        Type::List(list) => list.iter().any(|part| has_parameter(part, known)),
        Type::Tuple(parts) | Type::Adt(_, parts) => {
            parts.iter().any(|part| has_parameter(part, known))
        }
        _ => false,
    }
}

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn bind_generics(
        &mut self,
        generics: &'a Generics,
        arguments: &[Type<'a>],
    ) {
        let parameters = generics
            .params
            .iter()
            .filter(|parameter| !matches!(parameter, GenericParam::Lifetime(_)));
        for (place, (parameter, name)) in
            parameters.zip(syntax::generic_names(generics)).enumerate()
        {
            let binding = match (parameter, arguments.get(place).cloned().unwrap_or(Type::Unknown))
            {
                (GenericParam::Const(constant), Type::Constant(id)) => {
                    let kind = if let Ok(Type::Number(kind)) = self.ty(&constant.ty) {
                        kind
                    } else {
                        Kind::USIZE
                    };
                    Binding::Constant(Value::Scalar(id, kind))
                }
                (_, ty) => Binding::Type(ty),
            };
            self.bind_name(name, binding);
        }
    }

    /// The generic arguments of the owner and of the function: those that are written, and what
    /// the arguments of the call show.
    pub(super) fn settle_generics(
        &mut self,
        signature: &'a syn::Signature,
        owner: Option<&Owner<'a>>,
        written: &[Type<'a>],
        arguments: &[Value<'a>],
    ) -> Outcome<Vec<Type<'a>>> {
        let mut known = owner.map_or(Vec::new(), |owner| owner.arguments.clone());
        known.resize(
            owner.map_or(0, |owner| syntax::generic_names(owner.generics).count()),
            Type::Unknown,
        );
        let outer = known.len();
        known.extend_from_slice(written);
        known.resize(outer + syntax::generic_names(&signature.generics).count(), Type::Unknown);
        if known.is_empty() {
            return Ok(known);
        }
        let open: Vec<_> = (0..known.len()).map(Type::Parameter).collect();
        let types = self.in_scope(self.scope.clone(), |this| {
            this.enter(signature, owner, &open)?;
            signature
                .inputs
                .iter()
                .map(|input| this.parameter_type(input))
                .collect::<Outcome<Vec<_>>>()
        })?;
        for (ty, argument) in types.iter().zip(arguments) {
            self.infer(ty, argument, &mut known)?;
        }
        let generics = owner.map(|owner| owner.generics).into_iter().chain([&signature.generics]);
        let parameters = generics
            .flat_map(|generics| &generics.params)
            .filter(|parameter| !matches!(parameter, GenericParam::Lifetime(_)));
        for (parameter, ty) in parameters.zip(&mut known) {
            if let GenericParam::Const(_) = parameter
                && let Some(id) = self.constant_of(ty)?
            {
                *ty = Type::Constant(id);
            }
        }
        Ok(known)
    }

    /// Fills in the parameters in `ty` from `value`, which has that type.
    pub(in crate::interpret) fn infer(
        &mut self,
        ty: &Type<'a>,
        value: &Value<'a>,
        known: &mut Vec<Type<'a>>,
    ) -> Outcome<()> {
        if !has_parameter(ty, known) {
            return Ok(());
        }
        let value = self.followed(value.clone())?;
        match (ty.peeled(), &value) {
            (
                Type::List(list),
                Value::List(_) | Value::Data(_) | Value::Sequence(_) | Value::Choice(_),
            ) => {
                if let (&Type::Parameter(number), true) = (&list[1], has_parameter(&list[1], known))
                {
                    self.take_as_slice(&value);
                    known[number] = Type::Constant(self.length(&value)?);
                }
                match (&list[0], &value) {
                    (element, _) if !has_parameter(element, known) => {}
                    (element, Value::List(items)) => items
                        .iter()
                        .take(1)
                        .try_for_each(|first| self.infer(element, first, known))?,
                    (element @ Type::List(_), _) => {
                        self.take_as_slice(&value);
                        self.item(&value, sbb_graph::ZERO)
                            .and_then(|first| self.infer(element, &first, known))?;
                    }
                    _ => {
                        let own = self.type_of(&value);
                        self.fits(ty, &own, known);
                    }
                }
            }
            _ => {
                let own = self.type_of(&value);
                self.fits(ty, &own, known);
            }
        }
        Ok(())
    }

    /// Whether a value of the type `actual` may have the type `pattern`, apart from references.
    /// It fills in the parameters that this settles.
    pub(in crate::interpret) fn fits(
        &mut self,
        pattern: &Type<'a>,
        actual: &Type<'a>,
        known: &mut Vec<Type<'a>>,
    ) -> bool {
        let mut all = |this: &mut Self, a: &[Type<'a>], b: &[Type<'a>]| {
            a.iter().zip(b).all(|(a, b)| this.fits(a, b, known))
        };
        match (pattern.peeled(), actual.peeled()) {
            (&Type::Parameter(number), actual) => {
                known.resize(known.len().max(number + 1), Type::Unknown);
                if known[number].is_unknown() {
                    known[number] = actual.clone();
                    return true;
                }
                self.fits(&known[number].clone(), actual, &mut Vec::new())
            }
            (Type::Foreign(a, _), Type::Foreign(b, _)) => {
                a.segments.last().map(|last| &last.ident)
                    == b.segments.last().map(|last| &last.ident)
            }
            (Type::Foreign(..), Type::Adt(..)) => false,
            (Type::Unknown | Type::Foreign(..) | Type::Unevaluated(..), _)
            | (_, Type::Unknown | Type::Foreign(..) | Type::Unevaluated(..) | Type::Parameter(_)) => {
                true
            }
            (&Type::Number(a), &Type::Number(b)) => self.kinds.may_agree(a, b),
            (&Type::Constant(a), &Type::Constant(b)) => {
                a == b || self.graph.whole(a).is_none() || self.graph.whole(b).is_none()
            }
            (Type::Option(a), Type::Option(b)) => self.fits(a, b, known),
            (Type::List(a), Type::List(b)) => all(self, &a[..], &b[..]),
            (Type::Tuple(a), Type::Tuple(b)) => a.len() == b.len() && all(self, a, b),
            (Type::Adt(a, first), Type::Adt(b, second)) => a == b && all(self, first, second),
            _ => false,
        }
    }

    /// In a generic function a method comes from a bound, and not from the type of the value.
    pub(super) fn note_bounds(
        &mut self,
        signature: &'a syn::Signature,
        owner: Option<&Owner<'a>>,
    ) -> Outcome<()> {
        let generics =
            || owner.map(|owner| owner.generics).into_iter().chain([&signature.generics]);
        let mut bounds: Vec<&'a TypeParamBound> = generics().flat_map(syntax::bounds).collect();
        for input in &signature.inputs {
            if let syn::FnArg::Typed(typed) = input {
                bounds.extend(syntax::anonymous_bounds(&typed.ty));
            }
        }
        let (mut is_generic, mut has_unseen_bound) =
            (owner.is_some_and(|owner| owner.written.is_none()), false);
        for bound in bounds {
            let TypeParamBound::Trait(bound) = bound else { continue };
            let last = &bound.path.segments[bound.path.segments.len() - 1].ident;
            match self.resolve(&bound.path, bound.path.segments.len(), Space::Type, false)?.0 {
                Named::Item(Item::Trait(_), _) => is_generic = true,
                _ => has_unseen_bound |= !standard::is_trait(&last.to_string()),
            }
        }
        (self.scope.home.is_generic, self.scope.home.has_unseen_bound) =
            (is_generic, has_unseen_bound);
        Ok(())
    }

    /// Notes the const arguments of a fetched function, so that rustc can be asked to name it.
    pub(super) fn note_instance(
        &mut self,
        block: &'a Block,
        signature: &'a syn::Signature,
        known: &[Type<'a>],
    ) {
        if signature.generics.const_params().next().is_some() {
            let value = |ty: &Type<'a>| {
                if let &Type::Constant(id) = ty { self.graph.whole(id) } else { None }
            };
            let values = known.iter().map(|ty| value(ty).unwrap_or(1)).collect();
            self.confirmations.instances.entry(crate::interpret::address(block)).or_insert(values);
        }
    }
}
