//! Finds slots that are convex though no rule for single operations can see it: norms, perspectives
//! such as `u ln(u / v)` and `u² / v`, and logarithms of sums of exponentials.

use super::norms;
use super::{AFFINE, Sum};
use crate::function::tape::{Op, Slot, Step};
use crate::strategies::boxes::Boxes;

/// In rising order. Each is convex on the part of the domain where it is defined.
pub(crate) fn find(plan: &Boxes<'_>) -> Vec<Slot> {
    let (tape, mut found) = (plan.tape(), norms::find(plan.tape()));
    let is_candidate = |step: &Step| matches!(step.op, Op::Div | Op::Recip | Op::Ln | Op::Ln1p);
    if !tape.steps[..tape.ends[0]].iter().any(is_candidate) {
        return found;
    }
    let (degrees, ranges) = (
        super::degrees(tape, |_| true),
        super::evaluate(tape, plan.problem.region.hull.iter().copied()),
    );
    let affine = |slot: Slot| degrees[slot as usize] <= AFFINE;
    let scale = |slot: Slot| affine(slot) && ranges[slot as usize].lo() >= 0.0;
    let of = |slot: Slot, ops: &[Op]| tape.step(slot).filter(|step| ops.contains(&step.op));
    let quotient = |slot: Slot| {
        of(slot, &[Op::Div, Op::Mul])
            .map(|step| super::as_quotient(tape, step))
            .filter(|step| step.op == Op::Div)
    };
    // Whether a slot is a sum of such terms with weights that are not negative.
    let all = |slot: Slot, least: f64, term: &dyn Fn(Slot) -> bool| {
        let sum = Sum::of(tape, slot, |_| false);
        sum.constant.lo() >= least
            && sum.terms.iter().all(|&(slot, weight)| weight.lo() >= 0.0 && term(slot))
    };
    let perspective = |v: Slot, other: Slot| {
        let of_ratio = |slot: Slot| {
            of(slot, &[Op::XLnX, Op::Square, Op::Exp])
                .and_then(|step| quotient(step.a))
                .is_some_and(|ratio| affine(ratio.a) && ratio.b == v)
        };
        scale(v) && !affine(other) && all(other, f64::MIN, &of_ratio)
    };
    for (slot, step) in super::value_steps(tape) {
        let convex = match (step.op, quotient(slot)) {
            (_, Some(ratio)) => {
                scale(ratio.b)
                    && !affine(ratio.a)
                    && all(ratio.a, 0.0, &|slot| {
                        of(slot, &[Op::Square]).is_some_and(|step| affine(step.a))
                    })
            }
            (Op::Mul, _) => perspective(step.a, step.b) || perspective(step.b, step.a),
            (Op::Ln | Op::Ln1p, _) => {
                all(step.a, 0.0, &|slot| of(slot, &[Op::Exp]).is_some_and(|step| affine(step.a)))
            }
            _ => false,
        };
        found.extend(convex.then_some(slot));
    }
    found.sort_unstable();
    found
}
