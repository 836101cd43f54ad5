//! Puts a tape together from steps, for searches that derive one function from another.

use super::{Op, Order, Relation, Row, Slot, Step, Tape};
use crate::arithmetic::{Constant, Interval};

/// Until the constants are counted, this bit marks their slots.
const CONSTANT: Slot = 1 << 31;

pub(crate) struct Builder(Tape);

impl Builder {
    pub(crate) fn new(variables: usize) -> Self {
        Self(Tape { variables, ..Tape::default() })
    }

    pub(crate) fn constant(&mut self, enclosure: Interval) -> Slot {
        self.0.constants.push(Constant { enclosure, nearest: enclosure.midpoint() });
        CONSTANT | (self.0.constants.len() - 1) as Slot
    }

    /// An operation with one operand has it twice.
    pub(crate) fn push(&mut self, op: Op, a: Slot, b: Slot) -> Slot {
        self.step(Step { op, a, b, c: 0 })
    }

    pub(crate) fn step(&mut self, step: Step) -> Slot {
        self.0.steps.push(step);
        (self.0.variables + self.0.steps.len() - 1) as Slot
    }

    /// Copies a constant or a step of `tape`, whose operands have gone where `moved` says.
    pub(crate) fn copy(&mut self, tape: &Tape, slot: Slot, moved: impl Fn(Slot) -> Slot) -> Slot {
        match tape.step(slot) {
            Some(step) => self.step(step.map(moved)),
            None => tape.constant(slot).map_or(slot, |value| self.constant(value)),
        }
    }

    /// `constant + Σ weight · term`.
    pub(crate) fn sum(
        &mut self,
        constant: Interval,
        terms: impl IntoIterator<Item = (Slot, Interval)>,
    ) -> Slot {
        let mut sum = (constant != Interval::ZERO).then(|| self.constant(constant));
        for (mut term, weight) in terms.into_iter().filter(|term| term.1 != Interval::ZERO) {
            if weight != Interval::ONE {
                let (scales, factor) =
                    (weight.lo() > 0.0 && weight.hi().is_finite(), self.constant(weight));
                term = self.push(if scales { Op::Scale } else { Op::Mul }, term, factor);
            }
            sum = Some(sum.map_or(term, |sum| self.push(Op::Add, sum, term)));
        }
        sum.unwrap_or_else(|| self.constant(Interval::ZERO))
    }

    /// The steps so far make up the sections to `order`.
    pub(crate) fn end(&mut self, order: Order) {
        self.0.ends[order as usize..].fill(self.0.steps.len());
    }

    pub(crate) fn finish(self, mut rows: Vec<Row>) -> Tape {
        let Self(mut tape) = self;
        let (variables, constants) = (tape.variables as Slot, tape.constants.len() as Slot);
        let place = |slot: Slot| match slot {
            CONSTANT.. => variables + (slot - CONSTANT),
            _ if slot < variables => slot,
            _ => slot + constants,
        };
        tape.steps.iter_mut().for_each(|step| *step = step.map(place));
        for row in &mut rows {
            (0..3).for_each(|section| row.outputs(section).for_each(|slot| *slot = place(*slot)));
        }
        Tape { rows, ..tape }
    }

    /// A tape of one value alone, which says nothing of where it is defined or smooth.
    pub(crate) fn finish_value(mut self, value: Slot) -> Tape {
        self.end(Order::Value);
        let unknown = self.constant(Interval::raw(0.0, 1.0));
        let (defined, continuous, smooth) = (unknown, unknown, unknown);
        self.finish(vec![Row {
            relation: Relation::Objective,
            value,
            defined,
            continuous,
            smooth,
            gradient: Vec::new(),
            hessian: None,
        }])
    }
}

impl Step {
    /// This operation on other operands.
    fn map(self, moved: impl Fn(Slot) -> Slot) -> Self {
        let c = if self.op == Op::Select { moved(self.c) } else { self.c };
        Self { op: self.op, a: moved(self.a), b: moved(self.b), c }
    }
}

impl Tape {
    /// The same rows as functions of `w`, where variable `i` is `origin[i] + Σ w[j] · columns[j][i]`.
    pub(crate) fn composed(&self, origin: &[f64], columns: &[Vec<Interval>]) -> Self {
        let (mut new, mut rows) = (Builder::new(columns.len()), self.rows.clone());
        let variable =
            |i: usize| new.sum(origin[i].into(), (0..).zip(columns.iter().map(|column| column[i])));
        let mut moved: Vec<Slot> = (0..self.variables).map(variable).collect();
        for order in [Order::Value, Order::Gradient, Order::Hessian] {
            for slot in moved.len()..self.first_step() + self.ends[order as usize] {
                moved.push(new.copy(self, slot as Slot, |operand| moved[operand as usize]));
            }
            for row in &mut rows {
                row.outputs(order as usize).for_each(|slot| *slot = moved[*slot as usize]);
                // The chain rule.
                let mut along = |entries: &[(u32, Slot)], column: &[Interval]| {
                    new.sum(
                        Interval::ZERO,
                        entries.iter().map(|&(i, slot)| (slot, column[i as usize])),
                    )
                };
                if order == Order::Gradient {
                    row.gradient = (0..)
                        .zip(columns)
                        .map(|(j, column)| (j, along(&row.gradient, column)))
                        .collect();
                } else if let Some(hessian) = row
                    .hessian
                    .as_mut()
                    .filter(|entries| order == Order::Hessian && !entries.is_empty())
                {
                    let mut lines = vec![Vec::new(); self.variables];
                    for (i, j, slot) in hessian.drain(..) {
                        lines[i as usize].push((j, slot));
                        lines[j as usize].extend((i != j).then_some((i, slot)));
                    }
                    for (j, column) in (0..).zip(columns) {
                        let half: Vec<(u32, Slot)> =
                            (0..).zip(&lines).map(|(i, line)| (i, along(line, column))).collect();
                        hessian.extend((0..=j).map(|k| (j, k, along(&half, &columns[k as usize]))));
                    }
                }
            }
            new.end(order);
        }
        Self { tolerant: self.tolerant, origin: self.origin, ..new.finish(rows) }
    }
}
