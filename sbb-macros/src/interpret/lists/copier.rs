//! What one pass of a finished run-time loop computed, for use outside that loop.

use std::rc::Rc;

use sbb_graph::{Graph, Id, LoopId, Map, Node, ONE, Op, ZERO};

use super::Elements;
use super::edits::{Change, Edit};
use crate::interpret::control::UNCARRIED;
use crate::interpret::values::{Data, Value};
use crate::interpret::{Interpreter, Outcome};

/// A pass that is further than this from the current one is reached by a loop of its own.
const NEARBY: i64 = 8;

fn is_inside(graph: &Graph, mut scope: LoopId, outer: LoopId) -> bool {
    while scope > outer {
        scope = graph.parent(scope);
    }
    scope == outer
}

/// Copies the nodes of the loop `from`, with other nodes for its index and its states.
struct Copier {
    from: LoopId,
    nodes: Map<Id, Id>,
    /// Where the loops go: `from` and those inside it.
    loops: Map<LoopId, LoopId>,
    recurrences: Map<u32, u32>,
}

impl Copier {
    fn new(graph: &mut Graph, from: LoopId, into: LoopId, index: Id, states: &[(u32, Id)]) -> Self {
        let mut nodes = Map::from_iter([(graph.leaf(Op::Index, from), index)]);
        nodes.extend(states.iter().map(|&(number, value)| (graph.leaf(Op::State, number), value)));
        Self { from, nodes, loops: Map::from_iter([(from, into)]), recurrences: Map::default() }
    }

    fn get(&self, id: Id) -> Id {
        self.nodes.get(&id).copied().unwrap_or(id)
    }

    fn repeat(&mut self, graph: &mut Graph, scope: LoopId) -> LoopId {
        self.loops.get(&scope).copied().unwrap_or_else(|| {
            let old = graph.loops[scope as usize];
            let (parent, count) = (self.repeat(graph, old.parent), self.copy(graph, old.count));
            let new = graph.repeat(parent, count);
            self.loops.insert(scope, new);
            new
        })
    }

    fn copy(&mut self, graph: &mut Graph, root: Id) -> Id {
        let (mut needed, mut open) = (std::collections::BTreeSet::new(), vec![root]);
        while let Some(id) = open.pop() {
            if is_inside(graph, graph.scope(id), self.from)
                && !self.nodes.contains_key(&id)
                && needed.insert(id)
            {
                graph.needs(id, |other| open.push(other));
            }
        }
        let mut unfinished = Vec::new();
        for id in needed {
            let mut node = graph.node(id).map(|operand| self.get(operand));
            if matches!(node.op, Op::State | Op::Last) {
                let old = graph.recurrences[node.c as usize];
                let scope = self.repeat(graph, old.scope);
                let first = self.get(old.first);
                node.c = *self.recurrences.entry(node.c).or_insert_with(|| {
                    let new = graph.recurrence(scope, first, old.varies || graph.varies(first));
                    unfinished.push((new, old.next));
                    new
                });
            } else if node.op.is_in_loop() {
                node.c = self.repeat(graph, node.c);
            }
            self.nodes.insert(id, graph.insert(node));
        }
        for (number, next) in unfinished {
            graph.recurrences[number as usize].next = self.get(next);
        }
        self.get(root)
    }
}

impl<'a> Interpreter<'a> {
    /// A sum of multiples, with the constant as a multiple of `ONE`.
    fn terms(&self, id: Id, factor: i64, depth: usize, terms: &mut Vec<(Id, i64)>) {
        let Node { op, a, b, .. } = self.graph.node(id);
        let small = |id: Id| {
            self.graph.whole(id).filter(|value| value.abs() < 1 << 20 && factor.abs() < 1 << 20)
        };
        let parts = match (op, small(id)) {
            (_, Some(value)) if id != ONE => vec![(ONE, value)],
            (Op::Add, _) if depth > 0 => vec![(a, 1), (b, 1)],
            (Op::Sub, _) if depth > 0 => vec![(a, 1), (b, -1)],
            (Op::Mul, _) if depth > 0 && small(a).is_some() => vec![(b, small(a).unwrap_or(0))],
            _ => {
                match terms.iter_mut().find(|(known, _)| *known == id) {
                    Some((_, sum)) => *sum += factor,
                    None => terms.push((id, factor)),
                }
                return terms.retain(|&(_, factor)| factor != 0);
            }
        };
        parts
            .into_iter()
            .for_each(|(part, own)| self.terms(part, factor * own, depth.saturating_sub(1), terms));
    }

