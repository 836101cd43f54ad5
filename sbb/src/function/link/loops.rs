//! Expands the loops of a graph. Each node is run on demand, once in each pass of its loop.

mod assertions;

use sbb_graph::{Graph, Id, Node, Op, Recurrence};

use super::data::Data;
use super::fold::{self, Fault};
use super::machine::{Machine, Mode, ONE, Value, ZERO};
use crate::arithmetic::Constant;

/// Nodes run, also those that fold. It bounds the time and memory of an expansion.
const OPERATIONS: usize = 20_000_000;

/// Why there is no expansion.
pub(super) enum Stop {
    Fault(Fault),
    /// The new graph grows too large, or the meter says stop.
    Nodes,
    /// It takes more operations than this.
    Operations(usize),
}

/// The pass that a loop is in.
#[derive(Clone, Copy, Default)]
struct Pass {
    index: usize,
    /// Counted over all the runs of the loop.
    number: usize,
}

#[derive(Clone, Default)]
struct Loop {
    pass: Pass,
    /// By the number of the parent's pass, the number of this loop's first pass in it.
    runs: Vec<Option<usize>>,
    passes: usize,
}

pub(super) struct Expansion<'a> {
    source: &'a Graph,
    pub(super) machine: Machine<'a>,
    loops: Vec<Loop>,
    /// By node, its value outside all loops.
    outside: Vec<Option<Value>>,
    /// By node and number of the pass, its values in a loop.
    values: Vec<Vec<Option<Value>>>,
    /// By recurrence and number of the parent's pass, how many passes are done.
    progress: Vec<Vec<usize>>,
    /// The nodes that wait for their operands. Chains are too long for recursion.
    waiting: Vec<Id>,
    pub(super) operations: usize,
    pub(super) most_nodes: usize,
}

/// The entry at `index`, which is added if need be.
fn entry<T: Clone + Default>(list: &mut Vec<T>, index: usize) -> &mut T {
    if list.len() <= index {
        list.resize(index + 1, T::default());
    }
    &mut list[index]
}

impl<'a> Expansion<'a> {
    pub(super) fn new(
        source: &'a Graph,
        mode: Mode<'a>,
        data: &'a Data<'a>,
        most_nodes: usize,
    ) -> Self {
        Self {
            source,
            machine: Machine::new(mode, source, data),
            loops: vec![Loop::default(); source.loops.len()],
            outside: vec![None; source.len()],
            values: Vec::new(),
            progress: vec![Vec::new(); source.recurrences.len()],
            waiting: Vec::new(),
            operations: 0,
            most_nodes,
        }
    }

    /// The node of the new graph for one outside all loops.
    pub(super) fn node(&mut self, id: Id) -> Result<Id, Stop> {
        let value = self.value(id)?;
        self.machine.node(value).map_err(Stop::Fault)
    }

    /// The value of a node outside all loops, if it comes to a constant.
    pub(super) fn constant(&mut self, id: Id) -> Option<Constant> {
        let value = self.value(id).ok()?;
        self.machine.known(value).ok()
    }

    pub(super) fn into_graph(self) -> Graph {
        self.machine.graph
    }

    #[inline]
    fn spend(&mut self, operations: usize) -> Result<(), Stop> {
        self.operations = self.operations.saturating_add(operations);
        if self.operations > OPERATIONS {
            Err(Stop::Operations(OPERATIONS))
        } else if self.machine.graph.len() > self.most_nodes {
            Err(Stop::Nodes)
        } else {
            Ok(())
        }
    }

    #[inline]
    fn done(&self, id: Id) -> Option<Value> {
        match self.source.scope(id) as usize {
            0 => self.outside[id as usize],
            scope => *self.values.get(id as usize)?.get(self.loops[scope].pass.number)?,
        }
    }

    /// The value of a node in the current pass of each loop.
    pub(super) fn value(&mut self, root: Id) -> Result<Value, Stop> {
        let (below, mut value) = (self.waiting.len(), ZERO);
        if let Some(value) = self.done(root) {
            return Ok(value);
        }
        self.waiting.push(root);
        while let Some(&id) = self.waiting[below..].last() {
            self.source.meter.spend(1).ok_or(Stop::Nodes)?;
            let Some(result) = self.attempt(self.source.node(id))? else { continue };
            match self.source.scope(id) as usize {
                0 => self.outside[id as usize] = Some(result),
                scope => {
                    let number = self.loops[scope].pass.number;
                    let known = entry(&mut self.values, id as usize).len();
                    self.spend((number + 1).saturating_sub(known))?;
                    *entry(&mut self.values[id as usize], number) = Some(result);
                }
            }
            self.waiting.pop();
            value = result;
        }
        Ok(value)
    }

