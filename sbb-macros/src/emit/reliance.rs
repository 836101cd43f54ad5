//! The checks that a path leads to the item whose source was read.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::Item;

use crate::callback::hash;
use crate::interpret::{Interpreted, Reliance};
use crate::library::{Entry, Library, item_identity};
use crate::{model, syntax};

fn text(path: &syn::Path) -> String {
    path.to_token_stream().to_string().replace(' ', "")
}

/// Whether the type namespace has a struct under the name of this function.
fn has_namesake(library: &Library, entry: &Entry) -> bool {
    !library.siblings(entry).iter().any(|item| model::hides_type(item, &entry.name))
}

/// The function by which a model reports on the paths that lead out of it.
pub(super) fn report(library: &Library, unit: usize, span: Span) -> syn::Result<TokenStream> {
    if library.inside.as_ref().is_some_and(|inside| inside.0 == unit) {
        return Ok(quote!(self::__sbb_outside));
    }
    let has_report = |entry: &Entry| match library.item(entry) {
        Some(Item::Fn(_)) => has_namesake(library, entry),
        Some(
            Item::Struct(syn::ItemStruct { generics, .. })
            | Item::Enum(syn::ItemEnum { generics, .. }),
        ) => syntax::generic_names(generics).next().is_none(),
        _ => false,
    };
    match (library.entries(unit).find(|(_, entry)| has_report(entry)), library.around(unit)) {
        (Some((path, _)), _) => Ok(quote!(#path::__sbb_outside)),
        (_, Some(module)) => Ok(quote!(#(#module::)*__sbb_outside)),
        _ => Err(syn::Error::new(
            span,
            "sbb cannot find the module of this model: in the objective, name one of its items with the module, as in `module::Item`",
        )),
    }
}

/// A constant that tells which item a fetched path means beside the function.
fn identity(library: &Library, fetched: usize) -> TokenStream {
    let path = &library.fetched[fetched].path;
    match library.fetched[fetched]
        .entry
        .as_ref()
        .filter(|entry| library.units[entry.unit].is_model())
    {
        Some(entry) => {
            item_identity(library.units[entry.unit].origin.identity(), &entry.modules, &entry.name)
                .into_token_stream()
        }
        None => quote!(#path::__IDENTITY),
    }
}

fn mark(library: &Library, fetched: usize) -> TokenStream {
    let (identity, words) =
        (identity(library, fetched), hash(text(&library.fetched[fetched].path)));
    quote!(#identity ^ #words)
}

/// What the function's own paths mean, for those that call it.
pub(super) fn own_marks(library: &Library, reliances: &[&Reliance]) -> Vec<TokenStream> {
    reliances
        .iter()
        .filter(|reliance| reliance.unit.is_none())
        .filter_map(|reliance| Some(mark(library, reliance.fetched?)))
        .collect()
}

/// Constant assertions on the paths in called functions with `#[objective]`.
pub(super) fn of_callees(
    library: &Library,
    reliances: &[&Reliance],
    private: &TokenStream,
) -> TokenStream {
    let assertion = |reliance: &&Reliance| {
        let (unit, fetched) = reliance
            .unit
            .zip(reliance.fetched)
            .filter(|&(unit, _)| !library.units[unit].is_model())?;
        let (caller, mark) = (library.entries(unit).next()?.0, mark(library, fetched));
        let message = format!(
            "`{0}` calls a function `{1}`, which is another one here: import the same `{1}`",
            text(caller),
            text(&library.fetched[fetched].path)
        );
        Some(quote!(::core::assert!(#private::contains(#caller::__CALLS, #mark), #message);))
    };
    reliances.iter().filter_map(assertion).collect()
}

/// Statements that check the other paths when the data is bound.
pub(super) fn when_bound(
    library: &Library,
    read: &Interpreted,
    span: Span,
) -> syn::Result<TokenStream> {
    let mut code = TokenStream::new();
    for &Reliance { unit, key, fetched } in &read.reliances {
        if let Some(unit) = unit.filter(|&unit| library.units[unit].is_model()) {
            let report = report(library, unit, span)?;
            let (name, expected) =
                fetched.map_or(("erf".to_owned(), quote!(__sbb::Outside::erf())), |fetched| {
                    let identity = identity(library, fetched);
                    (text(&library.fetched[fetched].path), quote!(__sbb::Outside::Item(#identity)))
                });
            code.extend(quote!(__data.confirm_item(#report, #key, #name, #expected);));
        } else if let Some(fetched) = fetched {
            code.extend(is_not_hidden(library, read, fetched, unit.is_none()));
        }
    }
    Ok(code)
}

/// A plain function can hide an annotated one, and leave its macro in sight.
fn is_not_hidden(
    library: &Library,
    read: &Interpreted,
    fetched: usize,
    is_own: bool,
) -> Option<TokenStream> {
    let (path, entry) = (&library.fetched[fetched].path, library.fetched[fetched].entry.as_ref()?);
    let Some(Item::Fn(function)) =
        library.item(entry).filter(|_| is_own && has_namesake(library, entry))
    else {
        return None;
    };
    let words = crate::tokens::words(function.sig.inputs.to_token_stream());
    if function.sig.generics.type_params().next().is_some() || words.contains("impl") {
        return None;
    }
    let known =
        read.confirmations.instances.get(&(std::ptr::from_ref(&*function.block).addr() as u64));
    let values = function.sig.generics.const_params().enumerate().map(|(place, parameter)| {
        let value = known.and_then(|values| values.get(place).copied()).unwrap_or(1);
        let number = proc_macro2::Literal::i64_unsuffixed(value);
        if syntax::is_type(&parameter.ty, "bool") {
            (value != 0).into_token_stream()
        } else {
            number.into_token_stream()
        }
    });
    Some(quote!(__data.confirm_callee::<#path>(&#path::<#(#values),*>);))
}
