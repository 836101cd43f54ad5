//! From the graph as written to rows: simplify, find where the function is regular, differentiate.

mod columns;
mod conditions;
mod derivative;
mod partial;
mod rows;
mod simplify;

use crate::graph::{Graph, Id, ONE, OUTSIDE, Op, ZERO};
pub use columns::{PARAMETERS, Shape};
use derivative::Derivatives;
pub use rows::{comparisons, is_closed};
use simplify::Simplified;

/// What is asked of a row's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Objective,
    AtMostZero,
    Zero,
}

/// One real function: an objective, or one comparison of a constraint. Its numbers are the nodes
/// of a graph or the slots of a tape.
#[derive(Clone, Debug)]
pub struct Row {
    pub relation: Relation,
    pub value: u32,
    /// True at the points where the function is defined.
    pub defined: u32,
    /// True where it has no jump. On a box where this holds throughout, the mean value theorem
    /// holds with the gradient's enclosure, which may be unbounded.
    pub continuous: u32,
    /// True where it is twice differentiable in a neighbourhood.
    pub smooth: u32,
    /// The partial derivatives that are not zero, by variable.
    pub gradient: Vec<(u32, u32)>,
    /// The second derivatives `(i, j)` with `i >= j` that are not zero; `None` if there are too many.
    pub hessian: Option<Vec<(u32, u32, u32)>>,
}

impl Row {
    /// The outputs of one section: values (0), gradients (1) or Hessians (2).
    pub fn outputs(&mut self, section: usize) -> impl Iterator<Item = &mut u32> {
        let Self { value, defined, continuous, smooth, gradient, hessian, .. } = self;
        let values = (section == 0).then_some([value, defined, continuous, smooth]);
        let gradient = (section == 1).then_some(gradient).into_iter().flatten();
        let hessian = hessian.as_mut().filter(|_| section == 2).into_iter().flatten();
        let derivatives =
            gradient.map(|entry| &mut entry.1).chain(hessian.map(|entry| &mut entry.2));
        values.into_iter().flatten().chain(derivatives)
    }

    /// Forgets the derivatives whose node has turned out to be zero.
    pub fn drop_zeros(&mut self) {
        self.gradient.retain(|entry| entry.1 != ZERO);
        self.hessian.iter_mut().for_each(|entries| entries.retain(|entry| entry.2 != ZERO));
    }
}

/// The written `root` and its derivatives by the variables up to `last`, to the order `highest`, but
/// for those that are zero. Each comes with its variables, in falling order.
pub fn derivatives(
    graph: &mut Graph,
    root: Id,
    last: u32,
    highest: usize,
) -> Option<Vec<(Vec<usize>, Id)>> {
    let mut derivatives = Derivatives::default();
    derivatives.limit = graph.work + 1_000_000;
    let mut all = vec![(Vec::new(), Simplified::new(graph, &[root])?.of(root))];
    let mut done = 0;
    while let Some((variables, id)) = all.get(done).filter(|entry| entry.0.len() < highest).cloned()
    {
        done += 1;
        let last = variables.last().map_or(last, |&variable| variable as u32);
        for (variable, slope) in derivatives.gradient(graph, id, OUTSIDE, last)? {
            all.push(([&variables[..], &[variable as usize]].concat(), slope));
        }
    }
    // As written, so that it keeps its domain.
    all[0].1 = root;
    graph.meter.spend(0).map(|()| all)
}

/// Whether [`analyse`] can take `root` with its loops in place: they are sums, or they work on the
/// data alone and are defined throughout.
pub fn has_only_sums(graph: &Graph, root: Id) -> bool {
    let is_loop = |&id: &Id| matches!(graph.node(id).op, Op::All | Op::State | Op::Last);
    let others: Vec<Id> = graph.reachable(&[root]).into_iter().filter(is_loop).collect();
    let mut below = graph.reachable(&others).into_iter();
    below.all(|id| graph.node(id).op != Op::Variable && !graph.may_fail(id))
}

/// The rows of written values, but for the comparisons that always hold. `work` limits that for the
/// gradients, past which there are no rows, and that for the Hessians, past which they are left out.
/// There are no rows either if the graph's meter says stop.
pub fn analyse(
    graph: &mut Graph,
    written: &[(Relation, Id)],
    work: [usize; 2],
) -> Option<Vec<Row>> {
    let roots: Vec<Id> = written.iter().map(|&(_, root)| root).collect();
    let mut derivatives = Derivatives::default();
    derivatives.limit = graph.work + work[0];
    let simplified = Simplified::new(graph, &roots)?;
    let mut rows = Vec::new();
    for &(relation, root) in written {
        let value = simplified.of(root);
        let [defined, continuous, smooth] = conditions::find(graph, &simplified, root)?;
        if relation == Relation::Objective || (value, defined) != (ZERO, ONE) {
            let gradient = derivatives.gradient(graph, value, OUTSIDE, u32::MAX)?;
            rows.push(Row {
                relation,
                value,
                defined,
                continuous,
                smooth,
                gradient,
                hessian: None,
            });
        }
    }
    derivatives.limit = graph.work + work[1];
    for row in &mut rows {
        row.hessian = row.gradient.iter().try_fold(Vec::new(), |mut entries, &(i, slope)| {
            if graph.varies(slope) {
                let line = derivatives.gradient(graph, slope, OUTSIDE, i)?;
                entries.extend(line.into_iter().map(|(j, entry)| (i, j, entry)));
            }
            Some(entries)
        });
    }
    graph.meter.spend(0).map(|()| rows)
}
