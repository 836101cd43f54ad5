//! What can be read from tokens before they are parsed.

use std::collections::HashSet;

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::Error;

use crate::limits;

/// All the identifiers, without any `r#`.
pub(crate) fn words(tokens: TokenStream) -> HashSet<String> {
    let (mut words, mut open) = (HashSet::new(), vec![tokens]);
    while let Some(tokens) = open.pop() {
        for token in tokens {
            match token {
                TokenTree::Ident(word) => {
                    words.insert(word.to_string().trim_start_matches("r#").to_owned());
                }
                TokenTree::Group(group) => open.push(group.stream()),
                _ => {}
            }
        }
    }
    words
}

/// The tokens with `replace` applied to each that is no group.
pub(crate) fn map(
    tokens: TokenStream,
    replace: &mut dyn FnMut(TokenTree) -> TokenStream,
) -> TokenStream {
    let each = |token: TokenTree| match token {
        TokenTree::Group(group) => {
            let mut mapped = Group::new(group.delimiter(), map(group.stream(), replace));
            mapped.set_span(group.span());
            TokenTree::Group(mapped).into()
        }
        other => replace(other),
    };
    tokens.into_iter().map(each).collect()
}

/// Refuses nesting that would overflow the parser's stack.
pub(crate) fn check_depth(tokens: TokenStream) -> syn::Result<()> {
    // Each level with the number of prefix operators, closures and `else`s that are open in it.
    let mut open = vec![(tokens.into_iter(), 0, 0)];
    while let Some((level, marks, nested)) = open.last_mut() {
        let Some(token) = level.next() else {
            open.pop();
            continue;
        };
        let is_mark = matches!(&token, TokenTree::Punct(_));
        *marks = if is_mark { *marks + 1 } else { 0 };
        match &token {
            TokenTree::Punct(mark) if matches!(mark.as_char(), ';' | ',') => *nested = 0,
            TokenTree::Ident(word)
                if matches!(&*word.to_string(), "move" | "return" | "break" | "mut") =>
            {
                *nested += 1
            }
            _ => {}
        }
        let is_deep = (*marks).max(*nested) > limits::DEPTH;
        if is_deep || open.len() > limits::BRACKETS && matches!(token, TokenTree::Group(_)) {
            let (what, limit) = if is_deep {
                ("expressions", limits::DEPTH)
            } else {
                ("brackets", limits::BRACKETS)
            };
            let span =
                if let TokenTree::Group(group) = &token { group.span_open() } else { token.span() };
            return Err(Error::new(
                span,
                format!("{what} nest more than {limit} deep here: name some parts with `let`"),
            ));
        }
        if let TokenTree::Group(group) = token {
            open.push((group.stream().into_iter(), 0, 0));
        }
    }
    Ok(())
}

/// Refuses that, and a `cfg` inside an item, which the compiler has not applied yet.
pub(crate) fn check(item: TokenStream) -> syn::Result<()> {
    check_depth(item.clone())?;
    let groups = |tokens: TokenStream| {
        tokens.into_iter().filter_map(|token| {
            if let TokenTree::Group(group) = token { Some(group) } else { None }
        })
    };
    let mut open: Vec<Group> =
        groups(item).filter(|group| group.delimiter() != Delimiter::Bracket).collect();
    while let Some(group) = open.pop() {
        let mut is_attribute = false;
        for token in group.stream() {
            match token {
                TokenTree::Punct(mark) => {
                    is_attribute = mark.as_char() == '#' || is_attribute && mark.as_char() == '!'
                }
                TokenTree::Group(inner)
                    if std::mem::take(&mut is_attribute)
                        && words(inner.stream()).contains("cfg") =>
                {
                    let span = inner
                        .stream()
                        .into_iter()
                        .next()
                        .map_or(inner.span(), |first| first.span());
                    return Err(Error::new(
                        span,
                        "sbb cannot see whether a `cfg` holds: put it on the whole function",
                    ));
                }
                TokenTree::Group(inner) => open.push(inner),
                _ => is_attribute = false,
            }
        }
    }
    Ok(())
}
