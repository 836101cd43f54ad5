//! Drops the faces on which the form is not strictly convex.
//!
//! Of all minimizers take one with the fewest vertices. Its face is strictly convex, or else it
//! could slide to the border at no loss; and so is every face of that face. So a candidate goes
//! if the chosen vertices are not convex with it, and two candidates exclude each other if the
//! chosen vertices are not convex with both.
//!
//! By Demmel's theorem (Higham, Accuracy and Stability of Numerical Algorithms, section 10.1),
//! Cholesky's method on `c` rows succeeds in floats if the least eigenvalue is above about
//! `c (c + 1) u` times the largest diagonal entry. The diagonal is raised by more than that and
//! the error of forming the matrix, so a failure proves a negative eigenvalue.

use super::quadratic::Quadratic;
use super::set::{Cell, Set, first, has, members};
use crate::linear::{cholesky, dot};

/// A cell with its vertices numbered anew, the chosen ones first.
#[derive(Default)]
pub(super) struct Face {
    /// The vertices' numbers in the simplex.
    pub(super) vertices: Vec<usize>,
    pub(super) chosen: usize,
    /// The form on these vertices.
    pub(super) matrix: Vec<f64>,
    /// By vertex: those that can share a face of the cell with it, and itself.
    pub(super) partners: Vec<Set>,
    /// By vertex: its row of the Cholesky factor of the form along the edges from the first chosen
    /// vertex, as far as the other chosen ones, and then its pivot.
    rows: Vec<f64>,
}

impl Face {
    /// Returns false if no face of the cell is strictly convex.
    #[inline(always)]
    pub(super) fn load(&mut self, form: &Quadratic, cell: Cell) -> bool {
        let candidates =
            members(cell.chosen).fold(cell.candidates, |set, vertex| set & form.neighbours[vertex]);
        let chosen = cell.chosen.count_ones() as usize;
        self.chosen = chosen;
        self.vertices.clear();
        self.rows.resize(form.count * chosen, 0.0);
        for vertex in members(cell.chosen).chain(members(candidates)) {
            if chosen == 0 || self.vertices.is_empty() || self.is_convex_with(form, vertex) {
                self.vertices.push(vertex);
            } else if self.vertices.len() < chosen {
                return false;
            }
        }
        let count = self.vertices.len();
        self.matrix.clear();
        for &i in &self.vertices {
            let row = &form.matrix[i * form.count..];
            self.matrix.extend(self.vertices.iter().map(|&j| row[j]));
        }
        self.partners.clear();
        self.partners.resize(count, first(count));
        for a in chosen..count {
            let neighbours = form.neighbours[self.vertices[a]];
            for b in a + 1..count {
                let apart = !has(neighbours, self.vertices[b])
                    || (chosen > 0 && self.exclude_each_other(a, b));
                self.partners[a] &= !(Set::from(apart) << b);
                self.partners[b] &= !(Set::from(apart) << a);
            }
        }
        true
    }

    /// Finds the row of `vertex`, which comes next. Returns false if its pivot is not positive.
    #[inline(always)]
    fn is_convex_with(&mut self, form: &Quadratic, vertex: usize) -> bool {
        let (place, chosen) = (self.vertices.len(), self.chosen);
        let lift = 16.0 * ((self.chosen + 4).pow(2) as f64 * f64::EPSILON) * form.size + 1e-140;
        let edge = |other: usize| along(&form.matrix, form.count, self.vertices[0], vertex, other);
        let (done, rest) = self.rows.split_at_mut(place * chosen);
        let (row, pivot) = rest.split_at_mut(place.min(chosen) - 1);
        row.iter_mut().zip(&self.vertices[1..]).for_each(|(entry, &other)| *entry = edge(other));
        cholesky::solve_lower(&done[chosen..], chosen, row);
        let left = (edge(vertex) + lift) - dot(row, row);
        pivot[0] = if place < chosen { left.sqrt() } else { left };
        !(left <= 0.0)
    }

    /// Whether the pivot of candidate `b` is not positive after that of `a`.
    #[inline(always)]
    fn exclude_each_other(&self, a: usize, b: usize) -> bool {
        let row = |place: usize| self.rows[place * self.chosen..].split_at(self.chosen - 1);
        let ((first, first_pivot), (second, second_pivot)) = (row(a), row(b));
        let entry = along(&self.matrix, self.len(), 0, a, b) - dot(first, second);
        entry * (entry / first_pivot[0]) >= second_pivot[0]
    }

    pub(super) fn len(&self) -> usize {
        self.vertices.len()
    }

    /// The share of the pairs of vertices that do not exclude each other.
    pub(super) fn density(&self) -> f64 {
        let pairs: u32 = self.partners.iter().map(|partners| partners.count_ones()).sum();
        f64::from(pairs) / self.len().pow(2) as f64
    }

    /// These vertices by their numbers in the simplex.
    pub(super) fn in_simplex(&self, set: Set) -> Set {
        super::set::set_of(members(set).map(|place| self.vertices[place]))
    }
}

/// The form on the edges from `base` to `i` and to `j`.
#[inline(always)]
fn along(q: &[f64], m: usize, base: usize, i: usize, j: usize) -> f64 {
    (q[i * m + j] - q[base * m + j]) - (q[i * m + base] - q[base * m + base])
}
