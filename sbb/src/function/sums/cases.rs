//! Sorts the samples of a sum by the branches that the data alone decides.
//!
//! A term such as `if censored { .. } else { .. }` is not smooth in the data, but each arm is. A test
//! is replaced by its outcome only for the samples at which intervals prove that outcome, and that
//! it is defined. So the sum is exactly that of its cases.

use sbb_graph::{Graph, Id, Meter, Node, OUTSIDE, Op, ZERO};

use super::Unfit;
use super::nodes::{copy, enclose};
use crate::arithmetic::Interval;
use crate::function::link::columns::{Columns, cone};

/// With more, even a term that is quadratic in them has thousands of moments.
const MOST_COLUMNS: usize = 64;
const MOST_CASES: usize = 64;

/// Samples that take the same branches.
pub(super) struct Case {
    /// Its variables are the sum's columns, and after them those of the function.
    pub(super) graph: Graph,
    pub(super) term: Id,
    /// By column. There is at least one.
    pub(super) samples: Vec<Vec<f64>>,
}

/// By test: its value, or for a kink 1 if it takes its first side and 0 if its second. `None` if
/// that is not certain.
type Outcomes = Vec<Option<f64>>;

/// The term of one sum.
struct Term<'a> {
    columns: &'a Columns,
    order: Vec<Id>,
    loads: Vec<Id>,
    /// The jumps and kinks that rest on a sample alone, in rising order.
    tests: Vec<Id>,
}

fn is_kink(op: Op) -> bool {
    matches!(op, Op::Abs | Op::Min | Op::Max)
}

/// The cases of the node `sum`, none of which is empty.
pub(super) fn cases(columns: &Columns, sum: Id, meter: &Meter) -> Result<Vec<Case>, Unfit> {
    let graph = &columns.graph;
    let Node { a: term, c: scope, .. } = graph.node(sum);
    let count = graph.whole(graph.loops[scope as usize].count).ok_or(Unfit::Nested)? as usize;
    let term = Term::new(columns, term)?;
    let data: Vec<&[f64]> =
        term.loads.iter().map(|&load| &columns.columns[graph.node(load).c as usize][..]).collect();
    let case = |(outcomes, members): (Outcomes, Vec<u32>)| {
        let gather = |column: &&[f64]| {
            meter.spend(members.len() / 16)?;
            Some(members.iter().map(|&sample| column[sample as usize]).collect())
        };
        let mut samples: Vec<Vec<f64>> = data.iter().map(gather).collect::<Option<_>>()?;
        if samples.is_empty() {
            samples.push(vec![0.0; members.len()]);
        }
        let (graph, term) = term.given(&outcomes, samples.len(), meter);
        Some(Case { graph, term, samples })
    };
    let sorted = term.sort(count, meter).ok_or(Unfit::Branches)?;
    sorted.into_iter().map(case).collect::<Option<_>>().ok_or(Unfit::Size)
}

impl<'a> Term<'a> {
    fn new(columns: &'a Columns, root: Id) -> Result<Self, Unfit> {
        let graph = &columns.graph;
        let is_load = |id: Id| graph.node(id).op == Op::Load;
        let order = cone(graph, &[root], is_load);
        if order.iter().any(|&id| graph.node(id).op.is_in_loop()) {
            return Err(Unfit::Nested);
        }
        let loads: Vec<Id> = order.iter().copied().filter(|&id| is_load(id)).collect();
        if loads.len() > MOST_COLUMNS {
            return Err(Unfit::Columns);
        }
        let test = |&id: &Id| {
            let Node { op, a, .. } = graph.node(id);
            let is_own = op.is_truth() || op == Op::Floor || is_kink(op);
            is_own.then_some(id).or((op == Op::Select).then_some(a))
        };
        let mut tests: Vec<Id> = order.iter().filter_map(test).collect();
        tests.retain(|&id| !graph.varies(id) && graph.scope(id) != OUTSIDE);
        tests.sort_unstable();
        tests.dedup();
        Ok(Self { columns, order, loads, tests })
    }

    /// The outcomes that occur, each with its samples, unless they are too many.
    fn sort(&self, count: usize, meter: &Meter) -> Option<Vec<(Outcomes, Vec<u32>)>> {
        let Columns { graph, columns, .. } = self.columns;
        if self.tests.is_empty() && count > 0 {
            return Some(vec![(Vec::new(), (0..count as u32).collect())]);
        }
        let needed = cone(graph, &self.tests, |id| graph.node(id).op == Op::Load);
        let (mut slots, mut outcomes) = (vec![Interval::EMPTY; graph.len()], Outcomes::new());
        let mut cases: Vec<(Outcomes, Vec<u32>)> = Vec::new();
        for sample in 0..count {
            meter.spend(needed.len())?;
            enclose(graph, &needed, &mut slots, |column| columns[column][sample].into());
            outcomes.clear();
            outcomes.extend(self.tests.iter().map(|&test| outcome(graph, test, &slots)));
            match cases.iter().position(|case| case.0 == outcomes) {
                Some(known) => cases[known].1.push(sample as u32),
                None if cases.len() < MOST_CASES => {
                    cases.push((outcomes.clone(), vec![sample as u32]))
                }
                None => return None,
            }
        }
        Some(cases)
    }

    /// The term for samples with these `outcomes`, with the function's variables after `width` others.
    fn given(&self, outcomes: &Outcomes, width: usize, meter: &Meter) -> (Graph, Id) {
        let (source, mut graph) = (&self.columns.graph, Graph::metered(meter));
        let ids = &mut vec![ZERO; source.len()];
        let term = copy(source, &self.order, ids, &mut graph, |graph, id, ids| {
            let Node { op, a, b, c } = source.node(id);
            let outcome = self.tests.binary_search(&id).ok().and_then(|place| outcomes[place]);
            Some(match (outcome, op) {
                (Some(1.0), _) if is_kink(op) => ids[a as usize],
                (Some(_), Op::Abs) => graph.unary(Op::Neg, ids[a as usize]),
                (Some(_), Op::Min | Op::Max) => ids[b as usize],
                (Some(value), _) => graph.number(value),
                (None, Op::Variable) => graph.leaf(Op::Variable, width as u32 + c),
                (None, _) => graph.leaf(Op::Variable, self.loads.binary_search(&id).ok()? as u32),
            })
        });
        (graph, term)
    }
}

fn outcome(graph: &Graph, test: Id, slots: &[Interval]) -> Option<f64> {
    let (Node { op, a, b, .. }, value) = (graph.node(test), slots[test as usize]);
    if value.is_empty() {
        return None;
    }
    if !is_kink(op) {
        return (value.lo() == value.hi()).then_some(value.lo());
    }
    let (a, b) =
        (slots[a as usize], if op == Op::Abs { Interval::ZERO } else { slots[b as usize] });
    let [high, low] = if op == Op::Min { [b, a] } else { [a, b] };
    if high.lo() >= low.hi() { Some(1.0) } else { (high.hi() <= low.lo()).then_some(0.0) }
}
