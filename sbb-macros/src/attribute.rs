//! The arguments of an attribute.

use proc_macro2::{Group, TokenStream};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Error, Ident, LitInt, Token, bracketed, parenthesized};

/// Which attribute it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Objective,
    Constraint,
}

impl Purpose {
    /// The name of the attribute, and of the function that it generates.
    pub(crate) fn name(self) -> &'static str {
        if self == Self::Objective { "objective" } else { "constraint" }
    }
}

#[derive(Default)]
pub(crate) struct Attribute {
    /// `dimension = 4`
    pub(crate) dimension: Option<LitInt>,
    /// `data(a, b)`
    pub(crate) data: Vec<Ident>,
    /// `variables(x, y)`
    pub(crate) variables: Vec<Ident>,
    /// `N = 7` or `N = [2, 3]`
    pub(crate) constants: Vec<(Ident, Vec<i64>)>,
    /// `crate = path`
    pub(crate) library: Option<syn::Path>,
    /// What a `#[model]` around the function puts before the others: its place there, and the source.
    pub(crate) model: Option<[Group; 2]>,
    /// The others.
    pub(crate) written: TokenStream,
}

const EXPECTED: &str = "expected `dimension = 4`, `data(name)`, `variables(x, y)`, `N = 4`, `N = [2, 4]` or `crate = path`";

impl Attribute {
    pub(crate) fn parse(tokens: TokenStream) -> syn::Result<Self> {
        let parser = |input: ParseStream| {
            let (mut attribute, mut seen) = (Self::default(), Vec::new());
            if input.parse::<Option<Token![@]>>()?.is_some() {
                attribute.model = Some([input.parse()?, input.parse()?]);
            }
            attribute.written = input.fork().parse()?;
            while !input.is_empty() {
                let key =
                    Ident::parse_any(input).map_err(|error| Error::new(error.span(), EXPECTED))?;
                if seen.contains(&key) {
                    return Err(Error::new(
                        key.span(),
                        format!("`{key}` is given twice: remove one"),
                    ));
                }
                attribute.argument(&key, input)?;
                seen.push(key);
                if !input.is_empty() {
                    input.parse::<Token![,]>()?;
                }
            }
            Ok(attribute)
        };
        parser.parse2(tokens)
    }

    fn argument(&mut self, key: &Ident, input: ParseStream) -> syn::Result<()> {
        let list;
        if (key == "data" || key == "variables") && input.peek(syn::token::Paren) {
            parenthesized!(list in input);
            let names = if key == "data" { &mut self.data } else { &mut self.variables };
            names.extend(list.parse_terminated(Ident::parse_any, Token![,])?);
            return Ok(());
        }
        let is_constant = key.to_string().starts_with(char::is_uppercase);
        if !(is_constant || key == "dimension" || key == "crate")
            || input.parse::<Token![=]>().is_err()
        {
            return Err(Error::new(key.span(), EXPECTED));
        }
        if key == "crate" {
            self.library = Some(input.parse()?);
        } else if key == "dimension" {
            self.dimension = Some(literal(input)?);
        } else if input.peek(syn::token::Bracket) {
            bracketed!(list in input);
            let mut values: Vec<i64> =
                list.parse_terminated(value, Token![,])?.into_iter().collect();
            values.sort_unstable();
            values.dedup();
            if values.is_empty() {
                return Err(Error::new(
                    key.span(),
                    format!("`{key}` has no value: list at least one"),
                ));
            }
            self.constants.push((key.clone(), values));
        } else {
            self.constants.push((key.clone(), vec![value(input)?]));
        }
        Ok(())
    }
}

/// The arguments of `#[model]`.
pub(crate) fn only_library(tokens: TokenStream) -> syn::Result<Option<syn::Path>> {
    let parser = |input: ParseStream| {
        if input.is_empty() {
            return Ok(None);
        }
        let expected =
            |error: Error| Error::new(error.span(), "expected nothing, or `crate = path`");
        input
            .parse::<Token![crate]>()
            .and_then(|_| input.parse::<Token![=]>())
            .map_err(expected)?;
        input.parse().map(Some)
    };
    parser.parse2(tokens)
}

fn literal(input: ParseStream) -> syn::Result<LitInt> {
    let message = "the macro cannot look a value up: write a whole number here";
    input.parse().map_err(|error| Error::new(error.span(), message))
}

fn value(input: ParseStream) -> syn::Result<i64> {
    literal(input)?.base10_parse::<u32>().map(i64::from)
}