    /// `a - b` for whole numbers, without the terms that cancel.
    pub(in crate::interpret) fn difference(&mut self, a: Id, b: Id) -> Id {
        if b == ZERO || self.graph.exact(a).is_some() && self.graph.exact(b).is_some() {
            return self.minus(a, b);
        }
        let mut terms = Vec::new();
        self.terms(a, 1, 6, &mut terms);
        self.terms(b, -1, 6, &mut terms);
        terms.sort_unstable_by_key(|&(id, _)| std::cmp::Reverse(id));
        terms.into_iter().fold(ZERO, |sum, (id, factor)| {
            let factor = self.integer(factor);
            self.stride(sum, factor, id)
        })
    }

    /// For an index that goes up or down by one in each pass: its first value, and whether up.
    pub(super) fn sweep(&mut self, index: Id, scope: LoopId) -> Option<(Id, bool)> {
        let (pass, back) = (self.graph.leaf(Op::Index, scope), self.integer(-1));
        let reversed = self.graph.binary(Op::Mul, back, pass);
        let firsts =
            [(self.difference(index, pass), true), (self.difference(index, reversed), false)];
        firsts.into_iter().find(|&(first, _)| self.graph.scope(first) < scope)
    }

    /// The edits of the loop `scope` in its pass number `pass`.
    pub(super) fn edits_in_pass(
        &mut self,
        scope: LoopId,
        edits: &[Edit<'a>],
        pass: Id,
    ) -> Outcome<Vec<Edit<'a>>> {
        if pass == self.graph.leaf(Op::Index, scope) {
            return Ok(edits.to_vec());
        }
        let mut states = Vec::new();
        self.map_edits(edits, &mut |this, id, _| {
            states.extend(this.graph.states_in(id, scope));
            id
        })?;
        states.sort_unstable();
        states.dedup();
        let (work, states) = (self.graph.len(), self.states_in_pass(scope, &states, pass));
        let mut copier = Copier::new(&mut self.graph, scope, self.repeating, pass, &states);
        let copied = self.map_edits(edits, &mut |this, id, is_loop| {
            if is_loop {
                copier.repeat(&mut this.graph, id)
            } else {
                copier.copy(&mut this.graph, id)
            }
        })?;
        self.spend(copier.nodes.len() + self.graph.len() - work)?;
        Ok(copied)
    }

    /// The values of recurrences of the loop `scope` at the start of its pass number `pass`.
    fn states_in_pass(&mut self, scope: LoopId, numbers: &[u32], pass: Id) -> Vec<(u32, Id)> {
        if numbers.is_empty() {
            return Vec::new();
        }
        let (current, parent) = (self.graph.scope(pass), self.graph.parent(scope));
        let index = self.graph.leaf(Op::Index, current);
        let offset = self.difference(pass, index);
        let offset = self.graph.whole(offset).filter(|offset| offset.abs() <= NEARBY);
        let Some(offset) =
            offset.filter(|_| current != parent && is_inside(&self.graph, current, parent))
        else {
            let count = self.excess(pass, ZERO);
            let again = self.graph.repeat(self.repeating, count);
            let states = self.run_again(scope, numbers, again).into_iter();
            return states
                .map(|(number, state)| {
                    (number, self.graph.leaf(Op::Last, self.graph.node(state).c))
                })
                .collect();
        };
        let mut states = self.run_again(scope, numbers, current);
        for step in 0..offset.abs() {
            let step = self.integer(step);
            let at = self.plus(index, step);
            let mut copier = Copier::new(&mut self.graph, scope, current, at, &states);
            for (number, state) in &mut states {
                let old = self.graph.recurrences[*number as usize];
                *state = if offset > 0 {
                    copier.copy(&mut self.graph, old.next)
                } else {
                    let delayed = self.graph.recurrence(current, old.first, old.varies);
                    self.graph.recurrences[delayed as usize].next = *state;
                    self.graph.leaf(Op::State, delayed)
                };
            }
        }
        states
    }

