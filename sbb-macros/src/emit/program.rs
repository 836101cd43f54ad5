//! Puts the nodes that the rows need in order, and encodes them for `sbb::link`.

use sbb_graph::passes::{Relation, Row};
use sbb_graph::{Graph, Id, Node, ONE, OUTSIDE, Op, ZERO};

/// The most steps for value and gradient that are also emitted as straight-line code. That runs
/// 1.5 to 3 times as fast as the interpreter, and takes 10 to 20 ms a step to compile.
const KERNEL_STEPS: usize = 400;
const ABSENT: u32 = u32::MAX;

/// A node whose operands are places in the program.
#[derive(Clone, Copy)]
pub(super) struct Instruction {
    pub(super) node: Node,
    scope: u32,
    pub(super) varies: bool,
}

pub(crate) struct Program {
    pub(super) variables: u32,
    pub(super) instructions: Vec<Instruction>,
    /// Where the instructions for values and for gradients end.
    pub(super) ends: [usize; 2],
    /// If there is to be a kernel, the constants that get a slot, in the order of their slots.
    pub(super) kept: Option<Vec<u32>>,
    /// The encoded loops, recurrences, checks and rows.
    tail: Vec<u32>,
}

struct Scheduler<'a> {
    graph: &'a Graph,
    uses: Vec<u32>,
    places: Vec<u32>,
    instructions: Vec<Instruction>,
}

impl Scheduler<'_> {
    /// The operation that the tape has for a node.
    fn lower(&self, id: Id) -> Node {
        let graph = self.graph;
        let Node { op, a, b, c } = graph.node(id);
        let only_here = |id: Id| self.uses[id as usize] == 1 && graph.varies(id);
        let divisor = |id: Id| {
            let node = graph.node(id);
            let is_local = only_here(id) && graph.scope(id) == graph.scope(a).max(graph.scope(b));
            (node.op == Op::Powi && node.c.cast_signed() == -1 && is_local).then_some(node.a)
        };
        let (op, a, b) = match op {
            Op::Powi if c == 2 => (Op::Square, a, 0),
            Op::Powi if c.cast_signed() == -1 => (Op::Recip, a, 0),
            Op::Mul => match (divisor(a), divisor(b)) {
                (_, Some(divisor)) => (Op::Div, a, divisor),
                (Some(divisor), _) => (Op::Div, b, divisor),
                _ if graph.varies(a) && !graph.varies(b) && graph.is_positive(b) => {
                    (Op::Scale, a, b)
                }
                _ => (op, a, b),
            },
            Op::Neg if graph.node(a).op == Op::Sub && only_here(a) => {
                (Op::Sub, graph.node(a).b, graph.node(a).a)
            }
            Op::Not => (Op::Sub, ONE, a),
            Op::Undefined => return graph.node(ZERO),
            _ => return Node { op, a, b, c },
        };
        Node { op, a, b, c: 0 }
    }

    /// Schedules depth first, which keeps operands near their uses, and gives the place of `root`.
    fn place(&mut self, root: Id) -> u32 {
        let mut open = vec![root];
        while let Some(&id) = open.last() {
            if self.places[id as usize] == ABSENT {
                let (node, waiting) = (self.lower(id), open.len());
                open.extend(
                    node.operands()
                        .rev()
                        .filter(|&operand| self.places[operand as usize] == ABSENT),
                );
                if open.len() > waiting {
                    continue;
                }
                let node = node.map(|operand| self.places[operand as usize]);
                self.places[id as usize] = self.instructions.len() as u32;
                self.instructions.push(Instruction {
                    node,
                    scope: self.graph.scope(id),
                    varies: self.graph.varies(id),
                });
            }
            open.pop();
        }
        self.places[root as usize]
    }
}

