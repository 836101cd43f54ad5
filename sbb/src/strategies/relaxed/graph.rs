//! The lifted problem: a column for each variable and each nonlinear term, and linear rows.
//!
//! Its meaning: every feasible point extends to values of all columns that equal their terms, lie
//! in their sides and meet all rows, with the objective's row at most the objective. The one
//! exception is a variable that was substituted, which is in no term and no row.

use super::curve::Curve;
use crate::arithmetic::{Digest, Interval};
use crate::function::tape::Step;
use crate::linear::lp::Entry;

pub(super) type Column = u32;

/// What a column equals. Its operands come before it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Term {
    Variable,
    /// A linear form: the row with this index, whose last entry is the column, times -1.
    Sum(u32),
    Product(Column, Column),
    /// The divisor is not zero.
    Quotient(Column, Column),
    /// The operand is in the curve's domain.
    Curve(Curve, Column),
    Max(Column, Column),
    /// An operation that is only enclosed, on the slots 0, 1 and 2. Outside its domain it is 0.
    Opaque(Step, [Column; 3]),
}

/// Why a row is there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// The problem asks for it.
    Stated,
    /// It defines a [`Term::Sum`].
    Definition,
    /// It follows from the others, and tightens their relaxation.
    Implied,
}

#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) entries: Vec<Entry>,
    pub(super) range: Interval,
    pub(super) role: Role,
}

impl Row {
    pub(super) fn value(&self, point: &[f64]) -> f64 {
        self.entries.iter().map(|entry| entry.value * point[entry.column as usize]).sum()
    }

    pub(super) fn enclosure(&self, sides: &[Interval]) -> Interval {
        self.entries.iter().map(|entry| entry.coefficient() * sides[entry.column as usize]).sum()
    }

    pub(super) fn is_equality(&self) -> bool {
        self.range.width() <= 1e-7 * self.range.magnitude().clamp(1.0, 1e3)
    }
}

/// A row whose product with `factor` is linear in the columns.
#[derive(Clone, Debug)]
pub(super) struct Multiple {
    pub(super) row: u32,
    pub(super) factor: Column,
    /// For each entry of the row, the column that is its product with the factor.
    pub(super) products: Vec<Column>,
}

/// `column ≥ √(constant + Σ weight · operand²)`, with no negative number among them.
#[derive(Clone, Debug)]
pub(super) struct Norm {
    pub(super) column: Column,
    pub(super) constant: f64,
    pub(super) parts: Vec<(Column, f64)>,
}

impl Norm {
    pub(super) fn value(&self, point: &[f64]) -> f64 {
        let squares =
            self.parts.iter().map(|&(part, weight)| weight * point[part as usize].powi(2));
        (self.constant + squares.sum::<f64>()).sqrt()
    }
}

/// `column = factor · curve(argument)`, where `factor · argument` is linear in the columns and the
/// factor is never negative. A line below the curve, times the factor, is then a cut.
#[derive(Clone, Debug)]
pub(super) struct Perspective {
    pub(super) column: Column,
    pub(super) factor: Column,
    pub(super) curve: Curve,
    pub(super) argument: Column,
    /// The factor times the argument.
    pub(super) product: Vec<(Column, Interval)>,
}

/// A variable that was substituted, as a quadratic in the columns that remain.
#[derive(Clone, Debug)]
pub(super) struct Recovery {
    pub(super) variable: Column,
    /// Two factors and a coefficient each. A factor that is no column stands for 1.
    pub(super) terms: Vec<([Column; 2], f64)>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Graph {
    /// The first columns.
    pub(super) variables: usize,
    pub(super) terms: Vec<Term>,
    pub(super) sides: Vec<Interval>,
    /// By column: whether it takes only whole values.
    pub(super) whole: Vec<bool>,
    pub(super) rows: Vec<Row>,
    /// The objective is at least the row with this index plus `offset`.
    pub(super) objective: usize,
    pub(super) offset: f64,
    pub(super) multiples: Vec<Multiple>,
    pub(super) norms: Vec<Norm>,
    pub(super) perspectives: Vec<Perspective>,
    pub(super) recoveries: Vec<Recovery>,
    /// It is proven that no point is feasible.
    pub(super) empty: bool,
}

impl Graph {
    pub(super) fn columns(&self) -> usize {
        self.terms.len()
    }

