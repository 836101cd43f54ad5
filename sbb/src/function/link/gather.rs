//! Copies the numbers that a loop reads into columns.

use sbb_graph::{Id, LoopId, OUTSIDE, Op};

use super::bind::Written;
use super::columns::cone;
use super::fold;
use super::loops::Expansion;
use crate::arithmetic::Constant;

impl Written<'_> {
    /// The values of the constants `ids` in each pass of their loop, if all are exact.
    pub(super) fn gather(
        &self,
        expansion: &mut Expansion<'_>,
        scope: LoopId,
        ids: &[Id],
        count: usize,
    ) -> Option<Vec<Vec<f64>>> {
        let source = &self.graph;
        let (mut values, mut steps) = (vec![Constant::exact(0.0); source.len()], Vec::new());
        for id in cone(source, ids, |id| source.scope(id) != scope) {
            let node = source.node(id);
            if source.scope(id) == OUTSIDE {
                values[id as usize] = expansion.constant(id)?;
            } else if source.varies(id) || node.op.is_in_loop() && node.op != Op::Index {
                return None;
            } else {
                // The fields that are no operands read the constant 0.
                let mut operands = [0; 3];
                operands.iter_mut().zip(node.operands()).for_each(|(own, id)| *own = id as usize);
                steps.push((id as usize, node, operands));
            }
        }
        let mut columns: Vec<Vec<f64>> = ids.iter().map(|_| Vec::with_capacity(count)).collect();
        for index in 0..count {
            for &(place, node, operands) in &steps {
                let operands = operands.map(|at| values[at]);
                values[place] = if node.op == Op::Index {
                    Constant::exact(index as f64)
                } else if fold::is_defined(node, operands[0].enclosure, operands[1].enclosure) {
                    fold::evaluate(node, &operands, source.enclosures(), self.data).ok()?
                } else {
                    return None;
                };
            }
            for (column, &id) in columns.iter_mut().zip(ids) {
                column.push(fold::whole(values[id as usize]).ok()?);
            }
        }
        Some(columns)
    }
}
