//! Evaluates a function in columns as it is written, in plain floats, a block of samples at a time.

use sbb_graph::{Id, Node, OUTSIDE, Op};

use super::columns::{Columns, cone};
use crate::function::tape::Step;

/// So many samples share one look at each operation.
const BLOCK: usize = 64;

type Block = [f64; BLOCK];

impl Columns {
    /// The value at `point`, or `None` for a function of another form.
    pub(super) fn in_floats(&self, point: &[f64]) -> Option<f64> {
        let graph = &self.graph;
        let mut blocks = vec![[0.0; BLOCK]; graph.len()];
        let is_leaf = |id: Id| graph.node(id).op == Op::Load;
        for id in cone(graph, &[self.root], is_leaf) {
            let node = graph.node(id);
            if graph.scope(id) != OUTSIDE {
                continue;
            }
            let value = if node.op == Op::Sum {
                let mut body =
                    cone(graph, &[node.a], |id| is_leaf(id) || graph.scope(id) == OUTSIDE);
                body.retain(|&id| graph.scope(id) != OUTSIDE);
                self.sum(node, &body, &mut blocks)?
            } else if node.op == Op::Variable {
                point[node.c as usize]
            } else if matches!(node.op, Op::Number | Op::Inexact) {
                node.value()
            } else {
                apply(id, node, &mut blocks, 1)?;
                blocks[id as usize][0]
            };
            blocks[id as usize].fill(value);
        }
        Some(blocks[self.root as usize][0])
    }

    /// Adds in the order of the samples, as the function most likely does.
    fn sum(&self, sum: Node, body: &[Id], blocks: &mut [Block]) -> Option<f64> {
        let graph = &self.graph;
        let (count, mut total) = (graph.whole(graph.loops[sum.c as usize].count)? as usize, 0.0);
        for first in (0..count).step_by(BLOCK) {
            let length = BLOCK.min(count - first);
            for &id in body {
                match graph.node(id) {
                    Node { op: Op::Load, c, .. } => blocks[id as usize][..length]
                        .copy_from_slice(self.columns[c as usize].get(first..first + length)?),
                    node => apply(id, node, blocks, length)?,
                }
            }
            total = blocks[sum.a as usize][..length].iter().fold(total, |total, term| total + term);
        }
        Some(total)
    }
}

/// Fills the first `length` places of the block `id`.
#[expect(clippy::wildcard_enum_match_arm, reason = "the rest are steps, or of another form")]
fn apply(id: Id, node: Node, blocks: &mut [Block], length: usize) -> Option<()> {
    let (earlier, later) = blocks.split_at_mut(id as usize);
    let operand =
        |place: usize| &earlier[node.operands().nth(place).unwrap_or(0) as usize][..length];
    let (a, b, c, out) = (operand(0), operand(1), operand(2), &mut later[0][..length]);
    macro_rules! each {
        ($at:ident => $value:expr) => {
            (0..length).for_each(|$at| out[$at] = $value)
        };
    }
    match node.op {
        Op::Add => each!(at => a[at] + b[at]),
        Op::Sub => each!(at => a[at] - b[at]),
        Op::Mul => each!(at => a[at] * b[at]),
        Op::Div => each!(at => a[at] / b[at]),
        Op::Neg => each!(at => -a[at]),
        Op::Powi if node.c == 2 => each!(at => a[at] * a[at]),
        Op::Exp => each!(at => a[at].exp()),
        Op::Ln => each!(at => a[at].ln()),
        Op::Select => each!(at => if a[at] > 0.5 { b[at] } else { c[at] }),
        Op::And => each!(at => a[at].min(b[at])),
        Op::Or => each!(at => a[at].max(b[at])),
        Op::Not => each!(at => 1.0 - a[at]),
        Op::Provided => each!(at => a[at]),
        Op::Undefined => out.fill(f64::NAN),
        op => {
            op.method()?;
            let step = Step { op, a: 0, b: 1, c: node.c };
            each!(at => step.evaluate(&[a[at], b[at]]));
        }
    }
    Some(())
}