    pub(super) fn cost(&self) -> &[Entry] {
        &self.rows[self.objective].entries
    }

    pub(super) fn is_binary(&self, column: Column) -> bool {
        self.whole[column as usize] && Interval::raw(0.0, 1.0).encloses(self.sides[column as usize])
    }

    pub(super) fn for_operands(&self, column: usize, mut visit: impl FnMut(Column)) {
        match self.terms[column] {
            Term::Variable => {}
            Term::Sum(row) => self.summands(row).iter().for_each(|entry| visit(entry.column)),
            Term::Product(a, b) | Term::Quotient(a, b) | Term::Max(a, b) => {
                [a, b].into_iter().for_each(visit)
            }
            Term::Curve(_, a) => visit(a),
            Term::Opaque(_, operands) => operands.into_iter().for_each(visit),
        }
    }

    /// A product or a quotient as three columns, the first of which is the product of the others.
    #[inline]
    pub(super) fn factors(&self, column: usize) -> Option<[Column; 3]> {
        match self.terms[column] {
            Term::Product(a, b) => Some([column as Column, a, b]),
            Term::Quotient(a, b) => Some([a, column as Column, b]),
            _ => None,
        }
    }

    /// The entries of a definition, without the column that it defines.
    pub(super) fn summands(&self, row: u32) -> &[Entry] {
        self.rows[row as usize].entries.split_last().map_or(&[], |split| split.1)
    }

    /// Encloses a term over `sides`. Empty where it is defined nowhere.
    #[inline]
    pub(super) fn enclosure(&self, term: Term, sides: &[Interval]) -> Interval {
        let side = |column: Column| sides[column as usize];
        match term {
            Term::Variable => Interval::ENTIRE,
            Term::Sum(row) => {
                let terms =
                    self.summands(row).iter().map(|entry| entry.coefficient() * side(entry.column));
                terms.sum::<Interval>() - self.rows[row as usize].range
            }
            Term::Product(a, b) => side(a) * side(b),
            Term::Quotient(a, b) => side(a) / side(b),
            Term::Curve(curve, a) => curve.enclosure(side(a)),
            Term::Max(a, b) => side(a).max(side(b)),
            Term::Opaque(step, operands) => super::opaque::enclosure(step, operands.map(side)),
        }
    }

    /// What a column should be, given its operands at `point`. In plain floats.
    #[inline]
    pub(super) fn value(&self, column: usize, point: &[f64]) -> f64 {
        let at = |column: Column| point[column as usize];
        match self.terms[column] {
            Term::Variable => point[column],
            Term::Sum(row) => {
                let sum: f64 =
                    self.summands(row).iter().map(|entry| entry.value * at(entry.column)).sum();
                sum - self.rows[row as usize].range.midpoint()
            }
            Term::Product(a, b) => at(a) * at(b),
            Term::Quotient(a, b) => at(a) / at(b),
            Term::Curve(curve, a) => curve.value(at(a)),
            Term::Max(a, b) => at(a).max(at(b)),
            Term::Opaque(step, operands) => step.evaluate(&operands.map(at)),
        }
    }

    /// Tells graphs apart whose columns mean different things, by their terms at an odd point.
    pub(super) fn digest(&self) -> u64 {
        let odd: Vec<Interval> = (0..self.columns())
            .map(|column| (1.0 / (1.37 + column as f64).sqrt()).into())
            .collect();
        let mut words = Vec::new();
        for (column, &term) in self.terms.iter().enumerate() {
            self.for_operands(column, |operand| words.push(operand.into()));
            words.push(self.enclosure(term, &odd).lo().to_bits());
        }
        Digest::of(words)
    }

    /// Sets all other columns, and the substituted variables, from the variables in `point`.
    pub(super) fn complete(&self, point: &mut [f64]) {
        for column in self.variables..self.columns() {
            point[column] = self.value(column, point);
        }
        for Recovery { variable, terms } in self.recoveries.iter().rev() {
            let at = |column: Column| point.get(column as usize).copied().unwrap_or(1.0);
            point[*variable as usize] =
                terms.iter().map(|&([a, b], factor)| factor * at(a) * at(b)).sum();
        }
    }
}
