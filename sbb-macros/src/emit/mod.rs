//! The items that are generated beside a function.

mod binding;
mod fill;
mod gather;
mod kernel;
mod point;
mod program;
mod reliance;
mod sample;

use proc_macro_crate::{FoundCrate, crate_name};
use proc_macro2::{Literal, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{Item, ItemFn, Stmt, Type};

use crate::attribute::{Attribute, Purpose};
use crate::interpret::{Interpreted, Reliance, Source};
use crate::library::Library;
use crate::signature::{Instance, Signature};
use crate::{confirm, syntax};
use gather::Gather;
pub(crate) use program::Program;

/// A function for one set of values of its constants.
pub(crate) struct Compiled<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) read: Interpreted,
    pub(crate) program: Program,
    /// The digests of its source.
    pub(crate) source: [u64; 2],
}

/// The path to sbb, unless the attribute has `given` one.
pub(crate) fn library(given: Option<&syn::Path>) -> TokenStream {
    given.map_or_else(
        || {
            let name = if let Ok(FoundCrate::Name(name)) = crate_name("sbb") {
                name
            } else {
                "sbb".to_owned()
            };
            let name = format_ident!("{name}");
            quote!(::#name)
        },
        ToTokens::to_token_stream,
    )
}

/// The function's name as the macro's own token, which lints leave alone.
fn own_name(function: &ItemFn) -> syn::Ident {
    let mut name = function.sig.ident.clone();
    name.set_span(Span::call_site().located_at(name.span()));
    name
}

/// An empty braced struct lives among the types, so it can share the function's name.
pub(crate) fn namesake(function: &ItemFn, purpose: Purpose, identity: u64) -> TokenStream {
    let (name, visibility) = (own_name(function), &function.vis);
    let about = format!("The function `{}` as sbb's {}.", name.unraw(), purpose.name());
    quote! {
        #[doc = #about]
        #[allow(non_camel_case_types, dead_code, unreachable_pub)]
        #[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::marker::Copy)]
        #visibility struct #name {}
        #[allow(dead_code)]
        impl #name {
            #[doc(hidden)]
            #visibility const __IDENTITY: ::core::primitive::u64 = #identity;
        }
    }
}

/// The `use` items of the body, which paths to constants and to called functions may need.
pub(crate) fn imports(function: &ItemFn) -> TokenStream {
    let imports = function
        .block
        .stmts
        .iter()
        .filter(|statement| matches!(statement, Stmt::Item(Item::Use(_))));
    quote!(#(#[allow(unused_imports, clippy::all, clippy::pedantic)] #imports)*)
}

pub(crate) struct Items<'a> {
    purpose: Purpose,
    function: &'a ItemFn,
    signature: &'a Signature<'a>,
    attribute: &'a Attribute,
    pub(crate) library: TokenStream,
    private: TokenStream,
}

