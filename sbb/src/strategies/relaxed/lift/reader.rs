//! Reads the values of a tape as polynomials in columns.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};

use super::super::curve::Curve;
use super::super::graph::{Column, Term};
use super::builder::Builder;
use super::polynomial::Polynomial;
use crate::arithmetic::Interval;
use crate::function::tape::{Op, Slot, Step, Tape};

/// Deeper nesting of nonlinear operations is declined, to spare the stack.
const DEEPEST: usize = 64;

pub(super) struct Reader<'a> {
    pub(super) tape: &'a Tape,
    pub(super) builder: &'a mut Builder,
    /// By slot: whether its value counts at every feasible point, so that it is defined there.
    pub(super) needed: Vec<bool>,
    atoms: HashMap<Slot, Polynomial>,
    columns: HashMap<Slot, (Interval, Column)>,
    depth: usize,
    /// The steps that may still be visited. At zero the problem is too large.
    budget: &'a mut usize,
}

impl<'a> Reader<'a> {
    pub(super) fn new(tape: &'a Tape, builder: &'a mut Builder, budget: &'a mut usize) -> Self {
        let mut needed = vec![false; tape.first_step() + tape.ends[0]];
        tape.rows.iter().for_each(|row| needed[row.value as usize] = true);
        for (index, step) in tape.steps[..tape.ends[0]].iter().enumerate().rev() {
            let branches = matches!(
                step.op,
                Op::Select | Op::NonNegative | Op::Positive | Op::NonZero | Op::Whole
            );
            if needed[tape.first_step() + index] && !branches {
                (needed[step.a as usize], needed[step.b as usize]) = (true, true);
            }
        }
        Self {
            tape,
            builder,
            needed,
            atoms: HashMap::new(),
            columns: HashMap::new(),
            depth: 0,
            budget,
        }
    }

    pub(super) fn spend(&mut self, steps: usize) -> Option<()> {
        *self.budget = self.budget.checked_sub(steps)?;
        Some(())
    }

    /// The values that the truth in `defined` asks to be at least zero.
    pub(super) fn demands(&mut self, defined: Slot) -> Option<Vec<Slot>> {
        let (mut open, mut found) = (BTreeSet::from([defined]), Vec::new());
        while let Some(slot) = open.pop_last() {
            self.spend(1)?;
            match self.tape.step(slot) {
                Some(Step { op: Op::Min, a, b, .. }) => open.extend([a, b]),
                Some(Step { op: Op::NonNegative | Op::Positive, a, .. }) => found.push(a),
                _ => {}
            }
        }
        Some(found)
    }

    /// Passes weights down through the linear steps, so that a long sum takes linear time.
    pub(super) fn polynomial(&mut self, slot: Slot) -> Option<Polynomial> {
        let (mut open, mut sum) = (BTreeMap::from([(slot, Interval::ONE)]), Polynomial::default());
        while let Some((slot, weight)) = open.pop_last() {
            self.spend(1)?;
            let mut pass = |slot: Slot, weight: Interval| {
                *open.entry(slot).or_insert(Interval::ZERO) += weight
            };
            let step = self.tape.step(slot);
            match (step, step.and_then(|step| self.tape.constant(step.b))) {
                (Some(Step { op: op @ (Op::Add | Op::Sub), a, b, .. }), _) => {
                    pass(a, weight);
                    pass(b, if op == Op::Add { weight } else { -weight });
                }
                (Some(Step { op: Op::Same, a, .. }), _) => pass(a, weight),
                (Some(Step { op: Op::Neg, a, .. }), _) => pass(a, -weight),
                (Some(Step { op: Op::Scale | Op::Mul, a, .. }), Some(factor)) => {
                    pass(a, weight * factor)
                }
                (Some(step), _) => {
                    if !self.atoms.contains_key(&slot) {
                        self.depth = Some(self.depth + 1).filter(|&depth| depth < DEEPEST)?;
                        let atom = self.atom(slot, step)?;
                        self.depth -= 1;
                        self.atoms.insert(slot, atom);
                    }
                    sum.add_multiple(weight, &self.atoms[&slot]);
                    self.spend(self.atoms[&slot].terms.len())?;
                }
                (None, _) => sum.add_multiple(weight, &self.leaf(slot)),
            }
        }
        Some(sum.merged())
    }

    /// A fixed variable is read as a constant.
    fn leaf(&self, slot: Slot) -> Polynomial {
        if let Some(constant) = self.tape.constant(slot) {
            return Polynomial::constant(constant);
        }
        let side = self.builder.side(slot);
        if side.width() == 0.0 { Polynomial::constant(side) } else { Polynomial::column(slot) }
    }

    /// A factor and a column whose product is the slot's value.
    pub(super) fn scaled_column(&mut self, slot: Slot) -> Option<(Interval, Column)> {
        if !self.columns.contains_key(&slot) {
            let polynomial = self.polynomial(slot)?;
            let found = self.builder.scaled_column(polynomial);
            self.columns.insert(slot, found);
        }
        Some(self.columns[&slot])
    }

