//! `#[model]`. It leaves its item as it is, and adds what an objective needs to read it:
//!
//! - a macro under each item's name that gives the source, see [`crate::callback`];
//! - methods that read the fields of each type, which may be private;
//! - a report on what the paths that lead out of the model mean there.

mod access;
mod mentions;
mod outside;

use proc_macro2::{Delimiter, Group, Literal, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Attribute, Error, Ident, Item, Meta, Visibility};

use crate::callback::{self, hash};
use crate::library::{crate_name, item_identity};
use crate::{attribute, emit, syntax, tokens};
pub(crate) use access::{accessed, accessor, has_accessors};

/// By which the report knows a member of the item at `place`, or with 0 the item itself.
pub(crate) fn scope_key(modules: &[String], place: usize, member: usize) -> u64 {
    hash((modules, place, member))
}

/// By which it knows a path there.
pub(crate) fn path_key(scope: u64, words: &[&Ident]) -> u64 {
    hash((scope, words.iter().map(ToString::to_string).collect::<Vec<_>>()))
}

pub(crate) fn type_tag(model: u64, modules: &[String], name: &Ident) -> u64 {
    item_identity(model, modules, name)
}

/// The name under which a model offers itself to those who call a method of its.
pub(crate) fn method_offer(method: &str) -> Ident {
    quote::format_ident!("__sbb_method_{method}")
}

struct Model {
    identity: u64,
    is_module: bool,
    library: TokenStream,
    /// The items, as a macro can hold them.
    source: TokenStream,
}

