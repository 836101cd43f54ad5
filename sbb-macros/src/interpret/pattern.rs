//! Patterns.

use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Pat, PatIdent, PatRange, PatSlice, RangeLimits, Token};

use super::path::is_capitalized;
use super::scope::Binding;
use super::sequence::Elements;
use super::value::{Kind, Value};
use super::{Interpreter, Outcome};
use sbb_graph::{Id, ONE, Op, ZERO};

fn is_rest(pattern: &Pat) -> bool {
    match pattern {
        Pat::Ident(PatIdent { subpat: Some((_, inner)), .. }) => is_rest(inner),
        _ => matches!(pattern, Pat::Rest(_)),
    }
}

impl<'a> Interpreter<'a> {
    /// Binds the names in a pattern that always matches.
    pub(super) fn bind(&mut self, pattern: &'a Pat, value: Value<'a>) -> Outcome<()> {
        self.test(pattern, value, false).map(drop)
    }

    /// Binds the names in `pattern`, and gives the truth of "it matches".
    pub(super) fn test(
        &mut self,
        pattern: &'a Pat,
        value: Value<'a>,
        can_fail: bool,
    ) -> Outcome<Id> {
        match pattern {
            Pat::Wild(_) | Pat::Rest(_) => Ok(ONE),
            Pat::Paren(inner) => self.test(&inner.pat, value, can_fail),
            Pat::Type(typed) => {
                self.check_type(&typed.ty).and_then(|()| self.test(&typed.pat, value, can_fail))
            }
            Pat::Reference(inner) => {
                self.dereferenced(value).and_then(|value| self.test(&inner.pat, value, can_fail))
            }
            Pat::Ident(name) => self.test_name(name, value, can_fail),
            Pat::Tuple(tuple) => self.test_tuple(&tuple.elems, &value, can_fail),
            Pat::TupleStruct(tuple) if !can_fail => self.test_tuple(&tuple.elems, &value, false),
            Pat::Slice(slice) => self.test_slice(slice, &value, can_fail),
            Pat::Struct(record) if !can_fail => {
                for field in &record.fields {
                    self.span = field.member.span();
                    let part = self.member(&value, &field.member)?;
                    self.test(&field.pat, part, can_fail)?;
                }
                Ok(ONE)
            }
            Pat::Lit(literal) => {
                self.literal(&literal.lit).and_then(|literal| self.is_equal(&value, &literal))
            }
            Pat::Range(range) => self.is_in_range(range, &value),
            Pat::Path(path) => match value {
                Value::Data(data) if self.scope.callee.is_none() => {
                    self.data_matches(data, path.to_token_stream())
                }
                _ => self.path(path).and_then(|constant| self.is_equal(&value, &constant)),
            },
            Pat::Or(alternatives) => alternatives.cases.iter().try_fold(ZERO, |earlier, case| {
                let before = self.scope.clone();
                let matches = self.test(case, value.clone(), can_fail)?;
                if !self.scope.is(&before) {
                    self.span = case.span();
                    return self.refuse(
                        "sbb cannot bind names in a pattern with `|`: write an arm for each case",
                    );
                }
                Ok(self.graph.select(earlier, ONE, matches))
            }),
            _ => {
                self.span = pattern.span();
                self.refuse("sbb cannot take this pattern: match on numbers, tuples, arrays or variants without fields")
            }
        }
    }

