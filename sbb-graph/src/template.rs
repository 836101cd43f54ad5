//! A program whose sums are still loops. Its slots are those of one pass of each loop.

use std::ops::Range;

use crate::graph::{LoopId, Node, OUTSIDE, Op};
use crate::passes::PARAMETERS;
use crate::program::Program;

/// Steps that follow each other and run together.
#[derive(Clone, Debug)]
pub struct Block {
    pub steps: Range<usize>,
    pub scope: LoopId,
    /// Whether they are sums and conjunctions over a loop, and not ordinary steps.
    pub are_totals: bool,
    /// Values (0), gradients (1) or Hessians (2).
    section: usize,
    /// How many loops must run before them, one after another.
    depth: usize,
}

/// Blocks that run once, or in each pass of the loop `scope`.
pub struct Stage {
    pub scope: LoopId,
    pub blocks: Vec<usize>,
    /// The steps that total this loop.
    pub totals: Vec<usize>,
}

/// Its loops lie side by side. The constants outside them come first, and then those of each loop.
pub struct Template {
    pub program: Program,
    /// By entry of the program's `constants`.
    pub constant_scopes: Vec<LoopId>,
    pub blocks: Vec<Block>,
}

pub fn is_total(op: Op) -> bool {
    matches!(op, Op::Sum | Op::All)
}

fn scope_of(node: Node, scopes: &[LoopId]) -> LoopId {
    let inner = node.operands().map(|operand| scopes[operand as usize]).max();
    let own = if node.op == Op::Index { Some(node.c) } else { inner };
    own.filter(|_| !is_total(node.op)).unwrap_or(OUTSIDE)
}

impl Template {
    /// Of a program without loops.
    pub fn straight(program: Program) -> Self {
        let block = |section: usize| Block {
            steps: section.checked_sub(1).map_or(0, |last| program.ends[last])
                ..program.ends[section],
            scope: OUTSIDE,
            are_totals: false,
            section,
            depth: 0,
        };
        let blocks = (0..3).map(block).collect();
        Self { constant_scopes: vec![OUTSIDE; program.constants.len()], blocks, program }
    }

    /// Puts the slots in order, for a program whose data is in columns.
    pub fn new(mut program: Program) -> Self {
        let mut constant_scopes = Vec::with_capacity(program.constants.len());
        for &node in &program.constants {
            let place = || program.constants[node.a as usize];
            let is_column = node.op == Op::Load && node.c != PARAMETERS && place().op == Op::Number;
            let scope = if is_column {
                place().value() as LoopId
            } else {
                scope_of(node, &constant_scopes)
            };
            constant_scopes.push(scope);
        }
        let (variables, first) = (program.variables as usize, program.first_step() as usize);
        let mut scopes = vec![OUTSIDE; variables];
        scopes.extend(program.kept.iter().map(|&place| constant_scopes[place as usize]));
        let mut depths = vec![0; first];
        for &step in &program.steps {
            scopes.push(scope_of(step, &scopes));
            let below = step.operands().map(|operand| depths[operand as usize]).max();
            depths.push(below.unwrap_or(0) + usize::from(is_total(step.op)));
        }
        let key = |slot: usize| {
            let step = slot - first;
            let section = program.ends.partition_point(|&end| end <= step);
            (section, depths[slot], !is_total(program.steps[step].op), scopes[slot])
        };
        let mut order: Vec<usize> = (0..scopes.len()).collect();
        order[variables..first].sort_by_key(|&slot| scopes[slot]);
        order[first..].sort_by_key(|&slot| key(slot));

        let mut blocks: Vec<Block> = Vec::new();
        for run in order[first..].chunk_by(|&a, &b| key(a) == key(b)) {
            let (section, depth, are_steps, scope) = key(run[0]);
            let start = blocks.last().map_or(0, |block| block.steps.end);
            let steps = start..start + run.len();
            blocks.push(Block { steps, scope, are_totals: !are_steps, section, depth });
        }
        let mut moved = vec![0; order.len()];
        (0..).zip(&order).for_each(|(new, &old)| moved[old] = new);
        let renumbered = |&old: &usize| {
            let step = program.steps[old - first];
            Node { b: moved[step.b as usize], ..step.map(|slot| moved[slot as usize]) }
        };
        program.steps = order[first..].iter().map(renumbered).collect();
        program.kept =
            order[variables..first].iter().map(|&old| program.kept[old - variables]).collect();
        for row in &mut program.rows {
            for section in 0..3 {
                row.outputs(section).for_each(|slot| *slot = moved[*slot as usize]);
            }
        }
        Self { program, constant_scopes, blocks }
    }

    /// The slots of the constants of a loop, or of those outside.
    pub fn constants_of(&self, scope: LoopId) -> Range<usize> {
        let below = |scope: LoopId| {
            let is_below = |&place: &u32| self.constant_scopes[place as usize] < scope;
            self.program.variables as usize + self.program.kept.partition_point(is_below)
        };
        below(scope)..below(scope + 1)
    }

    /// What to run for the sections up to `last` if no pass is kept. Totals that do not wait for
    /// each other share a run of their loop.
    pub fn stages(&self, last: usize) -> Vec<Stage> {
        let wanted = || self.blocks.iter().enumerate().filter(|(_, block)| block.section <= last);
        let blocks = |scope: LoopId, depths: Range<usize>| -> Vec<usize> {
            let is_in = |block: &Block| {
                block.scope == scope && !block.are_totals && depths.contains(&block.depth)
            };
            wanted().filter(|(_, block)| is_in(block)).map(|(place, _)| place).collect()
        };
        let mut stages = Vec::new();
        for depth in 0..=wanted().map(|(_, block)| block.depth).max().unwrap_or(0) {
            let next = wanted().filter(|(_, block)| block.are_totals && block.depth == depth);
            let mut totals: Vec<usize> = next.flat_map(|(_, block)| block.steps.clone()).collect();
            let scope = |&step: &usize| self.program.steps[step].c;
            totals.sort_by_key(scope);
            for totals in totals.chunk_by(|a, b| scope(a) == scope(b)) {
                let scope = scope(&totals[0]);
                stages.push(Stage {
                    scope,
                    blocks: blocks(scope, 0..depth),
                    totals: totals.into(),
                });
            }
            let blocks = blocks(OUTSIDE, depth..depth + 1);
            stages.push(Stage { scope: OUTSIDE, blocks, totals: Vec::new() });
        }
        stages
    }
}
