//! Code that compiles only if a name means what the interpreter took it for.
//!
//! None of it runs. It calls `sbb::__private::confirm` by the name `__sbb`.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use proc_macro2::{Literal, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use syn::{Ident, Item};

use crate::callback::hash;
use crate::{standard, syntax, tokens};

/// What a literal's type, or the result of a `collect`, was taken for.
#[derive(Clone, Copy)]
pub(crate) enum Assumed {
    Real,
    /// An integer with these bits of magnitude, and with `true` a sign.
    Holds(u32, bool),
    List,
}

/// What a method of `std` was called on.
#[derive(Clone, Copy, Hash)]
pub(crate) enum Receiver {
    Number(&'static str),
    List,
    Option,
    Iterator,
}

#[derive(Default)]
pub(crate) struct Confirmations {
    keys: HashSet<u64>,
    pub(crate) code: TokenStream,
    /// By the place of the token.
    assumed: HashMap<String, Assumed>,
    /// The const arguments of one call of each generic function, by the address of its body.
    pub(crate) instances: HashMap<u64, Vec<i64>>,
}

impl Confirmations {
    pub(crate) fn add(&mut self, key: impl Hash, code: impl FnOnce() -> TokenStream) {
        if self.keys.insert(hash(key)) {
            self.code.extend(code());
        }
    }

    pub(crate) fn assume(&mut self, token: Span, assumed: Assumed) {
        self.assumed.insert(format!("{token:?}"), assumed);
    }

