//! From which side each term has to be bounded. This only saves work: no proof rests on it.

use super::graph::{Column, Graph, Role, Row, Term};
use crate::arithmetic::Interval;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Need(u8);

impl Need {
    /// A column below its term would help some row, so the term needs an underestimator.
    pub(super) const UNDER: Self = Self(1);
    pub(super) const OVER: Self = Self(2);
    pub(super) const BOTH: Self = Self(3);

    #[inline]
    pub(super) fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    #[inline]
    pub(super) fn is_none(self) -> bool {
        self.0 == 0
    }

    /// That of an operand, if the term has this `slope` in it.
    fn through(self, slope: Interval) -> Self {
        let swapped = self.0 >> 1 | (self.0 & 1) << 1;
        Self(if slope.hi() > 0.0 { self.0 } else { 0 } | if slope.lo() < 0.0 { swapped } else { 0 })
    }
}

/// What must hold for a point of the relaxation to be one of the problem.
pub(super) fn of_stated_rows(graph: &Graph) -> Vec<Need> {
    let mut needs = vec![Need::default(); graph.columns()];
    mark_rows(graph, Role::Stated, &mut needs);
    pass_down(graph, needs, Need::OVER)
}

/// What can tighten the relaxation.
pub(super) fn of_all_rows(graph: &Graph) -> Vec<Need> {
    let mut needs = vec![Need::default(); graph.columns()];
    mark_rows(graph, Role::Stated, &mut needs);
    mark_rows(graph, Role::Implied, &mut needs);
    for &product in graph.multiples.iter().flat_map(|multiple| &multiple.products) {
        needs[product as usize] = Need::BOTH;
    }
    pass_down(graph, needs, Need::BOTH)
}

fn mark_rows(graph: &Graph, role: Role, needs: &mut [Need]) {
    for (index, Row { entries, range, .. }) in
        graph.rows.iter().enumerate().filter(|row| row.1.role == role)
    {
        let capped = range.hi().is_finite() || index == graph.objective;
        let need = Need(u8::from(capped) | u8::from(range.lo().is_finite()) << 1);
        for entry in entries {
            needs[entry.column as usize].0 |= need.through(entry.value.into()).0;
        }
    }
}

/// `inside_norms` is what passes from a norm to its sum of squares, beside its own operands.
fn pass_down(graph: &Graph, mut needs: Vec<Need>, inside_norms: Need) -> Vec<Need> {
    let side = |column: Column| graph.sides[column as usize];
    let mut norms = graph.norms.iter().rev().peekable();
    for column in (graph.variables..graph.columns()).rev() {
        let mut need = needs[column];
        if let Some(norm) = norms.next_if(|norm| norm.column as usize == column)
            && need.has(Need::UNDER)
        {
            norm.parts.iter().for_each(|part| needs[part.0 as usize] = Need::BOTH);
            need.0 &= inside_norms.0;
        }
        let mut pass =
            |operand: Column, slope: Interval| needs[operand as usize].0 |= need.through(slope).0;
        match graph.terms[column] {
            Term::Variable => {}
            Term::Sum(row) => {
                graph.summands(row).iter().for_each(|entry| pass(entry.column, entry.value.into()))
            }
            Term::Product(a, b) => {
                pass(a, side(b));
                pass(b, side(a));
            }
            Term::Quotient(a, b) => {
                pass(a, side(b));
                pass(b, if side(b).lo() < 0.0 { Interval::ENTIRE } else { -side(a) });
            }
            Term::Curve(curve, a) => pass(a, curve.slope(side(a), graph.sides[column]).or_entire()),
            Term::Max(..) => graph.for_operands(column, |operand| pass(operand, Interval::ONE)),
            Term::Opaque(..) => {
                graph.for_operands(column, |operand| pass(operand, Interval::ENTIRE))
            }
        }
    }
    needs
}
