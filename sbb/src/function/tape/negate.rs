//! The tape of `-f`, by which a maximum is found.

use super::{Op, Order, Slot, Step, Tape};
use crate::arithmetic::{Arithmetic, Constant};

impl Tape {
    /// For an objective's tape. Constant derivatives stay constants, so quadratics stay known.
    pub(crate) fn negated(&self) -> Self {
        let mut row = self.objective().clone();
        let mut outputs: [Vec<&mut Slot>; 3] = [
            vec![&mut row.value],
            row.gradient.iter_mut().map(|entry| &mut entry.1).collect(),
            row.hessian.iter_mut().flatten().map(|entry| &mut entry.2).collect(),
        ];
        let mut constants = self.constants.clone();
        let added =
            outputs.iter().flatten().filter(|slot| self.constant(***slot).is_some()).count();
        let first_step = self.first_step() + added;
        let mut moved: Vec<Slot> = (0..self.first_step() as Slot).collect();
        let (mut steps, mut ends) = (Vec::new(), [0; 3]);
        for order in [Order::Value, Order::Gradient, Order::Hessian] {
            for &step in &self.steps[self.section(order, order)] {
                let c = if step.op == Op::Select { moved[step.c as usize] } else { step.c };
                let step = Step { a: moved[step.a as usize], b: moved[step.b as usize], c, ..step };
                moved.push((first_step + steps.len()) as Slot);
                steps.push(step);
            }
            for slot in outputs[order as usize].drain(..) {
                if self.constant(*slot).is_some() {
                    constants.push(Constant::neg(self.constants[*slot as usize - self.variables]));
                    *slot = (self.variables + constants.len() - 1) as Slot;
                } else if let Some(Step { op: Op::Neg, a, .. }) = self.step(*slot) {
                    *slot = moved[a as usize];
                } else {
                    let a = moved[*slot as usize];
                    *slot = (first_step + steps.len()) as Slot;
                    steps.push(Step { op: Op::Neg, a, b: a, c: 0 });
                }
            }
            ends[order as usize] = steps.len();
        }
        for slot in [&mut row.defined, &mut row.continuous, &mut row.smooth] {
            *slot = moved[*slot as usize];
        }
        let (rows, calls, at_point) = (vec![row], None, None);
        let mut negated = Self { constants, steps, ends, rows, calls, at_point, ..*self };
        negated.compile(self.pieces());
        negated
    }
}
