//! Carries one operation over to a graph without loops or data.

use sbb_graph::{Graph, Id, Node, Op};

use super::data::{Column, Data};
use super::fold::{self, Fault};
use crate::arithmetic::{Constant, Interval};

/// What a node comes to. Every variant holds one word, so that it travels in registers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Value {
    /// By its place in the pool. It is certainly defined.
    Constant(u32),
    Node(Id),
    /// By its place among the faults.
    Fault(u32),
}

pub(super) const ZERO: Value = Value::Constant(0);
pub(super) const ONE: Value = Value::Constant(1);
const NO_NODE: Id = Id::MAX;

/// What is made of the graph.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode<'a> {
    /// The function as written, with its domain.
    Written,
    /// A copy of rows that are simplified already, whose operations are total.
    Analysed,
    /// Its value at a point, widened to hold what plain floats can make of it.
    At(&'a [f64]),
}

pub(super) struct Machine<'a> {
    pub(super) mode: Mode<'a>,
    pub(super) graph: Graph,
    pub(super) data: &'a Data<'a>,
    enclosures: &'a [[f64; 2]],
    /// In place of the data, for a function that is in columns.
    pub(super) columns: &'a [Column],
    /// Every constant so far, with its node if it has needed one.
    pool: Vec<(Constant, Id)>,
    faults: Vec<Fault>,
}

impl<'a> Machine<'a> {
    pub(super) fn new(mode: Mode<'a>, source: &'a Graph, data: &'a Data<'a>) -> Self {
        let pool = [0, 1].map(|id| (Constant::exact(id.into()), id)).to_vec();
        let enclosures = source.enclosures();
        let graph = Graph::metered(&source.meter);
        Self { mode, graph, data, enclosures, columns: &[], pool, faults: Vec::new() }
    }

    #[inline]
    pub(super) fn constant(&mut self, constant: Constant) -> Value {
        match fold::whole(constant) {
            Ok(0.0) => ZERO,
            Ok(1.0) => ONE,
            _ => {
                self.pool.push((constant, NO_NODE));
                Value::Constant(self.pool.len() as u32 - 1)
            }
        }
    }

    #[inline]
    pub(super) fn known(&self, value: Value) -> Result<Constant, Fault> {
        match value {
            Value::Constant(place) => Ok(self.pool[place as usize].0),
            Value::Node(_) => Err(Fault::Undecided),
            Value::Fault(place) => Err(self.faults[place as usize]),
        }
    }

    pub(super) fn fail(&mut self, fault: Fault) -> Value {
        self.faults.push(fault);
        Value::Fault(self.faults.len() as u32 - 1)
    }

    /// The value as a node of the new graph.
    #[inline]
    pub(super) fn node(&mut self, value: Value) -> Result<Id, Fault> {
        let place = match value {
            Value::Node(id) => return Ok(id),
            Value::Fault(place) => return Err(self.faults[place as usize]),
            Value::Constant(place) => place as usize,
        };
        let (constant @ Constant { enclosure, nearest }, id) = self.pool[place];
        if id == NO_NODE {
            self.pool[place].1 = match fold::whole(constant) {
                Ok(exact) => self.graph.number(exact),
                Err(_) => self.graph.inexact([enclosure.lo(), enclosure.hi()], nearest),
            };
        }
        Ok(self.pool[place].1)
    }

    /// Runs an operation that is no part of a loop's own working.
    #[inline]
    pub(super) fn run(&mut self, node: Node, operands: [Value; 3]) -> Value {
        let [a, b, c] = operands;
        let neutral = match (node.op, a, b) {
            (Op::Select, ONE, _) => Some(b),
            (Op::Select, ZERO, _) => Some(c),
            (Op::Check, _, ONE) => Some(a),
            (Op::Check, _, ZERO) => Some(self.fail(Fault::Message(node.c))),
            (Op::Load, ..) if !self.columns.is_empty() => {
                let index = self.known(a).map_or(0, |index| index.nearest as usize);
                Some(self.constant(Constant::exact(self.columns[node.c as usize][index])))
            }
            (Op::Variable, ..) => Some(match self.mode {
                Mode::At(point) => self.constant(Constant::exact(point[node.c as usize])),
                Mode::Written | Mode::Analysed => Value::Node(self.graph.insert(node)),
            }),
            _ if self.mode != Mode::Analysed => None,
            // Zero wins over a fault too: it is the weight of an arm that is not taken.
            (Op::Mul | Op::And, ZERO, _) | (Op::Mul | Op::And, _, ZERO) => Some(ZERO),
            (Op::Or, ONE, _) | (Op::Or, _, ONE) => Some(ONE),
            (Op::Mul | Op::And, ONE, other) | (Op::Add | Op::Or, ZERO, other) => Some(other),
            (Op::Mul | Op::And, other, ONE) | (Op::Add | Op::Sub | Op::Or, other, ZERO) => {
                Some(other)
            }
            _ => None,
        };
        neutral
            .unwrap_or_else(|| self.apply(node, operands).unwrap_or_else(|fault| self.fail(fault)))
    }

