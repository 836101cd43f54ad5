//! Undoes what rustfmt can do to tokens, so that two layouts of one function give the same.
//!
//! The result is only for a digest. It need not parse, but two meanings must not meet in it.

use proc_macro2::{Delimiter, Group, Literal, Punct, Spacing, TokenStream, TokenTree};

fn is_mark(token: Option<&TokenTree>, mark: char) -> bool {
    matches!(token, Some(TokenTree::Punct(own)) if own.as_char() == mark)
}

fn is_word(token: Option<&TokenTree>, words: &[&str]) -> bool {
    matches!(token, Some(TokenTree::Ident(own)) if words.iter().any(|word| own == word))
}

fn is_group(token: Option<&TokenTree>, delimiter: Delimiter) -> bool {
    matches!(token, Some(TokenTree::Group(own)) if own.delimiter() == delimiter)
}

fn ends_in_arrow(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [.., TokenTree::Punct(a), TokenTree::Punct(b)] if (a.as_char(), a.spacing(), b.as_char()) == ('=', Spacing::Joint, '>'))
}

pub(crate) fn unformatted(tokens: TokenStream) -> TokenStream {
    let tokens = sorted_imports(tokens.into_iter().collect());
    let has_arms = (0..tokens.len()).any(|end| ends_in_arrow(&tokens[..=end]));
    let (mut kept, mut statement): (Vec<TokenTree>, usize) = (Vec::new(), 0);
    for (place, token) in tokens.iter().enumerate() {
        let next = tokens.get(place + 1);
        let is_idle = match token {
            TokenTree::Group(group) => {
                let is_whole_body = next.is_none() || is_mark(next, ',') || is_mark(next, ';');
                let (is_arm, is_closure) =
                    (ends_in_arrow(&kept), is_mark(kept.last(), '|') && is_whole_body);
                let is_vector = matches!(&kept[..], [.., name, bang] if is_word(Some(name), &["vec"]) && is_mark(Some(bang), '!'));
                let delimiter = if is_vector { Delimiter::Bracket } else { group.delimiter() };
                let inner = unwrapped(group);
                if delimiter == Delimiter::Brace
                    && (is_arm || is_closure)
                    && is_one_expression(&inner)
                {
                    kept.extend(inner);
                    let needs_comma = is_arm
                        && !is_mark(next, ',')
                        && next.is_some()
                        && !is_group(kept.last(), Delimiter::Brace);
                    kept.extend(needs_comma.then(|| Punct::new(',', Spacing::Alone).into()));
                } else {
                    kept.push(Group::new(delimiter, inner.into_iter().collect()).into());
                }
                continue;
            }
            TokenTree::Punct(mark) => match mark.as_char() {
                ',' => {
                    next.is_none()
                        || is_mark(next, '>')
                        || is_group(next, Delimiter::Brace)
                            && kept.iter().any(|word| is_word(Some(word), &["where"]))
                        || has_arms && is_group(kept.last(), Delimiter::Brace)
                }
                ';' => {
                    kept.is_empty()
                        || is_mark(kept.last(), ';')
                        || next.is_none() && ends_in_jump(&kept[statement..])
                }
                // Before the first pattern of an arm.
                '|' => {
                    has_arms
                        && mark.spacing() == Spacing::Alone
                        && (kept.is_empty()
                            || is_mark(kept.last(), ',')
                            || is_group(kept.last(), Delimiter::Brace))
                }
                _ => false,
            },
            _ => false,
        };
        if !is_idle {
            kept.push(token.clone());
            statement = if is_mark(Some(token), ';') { kept.len() } else { statement };
        }
    }
    kept.into_iter().collect()
}

/// The content of a group, without more brackets of its kind around all of it.
fn unwrapped(group: &Group) -> Vec<TokenTree> {
    let inner: Vec<TokenTree> = unformatted(group.stream()).into_iter().collect();
    match (&inner[..], group.delimiter()) {
        ([TokenTree::Group(only)], own @ (Delimiter::Parenthesis | Delimiter::Brace))
            if only.delimiter() == own =>
        {
            only.stream().into_iter().collect()
        }
        _ => inner,
    }
}

