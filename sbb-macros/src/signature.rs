//! Which parameters are variables and which are data.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::format_ident;
use syn::{Error, FnArg, GenericParam, Ident, ItemFn, Pat, PatType, ReturnType, Type};

use crate::attribute::{Attribute, Purpose};
use crate::{limits, types};

pub(crate) enum Role {
    /// All the variables, as an array or slice.
    Variables,
    Variable(usize),
    /// Data, under this name.
    Data(Ident),
}

pub(crate) struct Parameter<'a> {
    pub(crate) typed: &'a PatType,
    pub(crate) role: Role,
}

pub(crate) struct Signature<'a> {
    function: &'a ItemFn,
    attribute: &'a Attribute,
    pub(crate) parameters: Vec<Parameter<'a>>,
}

/// One value for each constant of the attribute, and the number of variables with these.
pub(crate) struct Instance {
    pub(crate) given: Vec<(Ident, i64)>,
    pub(crate) dimension: u32,
}

fn refuse<T>(tokens: impl quote::ToTokens, message: impl std::fmt::Display) -> syn::Result<T> {
    Err(Error::new_spanned(tokens, message))
}

impl<'a> Signature<'a> {
    /// The first parameter that is not listed as data holds the variables. If that is one `f64`,
    /// so does each later one.
    pub(crate) fn new(function: &'a ItemFn, attribute: &'a Attribute) -> Self {
        let (mut parameters, mut scalars, mut has_list) = (Vec::new(), 0, false);
        for (place, input) in function.sig.inputs.iter().enumerate() {
            let FnArg::Typed(typed) = input else { continue };
            let name = match &*typed.pat {
                Pat::Ident(pattern) => pattern.ident.clone(),
                _ => format_ident!("parameter_{}", place + 1),
            };
            let is_real = types::is_real(&typed.ty);
            let role = if has_list || attribute.data.contains(&name) || scalars > 0 && !is_real {
                Role::Data(name)
            } else if is_real {
                scalars += 1;
                Role::Variable(scalars - 1)
            } else {
                has_list = true;
                Role::Variables
            };
            parameters.push(Parameter { typed, role });
        }
        Self { function, attribute, parameters }
    }

    pub(crate) fn data(&self) -> impl Iterator<Item = (&Ident, &Type)> {
        self.parameters.iter().filter_map(|parameter| match &parameter.role {
            Role::Data(name) => Some((name, &*parameter.typed.ty)),
            _ => None,
        })
    }

    /// The type of the parameter that holds all variables.
    pub(crate) fn list(&self) -> Option<&'a Type> {
        let list =
            self.parameters.iter().find(|parameter| matches!(parameter.role, Role::Variables));
        list.map(|parameter| types::peel(&parameter.typed.ty))
    }

    pub(crate) fn is_generic(&self, name: &Ident) -> bool {
        self.function.sig.generics.const_params().any(|generic| generic.ident == *name)
    }

    /// Checks the signature, and lists what has to be compiled.
    pub(crate) fn instances(&self, purpose: Purpose) -> syn::Result<Vec<Instance>> {
        self.check_form(purpose)?;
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
        combinations
            .into_iter()
            .map(|given| Ok(Instance { dimension: self.dimension(&given, purpose)?, given }))
            .collect()
    }

    fn check_form(&self, purpose: Purpose) -> syn::Result<()> {
        let signature = &self.function.sig;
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
            ReturnType::Type(_, ty) if types::name(ty).is_some_and(|name| name == wanted) => Ok(()),
            ReturnType::Type(_, ty) => refuse(ty, message),
            ReturnType::Default => refuse(&signature.ident, message),
        }
    }

    fn check_data(&self) -> syn::Result<()> {
        if let Some(unknown) =
            self.attribute.data.iter().find(|&listed| self.data().all(|(name, _)| name != listed))
        {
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
                types::peel(&typed.ty)
            {
                return refuse(
                    &typed.ty,
                    "sbb cannot see into this parameter: pass numbers, arrays, slices, tuples or structs",
                );
            }
        }
        Ok(())
    }

    pub(crate) fn dimension(&self, given: &[(Ident, i64)], purpose: Purpose) -> syn::Result<u32> {
        let (attribute, name) = (purpose.name(), &self.function.sig.ident);
        let stated =
            self.attribute.dimension.as_ref().map(syn::LitInt::base10_parse::<i64>).transpose()?;
        let count = match self.list() {
            None => (self.parameters.len() - self.data().count()) as i64,
            Some(ty) if !types::element(ty).is_some_and(types::is_real) => {
                return refuse(
                    ty,
                    "the variables come first, as `&[f64; N]`, `[f64; N]`, `&[f64]` or several `f64`",
                );
            }
            Some(Type::Array(array)) => match types::length(&array.len, given) {
                Some(length) => length,
                None => {
                    return refuse(
                        &array.len,
                        format!(
                            "the macro cannot see this length: give the value of each name in it, as in `#[{attribute}(N = 4)]`"
                        ),
                    );
                }
            },
            Some(slice) => match stated {
                Some(length) => length,
                None => {
                    return refuse(
                        slice,
                        format!(
                            "the macro cannot see how long this slice is: write `#[{attribute}(dimension = 4)]`, or take an array"
                        ),
                    );
                }
            },
        };
        if stated.is_some_and(|stated| stated != count) {
            return refuse(
                &self.attribute.dimension,
                format!("the function has {count} variables: remove `dimension`"),
            );
        }
        if !(1..=limits::VARIABLES).contains(&count) {
            return refuse(
                name,
                format!(
                    "this function has {count} variables: sbb takes from 1 to {}",
                    limits::VARIABLES
                ),
            );
        }
        Ok(count as u32)
    }
}

/// Refuses what must not reach the parser or the interpreter: deep nesting, and `#[cfg]`, which
/// the compiler has not applied yet.
pub(crate) fn check_tokens(tokens: TokenStream) -> syn::Result<()> {
    let mut open = vec![tokens.into_iter()];
    let mut hash: Option<Span> = None;
    while let Some(level) = open.last_mut() {
        match (level.next(), hash.take()) {
            (None, _) => drop(open.pop()),
            (Some(TokenTree::Punct(punct)), _) if punct.as_char() == '#' => {
                hash = Some(punct.span())
            }
            (Some(TokenTree::Group(group)), after_hash) => {
                if open.len() > limits::BRACKETS {
                    let message = format!(
                        "brackets nest more than {} deep here: name some parts with `let`",
                        limits::BRACKETS
                    );
                    return Err(Error::new(group.span_open(), message));
                }
                hash = after_hash.filter(|_| open.len() > 1);
                open.push(group.stream().into_iter());
            }
            (Some(TokenTree::Ident(word)), Some(_)) if word == "cfg" => {
                return refuse(
                    word,
                    "sbb cannot see whether a `cfg` holds: put it on the whole function",
                );
            }
            _ => {}
        }
    }
    Ok(())
}
