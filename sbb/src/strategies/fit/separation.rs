//! Writes the residuals of a fit as `Σ a φ(θ)`, and lists the steps that find each `φ`.
//!
//! The `a` are the number 1 and the variables that enter linearly, and `θ` are the others. Each
//! `a` has its *component* of the residuals.

use std::collections::HashMap;
use std::sync::Arc;

use super::lowering::{alone, scale};
use super::monomials::{self, MOST_VARIABLES, Products, Support, Tables, union};
use super::series::Function;
use crate::arithmetic::Interval;
use crate::function::tape::{Op, Slot, Tape};
use crate::strategies::boxes::Squares;

/// The most coefficients of all Taylor models together, which bounds their memory.
const MOST_COEFFICIENTS: usize = 1 << 20;

/// How one Taylor model follows from earlier ones.
pub(super) enum Operation {
    One,
    /// This one among the nonlinear variables.
    Variable(usize),
    /// Models with their factors, and the places of their monomials in the result.
    Sum(Vec<(usize, Interval, Arc<[u16]>)>),
    Product(usize, usize, Products),
    Compose(Function, usize, Products),
    /// A constant whose product with this model is at most 1 in size.
    Shrink(usize),
}

impl Operation {
    pub(super) fn operands(&self) -> Vec<usize> {
        match *self {
            Self::One | Self::Variable(_) => Vec::new(),
            Self::Sum(ref terms) => terms.iter().map(|term| term.0).collect(),
            Self::Product(a, b, _) => vec![a, b],
            Self::Compose(_, a, _) | Self::Shrink(a) => vec![a],
        }
    }
}

pub(super) struct Node {
    pub(super) operation: Operation,
    pub(super) support: Support,
    /// Whether a residual depends on it.
    pub(super) needed: bool,
}

/// Multiples of nodes, which become a node only when a nonlinear step needs them.
pub(super) type Terms = Vec<(usize, Interval)>;
/// The terms of each component that is not zero.
pub(super) type Affine = Vec<(usize, Terms)>;

pub(super) struct Separation {
    /// The variable of each component after the first, and the nonlinear variables.
    pub(super) linear: Vec<usize>,
    pub(super) nonlinear: Vec<usize>,
    /// The first is the number 1.
    pub(super) nodes: Vec<Node>,
    /// For each residual, its components that are not zero, each with its node. The objective is
    /// at least `constant` plus the squares of these residuals.
    pub(super) residuals: Vec<Vec<(usize, usize)>>,
    pub(super) constant: f64,
    pub(super) tables: Tables,
    /// The products and reciprocals so far, by their operands.
    pub(super) made: HashMap<(Op, usize, usize), usize>,
}

impl Separation {
    /// With polynomials up to this degree. `None` unless every step is smooth and has a series.
    /// With `clear` it clears the residuals' denominators, and is `None` unless most have one.
    pub(super) fn new(tape: &Tape, squares: &Squares, order: usize, clear: bool) -> Option<Self> {
        let (linear, nonlinear): (Vec<usize>, _) =
            (0..tape.variables).partition(|&i| squares.affine[i]);
        let mut this = Self {
            linear,
            nonlinear,
            nodes: vec![Node { operation: Operation::One, support: union([]), needed: false }],
            residuals: Vec::new(),
            constant: squares.constant.lo(),
            tables: Tables::new(order),
            made: HashMap::new(),
        };
        (1..=MOST_VARIABLES).contains(&this.nonlinear.len()).then_some(())?;
        let mut needed = vec![false; tape.first_step() + tape.ends[0]];
        squares.residuals.iter().for_each(|&(slot, _)| needed[slot as usize] = true);
        for slot in (0..needed.len()).rev() {
            if let Some(step) = tape.step(slot as Slot).filter(|_| needed[slot]) {
                needed[step.a as usize] = true;
                needed[step.b as usize] |= step.op != Op::Same;
            }
        }
        let (mut values, mut coefficients) = (Vec::<Affine>::new(), 0);
        for (slot, &needed) in needed.iter().enumerate() {
            let before = this.nodes.len();
            values.push(match (tape.step(slot as Slot), tape.constant(slot as Slot)) {
                _ if slot < tape.variables => this.variable(slot),
                (Some(step), _) if needed => this.step(step, &values)?,
                (_, constant) => vec![(0, vec![(0, constant.unwrap_or(Interval::ZERO))])],
            });
            coefficients +=
                this.nodes[before..].iter().map(|node| node.support.len() + 8).sum::<usize>();
            (coefficients < MOST_COEFFICIENTS).then_some(())?;
        }
        let mut cleared = 0;
        for &(slot, weight) in &squares.residuals {
            let mut scaled = scale(&values[slot as usize], Interval::from(weight).sqrt());
            if let Some(smaller) = clear.then(|| this.clear_denominator(&scaled)).flatten() {
                (scaled, cleared) = (smaller, cleared + 1);
            }
            let residual =
                scaled.iter().map(|(component, terms)| (*component, this.node(terms))).collect();
            this.residuals.push(residual);
        }
        this.residuals.iter().flatten().for_each(|&(_, node)| this.nodes[node].needed = true);
        for index in (0..this.nodes.len()).rev() {
            for operand in this.nodes[index].operation.operands() {
                this.nodes[operand].needed |= this.nodes[index].needed;
            }
        }
        (!clear || 2 * cleared > this.residuals.len()).then_some(this)
    }

