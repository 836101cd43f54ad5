//! Follows a path through the function's blocks and a model's modules, as rustc does.

use syn::{Attribute, Ident, Item, Visibility};

use super::catalog::{AdtId, ModuleId};
use super::outside::Outside;
use super::scope::{Binding, Scope};
use crate::interpret::{Interpreter, Outcome, address};
use crate::library::Origin;
use crate::syntax;

/// Imports that lead through more imports than this are a cycle of globs.
const IMPORTS: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::interpret) enum Space {
    Value,
    Type,
}

#[derive(Clone)]
pub(in crate::interpret) enum Named<'a> {
    Local(Binding<'a>),
    /// A function, constant, static, trait or type alias, and the scope that it sees.
    Item(&'a Item, Scope<'a>),
    Adt(AdtId),
    Variant(AdtId, usize),
    Module(ModuleId),
    Outside(Outside),
}

fn declares(item: &Item, name: &Ident, space: Space) -> bool {
    let declared = match (item, space) {
        (Item::Fn(item), Space::Value) => &item.sig.ident,
        (Item::Const(item), Space::Value) => &item.ident,
        (Item::Static(item), Space::Value) => &item.ident,
        (Item::Struct(item), Space::Value) if matches!(item.fields, syn::Fields::Named(_)) => {
            return false;
        }
        (Item::Struct(item), _) => &item.ident,
        (Item::Enum(item), Space::Type) => &item.ident,
        (Item::Union(item), Space::Type) => &item.ident,
        (Item::Trait(item), Space::Type) => &item.ident,
        (Item::Type(item), Space::Type) => &item.ident,
        (Item::Mod(item), Space::Type) => &item.ident,
        _ => return false,
    };
    syntax::same_name(declared, name)
}

impl<'a> Interpreter<'a> {
    /// What the start of `words` refers to, and how many words are left: those name its members.
    pub(super) fn walk(
        &mut self,
        from: &Scope<'a>,
        words: &[&'a Ident],
        is_rooted: bool,
        space: Space,
        depth: usize,
    ) -> Outcome<(Named<'a>, usize)> {
        let space_of = |place: usize| if place + 1 == words.len() { space } else { Space::Type };
        let outside = |place: usize| {
            let words = words[place..].iter().map(|&word| word.clone()).collect();
            Ok((Named::Outside(Outside { words, is_rooted }), 0))
        };
        let module = from.home.module;
        let first = match &*self.text(words[0]) {
            _ if is_rooted => None,
            "self" if words.len() > 1 => module.map(Named::Module),
            "super" => {
                module.and_then(|module| self.catalog.modules[module].parent).map(Named::Module)
            }
            keyword @ ("self" | "Self") => self.keyword(from, keyword).map(Named::Local),
            _ => match (self.look_up(from, words[0], space_of(0), depth)?, module) {
                (None, Some(module)) => {
                    self.in_module(module, module, words[0], space_of(0), depth)?
                }
                (found, _) => found,
            },
        };
        let Some(mut named) = first else { return outside(0) };
        for place in 1..words.len() {
            let word = words[place];
            named = match named {
                Named::Module(inner) => {
                    let found = if word == "super" {
                        self.catalog.modules[inner].parent.map(Named::Module)
                    } else {
                        self.in_module(inner, inner, word, space_of(place), depth)?
                    };
                    let Some(found) = found else { return outside(place) };
                    found
                }
                Named::Outside(mut path) => {
                    path.words.push(word.clone());
                    Named::Outside(path)
                }
                Named::Adt(adt) => match self.variant_named(adt, word) {
                    Some(variant) => variant,
                    None => return Ok((named, words.len() - place)),
                },
                _ => return Ok((named, words.len() - place)),
            };
        }
        Ok((named, 0))
    }

    pub(in crate::interpret) fn variant_named(&self, id: AdtId, name: &Ident) -> Option<Named<'a>> {
        let adt = self.catalog.adts.get(id).filter(|adt| adt.is_enum())?;
        let number =
            adt.variants.iter().position(|variant| syntax::same_name(variant.name, name))?;
        Some(Named::Variant(id, number))
    }

