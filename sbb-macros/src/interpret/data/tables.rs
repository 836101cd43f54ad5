//! Data parameters and outside constants, whose values and often types the macro cannot see.
//!
//! Each way into them, such as `samples[].time`, is a table, which generated code fills at run
//! time. The elements of all the lists in one table are numbered in a row: that is a position.

use std::collections::HashMap;

use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use sbb_graph::{Graph, Id, Op};
use syn::{Ident, Member};

use crate::interpret::numbers::Kind;
use crate::interpret::values::Type;

pub(crate) type TableId = u32;

/// An index of several numbers, as in `matrix[(i, j)]` or `matrix[[i, j]]`.
#[derive(Clone, Copy)]
pub(crate) struct Key {
    pub(crate) is_array: bool,
    pub(crate) length: usize,
}

/// A field of a variant.
pub(crate) enum Payload {
    Pattern(syn::Path, Member),
    /// The method that a model gives its enum.
    Accessor(Ident),
}

pub(crate) enum Source {
    /// A parameter of the function.
    Parameter(TokenStream),
    /// A constant or static, in the function itself or in the annotated function that is this unit.
    Outside(TokenStream, Option<usize>),
    /// One that a model names. The path is its likely name beside the function.
    Reported {
        unit: usize,
        key: u64,
        path: TokenStream,
    },
    /// With the method that reads it, if a model has the struct.
    Field(TableId, Member, Option<Ident>),
    Elements(TableId),
    /// Whether a pattern matches.
    Matches(TableId, TokenStream),
    /// What these tokens after the place give, such as `.nrows()`.
    Applied(TableId, TokenStream),
    /// Whether a variant holds, by the method that a model gives its enum.
    Accessed(TableId, Ident),
    SignBit(TableId),
    /// A list that has the field if the variant holds, and is empty otherwise.
    Payload(TableId, Payload),
    /// A list of lists, with a level for each number of the key. The user's `Index` fills it.
    Keyed(TableId, Key),
    /// The least value of its parent's type, or with `true` the least one above all.
    Limit(TableId, bool),
}

impl Source {
    pub(crate) fn parent(&self) -> Option<TableId> {
        match *self {
            Self::Parameter(_) | Self::Outside(..) | Self::Reported { .. } => None,
            Self::Field(parent, ..)
            | Self::Elements(parent)
            | Self::Matches(parent, _)
            | Self::Applied(parent, _)
            | Self::Accessed(parent, _)
            | Self::SignBit(parent)
            | Self::Payload(parent, _)
            | Self::Keyed(parent, _)
            | Self::Limit(parent, _) => Some(parent),
        }
    }
}

/// What the function does with a table.
#[derive(Clone, Copy, Default)]
pub(crate) struct Uses {
    pub(crate) holds_numbers: bool,
    pub(crate) holds_lists: bool,
    /// Whether the type of its numbers matters, even if there are none.
    pub(crate) is_typed: bool,
    /// Whether the function asks if a number is finite, so that one that is not is no fault.
    pub(crate) is_tolerant: bool,
    /// Whether it is passed where a slice is expected.
    pub(crate) is_coerced: bool,
    /// Whether it has parts of a type that only its model can name.
    pub(crate) is_sealed: bool,
    /// A model's type that it was taken for, by its tag.
    pub(crate) guessed: Option<u64>,
    /// A bit for each of [`Uses::VIEWS`].
    views: u32,
}

impl Uses {
    /// The ways to look at a list. A type that the macro cannot see may have its own of each.
    #[rustfmt::skip]
    pub(crate) const VIEWS: [&str; 16] = [
        "as_slice", "slice", "option", "len", "is_empty", "iter", "into_iter", "index", "map",
        "first", "last", "get", "windows", "chunks", "chunks_exact", "other",
    ];
    /// From here on they can be held against the elements.
    pub(crate) const COMPARABLE: usize = 3;
    /// From here on only a slice has them.
    pub(crate) const OF_SLICES: usize = 9;

    pub(crate) fn has(self, view: &str) -> bool {
        Self::VIEWS
            .iter()
            .position(|&known| known == view)
            .is_some_and(|bit| self.views >> bit & 1 == 1)
    }

    pub(super) fn add(&mut self, view: &str) {
        self.holds_lists = true;
        self.views |= 1
            << Self::VIEWS.iter().position(|&known| known == view).unwrap_or(Self::VIEWS.len() - 1);
    }
}

pub(crate) struct Table {
    pub(crate) source: Source,
    /// As the user would write it, with `[]` for each index.
    pub(crate) name: String,
    pub(crate) span: Span,
    /// The table at the start of the way here.
    pub(crate) root: TableId,
    /// Whether it is declared as an array, a slice or a `Vec`.
    pub(crate) is_slice: bool,
    pub(crate) uses: Uses,
}

