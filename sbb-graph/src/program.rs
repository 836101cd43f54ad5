//! Rows without loops, laid out as a tape whose constants are still to be computed.
//!
//! The slots are the variables, then the constants that are used, then one for each step.

use crate::graph::{Graph, Id, Map, Node, ONE, Op, Reader, Set, Writer, ZERO};
use crate::passes::{Relation, Row};

const ABSENT: u32 = u32::MAX;
/// Marks the number of a step or of a constant, while their slots are not known.
const STEP: u32 = 1 << 31;
const CONSTANT: u32 = 1 << 30;

pub struct Program {
    pub variables: u32,
    /// Operations on earlier ones of this list.
    pub constants: Vec<Node>,
    /// The ends of each `Inexact` among them.
    pub enclosures: Vec<[f64; 2]>,
    /// The constants that have a slot, in the order of their slots.
    pub kept: Vec<u32>,
    /// Operations on slots. One with one operand has `b == a`.
    pub steps: Vec<Node>,
    /// Where the steps for values, gradients and Hessians end.
    pub ends: [usize; 3],
    pub rows: Vec<Row>,
}

struct Scheduler<'a> {
    graph: &'a Graph,
    /// The nodes that are evaluated in a second form too.
    twins: Map<Id, Id>,
    /// What `Floor` takes. Such a quotient must be exact at the jumps, as a rounded reciprocal is not.
    rounded: Set<Id>,
    /// By node, how often it is used.
    uses: Vec<u8>,
    places: Vec<u32>,
    /// By constant, its slot.
    slots: Vec<u32>,
    program: Program,
}

impl Scheduler<'_> {
    /// The operation that the tape has for a node.
    fn lower(&self, id: Id) -> Node {
        let graph = self.graph;
        let Node { op, a, b, c } = graph.node(id);
        let only_here = |id: Id| self.uses[id as usize] == 1 && graph.varies(id);
        let is_reciprocal =
            |id: Id| graph.node(id).op == Op::Powi && graph.node(id).c.cast_signed() == -1;
        let divisor = |id: Id| (is_reciprocal(id) && only_here(id)).then_some(graph.node(id).a);
        let (op, a, b) = match (op, c.cast_signed()) {
            (Op::Powi, 2) => (Op::Square, a, 0),
            (Op::Powi, -1) => (Op::Recip, a, 0),
            // These two are left by data that went in after the algebra.
            (Op::Mul, _) if graph.varies(b) && !graph.varies(a) => (op, b, a),
            (Op::Pow, _) if graph.whole(b).is_some_and(|n| i32::try_from(n).is_ok()) => {
                let c = graph.whole(b).unwrap_or(0) as u32;
                if c != 2 {
                    return Node { op: Op::Powi, a, b: 0, c };
                }
                (Op::Square, a, 0)
            }
            (Op::Mul, _) if self.rounded.contains(&id) && is_reciprocal(b) => {
                (Op::Div, a, graph.node(b).a)
            }
            (Op::Mul, _) => match (divisor(a), divisor(b)) {
                (_, Some(divisor)) => (Op::Div, a, divisor),
                (Some(divisor), _) => (Op::Div, b, divisor),
                _ if graph.varies(a) && !graph.varies(b) && graph.is_positive(b) => {
                    (Op::Scale, a, b)
                }
                _ => (op, a, b),
            },
            (Op::Neg, _) if graph.node(a).op == Op::Sub && only_here(a) => {
                (Op::Sub, graph.node(a).b, graph.node(a).a)
            }
            (Op::And, _) => (Op::Min, a, b),
            (Op::Or, _) => (Op::Max, a, b),
            (Op::Not, _) => (Op::Sub, ONE, a),
            (Op::Undefined, _) => return graph.node(ZERO),
            _ => return Node { op, a, b, c },
        };
        Node { op, a, b, c: 0 }
    }

    /// Schedules depth first, which keeps operands near their uses, and gives the place of `root`.
    fn place(&mut self, root: Id, open: &mut Vec<Id>) -> u32 {
        open.push(root);
        while let Some(&id) = open.last() {
            if self.graph.meter.spend(1).is_none() {
                open.clear();
                return 0;
            }
            if self.places[id as usize] == ABSENT {
                let (node, waiting) = (self.lower(id), open.len());
                let is_absent = |&operand: &Id| self.places[operand as usize] == ABSENT;
                let twin = self.twins.get(&id).copied();
                open.extend(twin.into_iter().chain(node.operands().rev()).filter(is_absent));
                if open.len() > waiting {
                    continue;
                }
                let node = node.map(|operand| self.places[operand as usize]);
                let mut place =
                    if self.graph.varies(id) { self.step(node) } else { self.constant(node) };
                if let Some(twin) = twin {
                    place = self.step(Node {
                        op: Op::Same,
                        a: place,
                        b: self.places[twin as usize],
                        c: 0,
                    });
                }
                self.places[id as usize] = place;
            }
            open.pop();
        }
        self.places[root as usize]
    }

    fn step(&mut self, node: Node) -> u32 {
        if node.op == Op::Variable {
            return node.c;
        }
        let step = node.map(|operand| self.slot(operand));
        self.program.steps.push(if node.op.arity() == 1 {
            Node { b: step.a, ..step }
        } else {
            step
        });
        STEP | (self.program.steps.len() as u32 - 1)
    }

    fn constant(&mut self, node: Node) -> u32 {
        let Program { constants, enclosures, .. } = &mut self.program;
        let mut node = node.map(|operand| operand - CONSTANT);
        if node.op == Op::Inexact {
            enclosures.push(self.graph.enclosure(node));
            node.a = enclosures.len() as u32 - 1;
        }
        constants.push(node);
        self.slots.push(ABSENT);
        CONSTANT | (constants.len() as u32 - 1)
    }

    /// Gives a constant its slot.
    fn slot(&mut self, place: u32) -> u32 {
        if place & CONSTANT == 0 {
            return place;
        }
        let (slot, program) = (&mut self.slots[(place - CONSTANT) as usize], &mut self.program);
        if *slot == ABSENT {
            *slot = program.variables + program.kept.len() as u32;
            program.kept.push(place - CONSTANT);
        }
        *slot
    }
}