    /// What `module` has under `name`, as far as the module `viewer` can see it.
    pub(super) fn in_module(
        &mut self,
        module: ModuleId,
        viewer: ModuleId,
        name: &Ident,
        space: Space,
        depth: usize,
    ) -> Outcome<Option<Named<'a>>> {
        let modules = &self.catalog.modules;
        let sees_all = std::iter::successors(Some(viewer), |&inner| modules[inner].parent)
            .any(|ancestor| ancestor == module);
        let is_seen = |item: &&Item| {
            sees_all || !matches!(syntax::visibility(item), None | Some(Visibility::Inherited))
        };
        let items: Vec<&Item> = modules[module].items.iter().copied().filter(is_seen).collect();
        let Some(scope) = items.first().and_then(|&item| self.catalog.scope_of(item)) else {
            return Ok(None);
        };
        self.spend(items.len() / 4)?;
        let found = self.among(&items, &scope, name, space, depth)?;
        if found.is_some() {
            self.unconditional(self.catalog.condition_around(module))?;
        }
        Ok(found)
    }

    /// What the `items` of a block or module declare or import under `name`.
    pub(super) fn among(
        &mut self,
        items: &[&'a Item],
        scope: &Scope<'a>,
        name: &Ident,
        space: Space,
        depth: usize,
    ) -> Outcome<Option<Named<'a>>> {
        if let Some(&item) = items.iter().find(|item| declares(item, name, space)) {
            self.unconditional(syntax::condition(syntax::attributes(item)))?;
            return Ok(Some(self.declared(item, scope, name)));
        }
        let imports = items.iter().filter_map(|&item| match item {
            Item::Use(import) if depth < IMPORTS => Some(import),
            _ => None,
        });
        let mut imports: Vec<_> = imports.flat_map(crate::imports::imports).collect();
        self.evaluations += imports.len();
        imports.retain(|import| import.name.is_none_or(|other| syntax::same_name(other, name)));
        imports.sort_by_key(|import| import.name.is_none());
        // A function with `#[objective]` has its imports beside it, so its paths stand as written.
        let is_model = scope
            .home
            .unit
            .is_some_and(|unit| matches!(self.library.units[unit].origin, Origin::Model { .. }));
        for import in imports {
            // An import cannot start with the name that it makes, nor a glob with what it imports.
            if import.path.is_empty() || space == Space::Type && import.path[0] == name {
                continue;
            }
            let target = if import.name.is_some() { space } else { Space::Type };
            let (named, _) = self.walk(scope, &import.path, import.is_rooted, target, depth + 1)?;
            let found = match (named, import.name) {
                (Named::Outside(_), Some(name)) if !is_model => {
                    Some(Named::Outside(Outside { words: vec![name.clone()], is_rooted: false }))
                }
                (named, Some(_)) => Some(named),
                (Named::Adt(adt), None) => self.variant_named(adt, name),
                (Named::Module(module), None) => {
                    let viewer = scope.home.module.unwrap_or(module);
                    self.in_module(module, viewer, name, space, depth + 3)?
                }
                _ => None,
            };
            if found.is_some() {
                self.unconditional(syntax::condition(import.attributes))?;
                return Ok(found);
            }
        }
        Ok(None)
    }

    pub(super) fn declared(&self, item: &'a Item, around: &Scope<'a>, name: &Ident) -> Named<'a> {
        let scope = self.catalog.scope_of(item).unwrap_or_else(|| around.clone());
        let unseen = || Named::Outside(Outside { words: vec![name.clone()], is_rooted: false });
        match (item, self.catalog.adt_of.get(&address(item))) {
            (_, Some(&adt)) => Named::Adt(adt),
            (Item::Mod(inner), _) => {
                let found = scope.home.module.and_then(|parent| {
                    let parent = &self.catalog.modules[parent];
                    let names = [&parent.names[..], &[inner.ident.to_string()]].concat();
                    self.catalog.module(parent.unit, &names)
                });
                found.map_or_else(unseen, Named::Module)
            }
            _ => Named::Item(item, scope),
        }
    }

    /// Refuses an item under a `cfg`, which the compiler had not applied when the model was read.
    pub(in crate::interpret) fn unconditional(&self, condition: Option<&Attribute>) -> Outcome<()> {
        condition.map_or(Ok(()), |attribute| {
            let message = "sbb cannot see whether a `cfg` holds: put it on the whole model";
            Err(syn::Error::new_spanned(attribute.path(), message).into())
        })
    }
}