    /// The value, or `None` after asking for an operand.
    #[inline]
    fn attempt(&mut self, node: Node) -> Result<Option<Value>, Stop> {
        let Node { op, a, c, .. } = node;
        if op == Op::Index {
            let index = self.loops[c as usize].pass.index as f64;
            return Ok(Some(self.machine.constant(Constant::exact(index))));
        } else if matches!(op, Op::Sum | Op::All) {
            return self.reduce(op, c as usize, a).map(Some);
        } else if matches!(op, Op::State | Op::Last) {
            return self.carried(op, c as usize).map(Some);
        }
        let (mut operands, is_total) = ([ZERO; 3], self.machine.mode == Mode::Analysed);
        for (number, id) in node.operands().enumerate() {
            // An operand that cannot matter is not expanded.
            let is_skipped = match (op, operands[0], number) {
                (Op::Select, ZERO, 1) | (Op::Select, ONE, 2) => true,
                (Op::Mul | Op::And, ZERO, 1) | (Op::Or, ONE, 1) => is_total,
                _ => false,
            };
            operands[number] = match self.done(id) {
                _ if is_skipped => continue,
                Some(value) => value,
                None => {
                    self.waiting.push(id);
                    return Ok(None);
                }
            };
        }
        Ok(Some(self.machine.run(node, operands)))
    }

    /// The number of the first pass of a loop in its parent's current pass, and how many it has.
    fn run_of(&mut self, scope: usize) -> Result<Result<(usize, usize), Value>, Stop> {
        let sbb_graph::Loop { parent, count } = self.source.loops[scope];
        let count = self.value(count)?;
        let count = match self.machine.known(count).and_then(fold::whole) {
            Ok(count) => count as usize,
            Err(fault) => return Ok(Err(self.machine.fail(fault))),
        };
        let outer = self.loops[parent as usize].pass.number;
        let Loop { runs, passes, .. } = &mut self.loops[scope];
        let is_new = entry(runs, outer).is_none();
        let first = *runs[outer].get_or_insert(*passes);
        if is_new {
            *passes = passes.saturating_add(count);
            self.spend(count)?;
        }
        Ok(Ok((first, count)))
    }

    fn in_pass<T>(
        &mut self,
        scope: usize,
        first: usize,
        index: usize,
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let before =
            std::mem::replace(&mut self.loops[scope].pass, Pass { index, number: first + index });
        let result = body(self);
        self.loops[scope].pass = before;
        result
    }

    /// Combines in pairs, so that rounding errors and chains of steps grow with the logarithm.
    fn reduce(&mut self, op: Op, scope: usize, body: Id) -> Result<Value, Stop> {
        let (first, count) = match self.run_of(scope)? {
            Ok(run) => run,
            Err(fault) => return Ok(fault),
        };
        if op == Op::All && self.holds_throughout(scope as u32, body, count) {
            return Ok(ONE);
        }
        // As written, a pass is used only if those before it hold.
        let joint = match (op, self.machine.mode) {
            (Op::Sum, _) => Op::Add,
            (_, Mode::Analysed) => Op::And,
            _ => Op::Select,
        };
        let combine = |this: &mut Self, a: Value, b: Value| {
            this.machine.run(Node { op: joint, a: 0, b: 0, c: 0 }, [a, b, ZERO])
        };
        let mut partial = Vec::new();
        for index in 0..count {
            let mut value = self.in_pass(scope, first, index, |this| this.value(body))?;
            if op == Op::All && value == ZERO {
                partial.push(value);
                break;
            }
            for earlier in partial.drain(partial.len() - index.trailing_ones() as usize..).rev() {
                value = combine(self, earlier, value);
            }
            partial.push(value);
        }
        let neutral = if op == Op::Sum { ZERO } else { ONE };
        let total =
            partial.into_iter().rev().reduce(|later, earlier| combine(self, earlier, later));
        Ok(total.unwrap_or(neutral))
    }

    /// The value of a recurrence before the current pass, or after the last.
    fn carried(&mut self, op: Op, recurrence: usize) -> Result<Value, Stop> {
        let Recurrence { scope, first: start, next, .. } = self.source.recurrences[recurrence];
        let scope = scope as usize;
        let (first, count) = match self.run_of(scope)? {
            Ok(run) => run,
            Err(fault) => return Ok(fault),
        };
        let passes = if op == Op::Last { count } else { self.loops[scope].pass.index };
        let Some(last) = passes.checked_sub(1) else { return self.value(start) };
        // In order, so that each pass finds the one before it done.
        let outer = self.loops[self.source.loops[scope].parent as usize].pass.number;
        for index in *entry(&mut self.progress[recurrence], outer)..last {
            self.in_pass(scope, first, index, |this| this.value(next))?;
            self.progress[recurrence][outer] = index + 1;
        }
        self.in_pass(scope, first, last, |this| this.value(next))
    }
}
