//! The graph that a search starts from: lifted, propagated, and with its rows tightened.

use super::graph::{Graph, Role};
use super::lift::lift;
use super::propagation::{Propagator, Readers};
use crate::arithmetic::Interval;
use crate::linear::lp::Entry;
use crate::problem::Problem;

/// Lifts and propagates. If that fixes a variable, bounds it or settles its sign, it lifts again.
pub(super) fn presolve(problem: &Problem) -> Option<(Graph, Readers)> {
    let given = &problem.region.hull;
    let (mut graph, mut readers) = propagated(lift(problem, given)?);
    let kind = |side: Interval| (side.width() == 0.0, side.lo() > 0.0, side.width().is_finite());
    let changed = given.iter().zip(&graph.sides).any(|(&old, &new)| kind(old) != kind(new));
    if changed && graph.columns() > graph.variables && !graph.empty {
        (graph, readers) = propagated(lift(problem, &graph.sides[..graph.variables])?);
    }
    tighten_coefficients(&mut graph);
    Some((graph, readers))
}

fn propagated(mut graph: Graph) -> (Graph, Readers) {
    let (readers, mut sides) = (Readers::new(&graph), graph.sides.clone());
    let mut propagator = Propagator::new(&graph, &readers);
    propagator.touch_all();
    let mut whole = (0..graph.columns()).filter(|&column| graph.whole[column]);
    let rounded = whole.try_for_each(|column| propagator.round(&mut sides, column));
    graph.empty |= rounded.and_then(|()| propagator.run(&mut sides, f64::INFINITY)).is_none();
    graph.sides = sides;
    (graph, readers)
}

/// Shrinks "big M" coefficients. If a row can exceed its end by at most `d`, a whole column with a
/// larger coefficient meets the row as soon as it is one step from its worst end. So does it with the
/// coefficient `d`, and the end moves so that nothing changes at the worst one.
fn tighten_coefficients(graph: &mut Graph) {
    for row in graph.rows.iter_mut().filter(|row| row.role == Role::Stated) {
        let sign = match (row.range.lo().is_finite(), row.range.hi().is_finite()) {
            (false, true) => Interval::ONE,
            (true, false) => -Interval::ONE,
            _ => continue,
        };
        let mut end = Interval::from((sign * row.range).hi());
        let excess = (sign * row.enclosure(&graph.sides) - end).hi();
        for entry in row.entries.iter_mut().filter(|entry| graph.whole[entry.column as usize]) {
            let (coefficient, side) =
                (sign * entry.coefficient(), graph.sides[entry.column as usize]);
            if excess > 1e-6 * entry.value.abs() && coefficient.abs().lo() > 1.001 * excess {
                let (smaller, worst) =
                    if coefficient.lo() > 0.0 { (excess, side.hi()) } else { (-excess, side.lo()) };
                end -= (coefficient - smaller.into()) * worst.into();
                *entry = Entry::exact(entry.column, sign.lo() * smaller);
            }
        }
        row.range = sign * Interval::raw(f64::NEG_INFINITY, end.hi());
    }
}
