//! The columns that are worth splitting, and where. Any split keeps every point, so floats decide.

use super::cell::Cell;
use super::cuts::Cut;
use super::graph::{Column, Term};
use super::needs::Need;
use super::relaxation::Relaxation;
use super::split::split;
use crate::arithmetic::Interval;
use crate::linear::lp::Entry;

/// A value this close to a whole number counts as one.
const NEARLY_WHOLE: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub(super) column: Column,
    /// The top of the lower part and the bottom of the upper one.
    pub(super) ends: [f64; 2],
    /// For each part, what the rise of its bound should be proportional to.
    pub(super) units: [f64; 2],
    pub(super) fractional: bool,
}

/// What the point of a relaxation says.
#[derive(Default)]
pub(super) struct Survey {
    pub(super) point: Vec<f64>,
    pub(super) candidates: Vec<Candidate>,
    /// Whether an integer variable is not whole.
    pub(super) fractional: bool,
    /// The largest relative miss of a term.
    pub(super) miss: f64,
    /// By column: what its term's cuts add to the bound for each unit, and the misses laid to it.
    prices: Vec<f64>,
    blame: Vec<f64>,
}

impl Survey {
    pub(super) fn take(&mut self, relaxation: &Relaxation<'_>, cell: &Cell) {
        let (plan, graph) = (relaxation.plan, relaxation.graph);
        self.point.clear();
        let inside = |(&value, side): (&f64, &Interval)| {
            if value.is_finite() { value } else { 0.0 }.max(side.lo()).min(side.hi())
        };
        self.point.extend(relaxation.lp.point().iter().zip(&cell.sides).map(inside));
        self.price(relaxation);
        self.lay_blame(relaxation, cell);
        self.candidates.clear();
        self.fractional = false;
        for column in
            (0..graph.columns().min(plan.layout.stored())).filter(|&column| plan.used[column])
        {
            let (side, value, whole) =
                (cell.sides[column], self.point[column], graph.whole[column]);
            let fractional =
                whole && column < graph.variables && (value - value.round()).abs() > NEARLY_WHOLE;
            self.fractional |= fractional;
            let (ends, units) = if fractional {
                (Some([value.floor(), value.ceil()]), [value - value.floor(), value.ceil() - value])
            } else if self.blame[column] > 0.0 {
                (split(side, value, whole, plan.kinked[column]), [self.blame[column]; 2])
            } else {
                continue;
            };
            self.candidates.extend(ends.map(|ends| Candidate {
                column: column as Column,
                ends,
                units,
                fractional,
            }));
        }
    }

    fn price(&mut self, relaxation: &Relaxation<'_>) {
        let graph = relaxation.graph;
        self.prices.clear();
        self.prices.resize(graph.columns(), 0.0);
        for (constraint, upper, multiplier) in relaxation.lp.basis().filter(|held| held.2 != 0.0) {
            let cut = relaxation.name(constraint, upper);
            if let Cut::Multiple { index, .. } = cut {
                let multiple = &graph.multiples[index as usize];
                for (entry, &product) in
                    graph.rows[multiple.row as usize].entries.iter().zip(&multiple.products)
                {
                    self.prices[product as usize] += (multiplier * entry.value).abs();
                }
            } else if let Some(owner) = relaxation.cutter.owner(cut) {
                let own =
                    || relaxation.lp.row(constraint).iter().find(|entry| entry.column == owner);
                let weight = match (cut, graph.terms[owner as usize]) {
                    (Cut::Side { .. }, _) => 1.0,
                    (_, Term::Quotient(_, divisor)) => self.point[divisor as usize],
                    _ => own().map_or(0.0, |entry| entry.value),
                };
                self.prices[owner as usize] += (multiplier * weight).abs();
            }
        }
    }