    /// `let name;`, to be assigned later.
    pub(super) fn declare(&mut self, pattern: &'a Pat) -> Outcome<Value<'a>> {
        match pattern {
            Pat::Ident(name) => self.define(&name.ident, Value::Nothing, true),
            Pat::Type(typed) => {
                return self.check_type(&typed.ty).and_then(|()| self.declare(&typed.pat));
            }
            Pat::Tuple(tuple) => {
                tuple.elems.iter().try_for_each(|part| self.declare(part).map(drop))?
            }
            _ => {
                self.span = pattern.span();
                return self.refuse("sbb needs a value for this pattern: give it one with `=`");
            }
        }
        Ok(Value::Nothing)
    }

    fn test_name(&mut self, name: &'a PatIdent, value: Value<'a>, can_fail: bool) -> Outcome<Id> {
        if name.by_ref.is_some() && name.mutability.is_some() {
            self.span = name.ident.span();
            return self.refuse("sbb cannot take `ref mut`: borrow the value with `&mut`");
        }
        if can_fail && name.subpat.is_none() && is_capitalized(&name.ident) {
            self.span = name.ident.span();
            let constant = match (self.look_up(&name.ident), &value) {
                (Some(binding @ (Binding::Item(..) | Binding::Value(_))), _) => {
                    self.bound(binding)?
                }
                (_, &Value::Data(data)) if self.scope.callee.is_none() => {
                    return self.data_matches(data, name.ident.to_token_stream());
                }
                _ => self.outside(name.ident.to_token_stream()),
            };
            return self.is_equal(&value, &constant);
        }
        self.define(&name.ident, value.clone(), name.mutability.is_some());
        name.subpat.as_ref().map_or(Ok(ONE), |(_, inner)| self.test(inner, value, can_fail))
    }

    fn test_tuple(
        &mut self,
        parts: &'a Punctuated<Pat, Token![,]>,
        value: &Value<'a>,
        can_fail: bool,
    ) -> Outcome<Id> {
        let (mut matches, mut place) = (ONE, 0);
        for (written, pattern) in parts.iter().enumerate() {
            let after = parts.len() - written - 1;
            if !is_rest(pattern) {
                let part = self.member(value, &place.into())?;
                let part_matches = self.test(pattern, part, can_fail)?;
                (matches, place) = (self.both(matches, part_matches), place + 1);
            } else if after > 0 {
                let Value::List(items) = value else {
                    self.span = pattern.span();
                    return self.refuse(
                        "the macro cannot see how long this tuple is: write `_` for each part",
                    );
                };
                place = items.len().saturating_sub(after);
            }
        }
        Ok(matches)
    }

    fn test_slice(
        &mut self,
        slice: &'a PatSlice,
        value: &Value<'a>,
        can_fail: bool,
    ) -> Outcome<Id> {
        let (length, count) = (self.length(value)?, slice.elems.len());
        let rest = slice.elems.iter().position(is_rest);
        let named = self.integer((count - usize::from(rest.is_some())) as i64);
        let mut matches = match rest {
            _ if !can_fail => ONE,
            Some(_) => self.at_most(named, length),
            None => self.equal(named, length),
        };
        for (place, pattern) in slice.elems.iter().enumerate() {
            if matches == ZERO {
                break;
            }
            let (start, behind) =
                (self.integer(place as i64), self.integer((count - place) as i64));
            let part = match rest {
                Some(rest) if place == rest => {
                    let list = value.clone();
                    Elements::Part { list, start, step: ONE }.counted(self.excess(length, named))
                }
                Some(rest) if place > rest => {
                    let index = self.graph.binary(Op::Sub, length, behind);
                    self.item(value, index)?
                }
                _ => self.item(value, start)?,
            };
            let part_matches = self.test(pattern, part, can_fail)?;
            matches = self.both(matches, part_matches);
        }
        Ok(matches)
    }

    fn is_equal(&mut self, a: &Value<'a>, b: &Value<'a>) -> Outcome<Id> {
        Ok(match (self.node(a)?, self.scalar(b)?) {
            (truth, (ONE, Kind::Truth)) => truth,
            (truth, (ZERO, Kind::Truth)) => self.graph.not(truth),
            (a, (b, _)) => self.equal(a, b),
        })
    }

    pub(super) fn is_in_range(&mut self, range: &'a PatRange, value: &Value<'a>) -> Outcome<Id> {
        let (id, mut inside) = (self.node(value)?, ONE);
        if let Some(start) = &range.start {
            let start = self.evaluate(start).and_then(|start| self.node(&start))?;
            inside = self.at_most(start, id);
        }
        if let Some(end) = &range.end {
            let end = self.evaluate(end).and_then(|end| self.node(&end))?;
            let closed = matches!(range.limits, RangeLimits::Closed(_));
            let below = if closed { self.at_most(id, end) } else { self.less(id, end) };
            inside = self.both(inside, below);
        }
        Ok(inside)
    }
}
