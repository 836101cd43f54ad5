//! The code that copies data and outside constants into tables at run time.
//!
//! It looks at the data in the ways that the function does, so rustc confirms each. Where the macro
//! cannot see a list's type, the ways are also held against each other when the data is bound.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::reliance;
use crate::interpret::{Key, Payload, Source, Table, TableId};
use crate::library::Library;

pub(super) struct Gather<'a> {
    pub(super) tables: &'a [Table],
    pub(super) library: &'a Library,
}

/// How the elements of a list are found.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    Payload,
    /// By the function's own use of it with this name.
    View(&'static str),
    /// As a slice if it is one, and else one by one when they are needed.
    Index,
    /// The same with several numbers.
    Keyed,
}

impl Gather<'_> {
    fn table(&self, id: TableId) -> &Table {
        &self.tables[id as usize]
    }

    fn numbered(&self) -> impl Iterator<Item = (TableId, &Table)> {
        (0..).zip(self.tables)
    }

    fn children(&self, id: TableId) -> impl Iterator<Item = (TableId, &Table)> {
        self.numbered()
            .filter(move |&(child, table)| table.source.parent() == Some(id) && self.is_used(child))
    }

    fn is_used(&self, id: TableId) -> bool {
        let uses = self.table(id).uses;
        uses.holds_numbers
            || uses.is_typed
            || uses.guessed.is_some()
            || uses.holds_lists && !matches!(self.table(id).source, Source::Payload(..))
            || self.children(id).next().is_some()
    }

    /// The tables on the way from a root to this one, itself first.
    fn ancestors(&self, id: TableId) -> impl Iterator<Item = TableId> {
        std::iter::successors(Some(id), |&id| self.table(id).source.parent())
    }

    /// The key that this table is a level of, and how many levels lie before it.
    fn key(&self, id: TableId) -> Option<(TableId, Key, usize)> {
        let levels = self
            .ancestors(id)
            .take_while(|&id| matches!(self.table(id).source, Source::Elements(_)))
            .count();
        match self.table(self.ancestors(id).nth(levels)?).source {
            Source::Keyed(whole, key) if levels < key.length => Some((whole, key, levels)),
            _ => None,
        }
    }

    fn way(&self, id: TableId) -> Way {
        let Table { source, uses, is_slice, .. } = self.table(id);
        match source {
            Source::Payload(..) => Way::Payload,
            _ if self.key(id).is_some() => Way::Keyed,
            _ if *is_slice => Way::View("slice"),
            _ if uses.has("option") => Way::View("option"),
            _ if uses.has("as_slice") => Way::View("as_slice"),
            _ if uses.is_coerced => Way::View("coerced"),
            _ if [
                "slice",
                "first",
                "last",
                "get",
                "windows",
                "chunks",
                "chunks_exact",
                "other",
            ]
            .iter()
            .any(|view| uses.has(view)) =>
            {
                Way::View("slice")
            }
            _ => ["iter", "into_iter", "map"]
                .into_iter()
                .find(|view| uses.has(view))
                .map_or(Way::Index, Way::View),
        }
    }

    pub(super) fn descriptions(&self) -> TokenStream {
        let optional = |id: Option<TableId>| {
            id.map_or(
                quote!(::core::option::Option::None),
                |id| quote!(::core::option::Option::Some(#id)),
            )
        };
        let descriptions = self.numbered().map(|(id, table)| {
            let list = self.ancestors(id).find_map(|id| if let Source::Elements(list) = self.table(id).source { Some(list) } else { None });
            let (name, list, parent, uses) = (&table.name, optional(list), optional(table.source.parent()), table.uses);
            let role = format_ident!("{}", match table.source {
                _ if !self.is_used(id) && !matches!(table.source, Source::Limit(..)) => "Unused",
                Source::Limit(_, false) => "Least",
                Source::Limit(_, true) => "Beyond",
                _ if self.key(id).is_some() => "Keyed",
                Source::Outside(..) | Source::Reported { .. } if uses.holds_numbers => "Constant",
                _ if uses.holds_numbers && uses.is_tolerant => "AnyNumbers",
                _ if uses.holds_numbers => "Numbers",
                _ => "Parts",
            });
            quote!(__sbb::Description { name: #name, list: #list, parent: #parent, role: __sbb::Role::#role })
        });
        quote!(&[#(#descriptions),*])
    }

    /// Fills `__data` from the sources that `wanted` accepts.
    pub(super) fn code(&self, wanted: impl Fn(&Source) -> bool) -> syn::Result<TokenStream> {
        let mut code = quote!(
            use __sbb::gather::{Indexed as _, OwnIndex as _, SliceIndex as _};
        );
        for (id, table) in
            self.numbered().filter(|&(id, table)| wanted(&table.source) && self.is_used(id))
        {
            let below = || {
                self.numbered()
                    .filter(move |&(other, table)| table.root == id && self.is_used(other))
            };
            code.extend(match &table.source {
                Source::Parameter(place) | Source::Outside(place, None) => {
                    let (fill, types) = (self.fill(id, place), below().filter(|(_, table)| table.uses.is_typed).map(|(id, _)| self.typed(id)));
                    quote!(#fill #(#types)*)
                }
                &Source::Outside(_, Some(unit)) => {
                    let path = self.library.entries(unit).next().map(|(path, _)| path);
                    let used = below().filter(|(_, table)| table.uses.holds_lists || table.uses.holds_numbers).map(|(id, _)| id);
                    quote!(__data.import(&[#(#used),*], &#path::__constants());)
                }
                &Source::Reported { unit, key, ref path } => {
                    let report = reliance::report(self.library, unit, table.span)?;
                    let is_plain = |table: &Table| matches!(table.source, Source::Reported { .. } | Source::Elements(_) | Source::Field(_, syn::Member::Unnamed(_), None));
                    if below().all(|(_, table)| is_plain(table)) {
                        quote!(__data.reflect(#id, #report, #key);)
                    } else {
                        // The name beside the function gives only the type.
                        let fill = self.fill(id, &quote!((*__constant)));
                        quote!(__data.reported(#id, #report, #key, &#path, |__data, __constant| { #fill });)
                    }
                }
                _ => TokenStream::new(),
            });
        }
        Ok(code)
    }

    /// The arms that find an element when it is needed, by the table of its list.
    pub(super) fn fetches(&self) -> Vec<TokenStream> {
        let is_own = |table: &Table| {
            matches!(self.table(table.root).source, Source::Parameter(_) | Source::Outside(_, None))
        };
        let arms = self
            .numbered()
            .filter(|&(id, table)| is_own(table) && self.is_used(id))
            .filter_map(|(id, table)| {
                let Source::Elements(list) = table.source else { return None };
                (matches!(self.way(list), Way::Index | Way::Keyed) && self.key(id).is_none()).then(
                    || {
                        let (place, fill) = (self.place(id), self.fill(id, &quote!((*__element))));
                        quote!(#list => match &#place { __element => { #fill } })
                    },
                )
            });
        arms.collect()
    }

    /// Sets the type of a table's numbers, which an empty one would not show.
    fn typed(&self, id: TableId) -> TokenStream {
        let (place, span) = (self.place(id), self.span(id));
        quote_spanned!(span=> __data.typed(#id, |__path| __sbb::type_of(&#place));)
    }

    /// If a type does not fit, the compiler points to the use in the function.
    fn span(&self, id: TableId) -> Span {
        Span::call_site().located_at(self.table(id).span)
    }

    /// The entry of a table at the indexes `__path`.
    fn place(&self, id: TableId) -> TokenStream {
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
    fn part(&self, id: TableId, whole: &TokenStream) -> TokenStream {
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
    fn items(&self, id: TableId, way: Way, list: &TokenStream) -> TokenStream {
        let span = self.span(id);
        match way {
            Way::Payload => quote!(::core::iter::IntoIterator::into_iter(#list)),
            Way::View("option") => quote_spanned!(span=> ::core::option::Option::iter(&#list)),
            Way::View("coerced") => quote_spanned!(span=> <[_]>::iter(&#list)),
            Way::View("as_slice") => quote_spanned!(span=> <[_]>::iter(#list.as_slice())),
            Way::View("iter") => quote_spanned!(span=> #list.iter()),
            Way::View("into_iter") => quote_spanned!(span=> (&#list).into_iter()),
            Way::View("map") => quote_spanned!(span=> __sbb::Mapped::items(&#list)),
            _ => quote_spanned!(span=> <[_]>::iter(&#list[..])),
        }
    }

    /// Fills the table `id` and those below it from the expression `place`.
    fn fill(&self, id: TableId, place: &TokenStream) -> TokenStream {
        let (uses, span) = (self.table(id).uses, self.span(id));
        let mut code = TokenStream::new();
        if uses.holds_numbers {
            code.extend(quote_spanned!(span=> __data.number(#id, &#place);));
        }
        if let Some(tag) = uses.guessed {
            let accessor = crate::model::accessor(tag, None, None);
            code.extend(quote_spanned!(span=> #place.#accessor();));
        }
        if uses.holds_lists && self.way(id) != Way::Keyed {
            code.extend(self.fill_list(id, place));
        }
        for (child, _) in
            self.children(id).filter(|(_, table)| !matches!(table.source, Source::Elements(_)))
        {
            code.extend(self.fill(child, &self.part(child, place)));
        }
        code
    }

    fn fill_list(&self, id: TableId, list: &TokenStream) -> TokenStream {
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
        for view in [
            "len",
            "is_empty",
            "iter",
            "into_iter",
            "index",
            "map",
            "first",
            "last",
            "get",
            "windows",
            "chunks",
            "chunks_exact",
            "other",
        ] {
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
    fn agreement(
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