    /// Lays each missed term to its operands, by its price and a little by its relative size.
    fn lay_blame(&mut self, relaxation: &Relaxation<'_>, cell: &Cell) {
        let (plan, graph) = (relaxation.plan, relaxation.graph);
        let value = if relaxation.value.is_finite() { relaxation.value } else { 1.0 };
        let gap =
            (relaxation.ceiling + graph.offset - value).min(value.abs().max(1e-3)).max(1e-100);
        self.blame.clear();
        self.blame.resize(graph.columns(), 0.0);
        self.miss = 0.0;
        let mut norms = graph.norms.iter().rev().peekable();
        for column in (graph.variables..graph.columns()).rev() {
            let norm = norms.next_if(|norm| norm.column as usize == column);
            let (own, side, need) =
                (self.point[column], cell.sides[column], plan.essential[column]);
            let mut blame = 0.0;
            if !plan.useful[column].is_none() && !matches!(graph.terms[column], Term::Sum(_)) {
                let under_norm = norm.filter(|_| !need.has(Need::OVER));
                let miss = own
                    - under_norm.map_or_else(
                        || graph.value(column, &self.point),
                        |norm| norm.value(&self.point),
                    );
                let miss = if miss.is_nan() { f64::INFINITY } else { miss };
                let counts = miss.is_infinite()
                    || need.has(if miss > 0.0 { Need::OVER } else { Need::UNDER });
                let size = miss.abs().min(side.width()).min(1e12);
                if size > 1e-9 * own.abs() + 1e-12 {
                    blame = size * self.prices[column];
                    if counts && !need.is_none() {
                        self.miss = self.miss.max(size / own.abs().max(1.0));
                        blame += 0.01 * gap * size
                            / graph.sides[column]
                                .width()
                                .min(1e2 * (side.width() + own.abs()))
                                .min(1e12);
                    }
                }
            }
            // What is not branched on itself passes its blame on.
            let opaque = matches!(graph.terms[column], Term::Opaque(..));
            if opaque || column >= plan.layout.stored() {
                blame += std::mem::take(&mut self.blame[column]);
            }
            if blame > 0.0 {
                self.share(relaxation, cell, column, blame);
            }
        }
    }

    /// Gives each operand a part, by how much of its first width is left.
    fn share(&mut self, relaxation: &Relaxation<'_>, cell: &Cell, column: usize, blame: f64) {
        let graph = relaxation.graph;
        if let Term::Sum(row) = graph.terms[column] {
            let spread = |entry: &Entry| {
                entry.value.abs() * cell.sides[entry.column as usize].width().min(1e30)
            };
            let total: f64 = graph.summands(row).iter().map(spread).sum();
            for entry in graph.summands(row).iter().filter(|_| total > 0.0) {
                self.blame[entry.column as usize] += blame * spread(entry) / total;
            }
            return;
        }
        let left = |operand: Column| {
            let (side, first) =
                (cell.sides[operand as usize], relaxation.first_sides[operand as usize]);
            match side.width() {
                f64::INFINITY => 1e3,
                width => width / first.width().min(1e2 * side.magnitude()).max(1e-300),
            }
        };
        let mut widest = 0.0_f64;
        graph.for_operands(column, |operand| widest = widest.max(left(operand)));
        graph.for_operands(column, |operand| {
            if left(operand) > 0.0 {
                self.blame[operand as usize] += blame * left(operand) / widest;
            }
        });
    }

    /// For a cell in which nothing is missed, or nothing is known: its widest variable.
    pub(super) fn last_resort(
        &self,
        relaxation: &Relaxation<'_>,
        cell: &Cell,
    ) -> Option<Candidate> {
        let graph = relaxation.graph;
        let all = (0..graph.variables).filter(|&column| relaxation.plan.used[column]).filter_map(
            |column| {
                let (side, whole) = (cell.sides[column], graph.whole[column]);
                let middle =
                    if side.width().is_finite() { side.midpoint() } else { self.point[column] };
                let ends = split(side, middle, whole, true)?;
                let width = side.width()
                    / graph.sides[column].width().min(side.magnitude().max(1.0)).min(1e300);
                Some((
                    width,
                    Candidate {
                        column: column as Column,
                        ends,
                        units: [0.0; 2],
                        fractional: false,
                    },
                ))
            },
        );
        all.max_by(|a, b| a.0.total_cmp(&b.0)).map(|widest| widest.1)
    }
}
