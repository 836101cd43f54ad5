//! A list whose length the macro cannot see is changed by noting each change.
//!
//! An element is then the last thing that was written at its index. Where a loop writes one
//! element in each pass, that pass is known. Anything else takes a loop of its own.

use sbb_graph::{Id, LoopId, ONE, Op, ZERO};

use super::Elements;
use crate::interpret::values::Value;
use crate::interpret::{Interpreter, Outcome};

#[derive(Clone)]
pub(in crate::interpret) enum Change<'a> {
    Push(Value<'a>),
    Set(Id, Value<'a>),
    /// The edits of each pass of a run-time loop.
    Loop(LoopId, std::rc::Rc<[Edit<'a>]>),
}

#[derive(Clone)]
pub(in crate::interpret) struct Edit<'a> {
    /// The truth of "it is made".
    pub(super) guard: Id,
    pub(super) change: Change<'a>,
}

impl<'a> Edit<'a> {
    pub(super) fn is(&self, other: &Self) -> bool {
        self.guard == other.guard
            && match (&self.change, &other.change) {
                (Change::Push(a), Change::Push(b)) => a.is(b),
                (Change::Set(i, a), Change::Set(j, b)) => i == j && a.is(b),
                (Change::Loop(_, a), Change::Loop(_, b)) => std::rc::Rc::ptr_eq(a, b),
                _ => false,
            }
    }

    pub(super) fn only_pushes(&self) -> bool {
        match &self.change {
            Change::Push(_) => true,
            Change::Set(..) => false,
            Change::Loop(_, edits) => edits.iter().all(Self::only_pushes),
        }
    }

    /// Whether the place of what it pushes follows from a loop's index.
    pub(super) fn is_regular(&self) -> bool {
        self.guard == ONE
            && match &self.change {
                Change::Loop(_, edits) => {
                    matches!(edits[..], [Edit { guard: ONE, change: Change::Push(_) }])
                }
                _ => true,
            }
    }
}

/// The list that `list` was made from, and the edits since.
pub(super) fn history<'b, 'a>(list: &'b Value<'a>) -> (&'b Value<'a>, &'b [Edit<'a>]) {
    match list {
        Value::Sequence(sequence) => match &sequence.elements {
            Elements::Edited(base, edits) => (base, edits),
            _ => (list, &[]),
        },
        _ => (list, &[]),
    }
}

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn is_edited(&self, list: &Value<'a>) -> bool {
        !history(list).1.is_empty() || super::open::is_open(list)
    }

    pub(in crate::interpret) fn edit(
        &mut self,
        list: &Value<'a>,
        change: Change<'a>,
    ) -> Outcome<Value<'a>> {
        self.edited(list, vec![Edit { guard: ONE, change }])
    }

    pub(super) fn edited(&mut self, list: &Value<'a>, more: Vec<Edit<'a>>) -> Outcome<Value<'a>> {
        if more.is_empty() {
            return Ok(list.clone());
        }
        self.take_as_slice(list);
        let ((base, edits), length, growth) =
            (history(list), self.length(list)?, self.growth(&more)?);
        self.spend(edits.len() / 4)?;
        let length = self.plus(length, growth);
        Ok(self.sequence(length, Elements::Edited(base.clone(), [edits, &more].concat())))
    }

    /// How many elements the edits push.
    pub(super) fn growth(&mut self, edits: &[Edit<'a>]) -> Outcome<Id> {
        let mut total = ZERO;
        for Edit { guard, change } in edits {
            let pushed = match change {
                Change::Push(_) => ONE,
                Change::Set(..) => ZERO,
                Change::Loop(scope, edits) => {
                    let (each, count) =
                        (self.growth(edits)?, self.graph.loops[*scope as usize].count);
                    match each {
                        ZERO => ZERO,
                        ONE => count,
                        _ if self.graph.states_in(each, *scope).is_empty() => {
                            self.graph.unary_with(Op::Sum, each, *scope)
                        }
                        _ => {
                            let number =
                                self.graph.recurrence(*scope, ZERO, self.graph.varies(each));
                            let state = self.graph.leaf(Op::State, number);
                            self.graph.recurrences[number as usize].next = self.plus(state, each);
                            self.graph.leaf(Op::Last, number)
                        }
                    }
                }
            };
            let pushed = self.graph.select(*guard, pushed, ZERO);
            total = self.plus(total, pushed);
        }
        Ok(total)
    }

    /// The merge of two lists that were made from one.
    pub(in crate::interpret) fn merge_edits(
        &mut self,
        condition: Id,
        then: &Value<'a>,
        otherwise: &Value<'a>,
    ) -> Outcome<Option<Value<'a>>> {
        let ((a, first), (b, second)) = (history(then), history(otherwise));
        let (base, [first, second]) = match (a, b) {
            _ if a.is(b)
                && matches!(
                    a,
                    Value::List(_) | Value::Sequence(_) | Value::Data(_) | Value::Choice(_)
                ) =>
            {
                (a.clone(), [first.to_vec(), second.to_vec()])
            }
            (Value::List(a), Value::List(b)) => {
                self.spend(a.len() / 8)?;
                let shared = a.iter().zip(b.iter()).take_while(|(a, b)| a.is(b)).count();
                let pushed = |items: &[Value<'a>], edits: &[Edit<'a>]| {
                    let pushes = items[shared..]
                        .iter()
                        .map(|item| Edit { guard: ONE, change: Change::Push(item.clone()) });
                    pushes.chain(edits.iter().cloned()).collect()
                };
                (Value::list(a[..shared].to_vec()), [pushed(a, first), pushed(b, second)])
            }
            _ => return Ok(None),
        };
        self.spend(first.len() / 4)?;
        let shared = first.iter().zip(&second).take_while(|(a, b)| a.is(b)).count();
        let mut edits = first[..shared].to_vec();
        if let ([a], [b]) = (&first[shared..], &second[shared..])
            && (a.guard, b.guard) == (ONE, ONE)
            && let Some(change) = self.merge_changes(condition, &a.change, &b.change)?
        {
            edits.push(Edit { guard: ONE, change });
        } else {
            for (taken, own) in [(condition, &first), (self.graph.not(condition), &second)] {
                edits.extend(own[shared..].iter().map(|edit| Edit {
                    guard: self.both(taken, edit.guard),
                    change: edit.change.clone(),
                }));
            }
        }
        self.edited(&base, edits).map(Some)
    }

    fn merge_changes(
        &mut self,
        condition: Id,
        a: &Change<'a>,
        b: &Change<'a>,
    ) -> Outcome<Option<Change<'a>>> {
        Ok(match (a, b) {
            (Change::Push(a), Change::Push(b)) => Some(Change::Push(self.merge(condition, a, b)?)),
            (Change::Set(i, a), Change::Set(j, b)) if i == j => {
                Some(Change::Set(*i, self.merge(condition, a, b)?))
            }
            _ => None,
        })
    }
}
