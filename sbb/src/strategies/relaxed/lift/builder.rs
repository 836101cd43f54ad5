//! Makes columns and rows, so that each term has one column.
//!
//! Two constants with one enclosure may be different numbers, so a term is looked up only if its
//! constants are exact.

use std::collections::HashMap;

use super::super::curve::Curve;
use super::super::graph::{Column, Graph, Role, Row, Term};
use super::polynomial::{NONE, Polynomial};
use crate::arithmetic::Interval;
use crate::linear::lp::Entry;

#[derive(Default)]
pub(super) struct Builder {
    pub(super) graph: Graph,
    /// The column that is the product of two, in rising order.
    pub(super) products: HashMap<(Column, Column), Column>,
    /// Other terms, by a word for their kind and by their operands.
    known: HashMap<Vec<u64>, Column>,
    /// The linear forms whose products were multiplied out.
    pub(super) expanded: Vec<[Polynomial; 2]>,
    /// The work spent on factoring quadratic forms.
    pub(super) factored: usize,
}

impl Builder {
    pub(super) fn new(sides: &[Interval], whole: &[bool]) -> Self {
        let graph = Graph {
            variables: sides.len(),
            terms: vec![Term::Variable; sides.len()],
            sides: sides.to_vec(),
            whole: whole.to_vec(),
            ..Graph::default()
        };
        Self { graph, ..Self::default() }
    }

    pub(super) fn side(&self, column: Column) -> Interval {
        self.graph.sides[column as usize]
    }

    pub(super) fn is_whole(&self, column: Column) -> bool {
        self.graph.whole[column as usize]
    }

    /// For a range that holds at every feasible point.
    pub(super) fn narrow(&mut self, column: Column, range: Interval) {
        let side = self.side(column).intersect(range);
        if side.is_empty() {
            self.graph.empty = true;
        } else {
            self.graph.sides[column as usize] = side;
        }
    }

    pub(super) fn append(&mut self, term: Term, whole: bool) -> Column {
        let (column, side) =
            (self.graph.columns() as Column, self.graph.enclosure(term, &self.graph.sides));
        self.graph.terms.push(term);
        self.graph.sides.push(Interval::ENTIRE);
        self.graph.whole.push(whole);
        self.narrow(column, side);
        column
    }

    fn shared(&mut self, key: Option<Vec<u64>>, make: impl FnOnce(&mut Self) -> Column) -> Column {
        let Some(key) = key else { return make(self) };
        if let Some(&column) = self.known.get(&key) {
            return column;
        }
        let column = make(self);
        self.known.insert(key, column);
        column
    }

    pub(super) fn find_product(&self, a: Column, b: Column) -> Option<Column> {
        if a == b && self.graph.is_binary(a) {
            return Some(a);
        }
        self.products.get(&(a.min(b), a.max(b))).copied()
    }

    pub(super) fn product(&mut self, a: Column, b: Column) -> Column {
        self.find_product(a, b).unwrap_or_else(|| {
            let term = if a == b { Term::Curve(Curve::Square, a) } else { Term::Product(a, b) };
            let column = self.append(term, self.is_whole(a) && self.is_whole(b));
            self.products.insert((a.min(b), a.max(b)), column);
            column
        })
    }

    /// For different columns, the second of which is zero at no feasible point.
    pub(super) fn quotient(&mut self, a: Column, b: Column) -> Column {
        self.shared(Some(vec![0, a.into(), b.into()]), |this| {
            let column = this.append(Term::Quotient(a, b), false);
            this.products.insert((b, column), a);
            column
        })
    }

    pub(super) fn max(&mut self, a: Column, b: Column) -> Column {
        if a == b {
            return a;
        }
        self.shared(Some(vec![1, a.min(b).into(), a.max(b).into()]), |this| {
            this.append(Term::Max(a, b), this.is_whole(a) && this.is_whole(b))
        })
    }