    fn column(&mut self, slot: Slot) -> Option<Column> {
        let polynomial = self.polynomial(slot)?;
        Some(self.builder.column(polynomial))
    }

    fn apply(&mut self, curve: Curve, operand: Polynomial) -> Polynomial {
        if let Some(value) = operand.as_constant().map(|x| curve.enclosure(x))
            && value.magnitude().is_finite()
        {
            return Polynomial::constant(value);
        }
        let operand = self.builder.column(operand);
        Polynomial::column(self.builder.curve(curve, operand))
    }

    fn atom(&mut self, slot: Slot, step: Step) -> Option<Polynomial> {
        let (needed, one) = (self.needed[slot as usize], Polynomial::constant(Interval::ONE));
        let curve = match step.op {
            Op::Mul | Op::Scale | Op::Square => return self.monomial(slot),
            Op::Powi if step.c.cast_signed() > 0 => return self.monomial(slot),
            Op::Div | Op::Recip | Op::Powi | Op::Sqrt if needed => return self.monomial(slot),
            Op::Pow if needed && self.power(step).is_some() => return self.monomial(slot),
            Op::Pow if needed => return self.varying_power(step),
            Op::Min | Op::Max => return self.extreme(slot, step.op),
            Op::ExpM1 => {
                let operand = self.polynomial(step.a)?;
                return Some(self.apply(Curve::Exp, operand).plus(-1.0, &one));
            }
            Op::Ln1p if needed => {
                let operand = self.polynomial(step.a)?;
                return Some(self.apply(Curve::Ln, operand.plus(1.0, &one)));
            }
            Op::Sinh | Op::Cosh => {
                let operand = self.polynomial(step.a)?;
                let falling = self.apply(Curve::Exp, operand.clone().scaled(-Interval::ONE));
                let sign = if step.op == Op::Cosh { 1.0 } else { -1.0 };
                return Some(
                    self.apply(Curve::Exp, operand).plus(sign, &falling).scaled(0.5.into()),
                );
            }
            Op::Ln if needed => Curve::Ln,
            Op::XLnX if needed => Curve::XLnX,
            Op::Exp => Curve::Exp,
            Op::Abs => Curve::Abs,
            Op::Sin => Curve::Sin,
            Op::Cos => Curve::Cos,
            Op::Tanh => Curve::Tanh,
            Op::Atan => Curve::Atan,
            Op::Add
            | Op::Sub
            | Op::Neg
            | Op::Div
            | Op::Recip
            | Op::Powi
            | Op::Pow
            | Op::Sqrt
            | Op::Cbrt
            | Op::Ln
            | Op::Ln1p
            | Op::XLnX
            | Op::Tan
            | Op::Asin
            | Op::Acos
            | Op::Atan2
            | Op::Select
            | Op::Asinh
            | Op::Acosh
            | Op::Erf
            | sbb_graph::stepwise!()
            | Op::Same
            | sbb_graph::unlinked!() => {
                return self.opaque(step);
            }
        };
        let operand = self.polynomial(step.a)?;
        Some(self.apply(curve, operand))
    }

    /// A minimum or maximum of many, as a balanced tree of maxima.
    fn extreme(&mut self, slot: Slot, op: Op) -> Option<Polynomial> {
        let sign = Interval::from(if op == Op::Max { 1.0 } else { -1.0 });
        let (mut open, mut columns) = (BTreeSet::from([slot]), VecDeque::new());
        while let Some(slot) = open.pop_last() {
            self.spend(1)?;
            match self.tape.step(slot).filter(|step| step.op == op) {
                Some(step) => open.extend([step.a, step.b]),
                None => {
                    let operand = self.polynomial(slot)?.scaled(sign);
                    columns.push_back(self.builder.column(operand));
                }
            }
        }
        loop {
            let (a, b) = (columns.pop_front()?, columns.pop_front());
            let Some(b) = b else { return Some(Polynomial::column(a).scaled(sign)) };
            columns.push_back(self.builder.max(a, b));
        }
    }

    /// `exp(b ln a)`, where the base is positive.
    fn varying_power(&mut self, step: Step) -> Option<Polynomial> {
        let base = self.polynomial(step.a)?;
        if !(base.enclosure(&self.builder.graph.sides).lo() > 0.0) {
            return self.opaque(step);
        }
        let (logarithm, exponent) = (self.apply(Curve::Ln, base), self.polynomial(step.b)?);
        let exponent = self.builder.linear(exponent);
        Some(self.apply(Curve::Exp, logarithm.times(&exponent)))
    }

    fn opaque(&mut self, step: Step) -> Option<Polynomial> {
        let a = self.column(step.a)?;
        let b = if step.b == step.a { a } else { self.column(step.b)? };
        let (c, third) =
            if step.op == Op::Select { (2, self.column(step.c)?) } else { (step.c, a) };
        let term = Term::Opaque(Step { a: 0, b: 1, c, ..step }, [a, b, third]);
        Some(Polynomial::column(self.builder.append(term, false)))
    }
}
