//! The attributes of [sbb](https://docs.rs/sbb). Use them through that crate.
//!
//! The stages, in order: `signature` sorts the parameters, `interpret` runs the body to get a
//! graph, and `emit` writes what sbb links at run time. `expand` drives them. `callback` fetches the
//! source of other items into a `library`, and `model` offers it. `confirm` has rustc check what
//! was assumed.

mod attribute;
mod callback;
mod confirm;
mod emit;
mod expand;
mod formatting;
mod imports;
mod interpret;
mod library;
mod limits;
mod model;
mod signature;
mod source;
mod standard;
mod syntax;
mod tokens;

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

#[allow(missing_docs, reason = "sbb documents it, where the examples can run")]
#[proc_macro_attribute]
pub fn model(arguments: TokenStream, item: TokenStream) -> TokenStream {
    model::attribute(arguments.into(), item.into()).into()
}

/// Goes on with an attribute's work once the source of another item has been fetched.
#[doc(hidden)]
#[proc_macro]
pub fn resume(state: TokenStream) -> TokenStream {
    expand::resume(state.into()).into()
}
