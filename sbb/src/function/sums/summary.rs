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
//! for every choice too. The minimizers of the two need not agree, so a rule that keeps only those
//! of the tape serves for the value of the minimum alone.

use sbb_graph::{Graph, Id, Meter, Op, ZERO};

use super::cases::cases;
use super::nodes::{copy, enclose};
use super::pieces::{Side, sides};
use super::series::Series;
use crate::arithmetic::Interval;
use crate::function::link::bind;
use crate::function::link::columns::{Columns, cone};
use crate::function::tape::Tape;

/// Why a function has no summary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unfit {
    /// A term has a kink, a jump or a pole for some point of the domain.
    Rough,
    /// The data takes too many ways through a term's branches.
    Branches,
    /// A term has too many derivatives by the data.
    Columns,
    /// A term holds another sum.
    Nested,
    /// The data or the summary is too large, or the meter says stop.
    Size,
}

pub(crate) struct Summary<'a> {
    columns: &'a Columns,
    /// Each with the sum that it is a case of.
    series: Vec<(Id, Series)>,
    meter: Meter,
}

impl<'a> Summary<'a> {
    /// With one group for each case of each sum, for the points of the box `hull`.
    pub(crate) fn new(
        columns: &'a Columns,
        hull: &[Interval],
        meter: &Meter,
    ) -> Result<Self, Unfit> {
        Self::with_sides(columns, hull, &[], meter)
    }

    /// One that only bounds the function from `side`, for which its terms may have kinks.
    pub(crate) fn one_sided(
        columns: &'a Columns,
        hull: &[Interval],
        side: Side,
        meter: &Meter,
    ) -> Result<Self, Unfit> {
        Self::with_sides(columns, hull, &sides(&columns.graph, columns.root, side, hull), meter)
    }

    fn with_sides(
        columns: &'a Columns,
        hull: &[Interval],
        sides: &[Option<Side>],
        meter: &Meter,
    ) -> Result<Self, Unfit> {
        let (graph, mut series) = (&columns.graph, Vec::new());
        for sum in (0..graph.len() as Id).filter(|&id| graph.node(id).op == Op::Sum) {
            for case in cases(columns, sum, meter)? {
                series.push((
                    sum,
                    Series::new(case, hull, sides.get(sum as usize).copied().flatten())?,
                ));
            }
        }
        Ok(Self { columns, series, meter: meter.clone() })
    }

    /// Splits the groups that err most at the point `x`. Gives whether there are more than before.
    pub(crate) fn refine(&mut self, x: &[Interval]) -> Result<bool, Unfit> {
        let before = self.groups();
        self.series.iter_mut().try_for_each(|series| series.1.refine(x)).ok_or(Unfit::Size)?;
        Ok(self.groups() > before)
    }

    /// Encloses the function itself over the narrow box `x`, and splits groups so that the summary comes
    /// closer to it there. The enclosure is empty unless the function is certainly defined.
    pub(crate) fn fit(&mut self, x: &[Interval]) -> Result<Interval, Unfit> {
        let Columns { graph, root, .. } = self.columns;
        let mut slots = vec![Interval::ZERO; graph.len()];
        for (sum, series) in &mut self.series {
            slots[*sum as usize] += series.fit(x).ok_or(Unfit::Size)?;
        }
        let is_sum = |id: Id| graph.node(id).op == Op::Sum;
        let mut order = cone(graph, &[*root], is_sum);
        order.retain(|&id| !is_sum(id));
        enclose(graph, &order, &mut slots, |axis| x[axis]);
        Ok(slots[*root as usize])
    }

    pub(crate) fn groups(&self) -> usize {
        self.series.iter().map(|series| series.1.groups()).sum()
    }

    /// About how many nodes its value takes.
    pub(crate) fn nodes(&self) -> usize {
        self.series.iter().map(|series| series.1.nodes()).sum()
    }

    /// The function with the expansions in place of its sums.
    pub(crate) fn formula(&self) -> Result<Formula<'a>, Unfit> {
        let Columns { graph: source, root, .. } = self.columns;
        let (mut graph, mut totals) = (Graph::metered(&self.meter), vec![ZERO; source.len()]);
        for (sum, series) in &self.series {
            let part = series.sum(&mut graph).ok_or(Unfit::Size)?;
            totals[*sum as usize] = graph.binary(Op::Add, totals[*sum as usize], part);
        }
        let is_sum = |id: Id| source.node(id).op == Op::Sum;
        let (order, ids) = (cone(source, &[*root], is_sum), &mut vec![ZERO; source.len()]);
        let root = copy(source, &order, ids, &mut graph, |_, id, _| {
            is_sum(id).then(|| totals[id as usize])
        });
        Ok(Formula { columns: self.columns, order: graph.reachable(&[root]), graph, root })
    }
}

/// A summary as written. It costs a small part of what its tape does, which has derivatives.
#[derive(Clone)]
pub(crate) struct Formula<'a> {
    columns: &'a Columns,
    graph: Graph,
    root: Id,
    order: Vec<Id>,
}

impl Formula<'_> {
    /// Its values at the `points`; empty where it may have none.
    pub(crate) fn values(&self, points: &[Vec<Interval>]) -> Result<Vec<Interval>, Unfit> {
        let mut slots = vec![Interval::EMPTY; self.graph.len()];
        let value = |point: &Vec<Interval>| {
            self.graph.meter.spend(self.order.len()).ok_or(Unfit::Size)?;
            enclose(&self.graph, &self.order, &mut slots, |axis| point[axis]);
            Ok(slots[self.root as usize])
        };
        points.iter().map(value).collect()
    }

    pub(crate) fn tape(self) -> Result<Tape, Unfit> {
        let Columns { variables, origin, stable_source, .. } = self.columns;
        let tape = bind::objective(self.graph, self.root, *variables).map_err(|_| Unfit::Size)?;
        Ok(Tape { origin: origin.get(), stable_source: *stable_source, ..tape })
    }
}
