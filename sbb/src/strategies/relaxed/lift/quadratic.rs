//! Convex and concave quadratic forms, rewritten as sums of squares.
//!
//! Floats find `Q ≈ Σ d l lᵀ + D` with a diagonal `D`. The rest `R` is enclosed, and
//! `|xᵀRx| ≤ Σ ρᵢ xᵢ²` for its absolute row sums `ρ`, so the form *equals*
//! `Σ d (l·x)² + Σ (Dᵢ ± ρᵢ) xᵢ²` for some coefficients in those intervals, whatever was found.

use std::collections::BTreeMap;

use super::super::graph::{Column, Role};
use super::builder::Builder;
use super::polynomial::{Key, NONE, Polynomial};
use crate::arithmetic::Interval;

/// The factorization is dense, so the cubes of the sizes of all forms may add up to only this.
const MOST_FACTORED: usize = 1 << 21;

/// Squares of linear forms: a weight, and a coefficient for each variable.
type Squares = Vec<(f64, Vec<f64>)>;

impl Builder {
    /// A linear form that equals the polynomial. `range` is what a row asks of it.
    pub(super) fn convexified(
        &mut self,
        polynomial: Polynomial,
        range: Option<Interval>,
    ) -> Polynomial {
        if polynomial.is_linear() {
            return polynomial;
        }
        let (mut result, blocks) = blocks(polynomial);
        for block in blocks {
            let mut variables: Vec<Column> =
                block.terms.iter().flat_map(|term| [term.0.0, term.0.1]).collect();
            variables.sort_unstable();
            variables.dedup();
            let Some((sign, squares)) = self.as_squares(&block, &variables) else {
                result.terms.extend(block.terms);
                continue;
            };
            // Where the concave side counts, the products' own relaxation is worth having too.
            let far_end = range.map(|range| if sign > 0.0 { range.lo() } else { range.hi() });
            if far_end.map_or(block.terms.len() > 3 * variables.len(), f64::is_infinite) {
                result.terms.extend(squares.terms);
            } else {
                let difference = self.linear(block.clone().plus(-1.0, &squares));
                self.require(&difference, Interval::ZERO, Role::Implied);
                result.terms.extend(block.terms);
            }
        }
        self.linear(result)
    }

    /// The sign of a semidefinite form, and the form as a sum of squares.
    fn as_squares(
        &mut self,
        block: &Polynomial,
        variables: &[Column],
    ) -> Option<(f64, Polynomial)> {
        let n = variables.len();
        let sign = block.coefficient((variables[0], variables[0]))?.lo().signum();
        if n < 2 || self.factored + n.pow(3) > MOST_FACTORED {
            return None;
        }
        self.factored += n.pow(3);
        let mut matrix = vec![Interval::ZERO; n * n];
        for &((a, b), coefficient) in &block.terms {
            let [i, j] = [a, b].map(|column| variables.partition_point(|&other| other < column));
            let entry = coefficient * Interval::from(if i == j { sign } else { 0.5 * sign });
            (matrix[i * n + j], matrix[j * n + i]) = (entry, entry);
        }
        let middle: Vec<f64> = matrix.iter().map(|entry| entry.midpoint()).collect();
        let mut squares = factor(&middle, n, 0.0)?;
        let size = |column: Column| self.side(column).magnitude();
        // What is left on the diagonal has chords as cuts if it is whole, and keeps the rest positive.
        if squares.len() == n
            && variables.iter().any(|&column| self.is_whole(column) || size(column) > 1e4)
        {
            let (mut low, mut high) = (0.0, 1.0);
            for _ in 0..8 {
                let share = if low == 0.0 { high / 4.0 } else { 0.5 * (low + high) };
                match factor(&middle, n, share) {
                    Some(found) => (low, squares) = (share, found),
                    None => high = share,
                }
            }
        }
        let mut sum = Polynomial::default();
        for (weight, coefficients) in &squares {
            let mut form = Polynomial::default();
            for (i, &first) in coefficients.iter().enumerate().filter(|entry| *entry.1 != 0.0) {
                form.push(variables[i], first.into());
                let scaled = Interval::from(*weight) * first.into();
                for j in 0..=i {
                    matrix[i * n + j] -= scaled * coefficients[j].into();
                }
            }
            let (scale, column) = self.scaled_column(form);
            sum.terms.push(((column, column), Interval::from(*weight) * scale.square()));
        }
        for (i, &column) in variables.iter().enumerate() {
            let others = (0..n).filter(|&j| j != i).map(|j| matrix[i.max(j) * n + i.min(j)].abs());
            let spread = others.sum::<Interval>().hi();
            let rest = matrix[i * n + i] + Interval::raw(-spread, spread);
            let range = rest * self.side(column).square();
            sum.terms.push(if range.magnitude() < 1e-10 {
                ((NONE, NONE), range)
            } else {
                ((column, column), rest)
            });
        }
        Some((sign, sum.scaled(sign.into())))
    }
}

/// The terms that are not quadratic, and the quadratic ones in blocks that share no variable.
fn blocks(polynomial: Polynomial) -> (Polynomial, Vec<Polynomial>) {
    let (quadratic, rest): (Vec<(Key, Interval)>, _) =
        polynomial.terms.into_iter().partition(|term| term.0.1 != NONE);
    let mut parents: BTreeMap<Column, Column> = BTreeMap::new();
    let root = |parents: &mut BTreeMap<Column, Column>, start: Column| {
        let mut column = start;
        while let Some(&parent) = parents.get(&column) {
            column = parent;
        }
        parents.entry(start).and_modify(|parent| *parent = column);
        column
    };
    for &((a, b), _) in &quadratic {
        let (a, b) = (root(&mut parents, a), root(&mut parents, b));
        if a != b {
            parents.insert(a.max(b), a.min(b));
        }
    }
    let mut blocks: BTreeMap<Column, Polynomial> = BTreeMap::new();
    for term in quadratic {
        blocks.entry(root(&mut parents, term.0.0)).or_default().terms.push(term);
    }
    (Polynomial { terms: rest }, blocks.into_values().collect())
}

/// `LDLᵀ` with pivoting, of the matrix less a share of its diagonal, if that looks semidefinite.
fn factor(matrix: &[f64], n: usize, share: f64) -> Option<Squares> {
    let (mut rest, mut squares) = (matrix.to_vec(), Vec::new());
    (0..n).for_each(|i| rest[i * n + i] *= 1.0 - share);
    let own = |i: usize, j: usize| (matrix[i * n + i] * matrix[j * n + j]).sqrt();
    loop {
        let open = (0..n).filter(|&i| rest[i * n + i] > 1e-12 * own(i, i));
        let Some(pivot) = open.max_by(|&i, &j| rest[i * n + i].total_cmp(&rest[j * n + j])) else {
            break;
        };
        let weight = rest[pivot * n + pivot];
        let kept = |j: usize| rest[pivot * n + j].abs() > 1e-15 * own(pivot, j);
        let form: Vec<f64> =
            (0..n).map(|j| if kept(j) { rest[pivot * n + j] / weight } else { 0.0 }).collect();
        for (row, &first) in rest.chunks_exact_mut(n).zip(&form) {
            crate::linear::add_multiple(row, -weight * first, &form);
        }
        rest[pivot * n + pivot] = 0.0;
        squares.push((weight, form));
    }
    (0..n * n).all(|k| rest[k].abs() <= 1e-11 * own(k / n, k % n)).then_some(squares)
}
