//! Recognizes a sum of squares on a tape, and the variables that its residuals are affine in.

use super::structure::{self, AFFINE};
use crate::arithmetic::Interval;
use crate::function::tape::{Op, Slot, Tape};

/// The objective as `constant + Σ weight · residual²`.
pub(super) struct Squares {
    pub(super) constant: Interval,
    /// Each residual with a weight above zero and no higher than the true one.
    pub(super) residuals: Vec<(Slot, f64)>,
    /// By variable: the residuals are affine in all of these together.
    pub(super) affine: Vec<bool>,
    /// Whether the only points that the objective lacks are poles of quotients. Their slopes are
    /// identities, so a residual with bounded slopes can be used beside one with a pole.
    pub(super) only_poles: bool,
}

impl Squares {
    /// Only for more residuals than variables: fewer can usually all be zero.
    pub(super) fn of(tape: &Tape) -> Option<Self> {
        let (mut constant, mut residuals) = (Interval::ZERO, Vec::new());
        let mut pending = vec![(tape.objective().value, Interval::ONE)];
        // Shared sums could be visited exponentially often.
        for _ in 0..2 * tape.ends[0] + 2 {
            let Some((slot, weight)) = pending.pop() else { break };
            if let Some(value) = tape.constant(slot) {
                constant += weight * value;
                continue;
            }
            let step = tape.step(slot)?;
            match step.op {
                Op::Add => pending.extend([(step.a, weight), (step.b, weight)]),
                Op::Sub => pending.extend([(step.a, weight), (step.b, -weight)]),
                Op::Neg => pending.push((step.a, -weight)),
                Op::Scale => pending.push((step.a, weight * tape.constant(step.b)?)),
                Op::Square if (1e-100..1e100).contains(&weight.lo()) => {
                    residuals.push((step.a, weight.lo()))
                }
                _ => return None,
            }
        }
        let total = |op: Op| {
            matches!(
                op,
                Op::Add
                    | Op::Sub
                    | Op::Neg
                    | Op::Mul
                    | Op::Scale
                    | Op::Square
                    | Op::Exp
                    | Op::Sin
                    | Op::Cos
                    | Op::NonZero
                    | Op::Min
            )
        };
        let only_poles = tape.steps[..tape.ends[0]].iter().all(|step| {
            total(step.op)
                || matches!(step.op, Op::Div | Op::Recip)
                || (step.op == Op::Powi && step.c.cast_signed() > 0)
        });
        (pending.is_empty() && residuals.len() > tape.variables).then(|| Self {
            constant,
            affine: affine_variables(tape, &residuals),
            residuals,
            only_poles,
        })
    }
}

/// Greedy: a variable joins if the residuals stay affine in all that have joined.
fn affine_variables(tape: &Tape, residuals: &[(Slot, f64)]) -> Vec<bool> {
    let mut affine = vec![false; tape.variables];
    for variable in 0..tape.variables {
        let degrees = structure::degrees(tape, |other| other == variable || affine[other]);
        affine[variable] = residuals.iter().all(|&(slot, _)| degrees[slot as usize] <= AFFINE);
    }
    affine
}
