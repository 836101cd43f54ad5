//! The expression graph: an arena in which equal nodes are one node.
//!
//! A node's operands come before it. A loop of run-time length is not unrolled: a node that depends
//! on its `Index` stands for one value in each pass, and the innermost such loop is its scope.

mod encode;
mod exact;
mod facts;
mod hash;
mod meter;
mod number;
mod op;

use std::collections::HashMap;
use std::hash::{Hash, Hasher};

pub(crate) use encode::{Reader, Writer};
pub(crate) use exact::exact_sum;
use facts::Facts;
pub use facts::Signs;
pub use hash::{Map, Set};
pub use meter::Meter;
pub use op::Op;

pub type Id = u32;
pub type LoopId = u32;

/// Also the truth value "false".
pub const ZERO: Id = 0;
/// Also the truth value "true".
pub const ONE: Id = 1;
/// The scope of a node that is in no loop.
pub const OUTSIDE: LoopId = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    pub op: Op,
    pub a: u32,
    pub b: u32,
    pub c: u32,
}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64((self.a as u64) << 32 | self.b as u64);
        state.write_u64((self.c as u64) << 8 | self.op as u64);
    }
}

impl Node {
    #[inline]
    pub fn operands(self) -> impl DoubleEndedIterator<Item = Id> {
        [self.a, self.b, self.c].into_iter().take(self.op.arity())
    }

    /// This operation on other operands.
    pub fn map(self, mut replace: impl FnMut(Id) -> Id) -> Self {
        let arity = self.op.arity();
        let mut field = |place: usize, old: u32| if place < arity { replace(old) } else { old };
        Self { op: self.op, a: field(0, self.a), b: field(1, self.b), c: field(2, self.c) }
    }
}

/// A loop of run-time length. It comes after its parent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Loop {
    pub parent: LoopId,
    pub count: Id,
}

/// A number that a loop carries from pass to pass.
#[derive(Clone, Copy)]
pub struct Recurrence {
    pub scope: LoopId,
    pub first: Id,
    pub next: Id,
    pub varies: bool,
}

#[derive(Clone)]
pub struct Graph {
    entries: Vec<(Node, Facts)>,
    ids: Map<Node, Id>,
    /// The ends of each `Inexact`.
    enclosures: Vec<[f64; 2]>,
    /// The inexact numbers that have a name, so that they can cancel.
    named: HashMap<String, Id>,
    /// By variable, whether it is whole. Set it before the variable's node is made.
    pub integers: Vec<bool>,
    pub loops: Vec<Loop>,
    pub recurrences: Vec<Recurrence>,
    /// How many nodes were asked for, new or not: a measure of time.
    pub work: usize,
    pub meter: Meter,
}

impl Default for Graph {
    fn default() -> Self {
        Self::new()
    }
}

impl Graph {
    pub fn new() -> Self {
        Self::metered(&Meter::default())
    }

    /// An empty graph, whose work counts on `meter`.
    pub fn metered(meter: &Meter) -> Self {
        let mut graph = Self {
            entries: Vec::with_capacity(256),
            ids: Map::with_capacity_and_hasher(256, Default::default()),
            enclosures: Vec::new(),
            named: HashMap::new(),
            integers: Vec::new(),
            loops: vec![Loop { parent: OUTSIDE, count: ONE }],
            recurrences: Vec::new(),
            work: 0,
            meter: meter.clone(),
        };
        graph.number(0.0);
        graph.number(1.0);
        graph
    }

