//! From the graph as written to the rows of a program: simplify, find where the function is
//! regular, differentiate.

mod conditions;
mod derivative;
mod partial;
mod rows;
mod simplify;

use crate::graph::{Graph, Id, LoopId};
use derivative::{Derivatives, Gradient};
pub use rows::{Relation, Written, comparisons};
use simplify::Simplified;

/// Work for conditions and gradients, in nodes asked of the graph or visited.
const GRADIENT_WORK: usize = 10_000_000;
/// The same for Hessians, whose size can be cubic in the dimension. Past it they are left out.
const HESSIAN_WORK: usize = 2_000_000;

/// One real function with its derivatives, for each pass of the loop `scope`.
pub struct Row {
    pub relation: Relation,
    pub scope: LoopId,
    pub value: Id,
    /// Where it is defined, continuous and smooth.
    pub conditions: [Id; 3],
    pub gradient: Gradient,
    pub hessian: Option<Vec<(u32, u32, Id)>>,
}

/// The rows, unless their gradients take too much work.
pub fn analyse(graph: &mut Graph, written: &[Written]) -> Option<Vec<Row>> {
    let roots: Vec<Id> = written.iter().map(|row| row.value).collect();
    let simplified = Simplified::new(graph, &roots);
    let mut derivatives = Derivatives::default();
    derivatives.limit = graph.work + GRADIENT_WORK;
    let mut rows = Vec::new();
    for &Written { relation, scope, value: root } in written {
        let value = simplified.of(root);
        let conditions = conditions::find(graph, &simplified, root, scope);
        let gradient = derivatives.gradient(graph, value, scope, u32::MAX)?;
        rows.push(Row { relation, scope, value, conditions, gradient, hessian: None });
    }
    derivatives.limit = graph.work + HESSIAN_WORK;
    for row in &mut rows {
        row.hessian = row.gradient.iter().try_fold(Vec::new(), |mut entries, &(i, slope)| {
            let line = derivatives.gradient(graph, slope, row.scope, i)?;
            entries.extend(line.into_iter().map(|(j, entry)| (i, j, entry)));
            Some(entries)
        });
    }
    Some(rows)
}