impl Program {
    pub(crate) fn new(graph: &Graph, variables: u32, rows: &[Row], checks: &[Id]) -> Self {
        let values = rows.iter().flat_map(|row| [row.value].into_iter().chain(row.conditions));
        let counts = rows.iter().flat_map(|row| {
            let scopes = std::iter::successors(Some(row.scope), |&scope| Some(graph.parent(scope)));
            scopes
                .take_while(|&scope| scope != OUTSIDE)
                .map(|scope| graph.loops[scope as usize].count)
        });
        let sections: [Vec<Id>; 3] = [
            checks.iter().copied().chain(counts).chain(values).collect(),
            rows.iter().flat_map(|row| &row.gradient).map(|&(_, slope)| slope).collect(),
            rows.iter()
                .flat_map(|row| row.hessian.iter().flatten())
                .map(|&(.., entry)| entry)
                .collect(),
        ];
        let roots = sections.concat();
        let reachable = graph.reachable(&roots);
        let mut uses = vec![0; graph.len()];
        roots.iter().for_each(|&root| uses[root as usize] += 1);
        reachable.iter().for_each(|&id| graph.needs(id, |used| uses[used as usize] += 1));

        let mut scheduler =
            Scheduler { graph, uses, places: vec![ABSENT; graph.len()], instructions: Vec::new() };
        let [values, gradients, _] = sections.map(|section| {
            section.into_iter().for_each(|root| _ = scheduler.place(root));
            scheduler.instructions.len()
        });
        // The linker evaluates a program with loops on demand, so these need no section.
        for &id in reachable.iter().filter(|&&id| graph.node(id).op.is_in_loop()) {
            graph.needs(id, |needed| _ = scheduler.place(needed));
        }
        let Scheduler { places, instructions, .. } = scheduler;
        let has_loops = instructions.iter().any(|instruction| instruction.node.op.is_in_loop())
            || rows.iter().any(|row| row.scope != OUTSIDE);
        let tail = encode_tail(graph, has_loops, rows, checks, |id| places[id as usize]);
        let mut program =
            Self { variables, instructions, ends: [values, gradients], kept: None, tail };
        if !has_loops
            && rows.iter().all(|row| row.relation == Relation::Objective)
            && program.suits_kernel()
        {
            program.kept = Some(
                program.constants(roots[checks.len()..].iter().map(|&root| places[root as usize])),
            );
        }
        program
    }

    /// Whether it is small, and has no step that the linker could do better with the data in hand.
    fn suits_kernel(&self) -> bool {
        let is_computed = |place: u32| {
            let Instruction { node, varies, .. } = self.instructions[place as usize];
            !varies && !matches!(node.op, Op::Number | Op::Decimal)
        };
        let mut steps =
            self.instructions[..self.ends[1]].iter().enumerate().filter(|(_, step)| step.is_step());
        steps.clone().count() <= KERNEL_STEPS
            && steps.all(|(place, &Instruction { node, .. })| match node.op {
                Op::Select => !is_computed(node.a),
                Op::Or => !node.operands().any(is_computed),
                // Differentiation lowers an exponent that has passed this test already.
                Op::Pow => !is_computed(node.b) || place >= self.ends[0],
                _ => true,
            })
    }

    /// The constants that steps and `outputs` use.
    fn constants(&self, outputs: impl Iterator<Item = u32>) -> Vec<u32> {
        let steps = self.instructions.iter().filter(|instruction| instruction.is_step());
        let mut used: Vec<u32> =
            steps.flat_map(|step| step.node.operands()).chain(outputs).collect();
        used.retain(|&place| !self.instructions[place as usize].varies);
        used.sort_unstable();
        used.dedup();
        used
    }

    /// Little-endian words, as `sbb::link::program` lays them out.
    pub(super) fn bytes(&self) -> Vec<u8> {
        let mut words = vec![
            self.variables,
            self.ends[0] as u32,
            self.ends[1] as u32,
            self.instructions.len() as u32,
        ];
        for &Instruction { node, scope, .. } in &self.instructions {
            words.extend([node.op as u32 | scope << 8, node.a, node.b, node.c]);
        }
        words.push(self.kept.as_ref().map_or(ABSENT, |kept| kept.len() as u32));
        words.extend(self.kept.iter().flatten().chain(&self.tail));
        words.into_iter().flat_map(u32::to_le_bytes).collect()
    }
}

impl Instruction {
    pub(super) fn is_step(&self) -> bool {
        self.varies && self.node.op != Op::Variable
    }
}

fn encode_tail(
    graph: &Graph,
    has_loops: bool,
    rows: &[Row],
    checks: &[Id],
    place: impl Fn(Id) -> u32,
) -> Vec<u32> {
    let (loops, recurrences) =
        if has_loops { (&graph.loops[..], &graph.recurrences[..]) } else { (&[][..], &[][..]) };
    let mut words = vec![loops.len() as u32];
    words.extend(loops.iter().flat_map(|repeat| [repeat.parent, place(repeat.count)]));
    words.push(recurrences.len() as u32);
    words.extend(
        recurrences
            .iter()
            .flat_map(|carried| [carried.scope, place(carried.first), place(carried.next)]),
    );
    words.push(checks.len() as u32);
    words.extend(checks.iter().map(|&check| place(check)));
    words.push(rows.len() as u32);
    for row in rows {
        words.extend([row.relation as u32, row.scope, place(row.value)]);
        words.extend(row.conditions.map(&place));
        words.push(row.gradient.len() as u32);
        words.extend(row.gradient.iter().flat_map(|&(variable, slope)| [variable, place(slope)]));
        words.push(row.hessian.as_ref().map_or(ABSENT, |entries| entries.len() as u32));
        words.extend(row.hessian.iter().flatten().flat_map(|&(i, j, entry)| [i, j, place(entry)]));
    }
    words
}
