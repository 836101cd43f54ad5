//! An index of the modules, types and `impl` blocks whose source has been fetched.

use std::collections::HashSet;
use std::rc::Rc;

use sbb_graph::Map;
use syn::{Attribute, Expr, Fields, Generics, Ident, ImplItem, Item, ItemImpl, TraitItem};

use super::scope::Scope;
use crate::interpret::address;
use crate::library::{Library, Origin};
use crate::model::{scope_key, type_tag};

pub(in crate::interpret) type ModuleId = usize;
/// A struct or an enum of a model.
pub(in crate::interpret) type AdtId = usize;

/// Where a piece of code was written.
#[derive(Clone, Copy)]
pub(in crate::interpret) struct Home {
    /// `None` in the annotated function itself.
    pub(in crate::interpret) unit: Option<usize>,
    pub(in crate::interpret) module: Option<ModuleId>,
    /// By which a model reports on the paths in this item.
    pub(in crate::interpret) key: u64,
    /// Whether a method may come from the bound of a type parameter.
    pub(in crate::interpret) is_generic: bool,
    /// Whether such a bound is a trait whose source sbb does not have.
    pub(in crate::interpret) has_unseen_bound: bool,
}

impl Home {
    pub(in crate::interpret) fn is_own(self) -> bool {
        self.unit.is_none()
    }
}

pub(in crate::interpret) struct Module<'a> {
    pub(super) unit: usize,
    pub(super) parent: Option<ModuleId>,
    /// From the model's own module down.
    pub(super) names: Vec<String>,
    pub(super) items: Rc<[&'a Item]>,
    /// A `cfg` on it or around it.
    pub(super) condition: Option<&'a Attribute>,
}

pub(in crate::interpret) struct Variant<'a> {
    pub(in crate::interpret) name: &'a Ident,
    pub(in crate::interpret) attributes: &'a [Attribute],
    pub(in crate::interpret) fields: &'a Fields,
    pub(in crate::interpret) discriminant: Option<&'a Expr>,
}

pub(in crate::interpret) struct Adt<'a> {
    pub(in crate::interpret) item: &'a Item,
    pub(in crate::interpret) generics: &'a Generics,
    /// A struct has one.
    pub(in crate::interpret) variants: Vec<Variant<'a>>,
    pub(in crate::interpret) scope: Scope<'a>,
    /// Part of the name of each accessor that the model gives it.
    pub(in crate::interpret) tag: u64,
}

impl Adt<'_> {
    pub(in crate::interpret) fn is_enum(&self) -> bool {
        matches!(self.item, Item::Enum(_))
    }
}

/// A path that was taken to mean the same where it is written and beside the annotated function.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Reliance {
    /// The unit that has the path, or `None` for the annotated function.
    pub(crate) unit: Option<usize>,
    /// By which a model reports on it.
    pub(crate) key: u64,
    /// What was fetched for it, or `None` for `sbb::math::erf`.
    pub(crate) fetched: Option<usize>,
}

/// An item of a model that the function's value rests on.
pub(crate) type Reached = proc_macro2::TokenStream;