impl Program {
    /// `checks` are constants that must be computed though no row needs them. If the graph's meter
    /// says stop, the program is of no use.
    pub fn new(graph: &mut Graph, variables: u32, mut rows: Vec<Row>, checks: &[Id]) -> Self {
        let mut twins = Map::default();
        if (0..graph.len() as Id).any(|id| graph.node(id).op == Op::XLnX) {
            for id in graph.reachable(&rows.iter().map(|row| row.value).collect::<Vec<_>>()) {
                if graph.meter.spend(1).is_none() {
                    break;
                }
                twins.extend(graph.without_perspective(id).map(|twin| (id, twin)));
            }
        }
        let floors =
            (0..graph.len() as Id).map(|id| graph.node(id)).filter(|node| node.op == Op::Floor);
        let unsigned = |id: Id| if graph.node(id).op == Op::Neg { graph.node(id).a } else { id };
        let rounded = floors.map(|floor| unsigned(floor.a)).collect();
        let mut uses = vec![0_u8; graph.len()];
        let count =
            |uses: &mut [u8], id: Id| uses[id as usize] = uses[id as usize].saturating_add(1);
        for row in &mut rows {
            (0..3).for_each(|section| row.outputs(section).for_each(|id| count(&mut uses, *id)));
        }
        twins.values().for_each(|&twin| count(&mut uses, twin));
        for id in (0..graph.len() as Id).rev() {
            if uses[id as usize] > 0 {
                graph.node(id).operands().for_each(|operand| count(&mut uses, operand));
            }
        }
        let program = Self {
            variables,
            constants: Vec::new(),
            enclosures: Vec::new(),
            kept: Vec::new(),
            steps: Vec::new(),
            ends: [0; 3],
            rows: Vec::new(),
        };
        let places = vec![ABSENT; graph.len()];
        let mut scheduler =
            Scheduler { graph, twins, rounded, uses, places, slots: Vec::new(), program };
        let mut open = Vec::new();
        checks.iter().for_each(|&check| _ = scheduler.place(check, &mut open));
        for section in 0..3 {
            for output in rows.iter_mut().flat_map(|row| row.outputs(section)) {
                let place = scheduler.place(*output, &mut open);
                *output = scheduler.slot(place);
            }
            scheduler.program.ends[section] = scheduler.program.steps.len();
        }
        let mut program = scheduler.program;
        let first = program.first_step();
        let settle = |slot: u32| if slot < STEP { slot } else { first + (slot - STEP) };
        for step in &mut program.steps {
            *step = Node { b: settle(step.b), ..step.map(settle) };
        }
        for row in &mut rows {
            (0..3).for_each(|section| row.outputs(section).for_each(|slot| *slot = settle(*slot)));
        }
        Self { rows, ..program }
    }

    /// The slot of the first step.
    pub fn first_step(&self) -> u32 {
        self.variables + self.kept.len() as u32
    }

    pub fn encode(&self) -> Vec<u8> {
        let mut writer = Writer::default();
        writer.words([self.variables]);
        writer.nodes(&self.constants);
        writer.enclosures(&self.enclosures);
        writer.list(&self.kept, |&place| [place]);
        writer.nodes(&self.steps);
        writer.words(self.ends.map(|end| end as u32));
        writer.words([self.rows.len() as u32]);
        for row in &self.rows {
            let Row { relation, value, defined, continuous, smooth, .. } = *row;
            writer.words([relation as u32, value, defined, continuous, smooth]);
            writer.list(&row.gradient, |&entry| <[u32; 2]>::from(entry));
            writer.words([row.hessian.is_some().into()]);
            row.hessian.iter().for_each(|all| writer.list(all, |&entry| <[u32; 3]>::from(entry)));
        }
        writer.0
    }

    pub fn decode(bytes: &[u8]) -> Self {
        let mut reader = Reader::new(bytes);
        let row = |reader: &mut Reader<'_>| {
            let [relation, value, defined, continuous, smooth] = reader.words();
            let relation =
                [Relation::Objective, Relation::AtMostZero, Relation::Zero][relation as usize];
            let gradient = reader.list::<_, 2>(Into::into);
            let hessian = (reader.words() == [1]).then(|| reader.list::<_, 3>(Into::into));
            Row { relation, value, defined, continuous, smooth, gradient, hessian }
        };
        Self {
            variables: reader.words::<1>()[0],
            constants: reader.nodes(),
            enclosures: reader.enclosures(),
            kept: reader.list(|[place]| place),
            steps: reader.nodes(),
            ends: reader.words().map(|end| end as usize),
            rows: (0..reader.words::<1>()[0]).map(|_| row(&mut reader)).collect(),
        }
    }
}
