//! A small tape that stands in for long sums in a search for the minimum.
//!
//! Samples that lie close together form a group with a centre `c`. By Taylor's theorem in the data,
//! with `δ` a sample's distance from `c`, the group's terms `g(x, c + δ)` add up to
//!
//! ```text
//! Σ over |α| ≤ 3 of ∂ᵅg(x, c) Σδᵅ / α!   +   Σ over |α| = 4 of ∂ᵅg(x, ξ) η / α!
//! ```
//!
//! for some `ξ` in the group's hull and `|η| ≤ Σ|δᵅ|`: take `ξ` where that derivative is largest in
//! magnitude. They depend on `x` and `α`, and on the tape each is a constant with a wide enclosure.
//! So at every `x` the function equals the tape for some choice of its constants. A search bounds the
//! tape from below for every choice, and so bounds the function; and its upper bound at a point holds
//! for every choice too. The minimizers of the two need not agree, and neither do their searches'
//! cells, so this serves for the value of the minimum alone.

use sbb_graph::passes::derivatives;
use sbb_graph::{Graph, Id, Map, Meter, Node, Op, ZERO};

use super::moments::{self, Factors, MOST_COLUMNS, Sample};
use crate::arithmetic::Interval;
use crate::error::Error;
use crate::function::link::bind;
use crate::function::link::columns::{Columns, cone};
use crate::function::tape::{Order, Tape};

/// Of the remainder.
const ORDER: usize = 4;

type Hull = [Interval; MOST_COLUMNS];

/// One sum.
struct Series {
    id: Id,
    /// Its variables are the sum's columns, and from `MOST_COLUMNS` on those of the function.
    graph: Graph,
    /// The derivatives of its term by the columns, up to the last order, with the nodes that each needs.
    derivatives: Vec<(Factors, Vec<Id>)>,
    /// Group after group.
    samples: Vec<Sample>,
    /// The length and the hull of each.
    groups: Vec<(usize, Hull)>,
    /// The derivatives of the last order, to see which groups err most.
    remainders: Vec<(Factors, Tape)>,
    /// By column, how much its width matters.
    weights: Sample,
}

pub(crate) struct Summary<'a> {
    columns: &'a Columns,
    series: Vec<Series>,
    meter: Meter,
}

/// Copies the nodes `order` of `source`, of which the last is the root. `leaf` may replace any.
fn copy(
    source: &Graph,
    order: &[Id],
    target: &mut Graph,
    mut leaf: impl FnMut(&mut Graph, Id) -> Option<Id>,
) -> Id {
    let (mut ids, mut last) = (Map::<Id, Id>::default(), ZERO);
    for &id in order {
        last = leaf(target, id).unwrap_or_else(|| {
            let node = source.node(id);
            if node.op == Op::Inexact {
                return target.inexact(source.enclosures()[node.a as usize], node.value());
            }
            // Two operations of the algebra are never written.
            let node = node.map(|operand| ids[&operand]);
            let (op, other) = match (node.op, node.a) {
                (Op::XLnX, _) => (Op::Mul, Op::Ln),
                (Op::Sign, _) => (Op::Div, Op::Abs),
                _ => return target.insert(node),
            };
            let other = target.unary(other, node.a);
            target.binary(op, node.a, other)
        });
        ids.insert(id, last);
    }
    last
}

