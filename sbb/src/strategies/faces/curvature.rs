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
use crate::linear::add_multiple;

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
    /// The form along the edges from the first chosen vertex, and the places that are kept.
    edges: Vec<f64>,
    kept: Vec<usize>,
}

impl Face {
    /// Returns false if no face of the cell is strictly convex.
    #[inline(always)]
    pub(super) fn load(&mut self, form: &Quadratic, cell: Cell) -> bool {
        let candidates =
            members(cell.chosen).fold(cell.candidates, |set, vertex| set & form.neighbours[vertex]);
        self.vertices.clear();
        self.vertices.extend(members(cell.chosen).chain(members(candidates)));
        let (all, chosen) = (self.vertices.len(), cell.chosen.count_ones() as usize);
        self.chosen = chosen;
        if chosen > 0 && !self.eliminate_chosen(form) {
            return false;
        }
        self.kept.clear();
        let convex = |&i: &usize| chosen == 0 || i < chosen || !(self.edges[i * all + i] <= 0.0);
        self.kept.extend((0..all).filter(convex));
        for (place, &i) in self.kept.iter().enumerate() {
            self.vertices[place] = self.vertices[i];
        }
        let count = self.kept.len();
        self.vertices.truncate(count);
        self.matrix.clear();
        for &i in &self.vertices {
            let row = &form.matrix[i * form.count..];
            self.matrix.extend(self.vertices.iter().map(|&j| row[j]));
        }
        self.partners.clear();
        self.partners.resize(count, first(count));
        for a in chosen..count {
            let (i, neighbours) = (self.kept[a], form.neighbours[self.vertices[a]]);
            for b in a + 1..count {
                let j = self.kept[b];
                let entry = |i: usize, j: usize| self.edges[i * all + j];
                let apart = !has(neighbours, self.vertices[b])
                    || (chosen > 0 && entry(i, j) * (entry(i, j) / entry(i, i)) >= entry(j, j));
                self.partners[a] &= !(Set::from(apart) << b);
                self.partners[b] &= !(Set::from(apart) << a);
            }
        }
        true
    }

    /// Leaves the Schur complement of the chosen vertices in the upper triangle of `edges`.
    #[inline(always)]
    fn eliminate_chosen(&mut self, form: &Quadratic) -> bool {
        let (all, base) = (self.vertices.len(), self.vertices[0]);
        let lift = 16.0 * ((self.chosen + 4).pow(2) as f64 * f64::EPSILON) * form.size + 1e-140;
        let from_base = &form.matrix[base * form.count..];
        self.edges.resize(all * all, 0.0);
        for i in 1..all {
            let row = &form.matrix[self.vertices[i] * form.count..];
            let shift = row[base] - from_base[base];
            for (entry, &j) in self.edges[i * all + i..].iter_mut().zip(&self.vertices[i..]) {
                *entry = (row[j] - from_base[j]) - shift;
            }
            self.edges[i * all + i] += lift;
        }
        for pivot in 1..self.chosen {
            let (done, rest) = self.edges.split_at_mut((pivot + 1) * all);
            let row = &done[pivot * all..];
            if row[pivot] <= 0.0 {
                return false;
            }
            for (i, later) in (pivot + 1..all).zip(rest.chunks_exact_mut(all)) {
                add_multiple(&mut later[i..], -row[i] / row[pivot], &row[i..]);
            }
        }
        true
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