#[derive(Default)]
pub(in crate::interpret) struct Catalog<'a> {
    pub(super) modules: Vec<Module<'a>>,
    pub(in crate::interpret) adts: Vec<Rc<Adt<'a>>>,
    pub(super) adt_of: Map<u64, AdtId>,
    pub(in crate::interpret) impls: Vec<(&'a ItemImpl, ModuleId)>,
    /// The names of all functions and constants in `impl` blocks and traits.
    pub(in crate::interpret) members: HashSet<String>,
    /// Those of them that take `&mut self`.
    pub(in crate::interpret) mutators: HashSet<String>,
    /// The scope of each item and member, by its address.
    homes: Map<u64, Home>,
    own_module: Option<ModuleId>,
    pub(in crate::interpret) reliances: Vec<Reliance>,
    pub(in crate::interpret) reached: Vec<Reached>,
    reached_addresses: Vec<u64>,
    /// The outside constants that were met, any of which a model may hold.
    pub(super) constants: Vec<(Scope<'a>, super::Outside)>,
}

impl<'a> Catalog<'a> {
    pub(in crate::interpret) fn new(library: &'a Library) -> Self {
        let mut catalog = Self::default();
        for (unit, source) in library.units.iter().enumerate() {
            let items = source.items.iter().collect();
            let root = Module { unit, parent: None, names: Vec::new(), items, condition: None };
            catalog.add(root, &source.origin);
        }
        catalog.own_module =
            library.inside.as_ref().and_then(|(unit, names)| catalog.module(*unit, names));
        catalog
    }

    fn add(&mut self, module: Module<'a>, origin: &Origin) {
        let (id, unit, names) = (self.modules.len(), module.unit, module.names.clone());
        let (items, around) = (module.items.clone(), module.condition);
        self.modules.push(module);
        let module = matches!(origin, Origin::Model { is_module: true, .. }).then_some(id);
        for (place, &item) in items.iter().enumerate() {
            let home = |member: usize| Home {
                unit: Some(unit),
                module,
                key: scope_key(&names, place, member),
                is_generic: false,
                has_unseen_bound: false,
            };
            self.homes.insert(address(item), home(0));
            let mut adt = |name: &'a Ident, generics, variants| {
                let (scope, tag) = (Scope::at(home(0)), type_tag(origin.identity(), &names, name));
                self.adt_of.insert(address(item), self.adts.len());
                self.adts.push(Rc::new(Adt { item, generics, variants, scope, tag }));
            };
            match item {
                Item::Struct(record) => {
                    let (name, fields) = (&record.ident, &record.fields);
                    let only = Variant { name, attributes: &[], fields, discriminant: None };
                    adt(name, &record.generics, vec![only]);
                }
                Item::Enum(choice) => {
                    let variants = choice.variants.iter().map(|variant| Variant {
                        name: &variant.ident,
                        attributes: &variant.attrs,
                        fields: &variant.fields,
                        discriminant: variant.discriminant.as_ref().map(|(_, value)| value),
                    });
                    adt(&choice.ident, &choice.generics, variants.collect());
                }
                Item::Impl(block) => {
                    self.impls.push((block, id));
                    self.homes.insert(address(block), home(0));
                    for (number, member) in block.items.iter().enumerate() {
                        self.homes.insert(address(member), home(number + 1));
                        match member {
                            ImplItem::Fn(function) => self.add_method(&function.sig),
                            ImplItem::Const(constant) => self.add_member(&constant.ident),
                            _ => {}
                        }
                    }
                }
                Item::Trait(block) => {
                    for (number, member) in block.items.iter().enumerate() {
                        self.homes.insert(address(member), home(number + 1));
                        match member {
                            TraitItem::Fn(function) => self.add_method(&function.sig),
                            TraitItem::Const(constant) => self.add_member(&constant.ident),
                            _ => {}
                        }
                    }
                }
                Item::Mod(inner) => {
                    let Some((_, items)) = &inner.content else { continue };
                    let names = [&names[..], &[inner.ident.to_string()]].concat();
                    let condition = around.or(crate::syntax::condition(&inner.attrs));
                    let items = items.iter().collect();
                    self.add(Module { unit, parent: Some(id), names, items, condition }, origin);
                }
                _ => {}
            }
        }
    }

    fn add_member(&mut self, name: &Ident) {
        self.members.insert(syn::ext::IdentExt::unraw(name).to_string());
    }

    fn add_method(&mut self, signature: &syn::Signature) {
        self.add_member(&signature.ident);
        if signature.receiver().is_some_and(crate::syntax::borrows_mutably) {
            self.mutators.insert(signature.ident.to_string());
        }
    }

    pub(super) fn module(&self, unit: usize, names: &[String]) -> Option<ModuleId> {
        self.modules.iter().position(|module| module.unit == unit && module.names == names)
    }

    pub(in crate::interpret) fn own_home(&self) -> Home {
        let module = self.own_module;
        Home { unit: None, module, key: 0, is_generic: false, has_unseen_bound: false }
    }

    /// The scope of an `Item`, `ItemImpl`, `ImplItem` or `TraitItem` of a unit.
    pub(in crate::interpret) fn scope_of<T>(&self, item: &'a T) -> Option<Scope<'a>> {
        self.homes.get(&address(item)).copied().map(Scope::at)
    }

    pub(in crate::interpret) fn condition_around(&self, module: ModuleId) -> Option<&'a Attribute> {
        self.modules[module].condition
    }

    /// Whether a type is in a module that the annotated function is not in.
    pub(in crate::interpret) fn is_hidden(&self, adt: AdtId) -> bool {
        let mut around =
            std::iter::successors(self.own_module, |&inner| self.modules[inner].parent);
        self.adts[adt].scope.home.module.is_some_and(|module| around.all(|own| own != module))
    }

    pub(super) fn rely(&mut self, reliance: Reliance) {
        if !self.reliances.contains(&reliance) {
            self.reliances.push(reliance);
        }
    }

    pub(in crate::interpret) fn reach<T: quote::ToTokens>(&mut self, item: &'a T) {
        if !self.reached_addresses.contains(&address(item)) {
            self.reached_addresses.push(address(item));
            self.reached.push(item.to_token_stream());
        }
    }

    pub(in crate::interpret) fn mark(&self) -> [usize; 2] {
        [self.reliances.len(), self.reached.len()]
    }

    pub(in crate::interpret) fn restore(&mut self, [reliances, reached]: [usize; 2]) {
        self.reliances.truncate(reliances);
        self.reached.truncate(reached);
        self.reached_addresses.truncate(reached);
    }
}
