//! The Taylor expansions in the data of one case of a sum, group by group.

mod exact;

use sbb_graph::passes::derivatives;
use sbb_graph::{Graph, Id, Node, Op, ZERO};

use super::Unfit;
use super::cases::Case;
use super::moments::{Factors, Group};
use super::nodes::{copy, enclose};
use super::pieces::{Side, pieces};
use crate::arithmetic::Interval;
use crate::function::link::bind;
use crate::function::link::columns::cone;
use crate::function::tape::Order;

/// Of the remainder.
const ORDER: usize = 4;
const MOST_DERIVATIVES: usize = 4096;
/// So few samples are each a group, which needs no smoothness.
const FEW: usize = 16;

pub(super) struct Series {
    /// Its variables are the columns, and after them those of the function.
    graph: Graph,
    term: Id,
    /// From which the term's pieces bound it, if it has several.
    side: Option<Side>,
    /// Piece after piece: itself and its derivatives by the columns, up to the last order, with the
    /// nodes that each needs.
    derivatives: Vec<(Factors, Vec<Id>)>,
    /// By column, and there group after group.
    samples: Vec<Vec<f64>>,
    groups: Vec<Group>,
    /// By column, how much its width matters.
    weights: Vec<f64>,
    /// About how many nodes a group takes.
    cost: usize,
}

impl Series {
    /// With one group, if the term is smooth in the data throughout, for all `x` in `hull`. With
    /// a `side` to bound it from, it is enough that its pieces are.
    pub(super) fn new(
        Case { mut graph, term, samples }: Case,
        hull: &[Interval],
        side: Option<Side>,
    ) -> Result<Self, Unfit> {
        let (count, width) = (samples[0].len(), samples.len());
        let order = cone(&graph, &[term], |_| false);
        if count <= FEW {
            let groups = (0..count).map(|at| Group::new(&samples, at..at + 1)).collect();
            let (cost, derivatives) = (order.len(), vec![(Factors::new(), order)]);
            return Ok(Self {
                graph,
                term,
                side: None,
                derivatives,
                samples,
                groups,
                weights: Vec::new(),
                cost,
            });
        }
        let whole = Group::new(&samples, 0..count);
        let sides = [&whole.hull, hull].concat();
        // A column of truth values would make a jump that no condition shows.
        if order.iter().any(|&id| graph.node(id).op == Op::Select) {
            return Err(Unfit::Rough);
        }
        if !whole.hull.iter().all(|side| side.magnitude() < 1e49) {
            return Err(Unfit::Size);
        }
        let pieces = side.and_then(|side| pieces(&mut graph, term, side, &sides));
        let side = side.filter(|_| pieces.as_ref().is_some_and(|pieces| pieces.len() > 1));
        let mut all = Vec::new();
        for piece in pieces.unwrap_or(vec![term]) {
            all.extend(
                derivatives(&mut graph, piece, width as u32 - 1, ORDER).ok_or(Unfit::Columns)?,
            );
            if all.len() > MOST_DERIVATIVES {
                return Err(Unfit::Columns);
            }
        }
        // Splitting a column does little where the term is quadratic in it, as in the observed value of a fit.
        let weight = |(column, side): (usize, &Interval)| {
            let degree =
                |(factors, _): &(Factors, Id)| factors.iter().filter(|&&at| at == column).count();
            let highest = all.iter().filter(|entry| entry.0.len() == ORDER).map(degree).max();
            [0.0, 1e-3, 1e-2, 0.1, 1.0][highest.unwrap_or(0)] / side.width().max(1e-300)
        };
        let weights = whole.hull.iter().enumerate().map(weight).collect();
        let needs = |(factors, id): (Factors, Id)| {
            let order = graph.reachable(&[id]);
            graph.meter.spend(order.len()).map(|()| (factors, order))
        };
        let shared: Vec<Id> =
            all.iter().filter(|entry| entry.0.len() < ORDER).map(|entry| entry.1).collect();
        let derivatives: Vec<_> =
            all.into_iter().map(needs).collect::<Option<_>>().ok_or(Unfit::Size)?;
        let cost = graph.reachable(&shared).len() + 2 * derivatives.len();
        let mut series =
            Self { graph, term, side, derivatives, samples, groups: vec![whole], weights, cost };
        series.cost += series.remainders().map(|entry| entry.1.len()).sum::<usize>();
        if series.is_smooth(&sides) { Ok(series) } else { Err(Unfit::Rough) }
    }

    pub(super) fn groups(&self) -> usize {
        self.groups.len()
    }

    /// About how many nodes [`Series::sum`] makes.
    pub(super) fn nodes(&self) -> usize {
        self.cost * self.groups.len()
    }

    fn remainders(&self) -> impl Iterator<Item = &(Factors, Vec<Id>)> {
        self.derivatives.iter().filter(|entry| entry.0.len() == ORDER)
    }

