//! Which parameters are variables and which are data.

use quote::format_ident;
use syn::{Error, FnArg, GenericParam, Ident, ItemFn, Pat, PatType, ReturnType, Type};

use crate::attribute::{Attribute, Purpose};
use crate::{limits, syntax};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Variables,
    Data,
}

pub(crate) struct Parameter<'a> {
    pub(crate) typed: &'a PatType,
    /// Its own, or one for it if it is a pattern.
    pub(crate) name: Ident,
    pub(crate) role: Role,
}

pub(crate) struct Signature<'a> {
    function: &'a ItemFn,
    attribute: &'a Attribute,
    purpose: Purpose,
    pub(crate) parameters: Vec<Parameter<'a>>,
}

/// One value for each constant of the attribute.
pub(crate) struct Instance {
    pub(crate) given: Vec<(Ident, i64)>,
}

fn refuse<T>(tokens: impl quote::ToTokens, message: impl std::fmt::Display) -> syn::Result<T> {
    Err(Error::new_spanned(tokens, message))
}

impl<'a> Signature<'a> {
    /// Unless the attribute lists the variables, the first parameter that is not listed as data
    /// holds them. If that is one `f64`, so does each later one.
    pub(crate) fn new(function: &'a ItemFn, attribute: &'a Attribute, purpose: Purpose) -> Self {
        let (mut parameters, mut has_scalars, mut has_list) = (Vec::new(), false, false);
        for (place, input) in function.sig.inputs.iter().enumerate() {
            let FnArg::Typed(typed) = input else { continue };
            let name = match &*typed.pat {
                Pat::Ident(pattern) => pattern.ident.clone(),
                _ => format_ident!("parameter_{}", place + 1),
            };
            let is_real = syntax::is_type(&typed.ty, "f64");
            let is_data = match &attribute.variables[..] {
                [] => has_list || attribute.data.contains(&name) || has_scalars && !is_real,
                listed => !listed.contains(&name),
            };
            has_scalars |= !is_data && is_real;
            has_list |= !is_data && !is_real;
            parameters.push(Parameter {
                typed,
                name,
                role: if is_data { Role::Data } else { Role::Variables },
            });
        }
        Self { function, attribute, purpose, parameters }
    }

    pub(crate) fn data(&self) -> impl Iterator<Item = (&Ident, &Type)> {
        let data = self.parameters.iter().filter(|parameter| parameter.role == Role::Data);
        data.map(|parameter| (&parameter.name, &*parameter.typed.ty))
    }

