//! The value of a path.

use quote::ToTokens;
use syn::{Expr, ExprPath, Item};

use super::{Binding, Named, Outside, Scope, Space};
use crate::interpret::calls::Body;
use crate::interpret::values::{Family, Function, Place, Type, Value};
use crate::interpret::{Interpreter, Outcome, address};
use crate::library::Origin;
use crate::syntax;

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn path(&mut self, path: &'a ExprPath) -> Outcome<Value<'a>> {
        match self.local(path)? {
            Some(binding) => self.bound(binding),
            None => self.item_path(path, false),
        }
    }

    /// The variable that `path` is, if it is one.
    pub(in crate::interpret) fn local(
        &mut self,
        path: &'a ExprPath,
    ) -> Outcome<Option<Binding<'a>>> {
        let Some(name) = path.path.get_ident().filter(|_| path.qself.is_none()) else {
            return Ok(None);
        };
        self.span = name.span();
        let scope = self.scope.clone();
        Ok(match self.look_up(&scope, name, Space::Value, 0)? {
            Some(Named::Local(binding)) if !matches!(binding, Binding::Type(_)) => Some(binding),
            None if name == "self" => self.keyword(&scope, "self"),
            _ => None,
        })
    }

    pub(in crate::interpret) fn bound(&mut self, binding: Binding<'a>) -> Outcome<Value<'a>> {
        match binding {
            Binding::Value(value) | Binding::Constant(value) => Ok(value),
            Binding::Cell(cell) => self.read(&Place::of(cell)),
            Binding::Type(Type::Adt(adt, arguments)) => self.constructor(Family::Adt(adt), 0, arguments.to_vec()),
            Binding::Type(_) => self.refuse(
                "sbb takes a const generic from the arguments of the call, and none has this one: write it out, as in `name::<3>(..)`",
            ),
        }
    }

    /// A path that is no variable. With `is_called` it must be a function.
    pub(in crate::interpret) fn item_path(
        &mut self,
        written: &'a ExprPath,
        is_called: bool,
    ) -> Outcome<Value<'a>> {
        let path = &written.path;
        let (count, last) = (path.segments.len(), &path.segments[path.segments.len() - 1]);
        self.span = last.ident.span();
        let generics = self.generic_arguments(&last.arguments)?;
        if let Some(qself) = &written.qself {
            let owner = self.ty(&qself.ty)?;
            let bound = (qself.position > 0).then(|| &path.segments[qself.position - 1].ident);
            if !is_called
                && syntax::is_capitalized(&last.ident)
                && !matches!(owner, Type::Adt(..))
                && !self.scope.home.is_generic
                && self.is_annotated()
            {
                let words = vec![quote::format_ident!("std")];
                return Ok(self.outside_value(
                    written.to_token_stream(),
                    path,
                    Outside { words, is_rooted: true },
                ));
            }
            return self.associated(owner, bound, &last.ident, generics);
        }
        let is_erf = count > 1 && last.ident == "erf" && path.segments[count - 2].ident == "math";
        let is_needed = is_called && (!is_erf || self.scope.home.is_own());
        let (named, left) = self.resolve(path, count, Space::Value, is_needed)?;
        let owner_arguments = &path.segments[count.saturating_sub(2)].arguments;
        match (named, left) {
            (Named::Local(binding), 0) => self.bound(binding),
            (Named::Item(item, scope), 0) => self.item_value(item, scope, generics),
            (Named::Adt(adt), 0) => self.constructor(Family::Adt(adt), 0, generics),
            (Named::Variant(adt, number), _) => {
                let arguments = self.generic_arguments(owner_arguments)?;
                self.constructor(Family::Adt(adt), number, arguments)
            }
            (Named::Outside(outside), _) => {
                self.outside_path(written, outside, generics, is_called)
            }
            (Named::Item(Item::Trait(bound), _), 1) => {
                self.associated(Type::Unknown, Some(&bound.ident), &last.ident, generics)
            }
            _ => {
                let owner = self.type_at(path, count - 1, true)?;
                self.associated(owner, None, &last.ident, generics)
            }
        }
    }

    /// Whether this code is in a function with `#[objective]` or `#[constraint]`.
    pub(in crate::interpret) fn is_annotated(&self) -> bool {
        let unit = self.scope.home.unit;
        unit.is_none_or(|unit| matches!(self.library.units[unit].origin, Origin::Annotated { .. }))
    }

    fn outside_path(
        &mut self,
        written: &'a ExprPath,
        path: Outside,
        generics: Vec<Type<'a>>,
        is_called: bool,
    ) -> Outcome<Value<'a>> {
        if let Some(name) = path.standard() {
            if let Some(value) = self.standard_path(&name, &written.path, &generics)? {
                self.confirm_standard(&path);
                return Ok(value);
            }
        } else if is_called && let Some(name) = self.imported_function(&written.path, &path) {
            return Ok(self.function(Function::Standard(name.into(), generics)));
        }
        let name = path.last();
        if is_called {
            return self.refuse(match path.standard() {
                Some(_) => format!("sbb does not know `{name}`: write it out in a function with `#[sbb::model]`, or compute it outside and pass it as data"),
                None if syntax::owner_length(path.words.iter()) < path.words.len() || syntax::is_capitalized(name) => {
                    "sbb cannot see the source of this type: put it with its `impl` in a module with `#[sbb::model]`".to_owned()
                }
                None => "sbb cannot see the body of this function: give it `#[sbb::model]`".to_owned(),
            });
        }
        if !syntax::is_capitalized(name) {
            return Ok(self.function(Function::Unresolved(written, self.scope.clone())));
        }
        Ok(self.outside_value(written.to_token_stream(), &written.path, path))
    }

    /// Notes that the value rests on this item of a model, and refuses a `cfg` inside it.
    pub(in crate::interpret) fn reach<T: ToTokens>(&mut self, item: &'a T) -> Outcome<()> {
        let known = self.catalog.reached.len();
        self.catalog.reach(item);
        Ok(self.catalog.reached.get(known).cloned().map_or(Ok(()), crate::tokens::check)?)
    }

    pub(in crate::interpret) fn item_value(
        &mut self,
        item: &'a Item,
        scope: Scope<'a>,
        generics: Vec<Type<'a>>,
    ) -> Outcome<Value<'a>> {
        let is_in_model = self.catalog.scope_of(item).is_some()
            && !self.in_scope(scope.clone(), |this| this.is_annotated());
        if is_in_model {
            self.reach(item)?;
        }
        let (ty, expression) = match item {
            Item::Fn(function) => {
                let body = Body {
                    signature: &function.sig,
                    block: &function.block,
                    attributes: &function.attrs,
                    scope,
                };
                return Ok(self.function(Function::Body(body, generics)));
            }
            Item::Const(item) => (&*item.ty, &*item.expr),
            Item::Static(item) => (&*item.ty, &*item.expr),
            _ => return self.refuse("sbb cannot use this item as a value"),
        };
        // A table of constants is often read in a loop. A probe's would outlast what it rests on.
        if let Some(value) = self.constants.get(&address(item)) {
            return Ok(value.clone());
        }
        let (marks, tables) = (self.catalog.mark(), self.tables.touches);
        let value = self.constant(ty, expression, scope)?;
        if self.effects.depth == 0 || (marks, tables) == (self.catalog.mark(), self.tables.touches)
        {
            self.constants.insert(address(item), value.clone());
        }
        Ok(value)
    }

    pub(in crate::interpret) fn constant(
        &mut self,
        ty: &'a syn::Type,
        expression: &'a Expr,
        scope: Scope<'a>,
    ) -> Outcome<Value<'a>> {
        self.within(scope, |this| {
            let (ty, value) = (this.ty(ty)?, this.evaluate(expression)?);
            this.ascribe(value, &ty)
        })
    }
}