    /// Whether the term is smooth on `sides`, and the formulas of its derivatives are too.
    fn is_smooth(&self, sides: &[Interval]) -> bool {
        let roots: Vec<Id> =
            self.derivatives.iter().flat_map(|entry| entry.1.last().copied()).collect();
        let (mut graph, mut ids) =
            (Graph::metered(&self.graph.meter), vec![ZERO; self.graph.len()]);
        copy(&self.graph, &self.graph.reachable(&roots), &mut ids, &mut graph, |_, _, _| None);
        let total = roots
            .iter()
            .fold(ZERO, |total, &root| graph.binary(Op::Add, total, ids[root as usize]));
        bind::objective(graph, total, sides.len()).is_ok_and(|tape| {
            let mut slots: Vec<Interval> = tape.slots(Order::Value);
            slots[..sides.len()].copy_from_slice(sides);
            tape.forward(&mut slots, Order::Value, Order::Value);
            slots[tape.objective().smooth as usize].is_true()
        })
    }

    /// Halves the groups whose remainder at `x` is near the largest. `None` if the meter says stop,
    /// after which the series is of no use.
    pub(super) fn refine(&mut self, x: &[Interval]) -> Option<()> {
        let roots: Vec<Id> = self.remainders().flat_map(|entry| entry.1.last().copied()).collect();
        if roots.is_empty() {
            return Some(());
        }
        let (order, mut slots) =
            (self.graph.reachable(&roots), vec![Interval::ZERO; self.graph.len()]);
        let error = |Group { members, hull }: &Group| {
            self.graph.meter.spend(order.len())?;
            let leaf = |at: usize| hull.get(at).copied().unwrap_or_else(|| x[at - hull.len()]);
            enclose(&self.graph, &order, &mut slots, leaf);
            let share = |((factors, _), &root): (&(Factors, _), &Id)| {
                let slope = slots[root as usize];
                let size = if slope.is_empty() { 1e150 } else { slope.magnitude().min(1e150) };
                factors
                    .iter()
                    .fold(size * members.len() as f64, |size, &at| size * hull[at].width())
            };
            Some(self.remainders().zip(&roots).map(share).sum())
        };
        let errors: Vec<f64> = self.groups.iter().map(error).collect::<Option<_>>()?;
        let largest = errors.iter().copied().fold(0.0, f64::max);
        for (group, error) in std::mem::take(&mut self.groups).into_iter().zip(errors) {
            let size = |column: &usize| group.hull[*column].width() * self.weights[*column];
            let widest =
                (0..group.hull.len()).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0);
            if error < largest / 16.0 || size(&widest) == 0.0 {
                self.groups.push(group);
            } else {
                self.graph.meter.spend(group.members.len() * group.hull.len() / 16)?;
                self.groups.extend(group.halves(&mut self.samples, widest));
            }
        }
        Some(())
    }

    /// The sum of all groups, as a node of `target`. `None` if the meter says stop.
    pub(super) fn sum(&self, target: &mut Graph) -> Option<Id> {
        let (mut total, ids) = (ZERO, &mut vec![ZERO; self.graph.len()]);
        for group @ Group { members, hull } in &self.groups {
            let centre = group.centre(&self.samples);
            let matters = |entry: &&(Factors, _)| entry.0.iter().all(|&at| hull[at].width() > 0.0);
            let derivatives = self.derivatives.iter().filter(matters);
            let products: Vec<&Factors> = derivatives.clone().map(|entry| &entry.0).collect();
            let moments = group.moments(&self.samples, &centre, &products, &self.graph.meter)?;
            let mut pieces = Vec::new();
            for ((factors, order), (moment, size)) in derivatives.zip(moments) {
                let weight = if factors.is_empty() {
                    target.number(members.len() as f64)
                } else {
                    let moment =
                        if factors.len() < ORDER { moment } else { Interval::raw(-size, size) };
                    let runs = factors.chunk_by(|a, b| a == b);
                    let repeats = runs.map(|run| [1.0, 2.0, 6.0, 24.0][run.len() - 1]);
                    let weight = moment / Interval::from(repeats.product::<f64>());
                    target.inexact([weight.lo(), weight.hi()], weight.midpoint())
                };
                let derivative = copy(&self.graph, order, ids, target, |target, id, _| {
                    let Node { op: Op::Variable, c, .. } = self.graph.node(id) else { return None };
                    Some(match hull.get(c as usize) {
                        None => target.leaf(Op::Variable, c - hull.len() as u32),
                        Some(side) if factors.len() == ORDER && side.width() > 0.0 => {
                            target.inexact([side.lo(), side.hi()], centre[c as usize])
                        }
                        Some(_) => target.number(centre[c as usize]),
                    })
                });
                let part = target.binary(Op::Mul, derivative, weight);
                match pieces.last_mut().filter(|_| !factors.is_empty()) {
                    Some(piece) => *piece = target.binary(Op::Add, *piece, part),
                    None => pieces.push(part),
                }
            }
            let tightest = self.side.map_or(Op::Max, Side::tightest);
            let own = pieces.into_iter().reduce(|a, b| target.binary(tightest, a, b))?;
            total = target.binary(Op::Add, total, own);
        }
        Some(total)
    }
}
