//! Computes the constants of a program, which makes it a tape.

use sbb_graph::{Node, Op, Program};

use super::data::Data;
use super::fold::{self, Fault};
use crate::arithmetic::Constant;
use crate::function::tape::{Step, Tape};

/// The tape, and the numbers that it took from the data.
pub(super) fn load(program: Program, data: &Data) -> Result<(Tape, Vec<f64>), Fault> {
    let mut values: Vec<Constant> = Vec::with_capacity(program.constants.len());
    for &node in &program.constants {
        let operands = fold::operands(node, &values);
        values.push(fold::evaluate(node, &operands, &program.enclosures, data)?);
    }
    let mut tape = Tape {
        variables: program.variables as usize,
        constants: program.kept.iter().map(|&place| values[place as usize]).collect(),
        ends: program.ends,
        rows: program.rows,
        ..Tape::default()
    };
    tape.steps = program.steps.into_iter().map(|node| step(&tape, node)).collect();
    let loaded = program.constants.iter().zip(values).filter(|(node, _)| node.op == Op::Load);
    Ok((tape, loaded.map(|(_, value)| value.nearest).collect()))
}

/// A product is a scaling only if its factor turns out to be positive: it may have underflowed.
#[inline]
pub(super) fn step(tape: &Tape, Node { mut op, a, b, c }: Node) -> Step {
    if matches!(op, Op::Mul | Op::Scale) {
        let scales = tape.constant(b).is_some_and(|b| b.lo() > 0.0 && b.hi() < f64::INFINITY);
        op = if scales { Op::Scale } else { Op::Mul };
    }
    Step { op, a, b, c }
}
