//! Blocks, `if`, `match` and loops.

use proc_macro2::Span;
use sbb_graph::{Id, ONE, ZERO};
use syn::spanned::Spanned;
use syn::{
    Arm, Block, Expr, ExprBlock, ExprForLoop, ExprIf, ExprLet, ExprMatch, Item, Local, Pat, Stmt,
};

use super::Jump;
use crate::interpret::names::Scope;
use crate::interpret::numbers::Kind;
use crate::interpret::values::{Operand, Type, Value};
use crate::interpret::{Interpreter, Outcome, Stop};

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn block(&mut self, block: &'a Block) -> Outcome<Value<'a>> {
        self.nested(|this| {
            let items = crate::syntax::items_of(&block.stmts);
            if !items.is_empty() {
                this.scope.declare_items(&block.stmts);
                items.into_iter().try_for_each(|item| this.item_statement(item, block))?;
            }
            let mut last = Value::Nothing;
            for statement in &block.stmts {
                last = match statement {
                    Stmt::Local(local) => this.local_statement(local)?,
                    Stmt::Item(_) => continue,
                    Stmt::Expr(expression, None) => this.evaluate(expression)?,
                    Stmt::Expr(expression, Some(_)) => {
                        this.evaluate(expression).map(|_| Value::Nothing)?
                    }
                    Stmt::Macro(invocation) => {
                        let value = this.invoke(&invocation.mac)?;
                        if invocation.semi_token.is_some() { Value::Nothing } else { value }
                    }
                };
            }
            Ok(last)
        })
    }

    fn item_statement(&mut self, item: &'a Item, block: &'a Block) -> Outcome<()> {
        let is_outermost =
            self.calls.outermost.is_some_and(|outermost| std::ptr::eq(outermost, block));
        match item {
            Item::Fn(_) | Item::Const(_) | Item::Type(_) => Ok(()),
            Item::Static(item) if matches!(item.mutability, syn::StaticMutability::None) => Ok(()),
            // The outside constants are gathered in one scope, so an import must hold throughout.
            Item::Use(_) if is_outermost || !self.scope.home.is_own() => Ok(()),
            Item::Use(import) => {
                self.span = import.use_token.span;
                self.refuse("sbb takes `use` only in the function's outermost block: move it there")
            }
            _ => {
                self.span = item.span();
                self.refuse("sbb takes only `fn`, `const`, `static`, `type` and `use` items here: move this one to a module with `#[sbb::model]`")
            }
        }
    }

    fn local_statement(&mut self, local: &'a Local) -> Outcome<Value<'a>> {
        self.span = local.let_token.span;
        let Some(init) = &local.init else {
            return self.declare(&local.pat, &Type::Unknown).map(|()| Value::Nothing);
        };
        let (subject, outer) = (self.subject(&init.expr, [&local.pat])?, self.scope.clone());
        self.span = local.let_token.span;
        let matches = self.test(&local.pat, subject, init.diverge.is_some())?;
        let Some((_, otherwise)) = &init.diverge else { return Ok(Value::Nothing) };
        self.branch(
            matches,
            |_| Ok(Value::Nothing),
            |this| this.within(outer, |this| this.evaluate(otherwise)),
        )
    }

    pub(in crate::interpret) fn labelled_block(
        &mut self,
        block: &'a ExprBlock,
    ) -> Outcome<Value<'a>> {
        match &block.label {
            Some(label) => {
                self.target(Jump::BreakBlock, Some(&label.name), |this| this.block(&block.block))
            }
            None => self.block(&block.block),
        }
    }

    /// `let` in a condition. Its names stay in the current scope.
    pub(in crate::interpret) fn let_test(&mut self, test: &'a ExprLet) -> Outcome<Value<'a>> {
        let subject = self.subject(&test.expr, [&*test.pat])?;
        self.span = test.let_token.span;
        self.test(&test.pat, subject, true).map(Value::truth)
    }

    /// The truth of a condition, and the scope with the names that it binds.
    pub(super) fn condition(
        &mut self,
        condition: &'a Expr,
        span: Span,
    ) -> Outcome<(Id, Scope<'a>)> {
        self.in_scope(self.scope.clone(), |this| {
            let truth = this.evaluate(condition)?;
            this.span = span;
            Ok((this.typed(&truth, Kind::TRUTH)?, this.scope.clone()))
        })
    }

    pub(in crate::interpret) fn conditional(
        &mut self,
        conditional: &'a ExprIf,
    ) -> Outcome<Value<'a>> {
        let (condition, inner) = self.condition(&conditional.cond, conditional.if_token.span)?;
        let otherwise = conditional.else_branch.as_ref();
        self.branch(
            condition,
            |this| this.in_scope(inner, |this| this.block(&conditional.then_branch)),
            |this| otherwise.map_or(Ok(Value::Nothing), |(_, arm)| this.evaluate(arm)),
        )
    }

    pub(in crate::interpret) fn choice(&mut self, choice: &'a ExprMatch) -> Outcome<Value<'a>> {
        let subject = self.subject(&choice.expr, choice.arms.iter().map(|arm| &arm.pat))?;
        self.arms(&subject, &choice.arms)
    }

    fn arms(&mut self, subject: &Operand<'a>, arms: &'a [Arm]) -> Outcome<Value<'a>> {
        for (place, arm) in arms.iter().enumerate() {
            self.span = arm.fat_arrow_token.spans[0];
            let guard = arm.guard.as_ref().map(|(_, guard)| &**guard);
            let (matches, inner) = self.guarded(&arm.pat, guard, subject.clone())?;
            if matches != ZERO {
                let rest = &arms[place + 1..];
                // The compiler checks that the arms cover everything.
                return self.branch(
                    if rest.is_empty() && guard.is_none() { ONE } else { matches },
                    |this| this.within(inner, |this| this.evaluate(&arm.body)),
                    |this| this.deeper(|this| this.arms(subject, rest)),
                );
            }
        }
        Err(Stop::Left)
    }

    fn guarded(
        &mut self,
        pattern: &'a Pat,
        guard: Option<&'a Expr>,
        subject: Operand<'a>,
    ) -> Outcome<(Id, Scope<'a>)> {
        self.in_scope(self.scope.clone(), |this| {
            this.calls.has_alternatives = false;
            let mut matches = this.test(pattern, subject, true)?;
            if let Some(guard) = guard {
                if this.calls.has_alternatives {
                    return this.refuse("sbb cannot take a guard after a pattern with `|` that binds names: write an arm for each case");
                }
                matches = this.provided_that(matches, |this| this.evaluate(guard).and_then(|truth| this.node(&truth)))?;
            }
            Ok((matches, this.scope.clone()))
        })
    }

    pub(in crate::interpret) fn for_loop(&mut self, repeat: &'a ExprForLoop) -> Outcome<Value<'a>> {
        let list = self.evaluate(&repeat.expr)?;
        let label = repeat.label.as_ref().map(|label| &label.name);
        self.span = repeat.for_token.span;
        let iterator = self.iterate(list)?;
        self.target(Jump::Break, label, |this| {
            this.drive(&iterator, &|this, item| {
                this.nested(|this| {
                    this.bind(&repeat.pat, item)?;
                    this.target(Jump::Continue, label, |this| this.block(&repeat.body))
                })
            })
        })
    }
}
