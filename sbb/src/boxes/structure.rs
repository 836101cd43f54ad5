//! What the tapes show of a problem before the search begins.

use crate::arithmetic::Interval;
use crate::domain::Region;
use crate::tape::{Op, Order, Slot, Tape};

/// The slots of the values over the box `x`.
pub(super) fn evaluate(tape: &Tape, x: impl IntoIterator<Item = Interval>) -> Vec<Interval> {
    let mut slots: Vec<Interval> = tape.slots(Order::Value);
    slots.iter_mut().zip(x).for_each(|(slot, side)| *slot = side);
    tape.forward(&mut slots, Order::Value, Order::Value);
    slots
}

/// Marks the variables that a tape's values depend on.
pub(super) fn mark_used(tape: &Tape, used: &mut [bool]) {
    let steps = tape.steps[..tape.ends[0]].iter();
    let operands = steps
        .flat_map(|step| [step.a, step.b, if step.op == Op::Select { step.c } else { step.a }]);
    for slot in operands.chain(tape.rows.iter().map(|row| row.value)) {
        if let Some(used) = used.get_mut(slot as usize) {
            *used = true;
        }
    }
}

/// Given 1 for some variables and 0 for the other leaves, gives each step 0 if it does not depend
/// on those variables, 1 if it is affine in them, and otherwise 2.
pub(super) fn spread_degrees(tape: &Tape, degrees: &mut [u8]) {
    for (index, step) in tape.steps[..tape.ends[0]].iter().enumerate() {
        let (a, b) = (degrees[step.a as usize], degrees[step.b as usize]);
        let degree = match step.op {
            Op::Add | Op::Sub | Op::Neg | Op::Scale => a.max(b),
            Op::Mul => a + b,
            Op::Div => a + 2 * b,
            Op::Select => (2 * a).max(b).max(degrees[step.c as usize]),
            _ => 2 * a.max(b),
        };
        degrees[tape.first_step() + index] = degree.min(2);
    }
}

/// Whether the objective is smooth everywhere in the domain but on faces of it, where it is not
/// defined, as entropy is. Its points then make a convex set, and a step toward a face that stops
/// short of it stays among them.
pub(super) fn lacks_only_faces(tape: &Tape, region: &Region, over_hull: &[Interval]) -> bool {
    let row = tape.objective();
    let (Some(mut arguments), Some(mut needed)) =
        (positive_parts(tape, row.smooth, over_hull), positive_parts(tape, row.defined, over_hull))
    else {
        return false;
    };
    for slots in [&mut arguments, &mut needed] {
        slots.sort_unstable();
        slots.dedup();
    }
    let mut degrees = vec![0; over_hull.len()];
    degrees[..tape.variables].fill(1);
    spread_degrees(tape, &mut degrees);
    let not_negative =
        |slots: &[Interval]| arguments.iter().all(|&slot| slots[slot as usize].lo() >= 0.0);
    let at_vertices = region.simplex.as_ref().map(|frame| {
        (0..frame.count).map(|index| evaluate(tape, frame.vertex(index).iter().map(|&x| x.into())))
    });
    arguments == needed
        && arguments.iter().all(|&slot| degrees[slot as usize] < 2)
        && (not_negative(over_hull)
            || at_vertices.is_some_and(|mut all| all.all(|slots| not_negative(&slots))))
}

/// The slots that must be above zero, if `condition` asks nothing else that could fail in the hull.
fn positive_parts(tape: &Tape, condition: Slot, over_hull: &[Interval]) -> Option<Vec<Slot>> {
    let mut wanted = vec![false; over_hull.len()];
    wanted[condition as usize] = true;
    let mut parts = Vec::new();
    for slot in (0..=condition).rev() {
        if !wanted[slot as usize] || over_hull[slot as usize].is_true() {
            continue;
        }
        let step = tape.step(slot)?;
        match step.op {
            Op::Min => (wanted[step.a as usize], wanted[step.b as usize]) = (true, true),
            Op::Positive => parts.push(step.a),
            _ => return None,
        }
    }
    Some(parts)
}