    #[expect(clippy::len_without_is_empty, reason = "it always holds 0 and 1")]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn node(&self, id: Id) -> Node {
        self.entries[id as usize].0
    }

    pub fn parent(&self, scope: LoopId) -> LoopId {
        self.loops[scope as usize].parent
    }

    /// The loop of `count` passes inside `parent`.
    pub fn repeat(&mut self, parent: LoopId, count: Id) -> LoopId {
        let wanted = Loop { parent, count };
        let found = self.loops.iter().skip(1).position(|&known| known == wanted);
        found.map(|place| place + 1).unwrap_or_else(|| {
            self.loops.push(wanted);
            self.loops.len() - 1
        }) as LoopId
    }

    /// A new recurrence, whose `next` the caller sets once it is built.
    pub fn recurrence(&mut self, scope: LoopId, first: Id, varies: bool) -> u32 {
        self.recurrences.push(Recurrence { scope, first, next: ZERO, varies });
        self.recurrences.len() as u32 - 1
    }

    /// Counts one node, and gives `None` once the meter says stop.
    #[inline]
    pub(crate) fn spend(&mut self) -> Option<()> {
        self.work += 1;
        self.meter.spend(1)
    }

    fn intern(&mut self, node: Node) -> Id {
        self.spend();
        let next = self.entries.len() as Id;
        let id = *self.ids.entry(node).or_insert(next);
        if id == next {
            self.append(node);
        }
        id
    }

    /// A new node, even if there is an equal one. That is much faster in a large graph.
    pub fn append(&mut self, node: Node) -> Id {
        self.entries.push((node, self.infer(node)));
        self.entries.len() as Id - 1
    }

    pub fn leaf(&mut self, op: Op, c: u32) -> Id {
        self.intern(Node { op, a: 0, b: 0, c })
    }

    pub fn unary(&mut self, op: Op, a: Id) -> Id {
        self.insert(Node { op, a, b: 0, c: 0 })
    }

    /// A unary operation with a parameter `c`.
    pub fn unary_with(&mut self, op: Op, a: Id, c: u32) -> Id {
        self.insert(Node { op, a, b: 0, c })
    }

    pub fn binary(&mut self, op: Op, a: Id, b: Id) -> Id {
        self.insert(Node { op, a, b, c: 0 })
    }

    pub fn select(&mut self, condition: Id, then: Id, otherwise: Id) -> Id {
        self.insert(Node { op: Op::Select, a: condition, b: then, c: otherwise })
    }

    /// The operands of a node, and what it needs through its loop or recurrence.
    pub fn needs(&self, id: Id, mut visit: impl FnMut(Id)) {
        let node = self.node(id);
        node.operands().for_each(&mut visit);
        if matches!(node.op, Op::State | Op::Last) {
            let Recurrence { scope, first, next, .. } = self.recurrences[node.c as usize];
            [self.loops[scope as usize].count, first, next].into_iter().for_each(visit);
        } else if node.op.is_in_loop() {
            visit(self.loops[node.c as usize].count);
        }
    }

    /// All that `roots` need, themselves included, in ascending order.
    pub fn reachable(&self, roots: &[Id]) -> Vec<Id> {
        // A set costs nothing for the nodes that are not reached, and a bitmap little for each.
        let (mut few, mut many) = (Set::default(), Vec::new());
        let (mut found, mut open) = (Vec::new(), roots.to_vec());
        while let Some(id) = open.pop() {
            if many.is_empty() && 64 * found.len() >= self.len() {
                many = vec![false; self.len()];
                found.iter().for_each(|&id| many[id as usize] = true);
            }
            let is_new = match many.get_mut(id as usize) {
                Some(seen) => !std::mem::replace(seen, true),
                None => few.insert(id),
            };
            if is_new {
                found.push(id);
                self.needs(id, |needed| open.push(needed));
            }
        }
        if many.is_empty() {
            found.sort_unstable();
        } else {
            found.clear();
            found.extend((0..).zip(many).filter(|entry| entry.1).map(|(id, _): (Id, bool)| id));
        }
        found
    }

    /// The recurrences of the loop `scope` whose current values `id` depends on.
    pub fn states_in(&self, id: Id, scope: LoopId) -> Vec<u32> {
        let (mut states, mut seen, mut open) = (Vec::new(), Set::default(), vec![id]);
        while let Some(id) = open.pop() {
            if self.scope(id) >= scope && seen.insert(id) {
                let node = self.node(id);
                if node.op == Op::State && self.scope(id) == scope {
                    states.push(node.c);
                }
                self.needs(id, |needed| open.push(needed));
            }
        }
        states
    }

    /// The variables that a node depends on, through recurrences too.
    pub fn variables(&self, id: Id) -> Vec<u32> {
        let nodes = self.reachable(&[id]).into_iter().map(|id| self.node(id));
        nodes.filter(|node| node.op == Op::Variable).map(|node| node.c).collect()
    }
}