    /// A copy of `function` in which each assumed type is demanded. Inference runs through the
    /// whole body, so no smaller piece can show it.
    pub(crate) fn shadow(&self, function: TokenStream) -> TokenStream {
        if self.assumed.is_empty() {
            return TokenStream::new();
        }
        let is_keyword =
            |token: &TokenTree| matches!(token, TokenTree::Ident(word) if word == "fn");
        let rest = function.into_iter().skip_while(|token| !is_keyword(token)).skip(2).collect();
        let rest = tokens::map(rest, &mut |token| {
            let span = Span::call_site().located_at(token.span());
            match (self.assumed.get(&format!("{:?}", token.span())), &token) {
                (Some(Assumed::Real), TokenTree::Literal(_)) => {
                    quote_spanned!(span=> __sbb::real(#token))
                }
                (Some(&Assumed::Holds(bits, is_signed)), TokenTree::Literal(_)) => {
                    let bits = Literal::u32_unsuffixed(bits);
                    quote_spanned!(span=> __sbb::integer::<#bits, #is_signed, _>(#token))
                }
                (Some(Assumed::List), TokenTree::Ident(name))
                    if name == "collect" || name == "unzip" =>
                {
                    let name = format_ident!("__sbb_{name}", span = span);
                    quote!(#name)
                }
                _ => token.into(),
            }
        });
        quote!({ use __sbb::Collect as _; fn __sbb_shadow #rest })
    }
}

/// That the path starts in `std`. A name from a glob import conflicts with another item around it.
pub(crate) fn standard(words: &[Ident], is_rooted: bool) -> TokenStream {
    let (first, path) = (&words[0], syntax::path_of(words, is_rooted));
    let span = Span::call_site().located_at(first.span());
    let name = first.to_string();
    if is_rooted || name == "alloc" {
        return TokenStream::new();
    } else if !standard::is_primitive(&name) {
        return quote_spanned!(span=> { use __sbb::standard::*; use #first as _; });
    }
    let original = Ident::new(&name, span);
    let is_item =
        |member: &Ident| name == "f64" && standard::REAL_METHODS.contains(&&*member.to_string());
    match words {
        [_, member] if is_item(member) => {
            quote_spanned!(span=> let __pair = __sbb::Pair(&#path, &<::core::primitive::#original>::#member); __sbb::same(__pair);)
        }
        [_, rest @ ..]
            if name == "f64"
                && rest.last().is_some_and(syntax::is_screaming)
                && rest.len() <= 2 =>
        {
            let owner = if rest.len() == 1 {
                quote!(<::core::primitive::f64>)
            } else {
                quote!(::core::f64)
            };
            quote_spanned!(span=> const _: () = __sbb::same_bits(#path as ::core::primitive::f64, #owner #(::#rest)* as ::core::primitive::f64);)
        }
        _ => quote_spanned!(span=> __sbb::same_type::<#first, ::core::primitive::#original>();),
    }
}

/// That `path` is the function `original`.
pub(crate) fn imported(path: &syn::Path, original: &TokenStream) -> TokenStream {
    let span = Span::call_site().located_at(path.segments[path.segments.len() - 1].ident.span());
    quote_spanned!(span=> let __pair = __sbb::Pair(&#path, &#original); __sbb::same(__pair);)
}

/// That `used` sees the variable `declared`, from behind these glob imports.
pub(crate) fn sees(declared: &Ident, used: &Ident, globs: &[&Item]) -> TokenStream {
    let test = globs
        .iter()
        .fold(quote!(let _: __sbb::TheVariable = #used;), |inner, glob| quote!({ #glob #inner }));
    quote!({ let #declared = __sbb::TheVariable; #test })
}

/// That `name` in a pattern is a new variable, and no constant.
pub(crate) fn binds(name: &Ident) -> TokenStream {
    quote!({ let #name = __sbb::TheVariable; })
}

/// That no trait in scope takes the call from the method of `std`.
///
/// Rust tries the receiver, then references to it, and then what it points to. sbb offers a method
/// of this name at the last step before that of `std`. If another comes first, the call fails.
pub(crate) fn method(name: &str, receiver: Receiver, span: Span) -> TokenStream {
    let span = Span::call_site().located_at(span);
    let method = Ident::new(name, span);
    let number = |ty: &str| {
        let ty = Ident::new(ty, span);
        quote!(::core::primitive::#ty)
    };
    // The type that is offered the method, and the receivers that lead through it.
    let (offered, receivers) = match receiver {
        Receiver::Number(_)
            if matches!(
                name,
                "then" | "then_some" | "total_cmp" | "is_nan" | "is_finite" | "is_infinite"
            ) =>
        {
            return TokenStream::new();
        }
        Receiver::Number(ty) if ty != "f64" && matches!(name, "min" | "max" | "clamp") => {
            return TokenStream::new();
        }
        Receiver::Number(ty) if standard::SIGNED_METHODS.contains(&name) => {
            return unless_known(&method, &number(ty), &quote!(__sbb::SignedNumber), 0, span);
        }
        Receiver::Number(ty) if standard::BINARY_TRAIT_METHODS.contains(&name) => {
            return unless_known(&method, &number(ty), &quote!(__sbb::Operand), 1, span);
        }
        Receiver::Number(ty) => {
            let ty = number(ty);
            (
                quote!(impl __Last for &#ty {} impl __Last for &mut #ty {}),
                vec![quote!(&&#ty), quote!(&mut #ty)],
            )
        }
        Receiver::List
            if ["into_iter", "map", "as_slice", "as_ref", "each_ref", "as_mut_slice"]
                .contains(&name) =>
        {
            return TokenStream::new();
        }
        // The lookup is for all arrays, and the one that is offered the method then settles it.
        Receiver::List => (quote!(impl __Last for [(); 0] {}), vec![quote!(&[_; _])]),
        Receiver::Iterator if standard::ADVANCING_METHODS.contains(&name) => {
            return shared_step(
                &method,
                &[
                    quote!(::core::slice::Iter<'static, ::core::primitive::f64>),
                    quote!(::core::ops::Range<::core::primitive::usize>),
                ],
                span,
            );
        }
        Receiver::Option if ["unwrap", "unwrap_or", "map", "map_or", "expect"].contains(&name) => {
            let option = quote!(::core::option::Option<::core::primitive::f64>);
            (quote!(impl __Last for &#option {}), vec![quote!(&#option)])
        }
        _ => return TokenStream::new(),
    };
    let calls = receivers.iter().map(|ty| quote_spanned!(span=> let mut __receiver: #ty = __sbb::any(); __receiver.#method(__sbb::NoTraitMayHideThisMethodOfStd);));
    quote_spanned!(span=> {
        trait __Last { fn #method(&mut self, _: __sbb::NoTraitMayHideThisMethodOfStd) {} }
        #offered
        // Behind this, nothing is checked for borrows.
        let _ = || { __sbb::never(); #(#calls)* };
    })
}

/// The same for a method that a trait of `num_traits` may take, as it means the same there. That
/// trait shows on the type `probe`, and the call is then tried on a type that only sbb's method fits.
fn unless_known(
    method: &Ident,
    ty: &TokenStream,
    probe: &TokenStream,
    arguments: usize,
    span: Span,
) -> TokenStream {
    let types = vec![probe; arguments];
    let calls = [quote!(&&#ty), quote!(&mut #ty)].map(|receiver| {
        quote_spanned!(span=>
            let mut __receiver = __sbb::unless_known::<#receiver, _>(__sbb::any::<#probe>().#method(#(__sbb::any::<#types>()),*));
            __receiver.#method(__sbb::NoTraitMayHideThisMethodOfStd);
        )
    });
    quote_spanned!(span=> {
        trait __Probe { fn #method(&self #(, _: #types)*) -> __sbb::NotInScope { __sbb::NotInScope } }
        impl __Probe for #probe {}
        trait __Last { fn #method(&mut self, _: __sbb::NoTraitMayHideThisMethodOfStd) {} }
        impl __Last for &#ty {} impl __Last for &mut #ty {} impl __Last for __sbb::NotInScope {}
        let _ = || { __sbb::never(); #(#calls)* };
    })
}

/// The same for a method that takes `&mut self`, before which comes one with `&self`.
fn shared_step(method: &Ident, receivers: &[TokenStream], span: Span) -> TokenStream {
    quote_spanned!(span=> {
        trait __Last { fn #method(&self, _: __sbb::NoTraitMayHideThisMethodOfStd) {} }
        #(impl __Last for #receivers {})*
        let _ = || { #(__sbb::any::<#receivers>().#method(__sbb::NoTraitMayHideThisMethodOfStd);)* };
    })
}

/// The checks as an item.
pub(crate) fn item(private: &TokenStream, code: &TokenStream) -> TokenStream {
    if code.is_empty() {
        return TokenStream::new();
    }
    quote! {
        #[allow(warnings, unused, deprecated, nonstandard_style, unreachable_code, unreachable_patterns, irrefutable_let_patterns, unconditional_panic, arithmetic_overflow, overflowing_literals, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        const _: () = {
            use #private::confirm as __sbb;
            fn __sbb_confirm() { #code }
        };
    }
}