    #[inline]
    fn apply(&mut self, node: Node, operands: [Value; 3]) -> Result<Value, Fault> {
        let needs_constants = matches!(node.op, Op::Load | Op::Element | Op::Check);
        if needs_constants || operands.iter().all(|value| !matches!(value, Value::Node(_))) {
            let mut known =
                [self.known(operands[0])?, self.known(operands[1])?, self.known(operands[2])?];
            let is_blurred = matches!(self.mode, Mode::At(_)) && blur(node, &mut known)?;
            let is_total = self.mode == Mode::Analysed && node.op.method().is_some();
            if is_total || fold::is_defined(node, known[0].enclosure, known[1].enclosure) {
                let mut result = fold::evaluate(node, &known, self.enclosures, self.data)?;
                if is_blurred {
                    result.enclosure = widened(result.enclosure)?;
                }
                return Ok(self.constant(result));
            }
            // As a node it could vanish between two arms that are equal at this point alone.
            if matches!(self.mode, Mode::At(_)) && node.op != Op::Infinity {
                return Err(Fault::Undecided);
            }
        }
        let mut ids = [node.a, node.b, node.c];
        for place in 0..node.op.arity() {
            ids[place] = self.node(operands[place])?;
        }
        let [a, b, c] = ids;
        let node = Node { op: node.op, a, b, c };
        if self.mode == Mode::Analysed && node.operands().any(|id| self.graph.varies(id)) {
            return Ok(Value::Node(self.graph.append(node)));
        }
        let id = if node.op == Op::Provided {
            self.graph.provided(a, b)
        } else {
            self.graph.insert(node)
        };
        // Folding may have chosen a constant operand, or have made a number.
        let chosen = (0..node.op.arity()).find(|&place| ids[place] == id);
        Ok(match (chosen, self.graph.exact(id)) {
            (Some(place), _) => operands[place],
            (_, Some(number)) => self.constant(Constant::exact(number)),
            _ => Value::Node(id),
        })
    }
}

/// Widens the operands by far more than the rounding errors of any order of evaluation, unless plain
/// floats are exact. Gives whether it did.
fn blur(node: Node, operands: &mut [Constant; 3]) -> Result<bool, Fault> {
    use Op::*;
    let is_small_whole = |x: Interval| x.whole().is_true() && x.magnitude() < 2f64.powi(52);
    let [a, b, _] = operands.map(|operand| operand.enclosure);
    if node.op == Select {
        // Its condition is undecided.
        return Err(Fault::Undecided);
    }
    let is_exact = node.op.method().is_none()
        || node.op.is_truth()
        || matches!(node.op, Neg | Abs | Floor)
        || is_small_whole(a)
            && is_small_whole(b)
            && (matches!(node.op, Add | Sub | Min | Max)
                || node.op == Mul && is_small_whole(a * b)
                || node.op == Div && is_small_whole(a / b));
    if !is_exact {
        for operand in &mut operands[..node.op.arity()] {
            operand.enclosure = widened(operand.enclosure)?;
        }
    }
    Ok(!is_exact)
}

/// Gives up where a step of the plain function might overflow.
fn widened(x: Interval) -> Result<Interval, Fault> {
    let (lo, hi) = (x.lo() - 1e-9 * x.lo().abs(), x.hi() + 1e-9 * x.hi().abs());
    if x.magnitude() < 1e150 {
        Ok(Interval::raw(lo - 1e-300, hi + 1e-300))
    } else {
        Err(Fault::Undecided)
    }
}
