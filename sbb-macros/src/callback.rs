//! How an annotated function gets the source of another item.
//!
//! Each annotated function, and each item of a model, defines a `macro_rules!` macro under its own
//! name, so that any path to the item is also a path to the macro. A caller invokes it with its own
//! state, and the macro hands that and the source on to `resume!`.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{LazyLock, Mutex, PoisonError};

use proc_macro2::{Group, Ident, TokenStream};
use quote::{format_ident, quote};
use syn::Visibility;
use syn::parse::{Parse, ParseStream};

use crate::attribute::Purpose;
use crate::library::Request;

/// An expansion that is under way.
pub(crate) struct State {
    pub(crate) purpose: Purpose,
    pub(crate) arguments: TokenStream,
    pub(crate) function: TokenStream,
    /// For each request its path, the arguments of its attribute, and its source if it has a macro.
    pub(crate) fetched: Vec<Group>,
}

impl Parse for State {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let purpose = if input.parse::<Ident>()? == "objective" {
            Purpose::Objective
        } else {
            Purpose::Constraint
        };
        let (arguments, function) =
            (input.parse::<Group>()?.stream(), input.parse::<Group>()?.stream());
        let mut fetched = Vec::new();
        while !input.is_empty() {
            fetched.push(input.parse()?);
        }
        Ok(Self { purpose, arguments, function, fetched })
    }
}

impl State {
    /// Invokes the macro of the function at `path`. If there is none, the inner `use` imports only
    /// the function, and the outer one supplies a macro that resumes without a source. The
    /// invocation has a block of its own, or that `use` would wait for what it might define.
    pub(crate) fn fetch(&self, request: &Request, library: &TokenStream) -> TokenStream {
        let Self { purpose, arguments, function, fetched } = self;
        let (purpose, source) =
            (format_ident!("{}", purpose.name()), format_ident!("__sbb_source_{}", fetched.len()));
        let Request { path, may_be_absent } = request;
        // A stand-in must not hide what the annotated function itself names.
        let is_mentioned =
            |name: &Ident| crate::tokens::words(function.clone()).contains(&name.to_string());
        let import =
            import(path, &source, *may_be_absent && !path.get_ident().is_some_and(is_mentioned));
        quote! {
            #[allow(unused_imports)]
            use #library::__private::no_source as #source;
            const _: () = {
                #import
                const _: () = {
                    #source! {
                        [#library::__private::resume]
                        #purpose (#arguments) {#function} #(#fetched)* (#path)
                    }
                };
            };
        }
    }
}

pub(crate) fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// A number that tells a function from all others, even from copies that a macro makes of it.
pub(crate) fn identity(name: &Ident) -> u64 {
    static COPIES: LazyLock<Mutex<HashMap<u64, u64>>> = LazyLock::new(Mutex::default);
    let span = name.span().unwrap();
    let place = hash((
        std::env::var("CARGO_CRATE_NAME").ok(),
        name.to_string(),
        span.file(),
        span.line(),
        span.column(),
    ));
    let mut copies = COPIES.lock().unwrap_or_else(PoisonError::into_inner);
    let copy = copies.entry(place).or_default();
    *copy += 1;
    hash((place, *copy))
}

/// The path of the macro for the item at `path`. A second macro with the name of a common one would
/// make every use of the first ambiguous.
pub(crate) fn macro_path(path: &syn::Path) -> syn::Path {
    #[rustfmt::skip]
    const TAKEN: &[&str] = &[
        "objective", "constraint", "test", "bench", "derive", "line", "column", "print",
        "println", "eprintln", "write", "writeln", "concat", "env",
    ];
    let mut path = path.clone();
    if let Some(last) = path.segments.last_mut()
        && TAKEN.iter().chain(crate::standard::MACROS).any(|taken| last.ident == taken)
    {
        last.ident = format_ident!("__sbb_model_{}", last.ident);
    }
    path
}

/// An import of the macro for `path` as `name`, and a stand-in for the case that there is none.
pub(crate) fn import(path: &syn::Path, name: &Ident, may_be_absent: bool) -> TokenStream {
    let own = macro_path(path);
    let is_renamed = own.get_ident() != path.get_ident();
    let stand_in = own.get_ident().filter(|_| may_be_absent || is_renamed);
    let stand_in = stand_in.map(|name| quote!(#[allow(dead_code, non_snake_case)] fn #name() {}));
    quote!(#stand_in #[allow(unused_imports)] use #own as #name;)
}

/// The macro that gives the `source` of the item `name`, after its `arguments`.
pub(crate) fn offer(
    name: &Ident,
    visibility: &Visibility,
    identity: u64,
    arguments: &TokenStream,
    source: &TokenStream,
) -> TokenStream {
    let name = macro_path(&name.clone().into());
    let hidden = format_ident!("__sbb_source_{identity:016x}");
    let export = matches!(visibility, Visibility::Public(_)).then(|| quote!(#[macro_export]));
    quote! {
        #[doc(hidden)]
        #[allow(unused_macros, unused_macro_rules, non_local_definitions, clippy::crate_in_macro_def)]
        #export
        macro_rules! #hidden {
            (@identity) => { #identity };
            ([$($resume:tt)*] $($state:tt)*) => { $($resume)*! { $($state)* (#arguments) {#source} } };
        }
        #[doc(hidden)]
        #[allow(unused_imports, unreachable_pub)]
        #visibility use #hidden as #name;
    }
}