fn is_one_expression(tokens: &[TokenTree]) -> bool {
    !tokens.is_empty() && !tokens.iter().any(|token| is_mark(Some(token), ';'))
}

/// Whether the last statement is a `return`, `break` or `continue`.
fn ends_in_jump(tokens: &[TokenTree]) -> bool {
    let starts = |place: &usize| *place == 0 || is_group(tokens.get(place - 1), Delimiter::Brace);
    (0..tokens.len())
        .filter(starts)
        .any(|place| is_word(tokens.get(place), &["return", "break", "continue"]))
}

/// The `use` items first, as one sorted list of what they import.
fn sorted_imports(tokens: Vec<TokenTree>) -> Vec<TokenTree> {
    let (mut imports, mut rest, mut place) = (Vec::new(), Vec::new(), 0);
    while place < tokens.len() {
        let length = is_word(tokens.get(place), &["use"])
            .then(|| tokens[place..].iter().position(|token| is_mark(Some(token), ';')))
            .flatten();
        let item = length.and_then(|length| {
            syn::parse2::<syn::ItemUse>(tokens[place..=place + length].iter().cloned().collect())
                .ok()
        });
        match item.zip(length) {
            Some((item, length)) => {
                let text = |import: &crate::imports::Import| {
                    import
                        .path
                        .iter()
                        .map(ToString::to_string)
                        .chain([import.name.map_or("*".to_owned(), ToString::to_string)])
                        .collect::<Vec<_>>()
                        .join(" ")
                };
                imports.extend(crate::imports::imports(&item).iter().map(text));
                place += length;
            }
            None => rest.push(tokens[place].clone()),
        }
        place += 1;
    }
    imports.sort_unstable();
    imports.iter().map(|import| Literal::string(import).into()).chain(rest).collect()
}

#[cfg(test)]
mod tests {
    fn form(code: &str) -> String {
        super::unformatted(code.parse().unwrap()).to_string().replace(' ', "")
    }

    #[test]
    fn what_rustfmt_changes_does_not_count() {
        for (before, after) in [
            ("v.map(|t| t * t).sum()", "v.map(|t| { t * t }).sum()"),
            ("f(|t| if t { a } else { b }, 1)", "f(|t| { if t { a } else { b } }, 1,)"),
            ("match k { 0 => a, | 1 => b, _ => c }", "match k { 0 => { a } 1 => { b } _ => c, }"),
            (
                "match k { 0 => if t { a } else { b }, _ => c }",
                "match k { 0 => { if t { a } else { b } } _ => c }",
            ),
            (
                "match k { 0 => { a; }, _ => return b }",
                "match k { 0 => { a; } _ => { return b; } }",
            ),
            ("if t { return a } ((b)) * vec!(c)[0];;", "if t { return a; } (b) * vec![c][0];"),
            ("use m::{b, a}; use l::{c}; c", "use l::c; use m::{a, b}; c"),
            ("fn f<A, B>(a: A) where A: C { a }", "fn f<A, B,>(a: A,) where A: C, { a }"),
        ] {
            assert_eq!(form(before), form(after));
        }
    }

    #[test]
    fn what_changes_the_meaning_does() {
        for (one, other) in [
            ("f(|t| { t + 1 } * 2)", "f(|t| t + 1 * 2)"),
            ("f(|t| { g(t); })", "f(|t| g(t))"),
            ("match k { 0 => { a } -1 => b }", "match k { 0 => a - 1 => b }"),
            ("(a + b) * c", "a + b * c"),
            ("use m::{a as b, b as a};", "use m::{a as a, b as b};"),
        ] {
            assert_ne!(form(one), form(other));
        }
    }
}
