//! The statements that copy one part of the data, and the expressions that lead to it.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};

use super::gather::{Gather, Way};
use crate::interpret::{Payload, Source, Table, TableId, Uses};

impl Gather<'_> {
    /// The entry of a table at the indexes `__path`.
    pub(super) fn place(&self, id: TableId) -> TokenStream {
        let (source, span) = (&self.table(id).source, self.span(id));
        let level = self
            .ancestors(id)
            .filter(|&id| matches!(self.table(id).source, Source::Elements(_)))
            .count();
        let index = |back: usize| {
            let place = level - 1 - back;
            quote!(__path[#place])
        };
        match *source {
            Source::Parameter(ref place)
            | Source::Outside(ref place, _)
            | Source::Reported { path: ref place, .. } => place.clone(),
            Source::Elements(list) => match (self.key(list), self.way(list)) {
                (Some((whole, key, _)), _) => {
                    let (whole, indexes) = (self.place(whole), (0..key.length).rev().map(index));
                    if key.is_array {
                        quote_spanned!(span=> #whole[[#(#indexes),*]])
                    } else {
                        quote_spanned!(span=> #whole[(#(#indexes,)*)])
                    }
                }
                (_, Way::Index) => {
                    let (list, index) = (self.place(list), index(0));
                    quote_spanned!(span=> #list[#index])
                }
                (_, way) => {
                    let (items, index) = (self.items(list, way, &self.place(list)), index(0));
                    quote!((*__sbb::gather::nth(#items, #index)))
                }
            },
            _ => source
                .parent()
                .map_or(TokenStream::new(), |parent| self.part(id, &self.place(parent))),
        }
    }

    /// The entry of a table, from that of its parent.
    pub(super) fn part(&self, id: TableId, whole: &TokenStream) -> TokenStream {
        let (span, option) = (self.span(id), quote!(::core::option::Option));
        match &self.table(id).source {
            Source::Field(_, _, Some(accessor)) => quote_spanned!(span=> (*#whole.#accessor())),
            Source::Field(_, member, None) => quote!(#whole.#member),
            Source::Matches(_, pattern) => quote!((match #whole { #pattern => true, _ => false })),
            Source::Applied(_, suffix) => quote!(#whole #suffix),
            Source::Accessed(_, accessor) | Source::Payload(_, Payload::Accessor(accessor)) => {
                quote_spanned!(span=> #whole.#accessor())
            }
            Source::SignBit(_) => quote!(__sbb::has_sign_bit(&#whole)),
            Source::Payload(_, Payload::Pattern(path, member)) => {
                quote!((match &#whole { #path { #member: __field, .. } => #option::Some(__field), _ => #option::None }))
            }
            _ => whole.clone(),
        }
    }

    /// An iterator over references to the elements.
    pub(super) fn items(&self, id: TableId, way: Way, list: &TokenStream) -> TokenStream {
        let span = self.span(id);
        match way {
            Way::Payload => quote!(::core::iter::IntoIterator::into_iter(#list)),
            Way::View("option") => quote_spanned!(span=> ::core::option::Option::iter(&#list)),
            Way::View("coerced") => quote_spanned!(span=> <[_]>::iter(&#list)),
            Way::View("as_slice") => quote_spanned!(span=> <[_]>::iter(#list.as_slice())),
            Way::View("iter") => quote_spanned!(span=> #list.iter()),
            Way::View("into_iter") => quote_spanned!(span=> #list.__sbb_items()),
            Way::View("map") => quote_spanned!(span=> __sbb::Mapped::items(&#list)),
            _ => quote_spanned!(span=> <[_]>::iter(&#list[..])),
        }
    }

    /// Fills the table `id` and those below it from the expression `place`.
    pub(super) fn fill(&self, id: TableId, place: &TokenStream) -> TokenStream {
        let (uses, span) = (self.table(id).uses, self.span(id));
        if self.is_reflected(id) {
            return quote_spanned!(span=> #place.__sbb_copy(__data.itself(), #id););
        }
        let mut code = TokenStream::new();
        if uses.holds_numbers {
            code.extend(quote_spanned!(span=> __data.number(#id, &#place);));
        }
        if let Some(tag) = uses.guessed {
            let accessor = crate::model::accessor(tag, None, None);
            code.extend(quote_spanned!(span=> #place.#accessor();));
        }
        if uses.holds_lists && self.way(id) != Way::Keyed {
            // Each mention of a constant is another copy of it.
            let list = format_ident!("__list_{id}");
            let fill = self.fill_list(id, &quote!((*#list)));
            code.extend(quote!(match &#place { #list => { #fill } }));
        }
        for (child, _) in
            self.children(id).filter(|(_, table)| !matches!(table.source, Source::Elements(_)))
        {
            code.extend(self.fill(child, &self.part(child, place)));
        }
        code
    }

    pub(super) fn fill_list(&self, id: TableId, list: &TokenStream) -> TokenStream {
        let (Table { uses, is_slice, .. }, span, way) =
            (self.table(id), self.span(id), self.way(id));
        let item = format_ident!("__item_{id}");
        let elements =
            self.children(id).find(|(_, table)| matches!(table.source, Source::Elements(_)));
        let fill = elements.map(|(child, _)| self.fill(child, &quote!((*#item))));
        let items = if way == Way::Index {
            quote!(::core::clone::Clone::clone(&__slice))
        } else {
            self.items(id, way, list)
        };
        let each = fill.as_ref().map(|fill| quote!(for #item in #items { #fill }));
        let mut code = quote!(__data.list(#id, ::core::iter::Iterator::count(#items)); #each);
        let is_seen = *is_slice || matches!(way, Way::Payload | Way::View("option"));
        for &view in &Uses::VIEWS[Uses::COMPARABLE..] {
            if !is_seen && uses.has(view) && way != Way::View(view) {
                code.extend(self.agreement(id, view, list, &items));
            }
        }
        if way != Way::Index {
            return code;
        }
        let length = quote_spanned!(span=> #list.len());
        if fill.is_none() {
            let is_empty = uses.has("is_empty").then(|| quote_spanned!(span=> __data.agree(#id, "is_empty", || #list.is_empty() == (#length == 0));));
            return quote!(__data.list(#id, #length); #is_empty);
        }
        let length = if uses.has("len") || uses.has("is_empty") { length } else { quote!(0) };
        quote_spanned!(span=> match (&__sbb::Probe(#list.__sbb_indexed())).__sbb_slice() {
            ::core::option::Option::Some(__slice) => { #code }
            ::core::option::Option::None => __data.lazy(#id, #length),
        })
    }

    /// Checks that `view` shows the elements `items`.
    pub(super) fn agreement(
        &self,
        id: TableId,
        view: &'static str,
        list: &TokenStream,
        items: &TokenStream,
    ) -> TokenStream {
        let (span, count) = (self.span(id), quote!(::core::iter::Iterator::count(#items)));
        let method = syn::Ident::new(view, span);
        let test = match view {
            "len" => quote_spanned!(span=> #list.len() == #count),
            "is_empty" => quote_spanned!(span=> #list.is_empty() == (#count == 0)),
            "index" => {
                quote_spanned!(span=> __sbb::gather::are_same(#items, __sbb::gather::each(#count, |__index| &#list[__index])))
            }
            "get" => {
                quote_spanned!(span=> #list.get(#count).is_none() && __sbb::gather::are_same(#items, __sbb::gather::each(#count, |__index| #list.get(__index).unwrap())))
            }
            "first" => {
                quote_spanned!(span=> __sbb::gather::are_same(::core::iter::Iterator::take(#items, 1), #list.first()))
            }
            "last" => {
                quote_spanned!(span=> __sbb::gather::are_same(::core::iter::Iterator::last(#items), #list.last()))
            }
            "windows" | "chunks" | "chunks_exact" => {
                quote_spanned!(span=> __sbb::gather::are_same(#items, __sbb::gather::joined(#list.#method(1))))
            }
            "other" => quote_spanned!(span=> __sbb::gather::is_slice(&#list)),
            _ => {
                let own = self.items(id, Way::View(view), list);
                quote!(__sbb::gather::are_same(#items, #own))
            }
        };
        quote!(__data.agree(#id, #view, || #test);)
    }
}
