//! The patterns that have parts: tuples, structs, variants and slices.

use std::rc::Rc;

use quote::quote;
use sbb_graph::{Id, ONE};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Member, Pat, PatIdent, PatSlice, Token};

use super::pattern::{Bound, Subject};
use super::record::UNSEEN_TYPE;
use super::{Family, NONE, Operand, Pending, Shape, Step, Type, Value};
use crate::interpret::names::{Named, Space};
use crate::interpret::{Interpreter, Outcome};
use crate::syntax::position;

pub(super) fn is_rest(pattern: &Pat) -> bool {
    match pattern {
        Pat::Ident(PatIdent { subpat: Some((_, inner)), .. }) => is_rest(inner),
        _ => matches!(pattern, Pat::Rest(_)),
    }
}

impl<'a> Interpreter<'a> {
    /// The parts of a tuple pattern by their positions among `count` fields.
    pub(super) fn numbered(
        &mut self,
        parts: &'a Punctuated<Pat, Token![,]>,
        count: Option<usize>,
    ) -> Outcome<Vec<(Member, &'a Pat)>> {
        let (mut numbered, mut place) = (Vec::new(), 0);
        for (written, pattern) in parts.iter().enumerate() {
            let after = parts.len() - written - 1;
            if !is_rest(pattern) {
                numbered.push((place.into(), pattern));
                place += 1;
            } else if after > 0 {
                self.span = pattern.span();
                let Some(count) = count else {
                    return self.refuse(
                        "the macro cannot see how long this tuple is: write `_` for each part",
                    );
                };
                place = count.saturating_sub(after);
            }
        }
        Ok(numbered)
    }

    pub(super) fn matches_parts(
        &mut self,
        parts: Vec<(Member, &'a Pat)>,
        subject: &Subject<'a>,
        bound: &mut Bound<'a>,
        step: &dyn Fn(&mut Self, Member) -> Outcome<Step>,
    ) -> Outcome<Id> {
        let mut all = ONE;
        for (member, pattern) in parts {
            let step = step(self, member)?;
            let matches = self.matches_at(pattern, subject, step, bound)?;
            all = self.both(all, matches);
        }
        Ok(all)
    }

    pub(super) fn matches_at(
        &mut self,
        pattern: &'a Pat,
        whole: &Subject<'a>,
        step: Step,
        bound: &mut Bound<'a>,
    ) -> Outcome<Id> {
        let operand = match &whole.operand {
            Operand::Place(place) => Operand::Place(self.step(place, step)),
            Operand::Value(value) => Operand::Value(self.project(value, &step)?),
        };
        self.matches(pattern, Subject { operand, ..*whole }, bound)
    }

    pub(super) fn matches_variant(
        &mut self,
        pattern: &'a Pat,
        path: &'a syn::Path,
        value: &Value<'a>,
        subject: &Subject<'a>,
        bound: &mut Bound<'a>,
    ) -> Outcome<Id> {
        let name = &path.segments[path.segments.len() - 1].ident;
        self.span = name.span();
        let space = if matches!(pattern, Pat::Struct(_)) { Space::Type } else { Space::Value };
        let is_needed = self.scope.home.is_own() || matches!(self.type_of(value), Type::Adt(..));
        let known = self.variant_at(path, space, is_needed)?;
        let declared = match known {
            Some((Family::Adt(adt), number, _)) => {
                Some(self.catalog.adts[adt].variants[number].fields)
            }
            _ => None,
        };
        let parts = match pattern {
            Pat::Struct(record) => {
                record.fields.iter().map(|field| (field.member.clone(), &*field.pat)).collect()
            }
            Pat::TupleStruct(tuple) => {
                self.numbered(&tuple.elems, declared.map(syn::Fields::len))?
            }
            _ => Vec::new(),
        };
        match (known, value) {
            (Some((Family::Adt(adt), ..)), _) if !self.catalog.adts[adt].is_enum() => {
                self.ascribe(value.clone(), &Type::Adt(adt, Rc::new([])))?;
            }
            (Some((family, number, _)), _) => {
                let holds = self.as_enum(value, family)?.holds(number);
                let step = |_: &mut Self, member: Member| {
                    Ok(Step::Case(
                        family,
                        number,
                        declared.and_then(|fields| position(fields, &member)).unwrap_or(NONE),
                    ))
                };
                return self
                    .provided_that(holds, |this| this.matches_parts(parts, subject, bound, &step));
            }
            (None, &Value::Data(data)) if subject.can_fail => {
                let (Named::Outside(outside), _) =
                    self.resolve(path, path.segments.len(), space, false)?
                else {
                    return self.refuse(UNSEEN_TYPE);
                };
                let path = self.site_path(&outside);
                let mut all = self.data_matches(data, quote!(#path { .. }))?;
                for (member, pattern) in parts {
                    let operand = Operand::Value(self.data_payload(data, &path, member));
                    if subject.is_borrowed {
                        return self.refuse(UNSEEN_TYPE);
                    }
                    all = self.provided_that(all, |this| {
                        this.matches(pattern, Subject { operand, ..*subject }, bound)
                    })?;
                }
                return Ok(all);
            }
            // Two variants of an unseen enum would look like two structs.
            (None, Value::Record(record))
                if subject.can_fail
                    && matches!(record.shape, Shape::Foreign(own, ..) if own != Some(name)) =>
            {
                return self.refuse(UNSEEN_TYPE);
            }
            (None, Value::Choice(_)) if subject.can_fail => return self.refuse(UNSEEN_TYPE),
            _ => {}
        }
        self.matches_parts(parts, subject, bound, &|_, member| Ok(Step::Field(member)))
    }

    pub(super) fn matches_slice(
        &mut self,
        slice: &'a PatSlice,
        mut value: Value<'a>,
        mut subject: Subject<'a>,
        bound: &mut Bound<'a>,
    ) -> Outcome<Id> {
        let (count, rest) = (slice.elems.len(), slice.elems.iter().position(is_rest));
        let named = self.integer((count - usize::from(rest.is_some())) as i64);
        if matches!(&value, Value::Pending(pending) if matches!(**pending, Pending::Array(..) | Pending::Fitted(_)))
            && rest.is_none()
        {
            value =
                self.ascribe(value, &Type::List(Rc::new([Type::Unknown, Type::Constant(named)])))?;
            subject.operand = Operand::Value(value.clone());
        }
        self.take_as_slice(&value);
        let length = self.length(&value)?;
        let mut all = match rest {
            _ if !subject.can_fail => ONE,
            Some(_) => self.at_most(named, length),
            None => self.equal(named, length),
        };
        for (place, pattern) in slice.elems.iter().enumerate() {
            let (start, behind) =
                (self.integer(place as i64), self.integer((count - place) as i64));
            let step = match rest {
                Some(rest) if place == rest => Step::Window(start, self.excess(length, named)),
                Some(rest) if place > rest => Step::Index(self.minus(length, behind)),
                _ => Step::Index(start),
            };
            all =
                self.provided_that(all, |this| this.matches_at(pattern, &subject, step, bound))?;
        }
        Ok(all)
    }
}
