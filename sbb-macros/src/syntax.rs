//! What can be read from a piece of syntax by itself.

use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::punctuated::Punctuated;
use syn::{
    Attribute, Expr, Fields, GenericParam, Generics, Ident, ImplItem, Item, Macro, Member, Pat,
    Stmt, Token, TraitItem, Type, TypeParamBound, Visibility, WherePredicate,
};

/// The type behind any references and parentheses.
pub(crate) fn peel(mut ty: &Type) -> &Type {
    loop {
        ty = match ty {
            Type::Reference(inner) => &inner.elem,
            Type::Paren(inner) => &inner.elem,
            Type::Group(inner) => &inner.elem,
            _ => return ty,
        };
    }
}

/// Whether a type is the one word `name`, or a reference to it.
pub(crate) fn is_type(ty: &Type, name: &str) -> bool {
    matches!(peel(ty), Type::Path(path) if path.path.is_ident(name))
}

/// An expression without the parentheses around it.
pub(crate) fn bare(mut expression: &Expr) -> &Expr {
    loop {
        expression = match expression {
            Expr::Paren(inner) => &inner.expr,
            Expr::Group(inner) => &inner.expr,
            _ => return expression,
        };
    }
}

/// Whether it is a literal, perhaps negated.
pub(crate) fn is_literal(expression: &Expr) -> bool {
    match bare(expression) {
        Expr::Unary(unary) => matches!(bare(&unary.expr), Expr::Lit(_)),
        other => matches!(other, Expr::Lit(_)),
    }
}

/// Whether it is a part of a variable, or what one points to, and so no temporary.
pub(crate) fn is_part(mut expression: &Expr) -> bool {
    let whole = bare(expression);
    loop {
        expression = match bare(expression) {
            Expr::Field(field) => &field.base,
            Expr::Index(index) => &index.expr,
            Expr::Unary(unary) if matches!(unary.op, syn::UnOp::Deref(_)) => &unary.expr,
            root @ Expr::Path(path) => {
                return !std::ptr::eq(root, whole)
                    && path.path.get_ident().is_some_and(|name| !is_capitalized(name));
            }
            _ => return false,
        };
    }
}

pub(crate) fn same_name(a: &Ident, b: &Ident) -> bool {
    a.to_string().trim_start_matches("r#") == b.to_string().trim_start_matches("r#")
}

pub(crate) fn is_named(ident: &Ident, name: &str) -> bool {
    ident.to_string().trim_start_matches("r#") == name
}

pub(crate) fn same_member(a: &Member, b: &Member) -> bool {
    if let (Member::Named(a), Member::Named(b)) = (a, b) { same_name(a, b) } else { a == b }
}

pub(crate) fn position(fields: &Fields, member: &Member) -> Option<usize> {
    fields.members().position(|own| same_member(&own, member))
}

/// By Rust's conventions, the name of a type, constant or variant starts with a capital.
pub(crate) fn is_capitalized(ident: &Ident) -> bool {
    ident.unraw().to_string().trim_start_matches('_').starts_with(char::is_uppercase)
}

/// And that of a constant has only capitals.
pub(crate) fn is_screaming(ident: &Ident) -> bool {
    is_capitalized(ident) && !ident.unraw().to_string().contains(char::is_lowercase)
}

/// How many words of a path lead to an item of a module. Any others name a member of that type.
pub(crate) fn owner_length<'a>(words: impl ExactSizeIterator<Item = &'a Ident>) -> usize {
    let length = words.len();
    words.take(length - 1).position(is_capitalized).map_or(length, |place| place + 1)
}

pub(crate) fn path_of(words: &[Ident], is_rooted: bool) -> syn::Path {
    let leading_colon = is_rooted.then(|| Token![::](words[0].span()));
    syn::Path {
        leading_colon,
        segments: words.iter().cloned().map(syn::PathSegment::from).collect(),
    }
}

pub(crate) fn has_ref_mut(pattern: &Pat) -> bool {
    let any =
        |mut patterns: &mut dyn Iterator<Item = &Pat>| Iterator::any(&mut patterns, has_ref_mut);
    match pattern {
        Pat::Ident(name) => {
            name.by_ref.is_some() && name.mutability.is_some()
                || name.subpat.as_ref().is_some_and(|(_, inner)| has_ref_mut(inner))
        }
        Pat::Or(syn::PatOr { cases, .. }) => any(&mut cases.iter()),
        Pat::Tuple(syn::PatTuple { elems, .. })
        | Pat::TupleStruct(syn::PatTupleStruct { elems, .. })
        | Pat::Slice(syn::PatSlice { elems, .. }) => any(&mut elems.iter()),
        Pat::Struct(record) => any(&mut record.fields.iter().map(|field| &*field.pat)),
        Pat::Paren(syn::PatParen { pat, .. })
        | Pat::Type(syn::PatType { pat, .. })
        | Pat::Reference(syn::PatReference { pat, .. }) => has_ref_mut(pat),
        _ => false,
    }
}

pub(crate) fn borrows_mutably(receiver: &syn::Receiver) -> bool {
    matches!(&*receiver.ty, Type::Reference(reference) if reference.mutability.is_some())
}

/// The generic parameters other than lifetimes.
pub(crate) fn generic_names(generics: &Generics) -> impl Iterator<Item = &Ident> {
    generics.params.iter().filter_map(|parameter| match parameter {
        GenericParam::Type(parameter) => Some(&parameter.ident),
        GenericParam::Const(parameter) => Some(&parameter.ident),
        GenericParam::Lifetime(_) => None,
    })
}

