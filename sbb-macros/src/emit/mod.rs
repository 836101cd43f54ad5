//! The items that are generated beside a function.

mod gather;
mod kernel;
mod program;

use proc_macro_crate::{FoundCrate, crate_name};
use proc_macro2::{Literal, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{Item, ItemFn, Stmt, Type};

use crate::attribute::{Attribute, Purpose};
use crate::callback::hash;
use crate::interpret::{Callee, Source, Table};
use crate::signature::{Instance, Role, Signature};
use gather::Gather;
pub(crate) use program::Program;

/// A function for one set of values of its constants.
pub(crate) struct Compiled<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) program: Program,
    pub(crate) tables: Vec<Table>,
    pub(crate) messages: Vec<String>,
    pub(crate) calls: Vec<(Option<usize>, usize)>,
    /// The digest of its source.
    pub(crate) source: u64,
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
        let library = attribute.library.as_ref().map_or_else(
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
        );
        Self {
            purpose,
            function,
            signature,
            attribute,
            private: quote!(#library::__private),
            library,
        }
    }

    pub(crate) fn implementation(&self, compiled: &[Compiled], callees: &[Callee]) -> TokenStream {
        let (name, private) = (own_name(self.function), &self.private);
        let generics: Vec<_> =
            self.function.sig.generics.const_params().map(|generic| &generic.ident).collect();
        let mut body = TokenStream::new();
        for (place, one) in compiled.iter().enumerate() {
            let link = self.link(one, callees);
            let listed =
                one.instance.given.iter().filter(|(name, _)| self.signature.is_generic(name));
            let tests = listed
                .map(|(name, value)| (name, Literal::i64_unsuffixed(*value)))
                .map(|(name, value)| quote!(#name == #value));
            body.extend(if place + 1 < compiled.len() {
                quote!(if #(#tests)&&* { #link } else)
            } else {
                quote!({ #link })
            });
        }
        // The function counts as used, even if it is never called.
        let body = quote!(let _ = #name::<#(#generics),*>; #body);
        let constants = compiled.iter().map(|one| {
            let gather = Gather { tables: &one.tables, private }
                .code(callees, |source| matches!(source, Source::Outside(_, None)));
            quote!({ #gather __data })
        });
        let mut calls: Vec<_> = compiled.iter().flat_map(|one| one.calls.iter().copied()).collect();
        calls.sort_unstable();
        calls.dedup();
        let own_calls = calls
            .iter()
            .filter(|(caller, _)| caller.is_none())
            .map(|&(_, callee)| call_mark(&callees[callee]));
        let (checks, items) = (
            self.checks(&calls, callees),
            self.items(&body, constants.collect(), own_calls.collect(), true),
        );
        quote!(#checks #items)
    }

    pub(crate) fn stub(&self, error: syn::Error) -> TokenStream {
        let (error, name) = (error.into_compile_error(), own_name(self.function));
        let used = self.function.sig.generics.params.is_empty().then(|| quote!(let _ = #name;));
        let items = self.items(&quote!(#used loop {}), Vec::new(), Vec::new(), false);
        quote!(#error #items)
    }

    fn link(&self, compiled: &Compiled, callees: &[Callee]) -> TokenStream {
        let Compiled { program, tables, messages, calls, source, .. } = compiled;
        let (private, link) = (&self.private, format_ident!("{}", self.purpose.name()));
        let gather = Gather { tables, private }.code(callees, |_| true);
        let (fields, plain) = (program.fields(private), self.plain());
        let checked = if self.signature.data().next().is_none() {
            quote!({
                static CHECKED: ::core::sync::atomic::AtomicBool =
                    ::core::sync::atomic::AtomicBool::new(false);
                ::core::option::Option::Some(&CHECKED)
            })
        } else {
            quote!(::core::option::Option::None)
        };
        let called = calls.iter().map(|&(_, callee)| &callees[callee]);
        let called = called
            .filter(|callee| callee.function.sig.generics.const_params().next().is_none())
            .map(|callee| &callee.path);
        quote! {
            #gather
            #(__data.confirm_callee::<#called>(&#called);)*
            let __function = #private::Function {
                #fields, source: #source, messages: &[#(#messages),*], names: &[], checked: #checked
            };
            #private::#link(&__function, &__data, &mut #plain)
        }
    }

    /// A closure that calls the function itself. Data that it may consume is passed only once.
    fn plain(&self) -> TokenStream {
        let is_copied = |ty: &Type| {
            let mut ty = ty;
            while let Type::Array(syn::TypeArray { elem, .. })
            | Type::Group(syn::TypeGroup { elem, .. }) = ty
            {
                ty = elem;
            }
            matches!(ty, Type::Reference(_)) || crate::types::is_real(ty)
        };
        let mut owned = Vec::new();
        let arguments = self.signature.parameters.iter().map(|parameter| {
            let (mut ty, mut borrows) = (&*parameter.typed.ty, TokenStream::new());
            while let Type::Reference(syn::TypeReference { elem, .. })
            | Type::Group(syn::TypeGroup { elem, .. })
            | Type::Paren(syn::TypeParen { elem, .. }) = ty
            {
                borrows.extend(matches!(ty, Type::Reference(_)).then(|| quote!(&)));
                ty = elem;
            }
            match &parameter.role {
                Role::Variable(number) => quote!(#borrows __x[#number]),
                Role::Variables if matches!(ty, Type::Slice(_)) => quote!(#borrows *__x),
                Role::Variables => quote!(#borrows ::core::array::from_fn(|__i| __x[__i])),
                Role::Data(name) if is_copied(&parameter.typed.ty) => quote!(#name),
                Role::Data(name) => {
                    owned.push(name);
                    quote!(#name.take()?)
                }
            }
        });
        let arguments: Vec<TokenStream> = arguments.collect();
        let name = &self.function.sig.ident;
        let generics = self.function.sig.generics.const_params().map(|generic| &generic.ident);
        quote!({
            #(let mut #owned = ::core::option::Option::Some(#owned);)*
            move |__x: &[::core::primitive::f64]| {
                let __value = #name::<#(#generics),*>(#(#arguments),*);
                ::core::option::Option::Some(<::core::primitive::f64 as ::core::convert::From<_>>::from(__value))
            }
        })
    }

    /// Compile-time checks of what the macro had to take on trust.
    fn checks(&self, calls: &[(Option<usize>, usize)], callees: &[Callee]) -> TokenStream {
        let (private, mut checks) = (&self.private, TokenStream::new());
        for (constant, values) in
            self.attribute.constants.iter().filter(|(name, _)| !self.signature.is_generic(name))
        {
            let value = Literal::i64_unsuffixed(values[0]);
            let message =
                format!("`{constant}` is not {value}: correct its value in the attribute");
            checks.extend(quote_spanned!(Span::call_site().located_at(constant.span())=> ::core::assert!(#constant == #value, #message);));
        }
        for &(caller, callee) in calls {
            let Some(caller) = caller.map(|caller| &callees[caller].path) else { continue };
            let (mark, path) = (call_mark(&callees[callee]), &callees[callee].path);
            let message = format!(
                "`{0}` calls a function `{1}`, which is another one here: import the same `{1}`",
                text(caller),
                text(path)
            );
            checks.extend(
                quote!(::core::assert!(#private::contains(#caller::__CALLS, #mark), #message);),
            );
        }
        quote!(#[allow(clippy::all, clippy::pedantic)] const _: () = { #checks };)
    }

    /// The number of variables, as a type's argument.
    fn dimension(&self) -> Option<TokenStream> {
        let is_generic = |length: &syn::Expr| matches!(length, syn::Expr::Path(path) if path.path.get_ident().is_some_and(|name| self.signature.is_generic(name)));
        match self.signature.list() {
            Some(Type::Array(array)) if is_generic(&array.len) => Some(array.len.to_token_stream()),
            Some(Type::Array(syn::TypeArray { len, .. })) => Some(quote!({ #len })),
            _ => Some(
                Literal::u32_unsuffixed(self.signature.dimension(&[], self.purpose).ok()?)
                    .into_token_stream(),
            ),
        }
    }

    fn items(
        &self,
        body: &TokenStream,
        constants: Vec<TokenStream>,
        calls: Vec<TokenStream>,
        is_real: bool,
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
        let dimension = self.dimension().unwrap_or_else(|| {
            generics.params.push(syn::parse_quote!(const __N: usize));
            quote!(__N)
        });
        // A bound that holds for the listed values only.
        let mut listed = TokenStream::new();
        let constants_listed = self
            .attribute
            .constants
            .iter()
            .filter(|(name, _)| is_real && self.signature.is_generic(name));
        for (place, (constant, values)) in constants_listed.enumerate() {
            generics
                .make_where_clause()
                .predicates
                .push(syn::parse_quote!(#name: #private::Listed<#place, #constant>));
            let values = values.iter().map(|&value| Literal::i64_unsuffixed(value));
            listed.extend(quote!(#(impl #private::Listed<#place, #values> for #name {})*));
        }
        let (bounds, count) = (&generics.where_clause, constants.len());
        quote! {
            #listed
            #[allow(unused, deprecated, non_snake_case, unreachable_patterns, unreachable_pub, clippy::all, clippy::pedantic, clippy::nursery)]
            impl #name {
                #[doc = #about]
                #[must_use]
                #visibility fn #method #generics(#(#data),*) -> #library::#result<#dimension> #bounds { #body }
                #[doc(hidden)]
                #visibility fn __constants() -> [#private::Data; #count] { [#(#constants),*] }
                #[doc(hidden)]
                #visibility const __CALLS: &'static [::core::primitive::u64] = &[#(#calls),*];
            }
        }
    }
}

/// A constant that tells which function a path means where it is evaluated.
fn call_mark(callee: &Callee) -> TokenStream {
    let path = &callee.path;
    let words = hash(text(path));
    quote!(#path::__IDENTITY ^ #words)
}

fn text(path: &syn::Path) -> String {
    path.to_token_stream().to_string().replace(' ', "")
}