impl Series {
    /// `None` unless the term is smooth in the data throughout, for all `x` in `hull`.
    fn new(columns: &Columns, id: Id, hull: &[Interval], meter: &Meter) -> Option<Self> {
        let source = &columns.graph;
        let Node { a: term, c: scope, .. } = source.node(id);
        let order = cone(source, &[term], |id| source.node(id).op == Op::Load);
        let loads: Vec<Id> =
            order.iter().copied().filter(|&id| source.node(id).op == Op::Load).collect();
        // A column of truth values would make a jump that no condition shows.
        let is_unfit = |&id: &Id| matches!(source.node(id).op, Op::Sum | Op::Select);
        if loads.len() > MOST_COLUMNS || order.iter().any(is_unfit) {
            return None;
        }
        let mut graph = Graph::metered(meter);
        let term = copy(source, &order, &mut graph, |graph, id| {
            let variable = (source.node(id).op == Op::Variable)
                .then(|| source.node(id).c + MOST_COLUMNS as u32);
            let number =
                loads.iter().position(|&load| load == id).map(|place| place as u32).or(variable)?;
            Some(graph.leaf(Op::Variable, number))
        });
        let count = source.whole(source.loops[scope as usize].count)? as usize;
        let mut samples = vec![[0.0; MOST_COLUMNS]; count];
        for (place, &load) in loads.iter().enumerate() {
            let column = &columns.columns[source.node(load).c as usize];
            samples
                .iter_mut()
                .zip(column.iter())
                .for_each(|(sample, &entry)| sample[place] = entry);
        }
        let sides = moments::hull(&samples);
        let all = derivatives(&mut graph, term, MOST_COLUMNS as u32 - 1, ORDER)?;
        // Splitting a column does little where the term is quadratic in it, as in the observed value of a fit.
        let weights = std::array::from_fn(|column| {
            let degree =
                |(factors, _): &(Factors, Id)| factors.iter().filter(|&&at| at == column).count();
            let highest =
                all.iter().filter(|entry| entry.0.len() == ORDER).map(degree).max().unwrap_or(0);
            [0.0, 1e-3, 1e-2, 0.1, 1.0][highest] / sides[column].width().max(1e-300)
        });
        let derivatives = all
            .into_iter()
            .map(|(factors, id)| (factors, cone(&graph, &[id], |_| false)))
            .collect();
        let (groups, remainders) = (vec![(count, sides)], Vec::new());
        let mut series = Self { id, graph, derivatives, samples, groups, remainders, weights };
        for (factors, order) in series.derivatives.iter().filter(|entry| entry.0.len() == ORDER) {
            let mut graph = Graph::metered(meter);
            let root = copy(&series.graph, order, &mut graph, |_, _| None);
            series.remainders.push((
                factors.clone(),
                bind::objective(graph, root, MOST_COLUMNS + hull.len()).ok()?,
            ));
        }
        let is_moderate = sides.iter().all(|side| side.magnitude() < 1e49);
        (is_moderate && series.is_smooth(&[&sides, hull].concat())).then_some(series)
    }

    /// Whether the term is smooth on `sides`, and the formulas of its derivatives are too.
    fn is_smooth(&self, sides: &[Interval]) -> bool {
        let (mut graph, mut total) = (Graph::metered(&self.graph.meter), ZERO);
        for (_, order) in &self.derivatives {
            let derivative = copy(&self.graph, order, &mut graph, |_, _| None);
            total = graph.binary(Op::Add, total, derivative);
        }
        bind::objective(graph, total, sides.len()).is_ok_and(|tape| {
            let mut slots: Vec<Interval> = tape.slots(Order::Value);
            slots[..sides.len()].copy_from_slice(sides);
            tape.forward(&mut slots, Order::Value, Order::Value);
            slots[tape.objective().smooth as usize].is_true()
        })
    }