pub(crate) fn bounds(generics: &Generics) -> impl Iterator<Item = &TypeParamBound> {
    let predicates = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
    let more = predicates.filter_map(|predicate| {
        if let WherePredicate::Type(own) = predicate { Some(&own.bounds) } else { None }
    });
    generics.type_params().map(|parameter| &parameter.bounds).chain(more).flatten()
}

/// Those of an `impl Trait` or `dyn Trait`, or of a list of them.
pub(crate) fn anonymous_bounds(ty: &Type) -> Vec<&TypeParamBound> {
    match peel(ty) {
        Type::ImplTrait(syn::TypeImplTrait { bounds, .. })
        | Type::TraitObject(syn::TypeTraitObject { bounds, .. }) => bounds.iter().collect(),
        Type::Slice(syn::TypeSlice { elem, .. }) | Type::Array(syn::TypeArray { elem, .. }) => {
            anonymous_bounds(elem)
        }
        _ => Vec::new(),
    }
}

/// The expression that a macro of `std` stands for. For an assertion, that is its condition.
pub(crate) fn expanded(name: &str, invocation: &Macro) -> syn::Result<Expr> {
    let tokens = &invocation.tokens;
    if name == "vec" {
        return syn::parse2(quote!([#tokens]));
    } else if name == "matches" {
        return invocation.parse_body_with(|input: syn::parse::ParseStream| {
            let (subject, _, pattern) = (
                input.parse::<Expr>()?,
                input.parse::<Token![,]>()?,
                Pat::parse_multi_with_leading_vert(input)?,
            );
            let guard = input
                .parse::<Option<Token![if]>>()?
                .map(|_| input.parse::<Expr>())
                .transpose()?
                .into_iter();
            input.parse::<Option<Token![,]>>()?;
            syn::parse2(quote!(match (#subject) { #pattern #(if #guard)* => true, _ => false }))
        });
    }
    let mut arguments =
        invocation.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated)?.into_iter();
    if name == "format" {
        let value =
            |argument| if let Expr::Assign(named) = argument { *named.right } else { argument };
        return Ok(Expr::Tuple(syn::ExprTuple {
            attrs: Vec::new(),
            paren_token: Default::default(),
            elems: arguments.map(value).collect(),
        }));
    }
    let mut next = || {
        arguments
            .next()
            .map(Box::new)
            .ok_or_else(|| syn::Error::new_spanned(&invocation.path, "an argument is missing"))
    };
    let op = match name.rsplit('_').next() {
        Some("eq") => syn::BinOp::Eq(Token![==](invocation.bang_token.span)),
        Some("ne") => syn::BinOp::Ne(Token![!=](invocation.bang_token.span)),
        _ => return next().map(|condition| *condition),
    };
    Ok(Expr::Binary(syn::ExprBinary { attrs: Vec::new(), left: next()?, op, right: next()? }))
}

pub(crate) fn items_of(statements: &[Stmt]) -> Vec<&Item> {
    statements
        .iter()
        .filter_map(|statement| if let Stmt::Item(item) = statement { Some(item) } else { None })
        .collect()
}

/// The attributes, the visibility and the name of an item.
fn head(item: &Item) -> (&[Attribute], Option<&Visibility>, Option<&Ident>) {
    match item {
        Item::Fn(item) => (&item.attrs, Some(&item.vis), Some(&item.sig.ident)),
        Item::Const(syn::ItemConst { attrs, vis, ident, .. })
        | Item::Static(syn::ItemStatic { attrs, vis, ident, .. })
        | Item::Struct(syn::ItemStruct { attrs, vis, ident, .. })
        | Item::Enum(syn::ItemEnum { attrs, vis, ident, .. })
        | Item::Union(syn::ItemUnion { attrs, vis, ident, .. })
        | Item::Trait(syn::ItemTrait { attrs, vis, ident, .. })
        | Item::Type(syn::ItemType { attrs, vis, ident, .. })
        | Item::Mod(syn::ItemMod { attrs, vis, ident, .. }) => (attrs, Some(vis), Some(ident)),
        Item::Use(item) => (&item.attrs, Some(&item.vis), None),
        Item::Impl(item) => (&item.attrs, None, None),
        _ => (&[], None, None),
    }
}

pub(crate) fn attributes(item: &Item) -> &[Attribute] {
    head(item).0
}

pub(crate) fn visibility(item: &Item) -> Option<&Visibility> {
    head(item).1
}

pub(crate) fn name(item: &Item) -> Option<&Ident> {
    head(item).2
}

pub(crate) fn impl_member(member: &ImplItem) -> Option<&Ident> {
    match member {
        ImplItem::Fn(function) => Some(&function.sig.ident),
        ImplItem::Const(constant) => Some(&constant.ident),
        _ => None,
    }
}

pub(crate) fn trait_member(member: &TraitItem) -> Option<&Ident> {
    match member {
        TraitItem::Fn(function) => Some(&function.sig.ident),
        TraitItem::Const(constant) => Some(&constant.ident),
        _ => None,
    }
}

/// An attribute that can remove what it is on.
pub(crate) fn condition(attributes: &[Attribute]) -> Option<&Attribute> {
    let is_conditional = |attribute: &&Attribute| {
        attribute.path().is_ident("cfg")
            || attribute.path().is_ident("cfg_attr")
                && crate::tokens::words(attribute.meta.to_token_stream()).contains("cfg")
    };
    attributes.iter().find(is_conditional)
}

pub(crate) fn derives(item: &Item, name: &str) -> bool {
    let lists = attributes(item).iter().filter(|attribute| attribute.path().is_ident("derive"));
    lists
        .map(|attribute| crate::tokens::words(attribute.meta.to_token_stream()))
        .any(|words| words.contains(name))
}
