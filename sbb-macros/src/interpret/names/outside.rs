//! Paths that lead out of the function or model: to `std`, to another item whose source can be
//! fetched, or to a constant that is read when the data is bound.

use proc_macro2::Span;
use quote::ToTokens;
use syn::Ident;

use super::catalog::Reliance;
use super::resolve::{Named, Space};
use crate::interpret::data::Source;
use crate::interpret::values::{Type, Value};
use crate::interpret::{Interpreter, Outcome, Stop};
use crate::library::{Origin, Request};
use crate::model::path_key;
use crate::{confirm, standard, syntax};

/// A path without generic arguments. In a model, the imports that it goes through are applied.
#[derive(Clone)]
pub(in crate::interpret) struct Outside {
    pub(in crate::interpret) words: Vec<Ident>,
    pub(in crate::interpret) is_rooted: bool,
}

impl Outside {
    pub(in crate::interpret) fn last(&self) -> &Ident {
        &self.words[self.words.len() - 1]
    }

    /// What it is called in `std`, if it looks like something that sbb knows from there.
    pub(in crate::interpret) fn standard(&self) -> Option<String> {
        standard::name(&self.words)
    }
}

impl<'a> Interpreter<'a> {
    /// What the start of `path` refers to, and how many segments are left. With `is_needed` its
    /// source is fetched, and otherwise only if that is cheap and cannot fail.
    pub(in crate::interpret) fn resolve(
        &mut self,
        path: &'a syn::Path,
        length: usize,
        space: Space,
        is_needed: bool,
    ) -> Outcome<(Named<'a>, usize)> {
        let words: Vec<_> = path.segments.iter().take(length).map(|part| &part.ident).collect();
        let scope = self.scope.clone();
        let found = self.walk(&scope, &words, path.leading_colon.is_some(), space, 0)?;
        let (Named::Outside(outside), _) = &found else { return Ok(found) };
        if outside.standard().is_some() {
            return Ok(found);
        }
        let owner = syntax::owner_length(outside.words.iter());
        let left = outside.words.len() - owner;
        let item = Outside { words: outside.words[..owner].to_vec(), ..*outside };
        let site = self.site_path(&item);
        let is_safe = scope.home.is_own() || site.get_ident().is_some();
        let is_unit = syntax::is_capitalized(item.last()) && !syntax::is_screaming(item.last());
        let is_wanted = is_needed || is_safe && (left > 0 || space == Space::Type || is_unit);
        let Some(fetched) = self.fetch(&item, site, is_wanted, is_needed)? else {
            return Ok(found);
        };
        let Some(entry) = &self.library.fetched[fetched].entry else { return Ok(found) };
        let module = self.catalog.module(entry.unit, &entry.modules).unwrap_or_default();
        let items = self.catalog.modules[module].items.clone();
        let inner = if left > 0 { Space::Type } else { space };
        let Some(named) = self.among(&items, &scope, &entry.name, inner, usize::MAX)? else {
            return Ok(found);
        };
        if is_needed || space == Space::Value {
            let key = self.key_of(&words[..words.len().saturating_sub(left)]);
            self.catalog.rely(Reliance { unit: scope.home.unit, key, fetched: Some(fetched) });
        }
        Ok(match (&named, left) {
            (&Named::Adt(adt), 1) => {
                self.variant_named(adt, outside.last()).map_or((named, 1), |variant| (variant, 0))
            }
            _ => (named, left),
        })
    }

    fn key_of(&self, words: &[&Ident]) -> u64 {
        match self.scope.home.unit.map(|unit| &self.library.units[unit].origin) {
            Some(Origin::Model { .. }) => path_key(self.scope.home.key, words),
            _ => 0,
        }
    }

    fn key_of_path(&self, path: &syn::Path) -> u64 {
        self.key_of(&path.segments.iter().map(|part| &part.ident).collect::<Vec<_>>())
    }

    /// The place of `item` among what has been fetched.
    fn fetch(
        &self,
        item: &Outside,
        site: syn::Path,
        is_wanted: bool,
        is_needed: bool,
    ) -> Outcome<Option<usize>> {
        let may_be_absent = !self.scope.home.is_own() && site.get_ident().is_some();
        let Some(place) = self.library.position(&site) else {
            return if is_wanted {
                Err(Stop::Needs(Request { path: site, may_be_absent }))
            } else {
                Ok(None)
            };
        };
        // What a model calls without a path is most likely in its own module.
        let is_missing = self.library.fetched[place].entry.is_none();
        let is_known = item.last() == "erf" || syntax::is_capitalized(item.last());
        let unit =
            self.scope.home.unit.filter(|_| is_missing && may_be_absent && is_needed && !is_known);
        let Some(mut beside) = unit.and_then(|unit| self.library.around(unit)) else {
            return Ok(Some(place));
        };
        beside.push(item.last().clone());
        self.fetch(item, syntax::path_of(&beside, false), true, false)
    }