    /// Halves the groups whose remainder at `x` is near the largest.
    fn refine(&mut self, x: &[Interval]) {
        let mut errors = vec![0.0_f64; self.groups.len()];
        for (factors, tape) in &self.remainders {
            let mut slots: Vec<Interval> = tape.slots(Order::Value);
            slots[MOST_COLUMNS..tape.variables].copy_from_slice(x);
            for (error, (length, hull)) in errors.iter_mut().zip(&self.groups) {
                slots[..MOST_COLUMNS].copy_from_slice(hull);
                tape.forward(&mut slots, Order::Value, Order::Value);
                let size = slots[tape.objective().value as usize].magnitude().min(1e150);
                *error +=
                    factors.iter().fold(size * *length as f64, |size, &at| size * hull[at].width());
            }
        }
        let largest = errors.iter().copied().fold(0.0, f64::max);
        let mut rest = &mut self.samples[..];
        for ((length, hull), error) in std::mem::take(&mut self.groups).into_iter().zip(errors) {
            let group;
            (group, rest) = rest.split_at_mut(length);
            let size = |column: &usize| hull[*column].width() * self.weights[*column];
            let widest = (0..MOST_COLUMNS).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0);
            if error < largest / 16.0 || size(&widest) == 0.0 {
                self.groups.push((length, hull));
                continue;
            }
            let below = moments::halve(group, widest, hull[widest]);
            let halves =
                [&group[..below], &group[below..]].into_iter().filter(|half| !half.is_empty());
            self.groups.extend(halves.map(|half| (half.len(), moments::hull(half))));
        }
    }

    fn sum(&self, target: &mut Graph) -> Id {
        let (mut total, mut rest) = (ZERO, &self.samples[..]);
        for &(length, hull) in &self.groups {
            let group;
            (group, rest) = rest.split_at(length);
            if target.meter.spend(length).is_none() {
                break;
            }
            let centre = moments::centre(group, &hull);
            for (factors, order) in &self.derivatives {
                if factors.iter().any(|&column| hull[column].width() == 0.0) {
                    continue;
                }
                let weight = if factors.is_empty() {
                    target.number(length as f64)
                } else {
                    let (moment, size) = moments::moment(group, &centre, factors);
                    let moment =
                        if factors.len() < ORDER { moment } else { Interval::raw(-size, size) };
                    let repeats = factors
                        .chunk_by(|a, b| a == b)
                        .map(|run| [1.0, 2.0, 6.0, 24.0][run.len() - 1]);
                    let weight = moment / Interval::from(repeats.product::<f64>());
                    target.inexact([weight.lo(), weight.hi()], weight.midpoint())
                };
                let derivative = copy(&self.graph, order, target, |target, id| {
                    let Node { op: Op::Variable, c, .. } = self.graph.node(id) else { return None };
                    Some(match hull.get(c as usize) {
                        None => target.leaf(Op::Variable, c - MOST_COLUMNS as u32),
                        Some(side) if factors.len() == ORDER && side.width() > 0.0 => {
                            target.inexact([side.lo(), side.hi()], centre[c as usize])
                        }
                        Some(_) => target.number(centre[c as usize]),
                    })
                });
                let part = target.binary(Op::Mul, derivative, weight);
                total = target.binary(Op::Add, total, part);
            }
        }
        total
    }
}

impl<'a> Summary<'a> {
    /// With one group for each sum, if all of them can be summarized over the box `hull`.
    pub(crate) fn new(columns: &'a Columns, hull: &[Interval], meter: &Meter) -> Option<Self> {
        let sums =
            (0..columns.graph.len() as Id).filter(|&id| columns.graph.node(id).op == Op::Sum);
        let series = sums.map(|id| Series::new(columns, id, hull, meter)).collect::<Option<_>>()?;
        Some(Self { columns, series, meter: meter.clone() })
    }

    /// Splits the groups that err most at the point `x`. Gives whether there are more than before.
    pub(crate) fn refine(&mut self, x: &[Interval]) -> bool {
        let before = self.groups();
        self.series.iter_mut().for_each(|series| series.refine(x));
        self.groups() > before
    }

    pub(crate) fn groups(&self) -> usize {
        self.series.iter().map(|series| series.groups.len()).sum()
    }

    pub(crate) fn tape(&self) -> Result<Tape, Error> {
        let (source, mut graph) = (&self.columns.graph, Graph::metered(&self.meter));
        let order = cone(source, &[self.columns.root], |id| source.node(id).op == Op::Sum);
        let root = copy(source, &order, &mut graph, |graph, id| {
            self.series.iter().find(|series| series.id == id).map(|series| series.sum(graph))
        });
        let tape = bind::objective(graph, root, self.columns.variables)?;
        Ok(Tape {
            origin: self.columns.origin.get(),
            stable_source: self.columns.stable_source,
            ..tape
        })
    }
}
