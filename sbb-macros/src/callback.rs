//! How one annotated function gets the source of another.
//!
//! Each one defines a `macro_rules!` macro under its own name, so that any path to the function is
//! also a path to the macro. A caller invokes it with its own state, and the macro hands that and
//! the callee's source on to `resume!`.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{LazyLock, Mutex, PoisonError};

use proc_macro2::{Group, Ident, TokenStream};
use quote::{format_ident, quote};
use syn::parse::{Parse, ParseStream};
use syn::{Error, ItemFn, Visibility};

use crate::attribute::{Attribute, Purpose};
use crate::interpret::Callee;

/// An expansion that is under way.
pub(crate) struct State {
    pub(crate) purpose: Purpose,
    pub(crate) arguments: TokenStream,
    pub(crate) function: TokenStream,
    /// For each callee its path, and then its arguments and source if it has a macro.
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
    pub(crate) fn callees(&self) -> syn::Result<Vec<Callee>> {
        let callee = |groups: &[Group]| {
            let path: syn::Path = syn::parse2(groups[0].stream())?;
            let [_, arguments, source] = groups else {
                let message = "sbb cannot see the body of this function: give it `#[objective]` too, or move it inside the function that calls it";
                return Err(Error::new_spanned(path, message));
            };
            let constants = Attribute::parse(arguments.stream())?.constants;
            let given = constants.into_iter().map(|(name, values)| (name, values[0])).collect();
            Ok(Callee { path, function: syn::parse2(source.stream())?, given })
        };
        self.fetched.chunks(3).map(callee).collect()
    }

    /// Invokes the macro of the function at `path`. If there is none, the inner `use` imports only
    /// the function, and the outer one supplies a macro that resumes without a source. The
    /// invocation has a block of its own, or that `use` would wait for what it might define.
    pub(crate) fn fetch(&self, path: &syn::Path, library: &TokenStream) -> TokenStream {
        let Self { purpose, arguments, function, fetched } = self;
        let (purpose, source) =
            (format_ident!("{}", purpose.name()), format_ident!("__sbb_source_{}", fetched.len()));
        quote! {
            #[allow(unused_imports)]
            use #library::__private::no_source as #source;
            const _: () = {
                #[allow(unused_imports)]
                use #path as #source;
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

/// The macro that gives the source of `function`.
pub(crate) fn offer(state: &State, function: &ItemFn, identity: u64) -> TokenStream {
    // A second macro with one of these names would make every use of the first ambiguous.
    const TAKEN: [&str; 16] = [
        "objective",
        "constraint",
        "test",
        "bench",
        "derive",
        "assert",
        "vec",
        "format",
        "matches",
        "line",
        "column",
        "print",
        "write",
        "panic",
        "concat",
        "env",
    ];
    let (name, visibility) = (&function.sig.ident, &function.vis);
    if TAKEN.iter().any(|taken| name == taken) {
        return TokenStream::new();
    }
    let State { arguments, function: source, .. } = state;
    let hidden = format_ident!("__sbb_source_{identity:016x}");
    let export = matches!(visibility, Visibility::Public(_)).then(|| quote!(#[macro_export]));
    quote! {
        #[doc(hidden)]
        #[allow(unused_macros, non_local_definitions, clippy::crate_in_macro_def)]
        #export
        macro_rules! #hidden {
            ([$($resume:tt)*] $($state:tt)*) => { $($resume)*! { $($state)* (#arguments) {#source} } };
        }
        #[doc(hidden)]
        #[allow(unused_imports, unreachable_pub)]
        #visibility use #hidden as #name;
    }
}
