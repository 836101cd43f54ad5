//! Splits the truth value of a constraint into its comparisons.

use crate::graph::{Graph, Id, LoopId, ONE, OUTSIDE, Op, Set, ZERO};

/// What is asked of a row's value. Its number is its code in a program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Objective,
    AtMostZero,
    Zero,
}

/// A row before it is simplified.
pub struct Written {
    pub relation: Relation,
    pub scope: LoopId,
    pub value: Id,
}

/// "`truth` is `wanted`", in each pass of `scope` where the constant `guard` is true.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Demand {
    truth: Id,
    wanted: bool,
    guard: Id,
    scope: LoopId,
}

/// The rows that all hold exactly where `truth` does, with strict comparisons closed.
///
/// # Errors
/// The node that is not a conjunction.
pub fn comparisons(graph: &mut Graph, truth: Id) -> Result<Vec<Written>, Id> {
    let (mut rows, mut seen) = (Vec::new(), Set::default());
    let mut open = vec![Demand { truth, wanted: true, guard: ONE, scope: OUTSIDE }];
    while let Some(demand) = open.pop() {
        let Demand { truth, wanted, guard, scope } = demand;
        let (met, failed) = if wanted { (ONE, ZERO) } else { (ZERO, ONE) };
        if truth == met || !seen.insert(demand) {
            continue;
        }
        let node = graph.node(truth);
        let is_constant =
            |graph: &Graph, id: Id| !graph.varies(id) && graph.variables(id).is_empty();
        let (relation, value) = match node.op {
            _ if is_constant(graph, truth) => {
                (Relation::AtMostZero, graph.select(truth, failed, met))
            }
            Op::NonNegative | Op::Positive if wanted => {
                (Relation::AtMostZero, graph.unary(Op::Neg, node.a))
            }
            Op::NonNegative | Op::Positive => (Relation::AtMostZero, node.a),
            Op::NonZero if !wanted => (Relation::Zero, node.a),
            Op::Not => {
                open.push(Demand { truth: node.a, wanted: !wanted, ..demand });
                continue;
            }
            Op::All if wanted && graph.parent(node.c) == scope => {
                open.push(Demand { truth: node.a, scope: node.c, ..demand });
                continue;
            }
            Op::Select if is_constant(graph, node.a) => {
                let (then, otherwise) = (graph.select(node.a, ONE, ZERO), graph.not(node.a));
                for (truth, taken) in [(node.c, otherwise), (node.b, then)] {
                    open.push(Demand { truth, guard: graph.select(guard, taken, ZERO), ..demand });
                }
                continue;
            }
            Op::Select if node.b == failed || node.c == failed => {
                let taken = node.c == failed;
                open.push(Demand { truth: if taken { node.b } else { node.c }, ..demand });
                open.push(Demand { truth: node.a, wanted: taken, ..demand });
                continue;
            }
            _ => return Err(truth),
        };
        // The linker drops the rows that are 0.
        rows.push(Written { relation, scope, value: graph.select(guard, value, ZERO) });
    }
    Ok(rows)
}