    pub(crate) fn variables(&self) -> impl Iterator<Item = &Parameter<'a>> {
        self.parameters.iter().filter(|parameter| parameter.role == Role::Variables)
    }

    /// The type of the parameter that holds all variables, if one does.
    pub(crate) fn list(&self) -> Option<&'a Type> {
        let first = self.variables().next().filter(|_| self.variables().count() == 1);
        first.map(|parameter| syntax::peel(&parameter.typed.ty))
    }

    pub(crate) fn is_generic(&self, name: &Ident) -> bool {
        self.function.sig.generics.const_params().any(|generic| generic.ident == *name)
    }

    /// Checks the signature, and lists what has to be compiled.
    pub(crate) fn instances(&self) -> syn::Result<Vec<Instance>> {
        self.check_form()?;
        self.check_data()?;
        let mut combinations = vec![Vec::new()];
        for (name, values) in &self.attribute.constants {
            if values.len() > 1 && !self.is_generic(name) {
                return refuse(
                    name,
                    format!("`{name}` is no const generic of this function: give it one value"),
                );
            }
            if combinations.len() * values.len() > limits::INSTANCES {
                return refuse(
                    name,
                    format!(
                        "the lists make more than {} functions: shorten them",
                        limits::INSTANCES
                    ),
                );
            }
            let extend = |given: &Vec<(Ident, i64)>, value: i64| {
                [&given[..], &[(name.clone(), value)]].concat()
            };
            combinations = combinations
                .iter()
                .flat_map(|given| values.iter().map(|&value| extend(given, value)))
                .collect();
        }
        Ok(combinations.into_iter().map(|given| Instance { given }).collect())
    }

    fn check_form(&self) -> syn::Result<()> {
        let (signature, purpose) = (&self.function.sig, self.purpose);
        if let Some(keyword) = signature.asyncness {
            return refuse(
                keyword,
                "sbb cannot take an `async` function: remove `async`, and pass what it waits for as data",
            );
        }
        if let Some(generic) = signature
            .generics
            .params
            .iter()
            .find(|generic| matches!(generic, GenericParam::Type(_)))
        {
            return refuse(
                generic,
                "sbb cannot take a type parameter: write the type, `f64` for numbers",
            );
        }
        let wanted = if purpose == Purpose::Objective { "f64" } else { "bool" };
        let message = format!(
            "a function with `#[{}]` returns `{wanted}`: write `-> {wanted}`",
            purpose.name()
        );
        match &signature.output {
            ReturnType::Type(_, ty) if syntax::is_type(ty, wanted) => Ok(()),
            ReturnType::Type(_, ty) => refuse(ty, message),
            ReturnType::Default => refuse(&signature.ident, message),
        }
    }

    fn check_data(&self) -> syn::Result<()> {
        let Attribute { data, variables, .. } = self.attribute;
        if let Some(both) = data.iter().find(|name| variables.contains(name)) {
            return refuse(
                both,
                format!("`{both}` is listed as data and as variables: remove one"),
            );
        }
        let is_unknown = |listed: &&Ident| self.parameters.iter().all(|own| own.name != **listed);
        if let Some(unknown) = data.iter().chain(variables).find(is_unknown) {
            return refuse(
                unknown,
                format!("there is no parameter `{unknown}`: list the names of parameters"),
            );
        }
        for Parameter { typed, .. } in &self.parameters {
            if matches!(&*typed.ty, Type::Reference(reference) if reference.mutability.is_some()) {
                return refuse(
                    &typed.ty,
                    "sbb cannot change its arguments: take `&` instead of `&mut`",
                );
            }
            if let Type::ImplTrait(_) | Type::TraitObject(_) | Type::BareFn(_) =
                syntax::peel(&typed.ty)
            {
                return refuse(
                    &typed.ty,
                    "sbb cannot see into this parameter: pass numbers, arrays, slices, tuples or structs",
                );
            }
        }
        Ok(())
    }

    /// The length of variables that are the `slice`.
    pub(crate) fn stated_dimension(&self, slice: &Type) -> syn::Result<i64> {
        let Some(stated) = &self.attribute.dimension else {
            let attribute = self.purpose.name();
            return refuse(
                slice,
                format!(
                    "the macro cannot see how long this slice is: write `#[{attribute}(dimension = 4)]`, or take an array"
                ),
            );
        };
        stated.base10_parse()
    }

    pub(crate) fn unseen_length(&self, ty: &Type) -> Error {
        let message = format!(
            "the macro cannot see this length: give the value of each name in it, as in `#[{}(N = 4)]`",
            self.purpose.name()
        );
        if let Type::Array(array) = ty {
            Error::new_spanned(&array.len, message)
        } else {
            Error::new_spanned(ty, message)
        }
    }

    pub(crate) fn check_dimension(&self, count: usize) -> syn::Result<()> {
        if !(1..=limits::VARIABLES).contains(&(count as i64)) {
            let message = format!(
                "this function has {count} variables: sbb takes from 1 to {}",
                limits::VARIABLES
            );
            return refuse(&self.function.sig.ident, message);
        }
        match &self.attribute.dimension {
            Some(stated) if stated.base10_parse::<usize>()? != count => {
                refuse(stated, format!("the function has {count} variables: remove `dimension`"))
            }
            _ => Ok(()),
        }
    }
}
