//! The code that copies data and outside constants into tables at run time.
//!
//! It looks at the data in the ways that the function does, so rustc confirms each. Where the macro
//! cannot see a list's type, the ways are also held against each other when the data is bound.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::reliance;
use crate::interpret::{Key, Payload, Source, Table, TableId, Uses};
use crate::library::Library;

pub(super) struct Gather<'a> {
    pub(super) tables: &'a [Table],
    pub(super) library: &'a Library,
}

/// How the elements of a list are found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    Payload,
    /// By the function's own use of it with this name.
    View(&'static str),
    /// As a slice if it is one, and else one by one when they are needed.
    Index,
    /// The same with several numbers.
    Keyed,
}

impl Gather<'_> {
    pub(super) fn table(&self, id: TableId) -> &Table {
        &self.tables[id as usize]
    }

    fn numbered(&self) -> impl Iterator<Item = (TableId, &Table)> {
        (0..).zip(self.tables)
    }

    pub(super) fn children(&self, id: TableId) -> impl Iterator<Item = (TableId, &Table)> {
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

    /// Whether all that is read below a table can be copied without the names of its types.
    fn is_plain(&self, id: TableId) -> bool {
        self.children(id).all(|(child, table)| {
            let is_part = matches!(
                table.source,
                Source::Elements(_)
                    | Source::Field(_, _, Some(_))
                    | Source::Field(_, syn::Member::Unnamed(_), _)
                    | Source::Accessed(..)
                    | Source::Payload(_, Payload::Accessor(_))
            );
            is_part && self.is_plain(child)
        })
    }

    pub(super) fn is_reflected(&self, id: TableId) -> bool {
        self.ancestors(id).any(|id| self.table(id).uses.is_sealed && self.is_plain(id))
    }

    /// The tables on the way from a root to this one, itself first.
    pub(super) fn ancestors(&self, id: TableId) -> impl Iterator<Item = TableId> {
        std::iter::successors(Some(id), |&id| self.table(id).source.parent())
    }

    /// The key that this table is a level of, and how many levels lie before it.
    pub(super) fn key(&self, id: TableId) -> Option<(TableId, Key, usize)> {
        let levels = self
            .ancestors(id)
            .take_while(|&id| matches!(self.table(id).source, Source::Elements(_)))
            .count();
        match self.table(self.ancestors(id).nth(levels)?).source {
            Source::Keyed(whole, key) if levels < key.length => Some((whole, key, levels)),
            _ => None,
        }
    }

    pub(super) fn way(&self, id: TableId) -> Way {
        let Table { source, uses, is_slice, .. } = self.table(id);
        match source {
            Source::Payload(..) => Way::Payload,
            _ if self.key(id).is_some() => Way::Keyed,
            _ if *is_slice => Way::View("slice"),
            _ if uses.has("option") => Way::View("option"),
            _ if uses.has("as_slice") => Way::View("as_slice"),
            _ if uses.is_coerced => Way::View("coerced"),
            _ if uses.has("slice")
                || Uses::VIEWS[Uses::OF_SLICES..].iter().any(|view| uses.has(view)) =>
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
            use __sbb::Reflect as _;
            use __sbb::gather::{Indexed as _, Iterable as _, OwnIndex as _, SliceIndex as _};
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
                    let (fill, types) = (self.fill(id, place), below().filter(|&(id, table)| table.uses.is_typed && !self.is_reflected(id)).map(|(id, _)| self.typed(id)));
                    quote!(#fill #(#types)*)
                }
                &Source::Outside(_, Some(unit)) => {
                    let path = self.library.entries(unit).next().map(|(path, _)| path);
                    let used = below().filter(|(_, table)| table.uses.holds_lists || table.uses.holds_numbers).map(|(id, _)| id);
                    quote!(__data.import(&[#(#used),*], &#path::__constants());)
                }
                &Source::Reported { unit, key, ref path } => {
                    let report = reliance::report(self.library, unit, table.span)?;
                    if self.is_plain(id) {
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
            .filter(|&(id, table)| is_own(table) && self.is_used(id) && !self.is_reflected(id))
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
    pub(super) fn span(&self, id: TableId) -> Span {
        Span::call_site().located_at(self.table(id).span)
    }
}
