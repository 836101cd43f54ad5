//! The steps of a function without branches, with its affine parts collapsed.

use super::bend::is_curve;
use crate::function::tape::{Op, Slot, Step, Tape};
use crate::strategies::boxes::structure::{self, AFFINE, Sum};

/// The most entries of gradients to keep.
const MOST_ENTRIES: usize = 500_000;

/// A slot that the function is computed from.
pub(crate) struct Node {
    pub(crate) slot: Slot,
    /// `None` if the slot is affine. A product with a reciprocal has become a quotient.
    pub(super) step: Option<Step>,
    /// The slot itself, if it is affine.
    pub(crate) affine: Option<Sum>,
    /// Whether a step that is not linear takes it.
    pub(crate) bent: bool,
    /// The places of the operands among the nodes.
    pub(super) operands: [usize; 2],
    /// The variables that it depends on, in rising order.
    pub(super) support: Vec<usize>,
}

/// The nodes of a tape's objective, operands first, if it has no branches and is not too large.
pub(crate) fn nodes(tape: &Tape) -> Option<Vec<Node>> {
    let (degrees, value) = (structure::degrees(tape, |_| true), tape.objective().value);
    let mut place = vec![None; degrees.len()];
    place[value as usize] = Some(0);
    let mut nodes = Vec::new();
    for slot in (0..=value).rev() {
        if place[slot as usize].is_none() {
            continue;
        }
        let sum = (degrees[slot as usize] <= AFFINE).then(|| Sum::of(tape, slot, |_| false));
        let affine =
            sum.filter(|sum| sum.terms.iter().all(|term| (term.0 as usize) < tape.variables));
        let step = tape.step(slot).filter(|_| affine.is_none()).map(|step| match step.op {
            Op::Same => Step { b: step.a, ..step },
            _ => structure::as_quotient(tape, step),
        });
        if let Some(step) = step {
            if !is_linear(step) && !is_curve(tape, step) && !matches!(step.op, Op::Mul | Op::Div) {
                return None;
            }
            (place[step.a as usize], place[step.b as usize]) = (Some(0), Some(0));
        }
        nodes.push(Node { slot, step, affine, bent: false, operands: [0; 2], support: Vec::new() });
        if nodes.len() * tape.variables > MOST_ENTRIES {
            return None;
        }
    }
    nodes.reverse();
    for index in 0..nodes.len() {
        place[nodes[index].slot as usize] = Some(index);
        let mut support: Vec<usize> = nodes[index]
            .affine
            .iter()
            .flat_map(|sum| &sum.terms)
            .map(|term| term.0 as usize)
            .collect();
        if let Some(step) = nodes[index].step {
            nodes[index].operands = [place[step.a as usize]?, place[step.b as usize]?];
            for operand in nodes[index].operands {
                support.extend(&nodes[operand].support);
                nodes[operand].bent |= !is_linear(step);
            }
        }
        support.sort_unstable();
        support.dedup();
        nodes[index].support = support;
    }
    Some(nodes)
}

pub(super) fn is_linear(step: Step) -> bool {
    matches!(step.op, Op::Add | Op::Sub | Op::Neg | Op::Scale | Op::Same)
}
