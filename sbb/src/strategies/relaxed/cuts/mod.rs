//! Linear inequalities that hold at every feasible point of a cell.

mod line;
mod name;
mod rounding;
mod separation;

use super::curve::Curve;
use super::graph::{Column, Graph, Multiple, Norm, Perspective, Term};
use crate::arithmetic::Interval;
use crate::linear::lp::Entry;
pub(super) use line::Signed;
pub(super) use name::Cut;
pub(super) use rounding::rounding_cut;

/// The pool forgets its oldest cuts beyond this many.
const POOL: usize = 1 << 14;

/// `Σ entries ≥ floor`.
#[derive(Clone, Debug, Default)]
pub(super) struct Inequality {
    pub(super) entries: Vec<Entry>,
    pub(super) floor: f64,
}

/// Builds cuts from their names.
pub(super) struct Cutter<'a> {
    graph: &'a Graph,
    /// Cuts that hold in every cell and have no short name, each with the column that it bounds.
    pool: Vec<(Inequality, Column)>,
    pooled: usize,
    pub(super) shared: Vec<Inequality>,
    built: Inequality,
    terms: Vec<(Column, Interval)>,
    pub(super) work: u64,
}

impl<'a> Cutter<'a> {
    pub(super) fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            pool: Vec::new(),
            pooled: 0,
            shared: Vec::new(),
            built: Inequality::default(),
            terms: Vec::new(),
            work: 0,
        }
    }

    /// The column whose term a cut relaxes.
    pub(super) fn owner(&self, cut: Cut) -> Option<Column> {
        match cut {
            Cut::Side { column, .. } | Cut::Corner { column, .. } | Cut::Line { column, .. } => {
                Some(column)
            }
            Cut::Pooled { index, shared: false } => self.pool.get(index as usize).map(|cut| cut.1),
            Cut::Row { .. } | Cut::Operand { .. } | Cut::Multiple { .. } | Cut::Pooled { .. } => {
                None
            }
        }
    }

    /// `None` if there is no such cut over `sides`.
    pub(super) fn build(&mut self, cut: Cut, sides: &[Interval]) -> Option<&Inequality> {
        let graph = self.graph;
        self.built.entries.clear();
        self.work += 15;
        self.built.floor = match cut {
            Cut::Side { .. } | Cut::Row { .. } => return None,
            Cut::Pooled { index, shared: true } => return self.shared.get(index as usize),
            Cut::Pooled { index, .. } => return self.pool.get(index as usize).map(|cut| &cut.0),
            Cut::Corner { column, upper } => {
                self.corner(graph.factors(column as usize)?, upper, sides)?
            }
            Cut::Line { column, over, near } => {
                self.work += 100;
                self.line(column, over, near.into(), sides)?
            }
            Cut::Operand { column, second } => {
                let Term::Max(a, b) = graph.terms[column as usize] else { return None };
                self.built.entries.extend([
                    Entry::exact(column, 1.0),
                    Entry::exact(if second { b } else { a }, -1.0),
                ]);
                0.0
            }
            Cut::Multiple { index, upper } => {
                self.multiple(&graph.multiples[index as usize], upper, sides)?
            }
        };
        Some(&self.built)
    }

    fn line(&mut self, column: Column, over: bool, near: f64, sides: &[Interval]) -> Option<f64> {
        let (graph, sign) = (self.graph, if over { -1.0 } else { 1.0 });
        let line = |curve: Curve, a: Column| {
            Signed { curve, negated: over }.line(sides[a as usize], near, graph.whole[a as usize])
        };
        if let Term::Curve(curve, a) = graph.terms[column as usize] {
            let line = line(curve, a)?;
            self.built.entries.extend([Entry::exact(column, sign), Entry::new(a, -line.slope)]);
            return Some(line.intercept);
        }
        let found = graph.perspectives.binary_search_by_key(&column, |one| one.column).ok()?;
        let Perspective { factor, curve, argument, ref product, .. } = graph.perspectives[found];
        let line = line(curve, argument)?;
        self.terms.clear();
        self.terms.extend([(column, sign.into()), (factor, (-line.intercept).into())]);
        self.terms.extend(
            product.iter().map(|&(column, coefficient)| (column, -line.slope * coefficient)),
        );
        self.merge_terms();
        Some(0.0)
    }

    /// Makes the entries from `terms`, in which a column may come twice.
    fn merge_terms(&mut self) {
        self.terms.sort_unstable_by_key(|term| term.0);
        let merged = self
            .terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, same.iter().map(|term| term.1).sum()));
        self.built.entries.extend(
            merged
                .filter(|term| term.1 != Interval::ZERO)
                .map(|(column, sum)| Entry::new(column, sum)),
        );
    }

    /// `(a - α)(b - β)` has a known sign for ends `α` and `β`, and is linear in `ab`, `a` and `b`.
    fn corner(
        &mut self,
        [product, a, b]: [Column; 3],
        upper: [bool; 2],
        sides: &[Interval],
    ) -> Option<f64> {
        let (alpha, beta) = (end(sides[a as usize], upper[0])?, end(sides[b as usize], upper[1])?);
        let sign = if upper[0] == upper[1] { 1.0 } else { -1.0 };
        let entries = [(product, sign), (a, -sign * beta), (b, -sign * alpha)].into_iter();
        self.built.entries.extend(
            entries
                .filter(|entry| entry.1 != 0.0)
                .map(|(column, value)| Entry::exact(column, value)),
        );
        Some((Interval::from(-sign * alpha) * beta.into()).lo())
    }

    /// The same for a row's value in place of `a`.
    fn multiple(
        &mut self,
        multiple: &Multiple,
        upper: [bool; 2],
        sides: &[Interval],
    ) -> Option<f64> {
        let row = &self.graph.rows[multiple.row as usize];
        let (alpha, beta) =
            (end(row.range, upper[0])?, end(sides[multiple.factor as usize], upper[1])?);
        let sign = if upper[0] == upper[1] { 1.0 } else { -1.0 };
        self.terms.clear();
        self.terms.push((multiple.factor, (-sign * alpha).into()));
        for (entry, &product) in row.entries.iter().zip(&multiple.products) {
            let coefficient = if sign > 0.0 { entry.coefficient() } else { -entry.coefficient() };
            self.terms
                .extend([(product, coefficient), (entry.column, coefficient * (-beta).into())]);
        }
        self.merge_terms();
        self.work += 60 * row.entries.len() as u64;
        Some((Interval::from(-sign * alpha) * beta.into()).lo())
    }

    /// By Cauchy and Schwarz, the norm times its value at any `point` is at least the inner product.
    pub(super) fn pool_tangent(&mut self, norm: &Norm, point: &[f64]) -> Cut {
        let mut cut = Inequality { entries: Vec::new(), floor: norm.constant };
        let mut square = Interval::from(norm.constant);
        for &(part, weight) in norm.parts.iter().filter(|part| point[part.0 as usize] != 0.0) {
            let at = Interval::from(point[part as usize]);
            square += at.square() * weight.into();
            cut.entries.push(Entry::new(part, -at * weight.into()));
        }
        cut.entries.push(Entry::exact(norm.column, square.sqrt().hi()));
        self.work += 50 + 30 * norm.parts.len() as u64;
        let index = self.pooled % POOL;
        self.pooled += 1;
        if index < self.pool.len() {
            self.pool[index] = (cut, norm.column)
        } else {
            self.pool.push((cut, norm.column))
        }
        Cut::Pooled { index: index as u32, shared: false }
    }
}

/// An end that is small enough to be a coefficient.
fn end(side: Interval, upper: bool) -> Option<f64> {
    Some(if upper { side.hi() } else { side.lo() }).filter(|end| end.abs() < 1e12)
}
