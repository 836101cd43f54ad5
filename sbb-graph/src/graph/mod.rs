//! The expression graph: an arena in which equal nodes are one node.
//!
//! A node's operands come before it. A loop of run-time length is not unrolled: a node that depends
//! on its `Index` stands for one value in each pass, and the innermost such loop is its scope.

mod hash;
mod number;
mod op;
mod sign;

use std::collections::HashMap;
use std::hash::{Hash, Hasher};

pub use hash::{Map, Set};
pub use number::exact_sum;
pub use op::Op;
pub use sign::Signs;

pub type Id = u32;
pub type LoopId = u32;

/// Also the truth value "false".
pub const ZERO: Id = 0;
/// Also the truth value "true".
pub const ONE: Id = 1;
/// The scope of a node that is in no loop.
pub const OUTSIDE: LoopId = 0;
/// The lowest variable of a constant.
const NO_VARIABLE: u32 = u32::MAX;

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

#[derive(Clone, Copy)]
struct Entry {
    node: Node,
    lowest_variable: u32,
    scope: LoopId,
    signs: Signs,
    terms: u8,
    has_logarithm: bool,
}

pub struct Graph {
    entries: Vec<Entry>,
    ids: Map<Node, Id>,
    decimals: HashMap<String, u32>,
    pub loops: Vec<Loop>,
    pub recurrences: Vec<Recurrence>,
    /// How many nodes were asked for, new or not: a measure of compile time.
    pub work: usize,
}

impl Graph {
    pub fn new() -> Self {
        let mut graph = Self {
            entries: Vec::new(),
            ids: Map::default(),
            decimals: HashMap::new(),
            loops: vec![Loop { parent: OUTSIDE, count: ONE }],
            recurrences: Vec::new(),
            work: 0,
        };
        graph.number(0.0);
        graph.number(1.0);
        graph
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn node(&self, id: Id) -> Node {
        self.entries[id as usize].node
    }

    /// The node depends on no variable with a lower number than this.
    pub fn lowest_variable(&self, id: Id) -> u32 {
        self.entries[id as usize].lowest_variable
    }

    /// Whether the node depends on the variables. If not, the linker folds it.
    pub fn varies(&self, id: Id) -> bool {
        self.lowest_variable(id) != NO_VARIABLE
    }

    pub fn scope(&self, id: Id) -> LoopId {
        self.entries[id as usize].scope
    }

    pub fn signs(&self, id: Id) -> Signs {
        self.entries[id as usize].signs
    }

    /// How many terms the node has when its sums are opened through constant factors, up to 255.
    pub fn terms(&self, id: Id) -> usize {
        self.entries[id as usize].terms as usize
    }

    /// Whether one of those terms has a logarithm as a factor.
    pub fn has_logarithm(&self, id: Id) -> bool {
        self.entries[id as usize].has_logarithm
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

    fn intern(&mut self, node: Node) -> Id {
        self.work += 1;
        let next = self.entries.len() as Id;
        let id = *self.ids.entry(node).or_insert(next);
        if id == next {
            let (lowest_variable, scope) = self.infer_dependence(node);
            let signs = self.infer_signs(node);
            let varies = lowest_variable != NO_VARIABLE;
            let (terms, has_logarithm) = if varies { self.infer_terms(node) } else { (1, false) };
            self.entries.push(Entry { node, lowest_variable, scope, signs, terms, has_logarithm });
        }
        id
    }

    fn infer_terms(&self, node: Node) -> (u8, bool) {
        let terms = |id: Id| self.entries[id as usize].terms;
        let either = || self.has_logarithm(node.a) || self.has_logarithm(node.b);
        match node.op {
            Op::Add | Op::Sub => (terms(node.a).saturating_add(terms(node.b)), either()),
            Op::Mul if self.varies(node.b) => (1, either()),
            Op::Mul | Op::Neg => (terms(node.a), self.has_logarithm(node.a)),
            op => (1, op == Op::Ln),
        }
    }

    fn infer_dependence(&self, node: Node) -> (u32, LoopId) {
        match node.op {
            Op::Variable => (node.c, OUTSIDE),
            Op::Index => (NO_VARIABLE, node.c),
            Op::Sum | Op::All => (self.lowest_variable(node.a), self.parent(node.c)),
            Op::State | Op::Last => {
                let Recurrence { scope, varies, .. } = self.recurrences[node.c as usize];
                let scope = if node.op == Op::State { scope } else { self.parent(scope) };
                (if varies { 0 } else { NO_VARIABLE }, scope)
            }
            _ => node.operands().fold((NO_VARIABLE, OUTSIDE), |(lowest, scope), operand| {
                (lowest.min(self.lowest_variable(operand)), scope.max(self.scope(operand)))
            }),
        }
    }

    /// The node as written, or its value if that is exact. The function's domain stays as it is.
    pub fn insert(&mut self, node: Node) -> Id {
        let arity = node.op.arity();
        if arity == 3 {
            return match node.a {
                ONE => node.b,
                ZERO => node.c,
                _ if node.b == node.c => node.b,
                _ => self.intern(node),
            };
        }
        if arity > 0
            && let Some(a) = self.exact(node.a)
            && let Some(b) = if arity == 2 { self.exact(node.b) } else { Some(a) }
            && let Some(value) = number::fold(node, a, b)
        {
            return self.number(value);
        }
        self.intern(node)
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
        match node.op {
            Op::Index | Op::Sum | Op::All => visit(self.loops[node.c as usize].count),
            Op::State | Op::Last => {
                let Recurrence { scope, first, next, .. } = self.recurrences[node.c as usize];
                [self.loops[scope as usize].count, first, next].into_iter().for_each(visit);
            }
            _ => {}
        }
    }

    /// All that `roots` need, themselves included, in ascending order.
    pub fn reachable(&self, roots: &[Id]) -> Vec<Id> {
        let mut seen: Set<Id> = roots.iter().copied().collect();
        let mut found: Vec<Id> = seen.iter().copied().collect();
        let mut done = 0;
        while let Some(&id) = found.get(done) {
            done += 1;
            self.needs(id, |needed| {
                if seen.insert(needed) {
                    found.push(needed);
                }
            });
        }
        found.sort_unstable();
        found
    }

    /// A recurrence, and the others of its loop that it reads from pass to pass.
    pub fn carried_with(&self, recurrence: u32) -> Vec<u32> {
        let Recurrence { scope, next, .. } = self.recurrences[recurrence as usize];
        let mut carried = self.states_in(next, scope);
        carried.push(recurrence);
        carried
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
