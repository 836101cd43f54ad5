//! What the paths that lead out of a model mean where they are written.
//!
//! No one knows yet which items an objective will reach, and the others may hold any Rust. So this
//! only reports, and leaves out each item that sbb could not read anyway. An objective asks for
//! what it needs when its data is bound.

use proc_macro2::TokenStream;
use quote::quote;
use syn::visit::Visit;
use syn::{Ident, ImplItem, Item, Stmt, TraitItem};

use super::mentions::{Mentions, Role};
use super::{Model, path_key, scope_key};
use crate::confirm::{self, Confirmations, Receiver};
use crate::{callback, standard, syntax};

pub(super) struct Report {
    /// Items that compile only if the names of `std` are not hidden.
    pub(super) checks: TokenStream,
    /// Statements that call `__report`.
    pub(super) body: TokenStream,
}

pub(super) fn report(model: &Model, items: &[Item], modules: &[String]) -> Report {
    let mut reporter =
        Reporter { model, items, body: TokenStream::new(), checks: Confirmations::default() };
    for (place, item) in items.iter().enumerate() {
        let mut add = |member: usize, block: Option<&syn::Block>, visit: &dyn Fn(&mut Mentions)| {
            let mut mentions = Mentions::default();
            syntax::attributes(item)
                .iter()
                .for_each(|attribute| mentions.visit_attribute(attribute));
            if let Item::Impl(syn::ItemImpl { generics, .. })
            | Item::Trait(syn::ItemTrait { generics, .. }) = item
            {
                mentions.visit_generics(generics);
            }
            visit(&mut mentions);
            if !mentions.is_unreadable {
                reporter.add(scope_key(modules, place, member), block, &mentions);
            }
        };
        match item {
            Item::Impl(block) => (1..).zip(&block.items).for_each(|(number, member)| {
                add(
                    number,
                    if let ImplItem::Fn(own) = member { Some(&own.block) } else { None },
                    &|mentions| mentions.visit_impl_item(member),
                );
            }),
            Item::Trait(block) => (1..).zip(&block.items).for_each(|(number, member)| {
                add(
                    number,
                    if let TraitItem::Fn(own) = member { own.default.as_ref() } else { None },
                    &|mentions| mentions.visit_trait_item(member),
                );
            }),
            Item::Fn(function) => {
                add(0, Some(&function.block), &|mentions| mentions.visit_item(item))
            }
            Item::Const(_) | Item::Static(_) | Item::Struct(_) | Item::Enum(_) | Item::Type(_) => {
                add(0, None, &|mentions| mentions.visit_item(item))
            }
            _ => {}
        }
    }
    Report { checks: confirm::item(&model.private(), &reporter.checks.code), body: reporter.body }
}

struct Reporter<'a> {
    model: &'a Model,
    items: &'a [Item],
    body: TokenStream,
    checks: Confirmations,
}

impl Reporter<'_> {
    fn add(&mut self, scope: u64, block: Option<&syn::Block>, mentions: &Mentions) {
        let is_import = |statement: &&Stmt| matches!(statement, Stmt::Item(Item::Use(_)));
        let imports: Vec<&Stmt> =
            block.iter().flat_map(|block| &block.stmts).filter(is_import).collect();
        let local = block.map_or(Vec::new(), |block| syntax::items_of(&block.stmts));
        let (mut reports, mut own) = (TokenStream::new(), Confirmations::default());
        // What the function's own imports cannot change is checked once for the module.
        let checks = if imports.is_empty() { &mut self.checks } else { &mut own };
        for (&(ref text, role), (words, is_rooted)) in &mentions.paths {
            let first = words[0].to_string();
            let is_declared =
                |item: &Item| self.model.is_module && syntax::name(item) == Some(&words[0]);
            let is_imported =
                |item: &Item| matches!(item, Item::Use(_)) && super::hides_type(item, &words[0]);
            if mentions.bound.contains(&first)
                || first == "Self"
                || words.len() == 1 && first == "self"
                || self.items.iter().any(is_declared)
            {
                continue;
            }
            let is_macro = role == Role::Type
                && (standard::MACROS.contains(&&*first) || standard::is_root(&words[0]));
            if is_macro || standard::name(words).is_some() {
                // The interpreter follows an import to where it leads.
                if is_macro || !self.items.iter().chain(local.iter().copied()).any(is_imported) {
                    checks.add((text, role == Role::Type), || confirm::standard(words, *is_rooted));
                }
            }
            if role != Role::Type
                && (standard::name(words).is_none()
                    || syntax::is_screaming(&words[words.len() - 1]))
            {
                reports.extend(reported(&self.model.private(), scope, words, *is_rooted, role));
            }
        }
        let own_methods = |name: &str| {
            self.items.iter().any(|item| matches!(item, Item::Trait(own) if own.items.iter().filter_map(syntax::trait_member).any(|member| member == name)))
        };
        for (name, &span) in mentions.methods.iter().filter(|(name, _)| !own_methods(name)) {
            let lists = [
                (standard::REAL_METHODS, Receiver::Number("f64")),
                (standard::LIST_METHODS, Receiver::List),
                (standard::CHANGING_METHODS, Receiver::List),
                (standard::ITERATOR_METHODS, Receiver::Iterator),
            ];
            for (_, receiver) in lists.into_iter().filter(|(list, _)| list.contains(&name.as_str()))
            {
                checks.add((name, receiver), || confirm::method(name, receiver, span));
            }
        }
        let own = own.code;
        self.checks.code.extend((!own.is_empty()).then(|| quote!({ #(#imports)* #own })));
        self.body.extend((!reports.is_empty()).then(|| quote!({ #(#imports)* #reports })));
    }
}

/// The statements that report on one path.
fn reported(
    private: &TokenStream,
    scope: u64,
    words: &[Ident],
    is_rooted: bool,
    role: Role,
) -> TokenStream {
    let key = |length: usize| path_key(scope, &words[..length].iter().collect::<Vec<_>>());
    let (last, owner) = (&words[words.len() - 1], syntax::owner_length(words.iter()));
    let (whole, path) = (key(words.len()), syntax::path_of(words, is_rooted));
    let mut code = TokenStream::new();
    if last == "erf" && owner == words.len() {
        code.extend(quote!(__report(#whole, #private::Outside::Function(::core::any::type_name_of_val(&#path)));));
    } else if role == Role::Value && syntax::is_screaming(last) {
        code.extend(quote!({
            use #private::{Opaque as _, Reflected as _};
            match &#path { __value => __report(#whole, #private::Outside::Constant(__value, (&#private::Probe(__value)).__sbb_reflect())) }
        }));
    }
    // A type in lower case, such as `c64`, has members that no `use` can name.
    let is_member = owner == words.len()
        && owner > 1
        && words[owner - 2].to_string().ends_with(|end: char| end.is_ascii_digit())
        && words[owner - 2].to_string().len() <= 4;
    let (key, path) = (key(owner), syntax::path_of(&words[..owner], is_rooted));
    let is_importable =
        owner == 1 || callback::macro_path(&path).segments[owner - 1].ident == words[owner - 1];
    let is_text = ["str", "char"].iter().any(|name| words[0] == name);
    if !is_member && !is_text && is_importable && standard::name(words).is_none() {
        let import = callback::import(&path, &quote::format_ident!("__sbb_probe"), false);
        code.extend(quote!(__report(#key, #private::Outside::Item({
            use #private::no_source as __sbb_probe;
            { #import { __sbb_probe!(@identity) } }
        }));));
    }
    code
}
