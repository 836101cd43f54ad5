//! Writes a term with kinks as the greatest, or the least, of smooth pieces.
//!
//! `w |r|` is the greater of `w r` and `-w r` if `w >= 0`. A sum of maxima is at least the maximum of
//! the sums, so the pieces of a group bound it from one side, and exactly where all its samples take
//! the same piece. That serves if the objective only rises with the sum. Aggregating so, and then
//! splitting the groups by their pieces, is the idea of Park and Klabjan (Machine Learning, 2016).

use sbb_graph::{Graph, Id, Node, Op};

use super::nodes::enclose;
use crate::arithmetic::Interval;
use crate::function::link::columns::cone;

const MOST_PIECES: usize = 8;
/// The pieces are found by recursion.
const MOST_NODES: usize = 1000;

/// From which side something is bounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Below,
    Above,
}

impl Side {
    fn flipped(self, flip: bool) -> Self {
        if flip == (self == Self::Below) { Self::Above } else { Self::Below }
    }

    /// The operation that makes the best bound of several.
    pub(super) fn tightest(self) -> Op {
        if self == Self::Below { Op::Max } else { Op::Min }
    }
}

/// Whether `node` falls as its operand at `place` rises, if it is linear in that with a slope of one
/// sign. `ranges` hold the values of the nodes, and are empty where nothing is known.
fn falls(node: Node, place: usize, ranges: &[Interval]) -> Option<bool> {
    let is_negative = |factor: Id| {
        let range = Some(ranges[factor as usize]).filter(|range| !range.is_empty())?;
        if range.lo() >= 0.0 { Some(false) } else { (range.hi() <= 0.0).then_some(true) }
    };
    match (node.op, place) {
        (Op::Add, _) | (Op::Sub, 0) => Some(false),
        (Op::Sub | Op::Neg, _) => Some(true),
        (Op::Mul | Op::Div, 0) => is_negative(node.b),
        (Op::Mul, _) => is_negative(node.a),
        _ => None,
    }
}

/// By node, the side from which to bound it so that `root` is bounded from `side`, for all variables
/// in `hull`. It says nothing of the nodes within sums.
pub(super) fn sides(graph: &Graph, root: Id, side: Side, hull: &[Interval]) -> Vec<Option<Side>> {
    let is_sum = |id: Id| graph.node(id).op == Op::Sum;
    // A sum is left empty, and with it any factor that rests on one.
    let (order, mut ranges) = (cone(graph, &[root], is_sum), vec![Interval::EMPTY; graph.len()]);
    enclose(graph, &order, &mut ranges, |axis| hull[axis]);
    // The outer `None` is for a node whose use has not been seen yet.
    let mut sides: Vec<Option<Option<Side>>> = vec![None; graph.len()];
    sides[root as usize] = Some(Some(side));
    for &id in order.iter().rev().filter(|&&id| !is_sum(id)) {
        let (node, own) = (graph.node(id), sides[id as usize].flatten());
        for (place, operand) in node.operands().enumerate() {
            let wanted = own.and_then(|own| Some(own.flipped(falls(node, place, &ranges)?)));
            let known = sides[operand as usize].get_or_insert(wanted);
            *known = known.filter(|_| *known == wanted);
        }
    }
    sides.into_iter().map(Option::flatten).collect()
}

/// Nodes without kinks, each of which bounds `term` from `side` for all variables in `hull`, and at each
/// point one of which equals it.
pub(super) fn pieces(
    graph: &mut Graph,
    term: Id,
    side: Side,
    hull: &[Interval],
) -> Option<Vec<Id>> {
    let order = Some(graph.reachable(&[term])).filter(|order| order.len() <= MOST_NODES)?;
    let (mut ranges, mut is_kinked) =
        (vec![Interval::EMPTY; graph.len()], vec![false; graph.len()]);
    enclose(graph, &order, &mut ranges, |axis| hull[axis]);
    for id in order {
        let node = graph.node(id);
        is_kinked[id as usize] = matches!(node.op, Op::Abs | Op::Min | Op::Max) && graph.varies(id)
            || node.operands().any(|operand| is_kinked[operand as usize]);
    }
    Splitter { graph, ranges, is_kinked }.pieces(term, side)
}

struct Splitter<'a> {
    graph: &'a mut Graph,
    ranges: Vec<Interval>,
    is_kinked: Vec<bool>,
}

impl Splitter<'_> {
    fn pieces(&mut self, id: Id, side: Side) -> Option<Vec<Id>> {
        let node @ Node { op, a, b, .. } = self.graph.node(id);
        let is_kinked = |id: Id| self.is_kinked[id as usize];
        let pieces = if !is_kinked(id) {
            vec![id]
        } else if op == side.tightest() {
            [self.pieces(a, side)?, self.pieces(b, side)?].concat()
        } else if op == Op::Abs && side == Side::Below && !is_kinked(a) {
            vec![a, self.graph.unary(Op::Neg, a)]
        } else if op == Op::Mul && is_kinked(a) && is_kinked(b) {
            // The pieces of a factor need not have its sign.
            return None;
        } else {
            let mut nodes = vec![node];
            for (place, operand) in node.operands().enumerate() {
                if self.is_kinked[operand as usize] {
                    let own =
                        self.pieces(operand, side.flipped(falls(node, place, &self.ranges)?))?;
                    let with = |node: Node, own: Id| match place {
                        0 => Node { a: own, ..node },
                        _ => Node { b: own, ..node },
                    };
                    nodes = nodes
                        .iter()
                        .flat_map(|&node| own.iter().map(move |&own| with(node, own)))
                        .collect();
                }
            }
            nodes.into_iter().map(|node| self.graph.insert(node)).collect()
        };
        (pieces.len() <= MOST_PIECES).then_some(pieces)
    }
}
