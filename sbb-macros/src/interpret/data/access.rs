//! The parts of data.

use std::rc::Rc;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use sbb_graph::{Id, ONE, Op, ZERO};
use syn::Member;

use super::{Payload, Source, TableId};
use crate::interpret::names::AdtId;
use crate::interpret::numbers::{Class, Kind};
use crate::interpret::values::{Case, Data, Enum, Family, Type, Value};
use crate::interpret::{Interpreter, Outcome};
use crate::{model, syntax};

/// The methods of a matrix that tell its size. They are called when the data is bound.
const SIZES: [&str; 6] = ["nrows", "ncols", "shape", "dim", "rows", "cols"];

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn data(&mut self, source: Source, declared: Type<'a>) -> Value<'a> {
        Value::Data(Data { table: self.tables.find(source, &declared, self.span), position: ZERO })
    }

    pub(super) fn part(&mut self, data: Data, source: Source, declared: &Type<'a>) -> Data {
        self.evaluations += 2;
        let table = self.tables.find(source, declared, self.span);
        self.refine(table, declared);
        Data { table, ..data }
    }

    /// Learns the type of a table from a place where it is used.
    pub(in crate::interpret) fn refine(&mut self, table: TableId, ty: &Type<'a>) {
        let ty = ty.peeled();
        if ty.is_unknown() || !self.tables.declared(table).is_unknown() {
            return;
        }
        if let (&Type::Number(kind), Some(own)) = (ty, self.tables.kinds[table as usize]) {
            self.kinds.unify(kind, own);
        }
        self.tables.declared[table as usize] = match ty {
            Type::List(list) => Type::List(Rc::new([list[0].clone(), Type::Unknown])),
            _ => ty.clone(),
        };
    }

    /// The type of the numbers in a table.
    pub(in crate::interpret) fn kind_of(&mut self, table: TableId) -> Kind {
        if let &Type::Number(kind) = self.tables.declared(table) {
            return kind;
        }
        *self.tables.kinds[table as usize]
            .get_or_insert_with(|| self.kinds.fresh(Class::Like(table, false)))
    }

    pub(in crate::interpret) fn load(&mut self, data: Data) -> Outcome<(Id, Kind)> {
        match self.tables.declared(data.table) {
            Type::List(_) | Type::Tuple(_) | Type::Option(_) | Type::Adt(..) => {
                return self.scalar(&Value::Nothing);
            }
            Type::Single => return self.refuse_single(),
            _ => self.tables.uses[data.table as usize].holds_numbers = true,
        }
        Ok((self.entry(data)?, self.kind_of(data.table)))
    }

    /// The truth of "the table holds integers".
    pub(in crate::interpret) fn is_integer(&mut self, table: TableId) -> Id {
        self.tables.uses[table as usize].is_typed = true;
        self.graph.leaf(Op::IsInteger, table)
    }

    pub(in crate::interpret) fn require_type(
        &mut self,
        table: TableId,
        is_integer: bool,
        fault: &str,
    ) -> Outcome<()> {
        let truth = self.is_integer(table);
        let truth = if is_integer { truth } else { self.graph.not(truth) };
        self.demand(truth, sbb_graph::OUTSIDE, ONE, fault)
    }

    /// The least value of the table's type, and the least one above all.
    pub(in crate::interpret) fn limits_of(&mut self, table: TableId) -> [Id; 2] {
        self.tables.uses[table as usize].is_typed = true;
        [false, true].map(|is_upper| {
            let limit = self.tables.find(Source::Limit(table, is_upper), &Type::Unknown, self.span);
            self.graph.unary_with(Op::Load, ZERO, limit)
        })
    }

    pub(in crate::interpret) fn data_field(
        &mut self,
        data: Data,
        member: &Member,
    ) -> Outcome<Value<'a>> {
        let (mut declared, mut accessor) = (Type::Unknown, None);
        match (self.tables.declared(data.table).clone(), member) {
            (Type::Tuple(types), Member::Unnamed(place)) => {
                declared = types.get(place.index as usize).cloned().unwrap_or(declared)
            }
            (Type::Adt(id, arguments), _) => {
                let adt = self.catalog.adts[id].clone();
                if let Some(place) =
                    adt.variants.first().and_then(|only| syntax::position(only.fields, member))
                {
                    declared = self.field_types(id, 0, &arguments)?.swap_remove(place);
                    self.tables.uses[data.table as usize].is_sealed |= self.is_sealed(&declared);
                    accessor = model::has_accessors(adt.item)
                        .then(|| model::accessor(adt.tag, None, Some(member)));
                }
            }
            _ => {}
        }
        Ok(Value::Data(self.part(
            data,
            Source::Field(data.table, member.clone(), accessor),
            &declared,
        )))
    }

    /// Whether a type holds one that is private to its model.
    fn is_sealed(&self, ty: &Type<'a>) -> bool {
        match ty.peeled() {
            Type::Adt(adt, _) => {
                matches!(
                    syntax::visibility(self.catalog.adts[*adt].item),
                    Some(syn::Visibility::Inherited)
                ) && self.catalog.is_hidden(*adt)
            }
            Type::List(list) => self.is_sealed(&list[0]),
            Type::Tuple(parts) => parts.iter().any(|part| self.is_sealed(part)),
            Type::Option(inner) => self.is_sealed(inner),
            _ => false,
        }
    }

    fn test_on(&mut self, data: Data, source: Source) -> Outcome<Id> {
        let test = self.part(data, source, &Type::Number(Kind::TRUTH));
        Ok(self.load(test)?.0)
    }

    /// The truth of "`data` matches `pattern`", which binds nothing.
    pub(in crate::interpret) fn data_matches(
        &mut self,
        data: Data,
        pattern: TokenStream,
    ) -> Outcome<Id> {
        self.test_on(data, Source::Matches(data.table, pattern))
    }

    fn payload(&mut self, data: Data, payload: Payload, declared: &Type<'a>) -> Value<'a> {
        let list = self.part(data, Source::Payload(data.table, payload), &Type::Unknown);
        self.tables.uses[list.table as usize].holds_lists = true;
        Value::Data(self.element_of(list, ZERO, declared))
    }

    /// A field of the variant `path`, which means something only where that holds.
    pub(in crate::interpret) fn data_payload(
        &mut self,
        data: Data,
        path: &syn::Path,
        member: Member,
    ) -> Value<'a> {
        self.payload(data, Payload::Pattern(path.clone(), member), &Type::Unknown)
    }

    /// Data of a model's enum.
    pub(in crate::interpret) fn data_variants(
        &mut self,
        data: Data,
        id: AdtId,
    ) -> Outcome<Value<'a>> {
        self.refine(data.table, &Type::Adt(id, Rc::new([])));
        let arguments = if let Type::Adt(_, arguments) = self.tables.declared(data.table) {
            arguments.to_vec()
        } else {
            Vec::new()
        };
        let (adt, mut cases) = (self.catalog.adts[id].clone(), Vec::new());
        for (number, variant) in adt.variants.iter().enumerate() {
            let test = model::accessor(adt.tag, Some(variant.name), None);
            let holds = self.test_on(data, Source::Accessed(data.table, test))?;
            let types = self.field_types(id, number, &arguments)?;
            self.tables.uses[data.table as usize].is_sealed |=
                types.iter().any(|ty| self.is_sealed(ty));
            let fields = variant.fields.members().zip(&types).map(|(member, ty)| {
                self.payload(
                    data,
                    Payload::Accessor(model::accessor(adt.tag, Some(variant.name), Some(&member))),
                    ty,
                )
            });
            cases.push(Case { number, holds, fields: fields.collect() });
        }
        Ok(Value::Enum(Rc::new(Enum { family: Family::Adt(id), cases })))
    }

    /// `a == b`, where one is data of an unseen type and the other a text or a variant of that type.
    pub(in crate::interpret) fn data_equals(
        &mut self,
        a: &Value<'a>,
        b: &Value<'a>,
    ) -> Outcome<Option<Id>> {
        for (value, other) in [(a, b), (b, a)] {
            let &Value::Data(data) = value else { continue };
            let suffix = match other {
                Value::Text(text) => quote!([..].eq(#text)),
                Value::Data(constant) if !self.is_number(value) && !self.is_number(other) => {
                    let (Source::Outside(path, _) | Source::Reported { path, .. }) =
                        &self.tables.all[constant.table as usize].source
                    else {
                        continue;
                    };
                    let Ok(parsed) = syn::parse2::<syn::Path>(path.clone()) else { continue };
                    let words: Vec<_> =
                        parsed.segments.iter().map(|segment| &segment.ident).collect();
                    if syntax::owner_length(words.iter().copied()) == words.len()
                        || syntax::is_screaming(words[words.len() - 1])
                    {
                        continue;
                    }
                    quote!(.eq(&#path))
                }
                _ => continue,
            };
            return self.test_on(data, Source::Applied(data.table, suffix)).map(Some);
        }
        Ok(None)
    }

    /// What only the number itself can tell.
    pub(in crate::interpret) fn ask_data(
        &mut self,
        name: &str,
        receiver: &Value<'a>,
        arguments: &[Value<'a>],
    ) -> Outcome<Option<Value<'a>>> {
        let (&Value::Data(data), "is_nan" | "is_finite" | "is_infinite", []) =
            (receiver, name, arguments)
        else {
            return Ok(None);
        };
        self.tables.uses[data.table as usize].is_tolerant = true;
        let name = format_ident!("{name}");
        self.test_on(data, Source::Applied(data.table, quote!(.#name())))
            .map(|truth| Some(Value::truth(truth)))
    }

    /// The truth of "the number at `position` has its sign bit set", as `-0.0` has.
    pub(in crate::interpret) fn has_sign_bit(
        &mut self,
        table: TableId,
        position: Id,
    ) -> Outcome<Id> {
        let data = Data { table, position };
        if self.tables.uses[table as usize].holds_lists {
            return Ok(ZERO);
        }
        self.test_on(data, Source::SignBit(table))
    }

    /// A method of the user's type that is called when the data is bound.
    pub(in crate::interpret) fn data_method(
        &mut self,
        name: &str,
        receiver: &Value<'a>,
        arguments: &[Value<'a>],
    ) -> Option<Value<'a>> {
        let (&Value::Data(data), []) = (receiver, arguments) else { return None };
        if name == "as_str" {
            return Some(receiver.clone());
        }
        let name = SIZES.contains(&name).then(|| format_ident!("{name}", span = self.span))?;
        Some(Value::Data(self.part(
            data,
            Source::Applied(data.table, quote!(.#name())),
            &Type::Unknown,
        )))
    }
}
