//! Data parameters and outside constants, whose values and often types the macro cannot see.
//!
//! Each way into them, such as `samples[].time`, is a table, which generated code fills at run
//! time. The elements of all the lists in one table are numbered in a row: that is a position.

use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::{Member, Type};

use super::value::{Data, Kind, Value};
use super::{Interpreter, Outcome};
use crate::types;
use sbb_graph::{Id, Node, Op, ZERO};

pub(crate) type TableId = u32;

pub(crate) enum Source {
    /// A parameter of the function.
    Parameter(TokenStream),
    /// A constant or static, in the function itself or in the callee with this number.
    Outside(TokenStream, Option<usize>),
    Field(TableId, Member),
    Elements(TableId),
    /// Whether a pattern matches.
    Matches(TableId, TokenStream),
}

pub(crate) struct Table {
    pub(crate) source: Source,
    /// As the user would write it, with `[]` for each index.
    pub(crate) name: String,
    pub(crate) span: Span,
    pub(crate) holds_numbers: bool,
    pub(crate) holds_lists: bool,
    /// The table at the start of the way here.
    pub(crate) root: TableId,
}

#[derive(Default)]
pub(super) struct Tables<'a> {
    pub(super) all: Vec<Table>,
    /// The type of each, where the signature shows it.
    declared: Vec<Option<&'a Type>>,
}

impl<'a> Tables<'a> {
    fn get(&self, table: TableId) -> &Table {
        &self.all[table as usize]
    }

    fn find(&mut self, source: Source, declared: Option<&'a Type>, span: Span) -> TableId {
        let compact = |tokens: &TokenStream| tokens.to_string().replace(' ', "");
        let (parent, suffix) = match &source {
            Source::Parameter(tokens) | Source::Outside(tokens, _) => (None, compact(tokens)),
            Source::Field(parent, member) => {
                (Some(*parent), format!(".{}", member.to_token_stream()))
            }
            Source::Elements(parent) => (Some(*parent), "[]".to_owned()),
            Source::Matches(parent, pattern) => {
                (Some(*parent), format!(" is {}", compact(pattern)))
            }
        };
        let name = parent.map_or("", |parent| &self.get(parent).name).to_owned() + &suffix;
        let root = parent.map(|parent| self.get(parent).root);
        let same = |table: &Table| match (&table.source, &source) {
            (Source::Outside(_, a), Source::Outside(_, b)) => a == b,
            _ => Some(table.root) == root,
        };
        let found = self.all.iter().position(|table| table.name == name && same(table));
        found.unwrap_or_else(|| {
            let root = root.unwrap_or(self.all.len() as TableId);
            self.declared.push(declared.map(types::peel));
            self.all.push(Table {
                source,
                name,
                span,
                holds_numbers: false,
                holds_lists: false,
                root,
            });
            self.all.len() - 1
        }) as TableId
    }

    /// Whether it is declared as an array, slice or tuple.
    pub(super) fn is_compound(&self, table: TableId) -> bool {
        matches!(
            self.declared[table as usize],
            Some(Type::Array(_) | Type::Slice(_) | Type::Tuple(_))
        )
    }

    pub(super) fn tuple_length(&self, table: TableId) -> Option<usize> {
        match self.declared[table as usize] {
            Some(Type::Tuple(tuple)) => Some(tuple.elems.len()),
            _ => None,
        }
    }
}

impl<'a> Interpreter<'a> {
    pub(super) fn data(&mut self, source: Source, declared: Option<&'a Type>) -> Value<'a> {
        Value::Data(Data { table: self.tables.find(source, declared, self.span), position: ZERO })
    }

    pub(super) fn load(&mut self, data: Data) -> Outcome<(Id, Kind)> {
        if self.tables.is_compound(data.table) {
            return self.scalar(&Value::Nothing);
        }
        self.tables.all[data.table as usize].holds_numbers = true;
        let kind = match self.tables.declared[data.table as usize].and_then(types::name).as_deref()
        {
            Some("f64") => Kind::Real,
            Some("bool") => Kind::Truth,
            Some(name) if types::integer_range(name).is_some() => Kind::Integer,
            _ => Kind::Like(data.table),
        };
        Ok((self.graph.unary_with(Op::Load, data.position, data.table), kind))
    }

    pub(super) fn data_field(&mut self, data: Data, member: &Member) -> Value<'a> {
        let declared = match (self.tables.declared[data.table as usize], member) {
            (Some(Type::Tuple(tuple)), Member::Unnamed(place)) => {
                tuple.elems.get(place.index as usize)
            }
            _ => None,
        };
        let table =
            self.tables.find(Source::Field(data.table, member.clone()), declared, self.span);
        Value::Data(Data { table, ..data })
    }

    /// The truth of "`data` matches `pattern`", which binds nothing.
    pub(super) fn data_matches(&mut self, data: Data, pattern: TokenStream) -> Outcome<Id> {
        let table = self.tables.find(Source::Matches(data.table, pattern), None, self.span);
        Ok(self.load(Data { table, ..data })?.0)
    }

    pub(super) fn data_length(&mut self, data: Data) -> Id {
        self.tables.all[data.table as usize].holds_lists = true;
        if let Some(Type::Array(array)) = self.tables.declared[data.table as usize]
            && let Some(length) = types::length(&array.len, self.given)
        {
            return self.integer(length);
        }
        self.graph.unary_with(Op::Load, data.position, data.table)
    }

    pub(super) fn data_element(&mut self, data: Data, index: Id) -> Value<'a> {
        self.tables.all[data.table as usize].holds_lists = true;
        let declared = self.tables.declared[data.table as usize].and_then(types::element);
        let table = self.tables.find(Source::Elements(data.table), declared, self.span);
        let position =
            self.graph.insert(Node { op: Op::Element, a: data.position, b: index, c: data.table });
        Value::Data(Data { table, position })
    }
}