#[derive(Default)]
pub(in crate::interpret) struct Tables<'a> {
    pub(super) all: Vec<Table>,
    pub(in crate::interpret) uses: Vec<Uses>,
    /// The type of each, as far as it is known.
    pub(super) declared: Vec<Type<'a>>,
    pub(super) kinds: Vec<Option<Kind>>,
    /// By the parent or the unit, and the last part of the name.
    numbers: HashMap<(Option<TableId>, Option<usize>, String), TableId>,
    /// Counts the times that one was asked for.
    pub(in crate::interpret) touches: usize,
}

impl<'a> Tables<'a> {
    pub(super) fn find(&mut self, source: Source, declared: &Type<'a>, span: Span) -> TableId {
        let compact = |tokens: &dyn ToTokens| tokens.to_token_stream().to_string().replace(' ', "");
        let (unit, suffix) = match &source {
            Source::Parameter(tokens) => (Some(usize::MAX - self.all.len()), compact(tokens)),
            Source::Outside(tokens, unit) => (*unit, compact(tokens)),
            Source::Reported { key, path, .. } => (Some(*key as usize), compact(path)),
            Source::Field(_, member, _) => (None, format!(".{}", member.to_token_stream())),
            Source::Elements(_) => (None, "[]".to_owned()),
            Source::Matches(_, pattern) if pattern.to_string().contains('"') => {
                (None, format!(" is {pattern}"))
            }
            Source::Matches(_, pattern) => (None, format!(" is {}", compact(pattern))),
            Source::Applied(_, suffix) if suffix.to_string().contains('"') => {
                (None, suffix.to_string())
            }
            Source::Applied(_, suffix) => (None, compact(suffix)),
            Source::Payload(_, Payload::Pattern(path, member)) => {
                (None, format!(" as {}.{}", compact(path), compact(member)))
            }
            Source::Payload(_, Payload::Accessor(name)) => {
                (None, format!(" as {}", crate::model::accessed(name)))
            }
            Source::Accessed(_, name) => (None, format!(" is {}", crate::model::accessed(name))),
            Source::SignBit(_) => (None, " sign".to_owned()),
            Source::Keyed(_, key) => {
                (Some(2 * key.length + usize::from(key.is_array)), String::new())
            }
            Source::Limit(_, is_upper) => (None, format!(" limit {is_upper}")),
        };
        self.touches += 1;
        let (parent, next) = (source.parent(), self.all.len() as TableId);
        let table = *self.numbers.entry((parent, unit, suffix.clone())).or_insert(next);
        if table == next {
            let name = parent.map_or("", |parent| self.name(parent)).to_owned() + &suffix;
            let root = parent.map_or(next, |parent| self.all[parent as usize].root);
            let is_slice = matches!(declared.peeled(), Type::List(_))
                && parent.is_none_or(|parent| self.is_declared(parent, &source));
            self.all.push(Table { source, name, span, root, is_slice, uses: Uses::default() });
            self.uses.push(Uses::default());
            self.declared.push(declared.peeled().clone());
            self.kinds.push(None);
        }
        table
    }

    /// Whether the type of a part is as declared, and not only what it was coerced to.
    fn is_declared(&self, parent: TableId, part: &Source) -> bool {
        !matches!(part, Source::Elements(_)) || self.all[parent as usize].is_slice
    }

    pub(in crate::interpret) fn len(&self) -> usize {
        self.all.len()
    }

    pub(in crate::interpret) fn name(&self, table: TableId) -> &str {
        &self.all[table as usize].name
    }

    pub(in crate::interpret) fn declared(&self, table: TableId) -> &Type<'a> {
        &self.declared[table as usize]
    }

    pub(in crate::interpret) fn is_number(&self, table: TableId) -> bool {
        matches!(self.declared(table), Type::Number(_)) || self.uses[table as usize].holds_numbers
    }

    /// Whether `id` reads outside constants, and nothing else.
    pub(in crate::interpret) fn is_constant(&self, graph: &Graph, id: Id) -> bool {
        let node = graph.node(id);
        match node.op {
            Op::Load => !matches!(
                self.all[self.all[node.c as usize].root as usize].source,
                Source::Parameter(_)
            ),
            Op::Add | Op::Sub | Op::Mul => node.operands().any(|operand| {
                graph.node(operand).op == Op::Load && self.is_constant(graph, operand)
            }),
            _ => false,
        }
    }

    /// Forgets the uses since `uses`. The tables stay, as types may refer to them.
    pub(in crate::interpret) fn restore(&mut self, mut uses: Vec<Uses>) {
        uses.resize(self.all.len(), Uses::default());
        self.uses = uses;
    }

    pub(in crate::interpret) fn finish(self) -> Vec<Table> {
        self.all.into_iter().zip(self.uses).map(|(table, uses)| Table { uses, ..table }).collect()
    }
}