    /// For an operand that is in the curve's domain at every feasible point.
    pub(super) fn curve(&mut self, curve: Curve, a: Column) -> Column {
        let (code, whole) = match curve {
            Curve::Square => return self.product(a, a),
            Curve::Powi(n) if n > 0 && self.graph.is_binary(a) => return a,
            Curve::Powi(n) => (0, n > 0),
            Curve::Pow(_) | Curve::Sqrt => (0, false),
            Curve::Abs => (1, true),
            Curve::Exp => (2, false),
            Curve::Ln => (3, false),
            Curve::XLnX => (4, false),
            Curve::Sin => (5, false),
            Curve::Cos => (6, false),
            Curve::Tanh => (7, false),
            Curve::Atan => (8, false),
        };
        self.narrow(a, curve.domain());
        let exponent = exact(curve.exponent().unwrap_or(Interval::ZERO));
        self.shared(exponent.map(|exponent| vec![2, code, exponent, a.into()]), |this| {
            this.append(Term::Curve(curve, a), whole && this.is_whole(a))
        })
    }

    /// Gives each product its column.
    pub(super) fn linear(&mut self, mut polynomial: Polynomial) -> Polynomial {
        for (key, _) in polynomial.terms.iter_mut().filter(|term| term.0.1 != NONE) {
            *key = (self.product(key.0, key.1), NONE);
        }
        polynomial.merged()
    }

    /// A column that equals the polynomial.
    pub(super) fn column(&mut self, polynomial: Polynomial) -> Column {
        let form = self.convexified(polynomial, None);
        if let [((column, _), Interval::ONE)] = form.terms[..]
            && column != NONE
        {
            return column;
        }
        let words = form
            .terms
            .iter()
            .flat_map(|&((column, _), factor)| [Some(column.into()), exact(factor)]);
        self.shared([Some(3)].into_iter().chain(words).collect(), |this| {
            let whole = form.terms.iter().all(|&((column, _), factor)| {
                factor.whole().is_true() && (column == NONE || this.is_whole(column))
            });
            let mut row = Self::row(&form, Interval::ZERO, Role::Definition);
            row.entries.push(Entry::exact(this.graph.columns() as Column, -1.0));
            this.graph.rows.push(row);
            this.append(Term::Sum(this.graph.rows.len() as u32 - 1), whole)
        })
    }

    /// A factor and a column whose product equals the polynomial.
    pub(super) fn scaled_column(&mut self, polynomial: Polynomial) -> (Interval, Column) {
        match polynomial.terms[..] {
            [((a, b), factor)] if a != NONE => {
                (factor, if b == NONE { a } else { self.product(a, b) })
            }
            [(_, first), ..] if first.hi() < 0.0 => {
                (-Interval::ONE, self.column(polynomial.scaled(-Interval::ONE)))
            }
            _ => (Interval::ONE, self.column(polynomial)),
        }
    }

    /// The row that puts a linear form in `range`.
    pub(super) fn row(form: &Polynomial, range: Interval, role: Role) -> Row {
        let (varying, constant) = form.parts();
        let entries = varying.iter().map(|&((column, _), factor)| Entry::new(column, factor));
        Row { entries: entries.collect(), range: range - constant, role }
    }

    /// Adds a row, unless the sides imply it or can take its place.
    pub(super) fn require(&mut self, form: &Polynomial, range: Interval, role: Role) {
        let row = Self::row(form, range, role);
        let enclosure = row.enclosure(&self.graph.sides);
        self.graph.empty |= enclosure.intersect(row.range).is_empty();
        match row.entries[..] {
            [] => {}
            [Entry { column, value, radius }]
                if (column as usize) < self.graph.variables && radius < value.abs() =>
            {
                self.narrow(column, row.range / row.entries[0].coefficient());
            }
            // A side of another column may rest on its term, which then has to be enforced.
            _ if row.range.encloses(enclosure)
                && row
                    .entries
                    .iter()
                    .all(|entry| (entry.column as usize) < self.graph.variables) => {}
            _ => self.graph.rows.push(row),
        }
    }
}

fn exact(value: Interval) -> Option<u64> {
    (value.lo() == value.hi()).then(|| value.lo().to_bits())
}
