//! Recognizes a sum of squares on a tape, and the variables that its residuals are affine in.

use super::AFFINE;
use crate::arithmetic::Interval;
use crate::function::tape::{Op, Slot, Tape};

/// The objective as `constant + Σ weight · residual²`.
pub(crate) struct Squares {
    pub(crate) constant: Interval,
    /// Each residual with a weight above zero and no higher than the true one.
    pub(crate) residuals: Vec<(Slot, f64)>,
    /// By variable: the residuals are affine in all of these together.
    pub(crate) affine: Vec<bool>,
    /// Whether the only points that the objective lacks are poles of quotients. Their slopes are
    /// identities, so a residual with bounded slopes can be used beside one with a pole.
    pub(crate) only_poles: bool,
}

impl Squares {
    /// Only for more residuals than variables: fewer can usually all be zero.
    pub(crate) fn of(tape: &Tape) -> Option<Self> {
        use Op::*;
        let squares = tape.steps[..tape.ends[0]].iter().filter(|step| step.op == Square);
        (squares.count() > tape.variables).then_some(())?;
        // Most functions show at their last term that they are none, without the cost of a sum.
        let mut slot = tape.objective().value;
        while let Some(step) = tape.step(slot).filter(|step| step.op != Square) {
            slot = match (step.op, tape.constant(step.b)) {
                (Add | Sub, None) => step.b,
                (Add | Sub | Neg | Same, _) | (Scale | Mul, Some(_)) => step.a,
                _ => return None,
            };
        }
        let super::Sum { constant, terms } =
            super::Sum::of(tape, tape.objective().value, |_| false);
        let residual = |&(slot, weight): &(Slot, Interval)| {
            let step = tape.step(slot).filter(|step| step.op == Square)?;
            (1e-100..1e100).contains(&weight.lo()).then_some((step.a, weight.lo()))
        };
        let residuals: Vec<(Slot, f64)> = terms.iter().map(residual).collect::<Option<_>>()?;
        let total = [Add, Sub, Neg, Mul, Scale, Square, Exp, Sin, Cos, NonZero, Min, Div, Recip];
        let only_poles = tape.steps[..tape.ends[0]]
            .iter()
            .all(|step| total.contains(&step.op) || (step.op == Powi && step.c.cast_signed() > 0));
        (residuals.len() > tape.variables).then(|| Self {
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
        let degrees = super::degrees(tape, |other| other == variable || affine[other]);
        affine[variable] = residuals.iter().all(|&(slot, _)| degrees[slot as usize] <= AFFINE);
    }
    affine
}
