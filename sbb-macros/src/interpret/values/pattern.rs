//! Patterns.

use quote::{ToTokens, quote};
use sbb_graph::{Id, ONE, ZERO};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Expr, Ident, Pat, PatIdent, PatSlice, Token};

use super::{Operand, Step, Type, Value};
use crate::interpret::names::{Binding, Named, Space};
use crate::interpret::{Interpreter, Outcome, address};
use crate::{confirm, syntax};

/// What a pattern is matched against.
#[derive(Clone)]
pub(super) struct Subject<'a> {
    pub(super) operand: Operand<'a>,
    /// Whether the pattern went through a mutable reference, so that its names are such too.
    pub(super) is_borrowed: bool,
    pub(super) can_fail: bool,
}

/// The names that a pattern binds.
pub(super) type Bound<'a> = Vec<(&'a PatIdent, Value<'a>)>;

impl<'a> Interpreter<'a> {
    /// Binds the names in a pattern that always matches.
    pub(in crate::interpret) fn bind(&mut self, pattern: &'a Pat, value: Value<'a>) -> Outcome<()> {
        self.test(pattern, Operand::Value(value), false).map(drop)
    }

    /// Binds the names in `pattern`, and gives the truth of "it matches".
    pub(in crate::interpret) fn test(
        &mut self,
        pattern: &'a Pat,
        operand: Operand<'a>,
        can_fail: bool,
    ) -> Outcome<Id> {
        let mut bound = Vec::new();
        let matches =
            self.matches(pattern, Subject { operand, is_borrowed: false, can_fail }, &mut bound)?;
        for (name, value) in bound {
            let binding = self.variable(value, name.mutability.is_some() && name.by_ref.is_none());
            self.bind_name(&name.ident, binding);
        }
        Ok(matches)
    }

    pub(super) fn matches(
        &mut self,
        pattern: &'a Pat,
        mut subject: Subject<'a>,
        bound: &mut Bound<'a>,
    ) -> Outcome<Id> {
        self.evaluations += 1;
        match pattern {
            Pat::Wild(_) | Pat::Rest(_) => return Ok(ONE),
            Pat::Paren(inner) => return self.matches(&inner.pat, subject, bound),
            Pat::Ident(name) => return self.matches_name(name, subject, bound),
            Pat::Or(alternatives) => return self.matches_any(&alternatives.cases, subject, bound),
            Pat::Type(typed) => {
                let (ty, value) = (self.ty(&typed.ty)?, self.value_of(&subject.operand)?);
                let typed_value = self.ascribe(value.clone(), &ty)?;
                if !typed_value.is(&value) {
                    subject.operand = Operand::Value(typed_value);
                }
                return self.matches(&typed.pat, subject, bound);
            }
            Pat::Reference(inner) => {
                subject.operand = match (self.value_of(&subject.operand)?, inner.mutability) {
                    (Value::Reference(place), Some(_)) => Operand::Place((*place).clone()),
                    (value, _) => Operand::Value(self.followed(value)?),
                };
                return self.matches(&inner.pat, Subject { is_borrowed: false, ..subject }, bound);
            }
            _ => {}
        }
        subject.is_borrowed |= matches!(self.value_of(&subject.operand)?, Value::Reference(_));
        subject.operand = self.referent(subject.operand)?;
        let value = self.value_of(&subject.operand)?;
        match pattern {
            Pat::Tuple(tuple) => {
                let count = if let Type::Tuple(types) = self.type_of(&value) {
                    Some(types.len())
                } else {
                    None
                };
                let parts = self.numbered(&tuple.elems, count)?;
                self.matches_parts(parts, &subject, bound, &|_, member| Ok(Step::Field(member)))
            }
            Pat::TupleStruct(syn::PatTupleStruct { path, .. })
            | Pat::Struct(syn::PatStruct { path, .. }) => {
                self.matches_variant(pattern, path, &value, &subject, bound)
            }
            Pat::Slice(slice) => self.matches_slice(slice, value, subject, bound),
            Pat::Lit(literal) => {
                let literal = self.in_pattern(|this| this.literal(&literal.lit))?;
                self.are_alike(&value, &literal)
            }
            Pat::Range(range) => {
                let Value::Range(range) = self.in_pattern(|this| this.range(range))? else {
                    return Ok(ZERO);
                };
                self.is_in_range(range, &value)
            }
            Pat::Path(written) => {
                let (path, count) = (&written.path, written.path.segments.len());
                self.span = path.segments[count - 1].ident.span();
                if let (Value::Data(data), (Named::Outside(outside), _)) =
                    (&value, self.resolve(path, count, Space::Value, false)?)
                    && (self.scope.home.is_own() || !syntax::is_screaming(outside.last()))
                {
                    let tokens = if self.is_annotated() {
                        written.to_token_stream()
                    } else {
                        self.site_path(&outside).to_token_stream()
                    };
                    return self.data_matches(*data, tokens);
                }
                let constant = self.path(written)?;
                self.are_alike(&value, &constant)
            }
            _ => {
                self.span = pattern.span();
                self.refuse("sbb cannot take this pattern: match on numbers, tuples, arrays, structs or variants")
            }
        }
    }

