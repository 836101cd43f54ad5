//! Bound tightening by optimization: the least and the most of a column over the relaxation.
//!
//! Each new end is a certificate's bound, so no feasible point under the ceiling is lost.

use super::cell::Cell;
use super::curve::Bend;
use super::graph::{Column, Graph, Term};
use super::needs::Need;
use super::relaxation::Relaxation;
use crate::arithmetic::Interval;
use crate::linear::lp::{Ending, Entry};

impl Relaxation<'_> {
    /// Narrows these columns within about `budget` of work, and returns the mean share of their
    /// widths that went. The program must be the cell's. `None` if no point is left.
    pub(super) fn tighten(
        &mut self,
        cell: &mut Cell,
        columns: &[Column],
        budget: u64,
    ) -> Option<f64> {
        let before: Vec<Interval> =
            columns.iter().map(|&column| cell.sides[column as usize]).collect();
        let mut open: Vec<(Column, f64)> =
            columns.iter().flat_map(|&column| [(column, 1.0), (column, -1.0)]).collect();
        let end = self.work().saturating_add(budget);
        while self.work() < end && !self.plan.settings.expired() {
            // An end that a point of the relaxation reaches cannot move. The nearest other goes next.
            let distance = |&(column, sign): &(Column, f64)| {
                let (side, value) = (cell.sides[column as usize], self.lp.point()[column as usize]);
                let room = if sign > 0.0 { value - side.lo() } else { side.hi() - value };
                if room.is_finite() {
                    room / (side.width() + 1e-7 * value.abs() + 1e-10).min(1e3 * room + 1.0)
                } else {
                    2.0
                }
            };
            open.retain(|end| distance(end) > 0.01);
            let Some(next) =
                (0..open.len()).min_by(|&a, &b| distance(&open[a]).total_cmp(&distance(&open[b])))
            else {
                break;
            };
            let (column, sign) = open.swap_remove(next);
            self.cutter.work += 30 * open.len() as u64;
            self.push_end(cell, column, sign)?;
        }
        self.propagator.run(&mut cell.sides, self.ceiling)?;
        let shares = columns
            .iter()
            .zip(before)
            .map(|(&column, old)| lost_share(old, cell.sides[column as usize]));
        Some(shares.sum::<f64>() / columns.len().max(1) as f64)
    }

    /// Minimizes `sign` times a column.
    fn push_end(&mut self, cell: &mut Cell, column: Column, sign: f64) -> Option<()> {
        let cost = [Entry::exact(column, sign)];
        self.lp.set_cost(&cost);
        let mut ending = self.lp.solve_again(&|| self.plan.settings.expired());
        for round in 0..8 {
            let worth = ending == Ending::Unbounded || (ending == Ending::Optimal && round < 2);
            if !worth || self.separate(&cell.sides) == 0 {
                break;
            }
            ending = self.lp.solve_again(&|| self.plan.settings.expired());
        }
        if ending == Ending::Infeasible {
            return (!self.certificate.refutes(&mut self.lp)).then_some(());
        }
        let range = Interval::raw(self.certificate.lower_bound(&mut self.lp, &cost), f64::INFINITY);
        self.propagator.narrow(&mut cell.sides, column, if sign > 0.0 { range } else { -range })?;
        self.propagator.run(&mut cell.sides, self.ceiling)?;
        for (column, side) in cell.sides.iter().enumerate() {
            self.lp.set_range(column, side.lo(), side.hi());
        }
        Some(())
    }
}

/// The columns whose sides shape the relaxation of some term.
pub(super) fn nonconvex_operands(graph: &Graph, needs: &[Need]) -> Vec<Column> {
    let mut operands = Vec::new();
    for (column, &term) in graph.terms.iter().enumerate() {
        let loose = match term {
            Term::Variable | Term::Sum(_) | Term::Max(..) | Term::Opaque(..) => continue,
            Term::Product(..) | Term::Quotient(..) => Need::BOTH,
            Term::Curve(curve, a) => match curve.bend(graph.sides[a as usize]) {
                Bend::Convex => Need::OVER,
                Bend::Concave => Need::UNDER,
                Bend::Inflected { .. } | Bend::Unknown => Need::BOTH,
            },
        };
        if needs[column].has(loose) {
            graph.for_operands(column, |operand| operands.push(operand));
        }
    }
    operands.retain(|&operand| !graph.is_binary(operand));
    operands.sort_unstable();
    operands.dedup();
    operands
}

/// From 0 to 1. An end that has become finite counts half.
fn lost_share(old: Interval, new: Interval) -> f64 {
    if old.width().is_finite() {
        return if old.width() > 1e-7 * old.magnitude() {
            1.0 - new.width() / old.width()
        } else {
            0.0
        };
    }
    let finite =
        |side: Interval| f64::from(side.lo().is_finite()) + f64::from(side.hi().is_finite());
    0.5 * (finite(new) - finite(old))
}
