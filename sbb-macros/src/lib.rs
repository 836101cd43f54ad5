//! The attributes of [sbb](https://docs.rs/sbb). Use them through that crate.
//!
//! The stages, in order: `signature` sorts the parameters, `interpret` runs the body to get a
//! `graph`, `passes` simplify and differentiate that with `algebra`, and `emit` writes the program
//! that sbb links at run time. `expand` drives them.

mod attribute;
mod callback;
mod emit;
mod expand;
mod interpret;
mod limits;
mod signature;
mod source;
mod types;

use proc_macro::TokenStream;

use attribute::Purpose;

#[allow(missing_docs, reason = "sbb documents it, where the examples can run")]
#[proc_macro_attribute]
pub fn objective(arguments: TokenStream, function: TokenStream) -> TokenStream {
    expand::attribute(Purpose::Objective, arguments.into(), function.into()).into()
}

#[allow(missing_docs, reason = "sbb documents it, where the examples can run")]
#[proc_macro_attribute]
pub fn constraint(arguments: TokenStream, function: TokenStream) -> TokenStream {
    expand::attribute(Purpose::Constraint, arguments.into(), function.into()).into()
}

/// Goes on with an attribute's work once the source of a called function has been fetched.
#[doc(hidden)]
#[proc_macro]
pub fn resume(state: TokenStream) -> TokenStream {
    expand::resume(state.into()).into()
}