    /// The path that most likely leads to the same item from the annotated function. A
    /// [`Reliance`] makes sure.
    pub(in crate::interpret) fn site_path(&self, path: &Outside) -> syn::Path {
        let Outside { words, is_rooted } = path;
        let as_written = || syntax::path_of(words, *is_rooted);
        let unit = self.scope.home.unit.or(self.library.inside.as_ref().map(|inside| inside.0));
        let Some(unit) = unit else { return as_written() };
        let Origin::Model { crate_name, is_module, .. } = &self.library.units[unit].origin else {
            return as_written();
        };
        let span = words[0].span();
        let words = match (words[0].to_string().as_str(), &self.library.inside) {
            ("super", Some((inside, modules))) if *inside == unit => {
                [vec![Ident::new("super", span); modules.len()], words.clone()].concat()
            }
            (first @ ("self" | "super"), _) => {
                let mut around = self.library.around(unit).unwrap_or_default();
                let ups = words.iter().take_while(|&word| word == first).count();
                if first == "super" {
                    around.truncate(around.len().saturating_sub(ups - usize::from(*is_module)));
                }
                [&around, &words[ups.min(words.len() - 1)..]].concat()
            }
            ("crate", _) if *crate_name != crate::library::crate_name() => {
                let root = self.library.around(unit).map(|around| around[0].clone());
                [&[root.unwrap_or(Ident::new(crate_name, Span::call_site()))], &words[1..]].concat()
            }
            _ => return as_written(),
        };
        syntax::path_of(&words, false)
    }

    /// The constant or static at `written`, whose value is read when the data is bound.
    pub(in crate::interpret) fn outside_value(
        &mut self,
        tokens: proc_macro2::TokenStream,
        written: &syn::Path,
        path: Outside,
    ) -> Value<'a> {
        let source = match self.scope.home.unit {
            None => Source::Outside(tokens, None),
            Some(unit) => match self.library.units[unit].origin {
                Origin::Annotated { .. } => Source::Outside(tokens, Some(unit)),
                Origin::Model { .. } => {
                    let (key, site) = (self.key_of_path(written), self.site_path(&path));
                    Source::Reported { unit, key, path: site.to_token_stream() }
                }
            },
        };
        let known = self.tables.len();
        let value = self.data(source, Type::Unknown);
        if self.tables.len() > known && path.standard().is_none() {
            self.catalog.constants.push((self.scope.clone(), path));
        }
        value
    }

    /// Asks for the source of the outside constants, as one of them may be a part of a model.
    pub(in crate::interpret) fn fetch_constants(&mut self) -> Outcome<()> {
        for (scope, path) in self.catalog.constants.clone() {
            let item = Outside {
                words: path.words[..syntax::owner_length(path.words.iter())].to_vec(),
                ..path
            };
            self.in_scope(scope, |this| this.fetch(&item, this.site_path(&item), true, false))?;
        }
        Ok(())
    }

    /// Asks for the model that has a method of this name, which a glob import may have brought.
    pub(in crate::interpret) fn fetch_method(&self, name: &str) -> Outcome<()> {
        let path = crate::model::method_offer(name).into();
        match self.library.position(&path) {
            None => Err(Stop::Needs(Request { path, may_be_absent: true })),
            Some(_) => Ok(()),
        }
    }

    /// Has rustc confirm that `path`, written in the function itself, starts in `std`. A model
    /// does that for itself.
    pub(in crate::interpret) fn confirm_standard(&mut self, path: &Outside) {
        if self.scope.home.is_own() {
            let key: Vec<String> = path.words.iter().map(Ident::to_string).collect();
            self.confirmations.add(key, || confirm::standard(&path.words, path.is_rooted));
        }
    }

    /// The name in `std` or sbb of a function without source, such as an imported `max`.
    pub(in crate::interpret) fn imported_function(
        &mut self,
        written: &'a syn::Path,
        path: &Outside,
    ) -> Option<&'static str> {
        let (name, original) = standard::imported(path.last())?;
        let home = self.scope.home;
        match home.unit.map(|unit| &self.library.units[unit].origin) {
            None => {
                let path = syntax::path_of(&path.words, path.is_rooted);
                let key = path.to_token_stream().to_string();
                self.confirmations.add(key, || confirm::imported(&path, &original));
            }
            Some(Origin::Model { .. }) if name == "erf" => {
                let key = self.key_of_path(written);
                self.catalog.rely(Reliance { unit: home.unit, key, fetched: None });
            }
            Some(Origin::Model { .. }) => return None,
            // Its own expansion has confirmed it.
            Some(Origin::Annotated { .. }) => {}
        }
        Some(name)
    }
}