pub(crate) fn attribute(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand(arguments, item.clone()).unwrap_or_else(|error| {
        let error = error.into_compile_error();
        quote!(#item #error)
    })
}

fn expand(arguments: TokenStream, written: TokenStream) -> syn::Result<TokenStream> {
    let library = emit::library(attribute::only_library(arguments)?.as_ref());
    tokens::check_depth(written.clone())?;
    let item: Item = syn::parse2(written.clone())?;
    let refuse = |message: &str| Err(Error::new(proc_macro2::Span::call_site(), message));
    let (name, body) = match &item {
        Item::Mod(module) if module.content.is_none() => {
            return refuse(
                "`#[model]` needs the module's items in braces: a macro cannot read another file",
            );
        }
        Item::Mod(module) => (&module.ident, braced(&written).map(|(_, body)| body.stream())),
        // Those attributes make it readable already.
        Item::Fn(function) if function.attrs.iter().any(is_annotation) => return Ok(written),
        Item::Fn(function) if function.sig.receiver().is_none() => (&function.sig.ident, None),
        Item::Struct(syn::ItemStruct { ident, .. }) | Item::Enum(syn::ItemEnum { ident, .. }) => {
            (ident, None)
        }
        _ => {
            return refuse(
                "`#[model]` goes on a function, a struct, an enum or a module: put this in a module with its type",
            );
        }
    };
    // A macro cannot hold the `$` of another.
    let source = body.clone().map_or(written.clone(), without_inner_attributes);
    let source = tokens::map(source, &mut |token| {
        if matches!(&token, TokenTree::Punct(mark) if mark.as_char() == '$') {
            TokenStream::new()
        } else {
            token.into()
        }
    });
    let model =
        Model { identity: callback::identity(name), is_module: body.is_some(), library, source };
    if let Item::Mod(module) = &item {
        return Ok(model.module(module.clone(), &[]));
    }
    let (beside, report) = (
        model.beside(&item, std::slice::from_ref(&item), &[], None),
        outside::report(&model, std::slice::from_ref(&item), &[]),
    );
    let (all, allowed, signature) = (access::generics(&item), allowed(), model.report_signature());
    let ((generics, arguments, bounds), outside::Report { checks, body }) =
        (all.split_for_impl(), report);
    Ok(
        quote!(#written #beside #checks #allowed impl #generics #name #arguments #bounds { #[doc(hidden)] pub #signature { #body } }),
    )
}

/// The tokens before the last group, and that group.
fn braced(item: &TokenStream) -> Option<(TokenStream, Group)> {
    let mut tokens: Vec<TokenTree> = item.clone().into_iter().collect();
    match tokens.pop()? {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => braced(&group.stream()),
        TokenTree::Group(group) => Some((tokens.into_iter().collect(), group)),
        _ => None,
    }
}

fn without_inner_attributes(body: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = body.into_iter().collect();
    let is_inner = |three: &&[TokenTree]| matches!(three, [TokenTree::Punct(hash), TokenTree::Punct(bang), _] if (hash.as_char(), bang.as_char()) == ('#', '!'));
    tokens[3 * tokens.chunks(3).take_while(is_inner).count()..].iter().cloned().collect()
}

fn is_named(attribute: &Attribute, names: &[&str]) -> bool {
    attribute.path().segments.last().is_some_and(|last| names.iter().any(|name| last.ident == name))
}

fn is_annotation(attribute: &Attribute) -> bool {
    is_named(attribute, &["objective", "constraint"])
}

/// Generated code is none of the user's to mend.
fn allowed() -> TokenStream {
    quote!(#[allow(unused, deprecated, nonstandard_style, unreachable_pub, unreachable_patterns, private_interfaces, private_bounds, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)])
}

impl Model {
    fn private(&self) -> TokenStream {
        let library = &self.library;
        quote!(#library::__private)
    }

    fn report_signature(&self) -> TokenStream {
        let private = self.private();
        quote!(fn __sbb_outside(__report: #private::Report<'_>))
    }

    fn introduction(&self, modules: &[String], name: &Ident) -> TokenStream {
        let (identity, crate_name, is_module) =
            (Literal::u64_unsuffixed(self.identity), crate_name(), self.is_module);
        let modules = modules.iter().filter_map(|module| syn::parse_str::<Ident>(module).ok());
        quote!(@model #identity #crate_name #is_module #(#modules)* #name)
    }

    /// The module with what is added inside it.
    fn module(&self, mut module: syn::ItemMod, modules: &[String]) -> TokenStream {
        let Some((_, items)) = &mut module.content else { return module.into_token_stream() };
        let original = items.clone();
        let (report, allowed, signature) =
            (outside::report(self, &original, modules), allowed(), self.report_signature());
        let (mut added, mut inner_reports) = (report.checks, Vec::new());
        let ups = modules.iter().map(|_| quote!(super::));
        let root = quote!(self::#(#ups)*__sbb_report);
        for item in items.iter_mut() {
            let conditions = syntax::attributes(item)
                .iter()
                .filter(|attribute| syntax::condition(std::slice::from_ref(attribute)).is_some())
                .count();
            match item {
                // Nothing under a `cfg` is read.
                _ if conditions > 0
                    && !matches!(item, Item::Fn(function) if function.attrs.iter().any(is_annotation)) =>
                {
                    continue;
                }
                Item::Mod(inner) if inner.content.is_some() => {
                    inner.attrs.retain(|attribute| !is_named(attribute, &["model"]));
                    let name = inner.ident.clone();
                    inner_reports.push(quote!(self::#name::__sbb_report(__report);));
                    *item = Item::Verbatim(
                        self.module(inner.clone(), &[modules, &[name.to_string()]].concat()),
                    );
                    continue;
                }
                Item::Fn(syn::ItemFn { attrs, .. })
                | Item::Struct(syn::ItemStruct { attrs, .. })
                | Item::Enum(syn::ItemEnum { attrs, .. }) => {
                    attrs.retain(|attribute| !is_named(attribute, &["model"]));
                }
                _ => {}
            }
            if conditions == 0 {
                added.extend(self.beside(item, &original, modules, Some(&root)));
            }
            if let Item::Fn(function) = item {
                let introduction = self.introduction(modules, &function.sig.ident);
                function
                    .attrs
                    .iter_mut()
                    .filter(|attribute| is_annotation(attribute))
                    .for_each(|attribute| self.tell(attribute, &introduction));
            }
        }
        added.extend(self.offer_methods(&original, modules));
        let body = report.body;
        items.push(Item::Verbatim(quote! {
            #added
            #[doc(hidden)] #allowed pub #signature { #root(__report) }
        }));
        let private = self.private();
        items.push(Item::Verbatim(quote!(#[doc(hidden)] #allowed pub fn __sbb_report(__report: #private::Report<'_>) { #body #(#inner_reports)* })));
        module.into_token_stream()
    }

    /// A value may show no path to its type, and a number none to its traits.
    fn offer_methods(&self, items: &[Item], modules: &[String]) -> TokenStream {
        let members = items.iter().flat_map(|item| match item {
            Item::Impl(block) if block.trait_.is_none() => {
                block.items.iter().filter_map(syntax::impl_member).collect()
            }
            Item::Trait(block) => block.items.iter().filter_map(syntax::trait_member).collect(),
            _ => Vec::new(),
        });
        let names: std::collections::BTreeSet<Ident> = members
            .map(|name| method_offer(&syn::ext::IdentExt::unraw(name).to_string()))
            .collect();
        let mut names = names.into_iter();
        let Some(first) = names.next() else { return TokenStream::new() };
        let (identity, introduction) =
            (item_identity(self.identity, modules, &first), self.introduction(modules, &first));
        let offer =
            callback::offer(&first, &syn::parse_quote!(pub), identity, &introduction, &self.source);
        quote!(#offer #(#[doc(hidden)] #[allow(unused_imports, unreachable_pub)] pub use #first as #names;)*)
    }

    /// Hands the model to an `#[objective]` or `#[constraint]` inside it.
    fn tell(&self, attribute: &mut Attribute, introduction: &TokenStream) {
        let (path, source) = (attribute.path().clone(), &self.source);
        let own = if let Meta::List(list) = &attribute.meta {
            list.tokens.clone()
        } else {
            TokenStream::new()
        };
        let delimiter = syn::MacroDelimiter::Paren(Default::default());
        attribute.meta = Meta::List(syn::MetaList {
            path,
            delimiter,
            tokens: quote!(@ (#introduction) {#source} #own),
        });
    }

    /// What is added for one of the `items` of a module, whose report is at `root`.
    fn beside(
        &self,
        item: &Item,
        items: &[Item],
        modules: &[String],
        root: Option<&TokenStream>,
    ) -> TokenStream {
        let (Some(name), Some(visibility)) = (syntax::name(item), syntax::visibility(item)) else {
            return TokenStream::new();
        };
        let identity = item_identity(self.identity, modules, name);
        let mut added = access::methods(item, identity, &self.library);
        let is_first = items
            .iter()
            .filter(|other| !matches!(other, Item::Mod(_)))
            .find(|other| syntax::name(other) == Some(name))
            .is_some_and(|first| std::mem::discriminant(first) == std::mem::discriminant(item));
        let is_hidden = self.is_module && matches!(visibility, Visibility::Inherited);
        if is_hidden || !is_first || name == "_" || matches!(item, Item::Mod(_) | Item::Union(_)) {
            return added;
        }
        let introduction = self.introduction(modules, name);
        added.extend(callback::offer(name, visibility, identity, &introduction, &self.source));
        let (allowed, signature) = (allowed(), self.report_signature());
        let forward = root.map(|root| quote!(#allowed impl #name { #[doc(hidden)] pub #signature { #root(__report) } }));
        match item {
            Item::Fn(function) if function.attrs.iter().any(is_annotation) => added.extend(forward),
            Item::Fn(_) if !items.iter().any(|other| hides_type(other, name)) => {
                added.extend(quote!(#[doc(hidden)] #allowed #[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::marker::Copy)] #visibility struct #name {} #forward));
            }
            Item::Struct(_) | Item::Enum(_)
                if syntax::generic_names(&access::generics(item)).next().is_none() =>
            {
                let all = access::generics(item);
                let (generics, arguments, bounds) = all.split_for_impl();
                added.extend(root.map(|root| quote!(#allowed impl #generics #name #arguments #bounds { #[doc(hidden)] pub #signature { #root(__report) } })));
            }
            _ => {}
        }
        added
    }
}

/// Whether `item` takes `name` among the types, so that a function cannot have a namesake.
pub(crate) fn hides_type(item: &Item, name: &Ident) -> bool {
    match item {
        Item::Use(import) => {
            crate::imports::imports(import).iter().any(|import| import.name == Some(name))
        }
        Item::Fn(_) | Item::Const(_) | Item::Static(_) => false,
        _ => syntax::name(item) == Some(name),
    }
}
