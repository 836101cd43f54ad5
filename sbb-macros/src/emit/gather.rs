//! The code that copies data and outside constants into tables at run time.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use crate::interpret::{Callee, Source, Table, TableId};

pub(super) struct Gather<'a> {
    pub(super) tables: &'a [Table],
    pub(super) private: &'a TokenStream,
}

fn parent(table: &Table) -> Option<TableId> {
    match table.source {
        Source::Field(parent, _) | Source::Elements(parent) | Source::Matches(parent, _) => {
            Some(parent)
        }
        Source::Parameter(_) | Source::Outside(..) => None,
    }
}

impl Gather<'_> {
    fn numbered(&self) -> impl Iterator<Item = (TableId, &Table)> {
        (0..).zip(self.tables)
    }

    /// Declares `__data` and fills it from the sources that `wanted` accepts.
    pub(super) fn code(&self, callees: &[Callee], wanted: impl Fn(&Source) -> bool) -> TokenStream {
        let private = self.private;
        let descriptions = self.tables.iter().map(|table| {
            let mut ancestors = std::iter::successors(Some(table), |table| {
                Some(&self.tables[parent(table)? as usize])
            });
            let list = ancestors.find_map(|table| match table.source {
                Source::Elements(list) => Some(quote!(::core::option::Option::Some(#list))),
                _ => None,
            });
            let (name, list) = (&table.name, list.unwrap_or(quote!(::core::option::Option::None)));
            let is_constant = matches!(table.source, Source::Outside(..));
            quote!(#private::Description { name: #name, list: #list, is_constant: #is_constant })
        });
        let roots = self.numbered().filter(|(_, table)| wanted(&table.source));
        let fills = roots.map(|(id, table)| match &table.source {
            Source::Parameter(tokens) | Source::Outside(tokens, None) => self.fill(id, tokens),
            Source::Outside(_, Some(callee)) => {
                let path = &callees[*callee].path;
                let used = self.numbered().filter(|(_, table)| {
                    table.root == id && (table.holds_lists || table.holds_numbers)
                });
                let used = used.map(|(id, _)| id);
                quote!(__data.import(&[#(#used),*], &#path::__constants());)
            }
            _ => TokenStream::new(),
        });
        quote! {
            let mut __data = #private::Data::new(&[#(#descriptions),*]);
            #(#fills)*
        }
    }

    /// Fills the table `id` and those below it from the expression `place`.
    fn fill(&self, id: TableId, place: &TokenStream) -> TokenStream {
        let (table, data) = (&self.tables[id as usize], format_ident!("__data"));
        // If the type does not fit, the compiler points to the use in the function.
        let span = Span::call_site().located_at(table.span);
        let mut code = TokenStream::new();
        if table.holds_numbers {
            code.extend(quote_spanned!(span=> #data.number(#id, &#place);));
        }
        if table.holds_lists {
            code.extend(quote_spanned!(span=> #data.list(#id, #place[..].len());));
        }
        for (child, below) in self.numbered().filter(|(_, table)| parent(table) == Some(id)) {
            code.extend(match &below.source {
                Source::Field(_, member) => self.fill(child, &quote!(#place.#member)),
                Source::Matches(_, pattern) => quote! {
                    #data.number(#child, &match #place { #pattern => true, _ => false });
                },
                _ => {
                    let item = format_ident!("__item_{child}");
                    let body = self.fill(child, &quote!((*#item)));
                    quote!(for #item in &#place[..] { #body })
                }
            });
        }
        code
    }
}
