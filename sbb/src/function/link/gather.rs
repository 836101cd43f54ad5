//! Copies the numbers that a loop reads into columns.

#[cfg(test)]
mod tests;

use sbb_graph::{Id, LoopId, Node, OUTSIDE, Op};

use super::bind::Written;
use super::columns::cone;
use super::data::Column;
use super::fold;
use super::loops::Expansion;
use super::strides::{Line, Strides};
use crate::arithmetic::Constant;

impl Written<'_> {
    /// The values of the constants `ids` in each pass of their loop, if all are exact.
    pub(super) fn gather(
        &self,
        expansion: &mut Expansion<'_>,
        scope: LoopId,
        ids: &[Id],
        count: usize,
    ) -> Option<Vec<Column>> {
        let mut columns = self.strided(expansion, scope, ids, count);
        let rest = ids.iter().zip(&columns).filter(|(_, column)| column.is_none());
        let rest: Vec<Id> = rest.map(|(&id, _)| id).collect();
        if !rest.is_empty() {
            let folded = self.folded(expansion, scope, &rest, count)?;
            let gaps = columns.iter_mut().filter(|column| column.is_none());
            gaps.zip(folded).for_each(|(gap, column)| *gap = Some(column.into()));
        }
        columns.into_iter().collect()
    }

    /// Those that are evenly spaced, or lie evenly spaced in a table.
    fn strided(
        &self,
        expansion: &mut Expansion<'_>,
        scope: LoopId,
        ids: &[Id],
        count: usize,
    ) -> Vec<Option<Column>> {
        let (source, mut strides) = (&self.graph, Strides::new(self.data, count));
        let mut lines: Vec<Option<Line>> = vec![None; source.len()];
        for id in cone(source, ids, |id| source.scope(id) != scope) {
            lines[id as usize] = if count == 0 || source.varies(id) {
                None
            } else if source.scope(id) == OUTSIDE {
                expansion.constant(id).and_then(|value| Line::constant(fold::whole(value).ok()?))
            } else if source.scope(id) == scope {
                strides.line(source.node(id), &lines)
            } else {
                None
            };
        }
        let column = |&id: &Id| match (lines[id as usize], source.node(id)) {
            (Some(line), _) => Some(strides.values(line)),
            (None, Node { op: Op::Load, a, c, .. }) => strides.entries(c, lines[a as usize]?),
            _ => None,
        };
        ids.iter().map(column).collect()
    }

    /// Any constants, pass by pass.
    fn folded(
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
