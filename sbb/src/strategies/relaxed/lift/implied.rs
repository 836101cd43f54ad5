//! Rows that follow from the others, and that their relaxation term by term does not see.

use std::collections::BTreeMap;

use super::super::curve::Curve;
use super::super::graph::{Column, Multiple, Norm, Perspective, Role, Term};
use super::super::needs::{self, Need};
use super::builder::Builder;
use super::polynomial::{NONE, Polynomial};
use crate::arithmetic::Interval;

impl Builder {
    /// A product that was multiplied out still equals the product of its factors, whose sides the
    /// rows and the branching can narrow.
    pub(super) fn link_expansions(&mut self) {
        for [a, b] in std::mem::take(&mut self.expanded) {
            let expansion = a.times(&b);
            let mut products = expansion.terms.iter().filter(|term| term.0.1 != NONE);
            if products.all(|&((a, b), _)| self.find_product(a, b).is_some()) {
                let [(first, a), (second, b)] = [a, b].map(|factor| self.scaled_column(factor));
                let product = Polynomial::product(a, b).scaled(first * second);
                let difference = self.linear(expansion.plus(-1.0, &product));
                self.require(&difference, Interval::ZERO, Role::Implied);
            }
        }
    }

    /// Bounds a maximum from above, as `2 max(a, b) = a + b + |a - b|`.
    pub(super) fn cap_maxima(&mut self) {
        if !self.graph.terms.iter().any(|term| matches!(term, Term::Max(..))) {
            return;
        }
        for (column, need) in (0..).zip(needs::of_stated_rows(&self.graph)) {
            if let (Term::Max(a, b), true) =
                (self.graph.terms[column as usize], need.has(Need::OVER))
            {
                let [a, b] = [a, b].map(Polynomial::column);
                let difference = self.column(a.clone().plus(-1.0, &b));
                let size = Polynomial::column(self.curve(Curve::Abs, difference));
                let row = size.plus(1.0, &a).plus(1.0, &b).plus(-2.0, &Polynomial::column(column));
                self.require(&row, Interval::NON_NEGATIVE, Role::Stated);
            }
        }
    }

    /// Finds the roots of sums of squares, which are convex though the root is not.
    pub(super) fn find_norms(&mut self) {
        let graph = &self.graph;
        let norm = |(column, term): (Column, &Term)| {
            let &Term::Curve(Curve::Sqrt, operand) = term else { return None };
            let Term::Sum(row) = graph.terms[operand as usize] else { return None };
            let parts = graph.summands(row).iter().map(|entry| {
                let base = match graph.terms[entry.column as usize] {
                    Term::Curve(Curve::Square, base) => base,
                    _ => Some(entry.column).filter(|&column| graph.is_binary(column))?,
                };
                Some((base, entry.coefficient().lo())).filter(|part| part.1 >= 0.0)
            });
            let constant =
                Some(-graph.rows[row as usize].range.hi()).filter(|&constant| constant >= 0.0)?;
            Some(Norm { column, constant, parts: parts.collect::<Option<_>>()? })
        };
        self.graph.norms = (0..).zip(&graph.terms).filter_map(norm).collect();
    }

    /// Finds terms like `y f(x / y)`, which bend as `f` does.
    pub(super) fn find_perspectives(&mut self) {
        let graph = &self.graph;
        let perspective = |column: Column, factor: Column, other: Column| {
            let Term::Curve(curve, argument) = graph.terms[other as usize] else { return None };
            let times = |column: Column, coefficient: Interval| {
                Some((self.find_product(column, factor)?, coefficient))
            };
            let product = match (times(argument, Interval::ONE), graph.terms[argument as usize]) {
                (Some(product), _) => vec![product],
                (None, Term::Sum(row)) => {
                    let terms = graph
                        .summands(row)
                        .iter()
                        .map(|entry| times(entry.column, entry.coefficient()));
                    terms
                        .chain([Some((factor, -graph.rows[row as usize].range))])
                        .collect::<Option<_>>()?
                }
                (None, _) => return None,
            };
            (self.side(factor).lo() >= 0.0).then_some(Perspective {
                column,
                factor,
                curve,
                argument,
                product,
            })
        };
        let found = (0..).zip(&graph.terms).filter_map(|(column, term)| {
            let &Term::Product(a, b) = term else { return None };
            perspective(column, a, b).or_else(|| perspective(column, b, a))
        });
        self.graph.perspectives = found.collect();
    }

    /// The reformulation-linearization technique (Sherali and Adams): multiplies rows by columns
    /// where most of the products exist. An equality gives a row, an inequality gives cuts.
    pub(super) fn multiply_rows(&mut self) {
        let mut partners = vec![Vec::new(); self.graph.columns()];
        for &(a, b) in self.products.keys() {
            partners[a as usize].push(b);
            if a != b {
                partners[b as usize].push(a);
            }
        }
        let (mut spare_columns, mut spare_entries) =
            (20 + self.products.len(), 2000 + 100 * self.products.len());
        for index in 0..self.graph.rows.len() {
            let row = self.graph.rows[index].clone();
            if row.role != Role::Stated || index == self.graph.objective || row.entries.len() < 2 {
                continue;
            }
            let mut counts: BTreeMap<Column, usize> = BTreeMap::new();
            for &factor in row.entries.iter().flat_map(|entry| &partners[entry.column as usize]) {
                *counts.entry(factor).or_default() += 1;
            }
            for (factor, count) in counts {
                let lacks = |column: Column| self.find_product(column, factor).is_none();
                let missing = row.entries.iter().filter(|entry| lacks(entry.column)).count();
                let allowed = if row.is_equality() { count.div_ceil(2) } else { count / 3 };
                if missing > allowed.min(spare_columns) || row.entries.len() > spare_entries {
                    continue;
                }
                (spare_columns, spare_entries) =
                    (spare_columns - missing, spare_entries - row.entries.len());
                let products: Vec<Column> =
                    row.entries.iter().map(|entry| self.product(entry.column, factor)).collect();
                if row.is_equality() {
                    let mut form = Polynomial::default();
                    row.entries
                        .iter()
                        .zip(products)
                        .for_each(|(entry, product)| form.push(product, entry.coefficient()));
                    form.push(factor, -row.range);
                    self.require(&form.merged(), Interval::ZERO, Role::Implied);
                } else {
                    self.graph.multiples.push(Multiple { row: index as u32, factor, products });
                }
            }
        }
    }
}