    fn matches_name(
        &mut self,
        name: &'a PatIdent,
        subject: Subject<'a>,
        bound: &mut Bound<'a>,
    ) -> Outcome<Id> {
        let is_bare = name.subpat.is_none() && name.by_ref.is_none() && name.mutability.is_none();
        if is_bare && subject.can_fail {
            self.span = name.ident.span();
            let value = self.value_of(&subject.operand).and_then(|value| self.followed(value))?;
            if let Some(matches) = self.matches_constant(&name.ident, &value)? {
                return Ok(matches);
            }
        }
        let is_borrowed = match (name.by_ref, name.mutability) {
            (Some(_), mutability) => mutability.is_some(),
            (None, mutability) => subject.is_borrowed && mutability.is_none(),
        };
        let value = if is_borrowed {
            Value::reference(self.place_of(subject.operand.clone()))
        } else {
            self.value_of(&subject.operand)?
        };
        bound.push((name, value));
        name.subpat.as_ref().map_or(Ok(ONE), |(_, inner)| self.matches(inner, subject, bound))
    }

    /// The truth of the match, if `name` is a constant or a variant and not a new variable.
    fn matches_constant(&mut self, name: &'a Ident, value: &Value<'a>) -> Outcome<Option<Id>> {
        let path = self.parsed.path(name);
        let named = self.resolve(&path.path, 1, Space::Value, false)?.0;
        match (named, value) {
            (
                Named::Local(Binding::Value(_) | Binding::Cell(_))
                | Named::Item(syn::Item::Fn(_), _),
                _,
            ) => Ok(None),
            (Named::Outside(_), _) if !syntax::is_capitalized(name) => {
                if self.scope.home.is_own() {
                    self.confirmations.add(("binds", address(name)), || confirm::binds(name));
                }
                Ok(None)
            }
            (Named::Outside(outside), &Value::Data(data))
                if self.scope.home.is_own()
                    || !syntax::is_screaming(name) && outside.standard().is_none() =>
            {
                let tokens = if self.is_annotated() {
                    name.to_token_stream()
                } else {
                    self.site_path(&outside).to_token_stream()
                };
                // In a model's function it could be taken for a new variable.
                self.data_matches(
                    data,
                    if self.scope.home.is_own() { tokens } else { quote!(#tokens { .. }) },
                )
                .map(Some)
            }
            _ => self.path(path).and_then(|constant| self.are_alike(value, &constant)).map(Some),
        }
    }

    fn matches_any(
        &mut self,
        cases: &'a Punctuated<Pat, Token![|]>,
        subject: Subject<'a>,
        bound: &mut Bound<'a>,
    ) -> Outcome<Id> {
        let (mut any, mut merged) = (ZERO, Bound::new());
        for case in cases.iter().rev() {
            let mut own = Bound::new();
            let matches =
                self.matches(case, Subject { can_fail: true, ..subject.clone() }, &mut own)?;
            if matches == ZERO {
                continue;
            }
            for (name, value) in &mut own {
                if let Some((_, later)) = merged.iter().find(|(other, _)| other.ident == name.ident)
                {
                    // A guard would be tried again for each alternative that matches.
                    self.calls.has_alternatives |= !value.is(later);
                    *value = self.merge(matches, value, later)?;
                }
            }
            (any, merged) = (self.one_of(matches, any), own);
        }
        bound.extend(merged);
        Ok(any)
    }

    /// `let name;`, to be assigned later.
    pub(in crate::interpret) fn declare(&mut self, pattern: &'a Pat, ty: &Type<'a>) -> Outcome<()> {
        match (pattern, ty) {
            (_, Type::Single) => self.refuse_single(),
            (Pat::Ident(name), _) => {
                // It is not read before it is assigned, and passes its type on.
                let unset = if let &Type::Number(kind) = ty {
                    Value::Scalar(ZERO, kind)
                } else {
                    Value::Nothing
                };
                let binding = self.variable(unset, true);
                self.bind_name(&name.ident, binding);
                Ok(())
            }
            (Pat::Type(typed), _) => {
                self.ty(&typed.ty).and_then(|ty| self.declare(&typed.pat, &ty))
            }
            (Pat::Tuple(syn::PatTuple { elems, .. }) | Pat::Slice(PatSlice { elems, .. }), _) => {
                elems.iter().try_for_each(|part| self.declare(part, &Type::Unknown))
            }
            _ => {
                self.span = pattern.span();
                self.refuse("sbb needs a value for this pattern: give it one with `=`")
            }
        }
    }

    /// What a `let` or `match` tests: its place if it has one, as `ref mut` may need that.
    pub(in crate::interpret) fn subject(
        &mut self,
        expression: &'a Expr,
        patterns: impl IntoIterator<Item = &'a Pat>,
    ) -> Outcome<Operand<'a>> {
        if patterns.into_iter().any(syntax::has_ref_mut) {
            return self.operand(expression, true);
        }
        self.evaluate(expression).map(Operand::Value)
    }
}