    /// The residual times `q / max |q|`, where `q` is its only denominator. That is no larger in
    /// size, and has no pole; for a rational model it is linear in all variables.
    fn clear_denominator(&mut self, residual: &Affine) -> Option<Affine> {
        let inverted = |node: usize| match self.nodes[node].operation {
            Operation::Compose(Function::Reciprocal, denominator, _) => Some(denominator),
            _ => None,
        };
        let quotient = |node: usize| match self.nodes[node].operation {
            Operation::Product(a, b, _) => {
                inverted(b).map(|q| (a, q)).or(inverted(a).map(|q| (b, q)))
            }
            _ => inverted(node).map(|q| (0, q)),
        };
        let terms = residual.iter().flat_map(|(_, terms)| terms);
        let quotients: HashMap<usize, _> =
            terms.filter_map(|term| Some((term.0, quotient(term.0)?))).collect();
        let denominator = quotients.values().next()?.1;
        quotients.values().all(|&(_, other)| other == denominator).then_some(())?;
        let shrink = vec![(self.push(Operation::Shrink(denominator), union([])), Interval::ONE)];
        let mut cleared = Affine::new();
        for (component, terms) in residual {
            let mut sum = Terms::new();
            for &(node, factor) in terms {
                sum.extend(match quotients.get(&node) {
                    Some(&(numerator, _)) => vec![(numerator, factor)],
                    None => {
                        self.product(&vec![(node, factor)], &vec![(denominator, Interval::ONE)])
                    }
                });
            }
            cleared.push((*component, self.product(&sum, &shrink)));
        }
        Some(cleared)
    }

    pub(super) fn push(&mut self, operation: Operation, support: Support) -> usize {
        self.nodes.push(Node { operation, support, needed: false });
        self.nodes.len() - 1
    }

    fn variable(&mut self, variable: usize) -> Affine {
        let Ok(index) = self.nonlinear.binary_search(&variable) else {
            let component = 1 + self.linear.partition_point(|&other| other < variable);
            return vec![(component, vec![(0, Interval::ONE)])];
        };
        alone(self.push(Operation::Variable(index), union([monomials::variable(index)])))
    }

    pub(super) fn node(&mut self, terms: &[(usize, Interval)]) -> usize {
        if let [(node, Interval::ONE)] = *terms {
            return node;
        }
        let support =
            union(terms.iter().flat_map(|term| self.nodes[term.0].support.iter().copied()));
        let placed = |&(node, factor): &(usize, Interval)| {
            (node, factor, self.tables.places(&self.nodes[node].support, &support))
        };
        let terms = terms.iter().map(placed).collect();
        self.push(Operation::Sum(terms), support)
    }
}
