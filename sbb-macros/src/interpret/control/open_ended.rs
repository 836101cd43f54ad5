//! `while` and `loop`: unrolled until they surely end, or kept with a count that the test shows.

use std::cell::Cell;

use proc_macro2::Span;
use sbb_graph::{Id, ONE, ZERO};
use syn::{BinOp, Block, Expr, ExprBinary, Label, Pat};

use super::Jump;
use crate::interpret::lists::Iter;
use crate::interpret::values::Value;
use crate::interpret::{Interpreter, Outcome, Stop};
use crate::syntax;

/// What ends the loop when a gap has closed.
#[derive(Clone, Copy)]
enum Race<'a> {
    /// Integers, of which the first must stay below the second.
    Below(&'a Expr, &'a Expr),
    /// An iterator whose `next` must give an element.
    Next(&'a Expr),
}

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn while_loop(
        &mut self,
        span: Span,
        label: Option<&'a Label>,
        condition: Option<&'a Expr>,
        body: &'a Block,
    ) -> Outcome<Value<'a>> {
        let label = label.map(|label| &label.name);
        self.span = span;
        let place = self.targets.len();
        let pass = |this: &mut Self| {
            this.nested(|this| {
                this.target(Jump::Continue, label, |this| {
                    let (goes_on, inner) = match condition {
                        Some(condition) => this.condition(condition, span)?,
                        None => (ONE, this.scope.clone()),
                    };
                    let ends = this.graph.not(goes_on);
                    this.only_if(ends, |this| this.leave_for(place, Value::Nothing))?;
                    this.in_scope(inner, |this| this.block(body))
                })
            })
        };
        self.target(Jump::Break, label, |this| match this.race(condition)? {
            Some((race, gap)) => this.bounded(race, gap, &pass),
            None => this.endlessly(&|this, _| pass(this)),
        })
    }

    fn gap(&mut self, race: Race<'a>) -> Outcome<Option<Id>> {
        let gap = self.probe(|this| {
            let (low, high) = match race {
                Race::Below(low, high) => (this.evaluate(low)?, this.evaluate(high)?),
                Race::Next(iterator) => {
                    let iterator = this.evaluate(iterator).and_then(|own| this.followed(own))?;
                    let Value::Iterator(own) = this.iterate(iterator)? else { return Ok(None) };
                    let Iter::Indexed(_, start, end) = *own else { return Ok(None) };
                    (Value::size(start), Value::size(end))
                }
            };
            let ((low, kind), (high, other)) = (this.scalar(&low)?, this.scalar(&high)?);
            let kind = this.kinds.unify(kind, other);
            Ok(this.kinds.is_whole(kind).then(|| this.difference(high, low)))
        })?;
        Ok(gap.flatten())
    }

    /// A test such as `i < n` with `n` from the data, and its gap at the start.
    fn race(&mut self, condition: Option<&'a Expr>) -> Outcome<Option<(Race<'a>, Id)>> {
        let (mut tests, mut found): (Vec<&'a Expr>, _) = (condition.into_iter().collect(), None);
        while let Some(test) = tests.pop() {
            let race = match syntax::bare(test) {
                Expr::Binary(ExprBinary { left, op, right, .. }) => match op {
                    BinOp::And(_) => {
                        tests.extend([&**right, &**left]);
                        continue;
                    }
                    BinOp::Lt(_) | BinOp::Le(_) => Race::Below(left, right),
                    BinOp::Gt(_) | BinOp::Ge(_) => Race::Below(right, left),
                    _ => continue,
                },
                Expr::Let(test) if matches!(*test.pat, Pat::TupleStruct(_)) => {
                    match syntax::bare(&test.expr) {
                        Expr::MethodCall(call) if call.method == "next" => {
                            Race::Next(&call.receiver)
                        }
                        _ => continue,
                    }
                }
                _ => continue,
            };
            match self.gap(race)?.map(|gap| (gap, self.graph.whole(gap))) {
                // A large gap may close by leaps, as in `k *= 2`, so it is unrolled too.
                Some((_, Some(_))) => return Ok(None),
                Some((gap, None)) if !self.graph.varies(gap) => found = found.or(Some((race, gap))),
                _ => {}
            }
        }
        Ok(found)
    }

    /// A run-time loop with room for a gap that shrinks by one in each pass.
    fn bounded(
        &mut self,
        race: Race<'a>,
        gap: Id,
        pass: &dyn Fn(&mut Self) -> Outcome<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        // One more for `<=`, and one in which the test fails.
        let (gap, spare) = (self.excess(gap, ZERO), self.integer(2));
        let (count, assumed, shrinks) =
            (self.plus(gap, spare), self.assumptions.len(), Cell::new(true));
        self.each(count, &|this, _| {
            let before = this.gap(race)?;
            pass(this)?;
            let step =
                before.zip(this.gap(race)?).map(|(before, after)| this.difference(before, after));
            shrinks.set(step.and_then(|step| this.graph.whole(step)).is_some_and(|step| step > 0));
            Ok(Value::Nothing)
        })?;
        if !shrinks.get() {
            if self.assumptions[assumed..].iter().any(|own| self.graph.varies(own.truth)) {
                return self.refuse(super::looping::OPEN_ENDED);
            }
            self.require(
                ZERO,
                "a `while` loop makes more passes than its condition shows at the start",
            )?;
        }
        Err(Stop::Left)
    }
}
