//! The sources that have been fetched for one function.

use std::cell::OnceCell;
use std::collections::HashSet;

use proc_macro2::{Group, Span, TokenStream};
use quote::ToTokens;
use syn::parse::{Parse, ParseStream};
use syn::{Ident, Item, LitInt, LitStr, Token};

use crate::attribute::Attribute;
use crate::callback::{State, hash};

/// A path whose source is needed.
pub(crate) struct Request {
    pub(crate) path: syn::Path,
    /// Whether it was written elsewhere, and may lead to nothing from here.
    pub(crate) may_be_absent: bool,
}

pub(crate) enum Origin {
    /// A function with `#[objective]` or `#[constraint]`, and the constants of that attribute.
    Annotated {
        given: Vec<(Ident, i64)>,
    },
    Model {
        identity: u64,
        crate_name: String,
        is_module: bool,
    },
}

impl Origin {
    pub(crate) fn identity(&self) -> u64 {
        if let Self::Model { identity, .. } = self { *identity } else { 0 }
    }
}

/// What one attribute was put on. Of a module, the items inside.
pub(crate) struct Unit {
    pub(crate) origin: Origin,
    pub(crate) items: Vec<Item>,
    tokens: TokenStream,
    words: OnceCell<HashSet<String>>,
}

impl Unit {
    pub(crate) fn is_model(&self) -> bool {
        matches!(self.origin, Origin::Model { .. })
    }

    pub(crate) fn mentions(&self, word: &str) -> bool {
        self.words.get_or_init(|| crate::tokens::words(self.tokens.clone())).contains(word)
    }
}

/// An item of a unit.
pub(crate) struct Entry {
    pub(crate) unit: usize,
    /// The modules inside the unit that lead to it.
    pub(crate) modules: Vec<String>,
    pub(crate) name: Ident,
}

pub(crate) struct Fetched {
    /// From the annotated function.
    pub(crate) path: syn::Path,
    text: String,
    /// `None` if the item has no attribute.
    pub(crate) entry: Option<Entry>,
}

#[derive(Default)]
pub(crate) struct Library {
    pub(crate) units: Vec<Unit>,
    pub(crate) fetched: Vec<Fetched>,
    /// The unit and the modules that the annotated function is in.
    pub(crate) inside: Option<(usize, Vec<String>)>,
}

/// How a model introduces one of its items: `@model identity "crate" is_module modules.. name`.
struct Introduction {
    origin: Origin,
    words: Vec<Ident>,
}

impl Parse for Introduction {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let (_, _) = (input.parse::<Token![@]>()?, input.parse::<Ident>()?);
        let (identity, crate_name) =
            (input.parse::<LitInt>()?.base10_parse()?, input.parse::<LitStr>()?.value());
        let origin =
            Origin::Model { identity, crate_name, is_module: input.parse::<syn::LitBool>()?.value };
        let mut words = Vec::new();
        while !input.is_empty() {
            words.push(input.parse()?);
        }
        Ok(Self { origin, words })
    }
}

pub(crate) fn crate_name() -> String {
    std::env::var("CARGO_CRATE_NAME").unwrap_or_default()
}

/// A number that tells an item of a model from all others.
pub(crate) fn item_identity(model: u64, modules: &[String], name: &Ident) -> u64 {
    hash((model, modules, name.to_string()))
}

impl Library {
    pub(crate) fn new(state: &State, attribute: &Attribute) -> syn::Result<Self> {
        let mut library = Self::default();
        if let Some([introduction, source]) = &attribute.model {
            let entry = library.add(introduction, source)?;
            library.inside = Some((entry.unit, entry.modules));
        }
        for groups in state.fetched.as_chunks().0 {
            let [path, introduction, source] = groups;
            let entry = (!source.stream().is_empty())
                .then(|| library.add(introduction, source))
                .transpose()?;
            let path: syn::Path = syn::parse2(path.stream())?;
            library.fetched.push(Fetched { text: path.to_token_stream().to_string(), path, entry });
        }
        Ok(library)
    }

    fn add(&mut self, introduction: &Group, source: &Group) -> syn::Result<Entry> {
        let tokens = source.stream();
        let (origin, mut words) = match syn::parse2(introduction.stream()) {
            Ok(Introduction { origin, words }) => (origin, words),
            Err(_) => {
                let constants = Attribute::parse(introduction.stream())?.constants;
                let given = constants.into_iter().map(|(name, values)| (name, values[0])).collect();
                (Origin::Annotated { given }, Vec::new())
            }
        };
        let known = self
            .units
            .iter()
            .position(|unit| unit.is_model() && unit.origin.identity() == origin.identity());
        if known.is_none() {
            crate::tokens::check_depth(tokens.clone())?;
            let items = syn::parse2::<syn::File>(tokens.clone())?.items;
            self.units.push(Unit { origin, items, tokens, words: OnceCell::new() });
        }
        let unit = known.unwrap_or(self.units.len() - 1);
        let first = self.units[unit].items.first().and_then(crate::syntax::name).cloned();
        let name = words.pop().or(first).unwrap_or(Ident::new("_", Span::call_site()));
        Ok(Entry { unit, modules: words.iter().map(Ident::to_string).collect(), name })
    }

    pub(crate) fn position(&self, path: &syn::Path) -> Option<usize> {
        let text = path.to_token_stream().to_string();
        self.fetched.iter().position(|fetched| fetched.text == text)
    }

    /// The paths that were fetched for a unit.
    pub(crate) fn entries(&self, unit: usize) -> impl Iterator<Item = (&syn::Path, &Entry)> {
        self.fetched.iter().filter_map(move |fetched| {
            Some((&fetched.path, fetched.entry.as_ref().filter(|entry| entry.unit == unit)?))
        })
    }

    /// The items of the module that has an entry.
    pub(crate) fn siblings(&self, entry: &Entry) -> &[Item] {
        entry.modules.iter().fold(&self.units[entry.unit].items[..], |items, name| {
            let inner = items.iter().find_map(|item| match item {
                Item::Mod(module) if module.ident == name => Some(&module.content.as_ref()?.1[..]),
                _ => None,
            });
            inner.unwrap_or_default()
        })
    }

    pub(crate) fn item(&self, entry: &Entry) -> Option<&Item> {
        self.siblings(entry).iter().find(|item| {
            !matches!(item, Item::Mod(_)) && crate::syntax::name(item) == Some(&entry.name)
        })
    }

    /// The path to the module that has the unit's items, if one of the paths to them shows it.
    pub(crate) fn around(&self, unit: usize) -> Option<Vec<Ident>> {
        self.entries(unit).find_map(|(path, entry)| {
            let length = path
                .segments
                .len()
                .checked_sub(1 + entry.modules.len())
                .filter(|&length| length > 0)?;
            Some(path.segments.iter().take(length).map(|segment| segment.ident.clone()).collect())
        })
    }
}
