//! Blocks, `if`, `match` and loops.

use proc_macro2::Span;
use syn::spanned::Spanned;
use syn::{Arm, Block, Expr, ExprBlock, ExprForLoop, ExprIf, ExprMatch, Item, Label, Local, Stmt};

use super::call::array_from_function;
use super::flow::Jump;
use super::value::{Kind, Value};
use super::{Interpreter, Outcome, Stop};
use crate::limits;
use sbb_graph::{ONE, ZERO};

impl<'a> Interpreter<'a> {
    pub(super) fn block(&mut self, block: &'a Block) -> Outcome<Value<'a>> {
        self.nested(|this| {
            this.scope.declare_items(&block.stmts);
            for statement in &block.stmts {
                if let Stmt::Item(item) = statement {
                    this.item_statement(item)?;
                }
            }
            let mut last = Value::Nothing;
            for statement in &block.stmts {
                last = match statement {
                    Stmt::Local(local) => this.local(local)?,
                    Stmt::Item(_) => Value::Nothing,
                    Stmt::Expr(expression, None) => this.evaluate(expression)?,
                    Stmt::Expr(expression, Some(_)) => {
                        this.evaluate(expression).map(|_| Value::Nothing)?
                    }
                    Stmt::Macro(invocation) => this.invoke(&invocation.mac)?,
                };
            }
            Ok(last)
        })
    }

    fn item_statement(&mut self, item: &'a Item) -> Outcome<()> {
        match item {
            Item::Fn(_) | Item::Const(_) | Item::Static(_) => {}
            // The outside constants are gathered in one scope, so an import must hold throughout.
            Item::Use(_) if self.depth == 0 || self.scope.callee.is_some() => {}
            Item::Use(import) => {
                self.span = import.use_token.span;
                return self.refuse(
                    "sbb takes `use` only in the function's outermost block: move it there",
                );
            }
            _ => {
                self.span = item.span();
                return self.refuse("sbb takes only `fn`, `const`, `static` and `use` items here: move this one out of the function");
            }
        }
        Ok(())
    }

    fn local(&mut self, local: &'a Local) -> Outcome<Value<'a>> {
        let Some(init) = &local.init else { return self.declare(&local.pat) };
        if let Some((keyword, _)) = &init.diverge {
            self.span = keyword.span;
            return self
                .refuse("sbb cannot take `let` with `else`: use `match`, or index the slice");
        }
        let value = match (&local.pat, array_from_function(&init.expr)) {
            (syn::Pat::Type(typed), Some(call)) => self.build_array(call, Some(&typed.ty))?,
            _ => self.evaluate(&init.expr)?,
        };
        self.span = local.let_token.span;
        self.bind(&local.pat, value)?;
        Ok(Value::Nothing)
    }

    pub(super) fn labelled_block(&mut self, block: &'a ExprBlock) -> Outcome<Value<'a>> {
        match &block.label {
            Some(label) => {
                self.target(Jump::BreakBlock, Some(&label.name), |this| this.block(&block.block))
            }
            None => self.block(&block.block),
        }
    }

    pub(super) fn conditional(&mut self, conditional: &'a ExprIf) -> Outcome<Value<'a>> {
        let condition = self.evaluate(&conditional.cond)?;
        self.span = conditional.if_token.span;
        let condition = self.node(&condition)?;
        let otherwise = conditional.else_branch.as_ref();
        let value = self.branch(
            condition,
            |this| this.block(&conditional.then_branch),
            |this| otherwise.map_or(Ok(Value::Nothing), |(_, arm)| this.evaluate(arm)),
        )?;
        Ok(value)
    }

    pub(super) fn choice(&mut self, choice: &'a ExprMatch) -> Outcome<Value<'a>> {
        let subject = self.evaluate(&choice.expr)?;
        self.arms(&subject, &choice.arms)
    }

    fn arms(&mut self, subject: &Value<'a>, arms: &'a [Arm]) -> Outcome<Value<'a>> {
        let outer = self.scope.clone();
        for (place, arm) in arms.iter().enumerate() {
            self.span = arm.fat_arrow_token.spans[0];
            let mut matches = self.test(&arm.pat, subject.clone(), true)?;
            if let Some((_, guard)) = &arm.guard {
                let unmatched = |_: &mut Self| Ok(Value::Scalar(ZERO, Kind::Truth));
                let guarded = self.branch(matches, |this| this.evaluate(guard), unmatched)?;
                matches = self.node(&guarded)?;
            }
            let inner = std::mem::replace(&mut self.scope, outer.clone());
            if matches != ZERO {
                let rest = &arms[place + 1..];
                // The compiler checks that the arms cover everything.
                return self.branch(
                    if rest.is_empty() { ONE } else { matches },
                    |this| this.within(inner, |this| this.evaluate(&arm.body)),
                    |this| this.deeper(|this| this.arms(subject, rest)),
                );
            }
        }
        Err(Stop::Left)
    }

    pub(super) fn for_loop(&mut self, repeat: &'a ExprForLoop) -> Outcome<Value<'a>> {
        let list = self.evaluate(&repeat.expr)?;
        let label = repeat.label.as_ref().map(|label| &label.name);
        self.span = repeat.for_token.span;
        self.target(Jump::Break, label, |this| {
            this.each(&list, &mut |this, item| {
                this.nested(|this| {
                    this.bind(&repeat.pat, item)?;
                    this.target(Jump::Continue, label, |this| this.block(&repeat.body))
                })
            })
        })
    }

    pub(super) fn while_loop(
        &mut self,
        span: Span,
        label: Option<&'a Label>,
        condition: Option<&'a Expr>,
        body: &'a Block,
    ) -> Outcome<Value<'a>> {
        const OPEN_ENDED: &str =
            "the macro cannot tell when this loop ends: write a `for` loop over a range or a slice";
        let label = label.map(|label| &label.name);
        self.span = span;
        self.target(Jump::Break, label, |this| {
            let assumed = this.assumptions.len();
            loop {
                let goes_on = match condition {
                    Some(condition) => {
                        this.evaluate(condition).and_then(|truth| this.node(&truth))?
                    }
                    None => ONE,
                };
                this.span = span;
                this.spend(1)?;
                match goes_on {
                    ZERO => return Ok(Value::Nothing),
                    // Each jump out at run time leaves an assumption behind.
                    ONE if this.assumptions.len() <= assumed + limits::UNROLLED as usize => {}
                    _ => return this.refuse(OPEN_ENDED),
                }
                this.target(Jump::Continue, label, |this| this.block(body))?;
            }
        })
    }
}
