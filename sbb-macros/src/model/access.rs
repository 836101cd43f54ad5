//! The methods by which generated code reads a model's types from anywhere.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;
use syn::{Fields, Generics, Ident, Item, Member, Type};

use crate::{syntax, tokens};

/// The method for a field, for a variant's field, for the test of a variant, or with neither for
/// the type itself. No other type has its `tag`, so a call also confirms the type.
pub(crate) fn accessor(tag: u64, variant: Option<&Ident>, field: Option<&Member>) -> Ident {
    let field = field.map(|field| match field {
        Member::Named(name) => name.unraw().to_string(),
        Member::Unnamed(place) => place.index.to_string(),
    });
    let words: Vec<String> =
        variant.map(|variant| variant.unraw().to_string()).into_iter().chain(field).collect();
    format_ident!("__sbb_{tag:016x}_{}", words.join("__"))
}

/// What an accessor reads, in words that do not change from one build to the next.
pub(crate) fn accessed(accessor: &Ident) -> String {
    accessor.to_string()["__sbb_0123456789abcdef_".len()..].replace("__", ".")
}

/// No reference can be taken to a field of a packed struct.
pub(crate) fn has_accessors(item: &Item) -> bool {
    let layouts =
        syntax::attributes(item).iter().filter(|attribute| attribute.path().is_ident("repr"));
    !layouts
        .map(|attribute| tokens::words(attribute.meta.to_token_stream()))
        .any(|words| words.contains("packed"))
}

pub(super) fn generics(item: &Item) -> Generics {
    match item {
        Item::Struct(syn::ItemStruct { generics, .. })
        | Item::Enum(syn::ItemEnum { generics, .. }) => generics.clone(),
        _ => Generics::default(),
    }
}

pub(super) fn methods(item: &Item, tag: u64, library: &TokenStream) -> TokenStream {
    let is_unconditional =
        |fields: &Fields| fields.iter().all(|field| syntax::condition(&field.attrs).is_none());
    // Each part by the end of its table's name, and the call that gives it.
    let (mut methods, mut parts) = (Vec::new(), Vec::new());
    let name = match item {
        Item::Struct(record) if is_unconditional(&record.fields) => {
            for (member, field) in
                record.fields.members().zip(&record.fields).filter(|_| has_accessors(item))
            {
                let (method, ty) = (accessor(tag, None, Some(&member)), &field.ty);
                methods.push(quote!(fn #method(&self) -> &(#ty) { &self.#member }));
                parts.push((format!(".{}", member.to_token_stream()), quote!(self.#method())));
            }
            &record.ident
        }
        Item::Enum(choice) => {
            for variant in choice.variants.iter().filter(|variant| {
                is_unconditional(&variant.fields) && syntax::condition(&variant.attrs).is_none()
            }) {
                let (name, test) = (&variant.ident, accessor(tag, Some(&variant.ident), None));
                methods.push(quote!(fn #test(&self) -> ::core::primitive::bool { match self { Self::#name { .. } => true, _ => false } }));
                parts.push((format!(" is {}", accessed(&test)), quote!(&self.#test())));
                for (member, field) in variant.fields.members().zip(&variant.fields) {
                    let (method, ty, option) = (
                        accessor(tag, Some(name), Some(&member)),
                        &field.ty,
                        quote!(::core::option::Option),
                    );
                    methods.push(quote!(fn #method(&self) -> #option<&(#ty)> { match self { Self::#name { #member: __field, .. } => #option::Some(__field), _ => #option::None } }));
                    parts.push((format!(" as {}", accessed(&method)), quote!(&self.#method())));
                }
            }
            &choice.ident
        }
        _ => return TokenStream::new(),
    };
    let (own, allowed, all) = (accessor(tag, None, None), super::allowed(), generics(item));
    let (generics, arguments, bounds) = all.split_for_impl();
    let variables = if let Item::Struct(record) = item {
        variables(record, library).filter(|_| has_accessors(item))
    } else {
        None
    };
    let (private, (suffixes, parts)): (_, (Vec<_>, Vec<_>)) =
        (quote!(#library::__private), parts.into_iter().unzip());
    quote! {
        #allowed
        impl #generics #private::Reflect for #name #arguments #bounds {
            fn __sbb_copy(&self, __tables: &mut #private::Tables, __table: ::core::primitive::u32) {
                use #private::{Opaque as _, Reflected as _};
                #(__tables.field(__table, #suffixes, (&#private::Probe(#parts)).__sbb_reflect());)*
            }
        }
        #allowed
        impl #generics #name #arguments #bounds {
            #[doc(hidden)] #[inline] pub fn #own(&self) {}
            #(#[doc(hidden)] #[inline] pub #methods)*
        }
        #variables
    }
}

/// Whether a field of this type may hold nothing but `f64`s.
fn may_be_real(ty: &Type) -> bool {
    match ty {
        Type::Array(syn::TypeArray { elem, .. })
        | Type::Paren(syn::TypeParen { elem, .. })
        | Type::Group(syn::TypeGroup { elem, .. }) => may_be_real(elem),
        Type::Tuple(tuple) => tuple.elems.iter().all(may_be_real),
        Type::Path(path) => path.path.segments.last().is_some_and(|last| {
            last.ident == "f64"
                || syntax::is_capitalized(&last.ident)
                    && !crate::standard::PRELUDE.contains(&&*last.ident.to_string())
        }),
        _ => false,
    }
}

/// `sbb::Variables`, which holds if it does for each field.
fn variables(record: &syn::ItemStruct, library: &TokenStream) -> Option<TokenStream> {
    let types: Vec<&Type> = record.fields.iter().map(|field| &field.ty).collect();
    if types.is_empty() || !types.iter().all(|ty| may_be_real(ty)) {
        return None;
    }
    let (name, members, flat) = (
        &record.ident,
        record.fields.members().collect::<Vec<_>>(),
        quote!(#library::__private::Flat),
    );
    let (allowed, mut all) = (super::allowed(), record.generics.clone());
    // With the lifetime, a bound that does not hold is no error.
    all.make_where_clause().predicates.extend(
        types.iter().map(|ty| -> syn::WherePredicate { syn::parse_quote!(for<'__any> #ty: #flat) }),
    );
    let (generics, arguments, bounds) = all.split_for_impl();
    Some(quote! {
        #allowed
        impl #generics #flat for #name #arguments #bounds {
            const COUNT: ::core::primitive::usize = #(<#types as #flat>::COUNT)+*;
            fn read(__numbers: &mut ::core::slice::Iter<'_, ::core::primitive::f64>) -> Self {
                Self { #(#members: #flat::read(__numbers)),* }
            }
            fn write(&self, __numbers: &mut ::core::slice::IterMut<'_, ::core::primitive::f64>) {
                #(#flat::write(&self.#members, __numbers);)*
            }
        }
    })
}
