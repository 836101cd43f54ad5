//! Runs the stages on one function. Beside an error it emits a stub, so that one mistake gives
//! one message.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, ItemFn};

use crate::attribute::{Attribute, Purpose};
use crate::callback::{self, State};
use crate::emit::{self, Compiled, Items};
use crate::interpret::{Outcome, Stop, interpret};
use crate::library::Library;
use crate::signature::Signature;
use crate::{source, tokens};

pub(crate) fn attribute(
    purpose: Purpose,
    arguments: TokenStream,
    tokens: TokenStream,
) -> TokenStream {
    let state = State { purpose, arguments, function: tokens.clone(), fetched: Vec::new() };
    let checked = tokens::check(tokens.clone());
    let parsed =
        syn::parse2::<ItemFn>(if checked.is_ok() { tokens.clone() } else { without_body(&tokens) });
    let generated = match parsed {
        // Items cannot go beside a method, so there is no stub.
        Ok(function) if function.sig.receiver().is_some() => {
            let message = "sbb cannot take a method: write a free function, with the struct as data after the variables";
            Error::new_spanned(function.sig.receiver(), message).into_compile_error()
        }
        Ok(function) => {
            let identity = callback::identity(&function.sig.ident);
            let namesake = emit::namesake(&function, purpose, identity);
            // A model around it offers it with the rest.
            let is_alone =
                !Attribute::parse(state.arguments.clone()).is_ok_and(|own| own.model.is_some());
            let offer = is_alone.then(|| {
                callback::offer(
                    &function.sig.ident,
                    &function.vis,
                    identity,
                    &state.arguments,
                    &tokens,
                )
            });
            let implementation = implement(&state, &function, checked);
            let imports = emit::imports(&function);
            quote!(#namesake #offer const _: () = { #imports #implementation };)
        }
        // The compiler has found any syntax error in a function before this runs.
        Err(error) => Error::new(
            error.span(),
            format!("`#[{}]` goes on a function with a body", purpose.name()),
        )
        .into_compile_error(),
    };
    // The tokens as they came: printing a long chain of operators from its tree would recurse.
    quote!(#tokens #generated)
}

fn without_body(function: &TokenStream) -> TokenStream {
    let mut tokens: Vec<_> = function.clone().into_iter().collect();
    tokens.pop();
    quote!(#(#tokens)* {})
}

pub(crate) fn resume(state: TokenStream) -> TokenStream {
    let resumed = syn::parse2::<State>(state)
        .and_then(|state| Ok(implement(&state, &syn::parse2(state.function.clone())?, Ok(()))));
    resumed.unwrap_or_else(Error::into_compile_error)
}

fn implement(state: &State, function: &ItemFn, checked: syn::Result<()>) -> TokenStream {
    let (attribute, checked) = match Attribute::parse(state.arguments.clone()) {
        Ok(attribute) => (attribute, checked),
        Err(error) => (Attribute::default(), Err(error)),
    };
    let signature = Signature::new(function, &attribute, state.purpose);
    let items = Items::new(state.purpose, function, &signature, &attribute);
    let attempt = || -> Outcome<TokenStream> {
        checked?;
        let (instances, library) = (signature.instances()?, Library::new(state, &attribute)?);
        let read = |instance| interpret(function, &signature, instance, &library);
        let readings = instances.iter().map(read).collect::<Outcome<Vec<_>>>()?;
        let digests: Vec<_> = instances
            .iter()
            .map(|one| source::digests(state, &attribute, one, &library, &readings))
            .collect();
        let compiled =
            instances.iter().zip(readings).zip(digests).map(|((instance, read), source)| {
                let variables = read.variables.names.len() as u32;
                let program = emit::Program::new(
                    &read.graph,
                    state.purpose,
                    variables,
                    read.result,
                    &read.checks,
                );
                Compiled { instance, read, program, source }
            });
        Ok(items.implementation(&compiled.collect::<Vec<_>>(), &library, &state.function)?)
    };
    match attempt() {
        Ok(tokens) => tokens,
        Err(Stop::Needs(request)) => state.fetch(&request, &items.library),
        Err(Stop::Error(error)) => items.stub(error),
        Err(Stop::Left) => {
            items.stub(Error::new(function.sig.ident.span(), "this function never returns a value"))
        }
    }
}
