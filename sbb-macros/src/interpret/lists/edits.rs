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

type Visit<'b, 'a> = &'b dyn Fn(&mut Interpreter<'a>, Option<Id>, Value<'a>) -> Outcome<Value<'a>>;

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

    /// Visits what the edits write, in order: with its index, or `None` for a push.
    pub(super) fn replay(
        &mut self,
        edits: &[Edit<'a>],
        visit: Visit<'_, 'a>,
    ) -> Outcome<Value<'a>> {
        for Edit { guard, change } in edits {
            self.spend(1)?;
            self.only_if(*guard, |this| match change {
                Change::Push(value) => visit(this, None, value.clone()),
                Change::Set(index, value) => visit(this, Some(*index), value.clone()),
                Change::Loop(scope, edits) => {
                    let pass = |this: &mut Self, index: Id| {
                        let edits = this.edits_in_pass(*scope, edits, index)?;
                        this.deeper(|this| this.replay(&edits, visit))
                    };
                    this.keep_loop(this.graph.loops[*scope as usize].count, &pass)
                        .map(|()| Value::Nothing)
                }
            })?;
        }
        Ok(Value::Nothing)
    }

    pub(super) fn edited_item(
        &mut self,
        base: &Value<'a>,
        edits: &[Edit<'a>],
        index: Id,
    ) -> Outcome<Value<'a>> {
        // What was just written is read most often.
        if let [.., Edit { guard: ONE, change: Change::Set(last, value) }] = edits
            && *last == index
        {
            return Ok(value.clone());
        }
        self.spend(edits.len())?;
        let mut length = self.length(base)?;
        let is_in_base =
            if self.growth(edits)? == ZERO { ONE } else { self.whole_less(index, length) };
        let mut value = self.only_if(is_in_base, |this| this.item(base, index))?;
        for edit in edits {
            value = match &edit.change {
                Change::Push(written) => {
                    self.overwritten(value, edit.guard, length, index, written)?
                }
                Change::Set(place, written) => {
                    self.overwritten(value, edit.guard, *place, index, written)?
                }
                Change::Loop(scope, inner) => {
                    let swept = self.only_if(edit.guard, |this| {
                        this.swept(value.clone(), *scope, inner, length, index)
                    })?;
                    self.merge(edit.guard, &swept, &value)?
                }
            };
            let growth = self.growth(std::slice::from_ref(edit))?;
            length = self.plus(length, growth);
        }
        Ok(value)
    }

    fn overwritten(
        &mut self,
        old: Value<'a>,
        guard: Id,
        place: Id,
        index: Id,
        new: &Value<'a>,
    ) -> Outcome<Value<'a>> {
        let gap = self.difference(index, place);
        let is_same = self.same_whole(gap, ZERO);
        let hit = self.both(guard, is_same);
        self.merge(hit, new, &old)
    }

    /// The element at `index` after a loop, which is `old` before it, when the list has `length`.
    fn swept(
        &mut self,
        old: Value<'a>,
        scope: LoopId,
        edits: &[Edit<'a>],
        length: Id,
        index: Id,
    ) -> Outcome<Value<'a>> {
        let count = self.graph.loops[scope as usize].count;
        let Some(pass) =
            self.writing_pass(scope, edits, length, index).filter(|&pass| !self.graph.varies(pass))
        else {
            return self.nested(|this| {
                let (found, end) = (this.temporary(old), this.temporary(Value::size(length)));
                let edit = Edit { guard: ONE, change: Change::Loop(scope, edits.into()) };
                this.replay(&[edit], &|this, place, value| {
                    let place = match place {
                        Some(place) => place,
                        None => this.advance(&end)?,
                    };
                    let old = this.read(&found)?;
                    this.overwritten(old, ONE, place, index, &value)
                        .and_then(|new| this.write(&found, new))
                })?;
                this.read(&found)
            });
        };
        let is_own_loop = self.graph.node(pass).op == Op::Index
            && self.graph.loops[self.graph.node(pass).c as usize].count == count;
        let is_written = if is_own_loop { ONE } else { self.is_index(pass, count) };
        let written = |this: &mut Self| {
            this.edits_in_pass(scope, edits, pass)?.iter().try_fold(old.clone(), |old, edit| {
                match &edit.change {
                    Change::Push(new) | Change::Set(_, new) => this.merge(edit.guard, new, &old),
                    Change::Loop(..) => Ok(old),
                }
            })
        };
        self.branch(is_written, written, |_| Ok(old.clone()))
    }

    /// The only pass that can write at `index`, if each pass has its own element.
    fn writing_pass(
        &mut self,
        scope: LoopId,
        edits: &[Edit<'a>],
        length: Id,
        index: Id,
    ) -> Option<Id> {
        if let [Edit { guard: ONE, change: Change::Push(_) }] = edits {
            return Some(self.difference(index, length));
        }
        let (first, is_rising) = self.sweep(super::open::only_index(edits)?, scope)?;
        Some(if is_rising { self.difference(index, first) } else { self.difference(first, index) })
    }
}