impl<'a> Items<'a> {
    pub(crate) fn new(
        purpose: Purpose,
        function: &'a ItemFn,
        signature: &'a Signature<'a>,
        attribute: &'a Attribute,
    ) -> Self {
        let library = library(attribute.library.as_ref());
        Self {
            purpose,
            function,
            signature,
            attribute,
            private: quote!(#library::__private),
            library,
        }
    }

    /// `written` are the function's tokens.
    pub(crate) fn implementation(
        &self,
        compiled: &[Compiled],
        library: &Library,
        written: &TokenStream,
    ) -> syn::Result<TokenStream> {
        let (name, private) = (own_name(self.function), &self.private);
        let generics = self.function.sig.generics.const_params().map(|generic| &generic.ident);
        let dimension = self.dimension(compiled);
        // The function counts as used, even if it is never called.
        let mut body = quote!(let _ = #name::<#(#generics),*>;);
        body.extend(self.listed());
        let (mut constants, mut confirmations) = (Vec::new(), TokenStream::new());
        for (place, one) in compiled.iter().enumerate() {
            let listed =
                one.instance.given.iter().filter(|(name, _)| self.signature.is_generic(name));
            let tests = listed
                .map(|(name, value)| (name, Literal::i64_unsuffixed(*value)))
                .map(|(name, value)| quote!(#name == #value));
            let (test, count) = (quote!((true #(&& #tests)*)), one.read.variables.names.len());
            if dimension.is_none() {
                let message = format!("`{name}` has another number of variables");
                body.extend(quote!(const { ::core::assert!(!#test || __N == #count, #message) };));
            }
            let link = self.link(one, library)?;
            body.extend(if place + 1 < compiled.len() {
                quote!(if #test { return { #link }; })
            } else {
                link
            });

            let gather = Gather { tables: &one.read.tables, library };
            let (descriptions, code) = (
                gather.descriptions(),
                gather.code(|source| matches!(source, Source::Outside(_, None)))?,
            );
            constants
                .push(quote!({ let mut __data = __sbb::Tables::new(#descriptions); #code __data }));
            let shadow = one.read.confirmations.shadow(written.clone());
            confirmations.extend([one.read.confirmations.code.clone(), shadow]);
        }
        let mut reliances: Vec<&Reliance> = Vec::new();
        for reliance in compiled.iter().flat_map(|one| &one.read.reliances) {
            reliances.extend(Some(reliance).filter(|reliance| !reliances.contains(reliance)));
        }
        let (given, callees) = (self.given(), reliance::of_callees(library, &reliances, private));
        let (confirmations, items) = (
            confirm::item(private, &confirmations),
            self.items(&body, dimension, &constants, &reliance::own_marks(library, &reliances)),
        );
        Ok(
            quote!(#[allow(clippy::all, clippy::pedantic)] const _: () = { #given #callees }; #confirmations #items),
        )
    }

    pub(crate) fn stub(&self, error: syn::Error) -> TokenStream {
        let (error, name) = (error.into_compile_error(), own_name(self.function));
        let is_open = !self.function.sig.generics.params.is_empty()
            || crate::tokens::words(self.function.sig.inputs.to_token_stream()).contains("impl");
        let used = (!is_open).then(|| quote!(let _ = #name;));
        let items = self.items(&quote!(#used loop {}), self.dimension(&[]), &[], &[]);
        quote!(#error #items)
    }

    /// Checks the values that the attribute gives for named constants.
    fn given(&self) -> TokenStream {
        let named =
            self.attribute.constants.iter().filter(|(name, _)| !self.signature.is_generic(name));
        let check = |(constant, values): &(syn::Ident, Vec<i64>)| {
            let value = Literal::i64_unsuffixed(values[0]);
            let message =
                format!("`{constant}` is not {value}: correct its value in the attribute");
            quote_spanned!(Span::call_site().located_at(constant.span())=> ::core::assert!(#constant == #value, #message);)
        };
        named.map(check).collect()
    }

    /// Checks that each const generic has a listed value. A bound would keep generic callers out.
    fn listed(&self) -> TokenStream {
        let generic =
            self.attribute.constants.iter().filter(|(name, _)| self.signature.is_generic(name));
        let check = |(constant, values): &(syn::Ident, Vec<i64>)| {
            let message = format!(
                "`{}` is compiled only for {constant} = {values:?}: add the value to the list in its attribute",
                self.function.sig.ident
            );
            let values = values.iter().map(|&value| Literal::i64_unsuffixed(value));
            quote_spanned!(Span::call_site().located_at(constant.span())=> const { ::core::assert!(#(#constant == #values)||*, #message) };)
        };
        generic.map(check).collect()
    }

    /// The number of variables as a type's argument, unless the caller has to infer it.
    fn dimension(&self, compiled: &[Compiled]) -> Option<TokenStream> {
        let is_generic = |length: &syn::Expr| matches!(length, syn::Expr::Path(path) if path.path.get_ident().is_some_and(|name| self.signature.is_generic(name)));
        if let Some(Type::Array(syn::TypeArray { len, elem, .. })) = self.signature.list()
            && syntax::is_type(elem, "f64")
        {
            return Some(if is_generic(len) { len.to_token_stream() } else { quote!({ #len }) });
        }
        let mut counts = compiled.iter().map(|one| one.read.variables.names.len());
        let are_scalars =
            self.signature.variables().all(|parameter| syntax::is_type(&parameter.typed.ty, "f64"));
        let stated =
            self.attribute.dimension.as_ref().and_then(|stated| stated.base10_parse().ok());
        let count =
            counts.next().or(are_scalars.then(|| self.signature.variables().count())).or(stated)?;
        counts
            .all(|other| other == count)
            .then(|| Literal::usize_unsuffixed(count).into_token_stream())
    }

    fn items(
        &self,
        body: &TokenStream,
        dimension: Option<TokenStream>,
        constants: &[TokenStream],
        calls: &[TokenStream],
    ) -> TokenStream {
        let Self { function, library, private, .. } = self;
        let (name, visibility) = (own_name(function), &function.vis);
        let method = format_ident!("{}", self.purpose.name());
        let result = format_ident!(
            "{}",
            if self.purpose == Purpose::Objective { "Objective" } else { "Constraint" }
        );
        let about = format!(
            "Binds the data of `{}`, and gives the {method} for sbb's solver.",
            name.unraw()
        );
        let data = self.signature.data().map(|(name, ty)| quote!(#name: #ty));
        let mut generics = function.sig.generics.clone();
        let dimension = dimension.unwrap_or_else(|| {
            generics.params.push(syn::parse_quote!(const __N: ::core::primitive::usize));
            quote!(__N)
        });
        let (bounds, count) = (&generics.where_clause, constants.len());
        quote! {
            #[allow(unused_imports)]
            use #private as __sbb;
            #[allow(unused, deprecated, non_snake_case, unreachable_patterns, unreachable_pub, private_interfaces, irrefutable_let_patterns, noop_method_call, clippy::all, clippy::pedantic, clippy::nursery)]
            impl #name {
                #[doc = #about]
                #[must_use]
                #visibility fn #method #generics(#(#data),*) -> #library::#result<#dimension> #bounds { #body }
                #[doc(hidden)]
                #visibility fn __constants() -> [__sbb::Tables; #count] { [#(#constants),*] }
                #[doc(hidden)]
                #visibility const __CALLS: &'static [::core::primitive::u64] = &[#(#calls),*];
            }
        }
    }
}