    /// The states of copies of the recurrences in the loop `into`. They stop where `scope` ends.
    fn run_again(&mut self, scope: LoopId, numbers: &[u32], into: LoopId) -> Vec<(u32, Id)> {
        let states = numbers.iter().map(|&number| {
            let old = self.graph.recurrences[number as usize];
            let new = if into == scope {
                number
            } else {
                self.graph.recurrence(into, old.first, old.varies)
            };
            (number, self.graph.leaf(Op::State, new))
        });
        let states: Vec<_> = states.collect();
        if into != scope {
            let (index, count) =
                (self.graph.leaf(Op::Index, into), self.graph.loops[scope as usize].count);
            let goes_on = if self.graph.loops[into as usize].count == count {
                ONE
            } else {
                self.less(index, count)
            };
            let mut copier = Copier::new(&mut self.graph, scope, into, index, &states);
            for &(number, state) in &states {
                let next = self.graph.recurrences[number as usize].next;
                let (next, own) = (copier.copy(&mut self.graph, next), self.graph.node(state).c);
                self.graph.recurrences[own as usize].next = self.graph.select(goes_on, next, state);
            }
        }
        states
    }

    /// `map` gets each node, and each loop with `true`.
    fn map_edits(
        &mut self,
        edits: &[Edit<'a>],
        map: &mut dyn FnMut(&mut Self, u32, bool) -> u32,
    ) -> Outcome<Vec<Edit<'a>>> {
        let mut mapped = Vec::new();
        for edit in edits {
            let change = match &edit.change {
                Change::Push(value) => Change::Push(self.map_value(value, map)?),
                Change::Set(index, value) => {
                    Change::Set(map(self, *index, false), self.map_value(value, map)?)
                }
                Change::Loop(scope, edits) => {
                    map(self, self.graph.loops[*scope as usize].count, false);
                    Change::Loop(
                        map(self, *scope, true),
                        self.deeper(|this| this.map_edits(edits, map))?.into(),
                    )
                }
            };
            mapped.push(Edit { guard: map(self, edit.guard, false), change });
        }
        Ok(mapped)
    }

    fn map_value(
        &mut self,
        value: &Value<'a>,
        map: &mut dyn FnMut(&mut Self, u32, bool) -> u32,
    ) -> Outcome<Value<'a>> {
        self.rebuilt(value, &mut |this, leaf| match leaf {
            &Value::Scalar(id, kind) => Ok(Value::Scalar(map(this, id, false), kind)),
            &Value::Data(data) => {
                Ok(Value::Data(Data { position: map(this, data.position, false), ..data }))
            }
            Value::Choice(choice) => this.deeper(|this| {
                let mapped = (
                    map(this, choice.0, false),
                    this.map_value(&choice.1, map)?,
                    this.map_value(&choice.2, map)?,
                );
                Ok(this.keep(Value::Choice(Rc::new(mapped))))
            }),
            Value::Sequence(sequence) => this.deeper(|this| {
                let elements = match &sequence.elements {
                    Elements::Repeat(item) => Elements::Repeat(this.map_value(item, map)?),
                    &Elements::Part { ref list, start, step } => Elements::Part {
                        list: this.map_value(list, map)?,
                        start: map(this, start, false),
                        step: map(this, step, false),
                    },
                    Elements::Edited(base, edits) => {
                        Elements::Edited(this.map_value(base, map)?, this.map_edits(edits, map)?)
                    }
                    _ => return this.refuse(UNCARRIED),
                };
                let length = map(this, sequence.length, false);
                Ok(this.sequence(length, elements))
            }),
            Value::Nothing | Value::Text(_) => Ok(leaf.clone()),
            _ => this.refuse(UNCARRIED),
        })
    }
}
