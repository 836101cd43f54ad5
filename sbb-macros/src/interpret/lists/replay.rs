//! Reads a list from the changes that were noted.

use sbb_graph::{Id, LoopId, ONE, Op, ZERO};

use super::edits::{Change, Edit};
use crate::interpret::values::Value;
use crate::interpret::{Interpreter, Outcome};

pub(super) type Visit<'b, 'a> =
    &'b dyn Fn(&mut Interpreter<'a>, Option<Id>, Value<'a>) -> Outcome<Value<'a>>;

impl<'a> Interpreter<'a> {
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

    pub(super) fn overwritten(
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
    pub(super) fn swept(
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
    pub(super) fn writing_pass(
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
