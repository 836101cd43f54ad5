//! The factors of an active-set method: `J = L⁻ᵀ Q`, where `Q R` are the normals times `L⁻¹`.
//!
//! The first columns of `J` move the active constraints, and the others leave them alone.

use crate::linear::cholesky::{solve_lower, solve_upper};
use crate::linear::{Meter, add_multiple, dot};

#[derive(Default)]
pub(super) struct Basis {
    n: usize,
    count: usize,
    /// `J`, a row for each variable.
    rows: Vec<f64>,
    /// By variable: the squared length of its row, which rotations keep, and whether the active
    /// constraints hold it still, so that its row is zero past their columns.
    lengths: Vec<f64>,
    held: Vec<bool>,
    /// The columns of `R`.
    triangle: Vec<f64>,
    /// Of the normal last projected: `Jᵀ` times it, and the length of its part outside the span
    /// of the active normals.
    image: Vec<f64>,
    outside: f64,
    /// The step that a unit of its multiplier causes, and the fall of the other multipliers.
    pub(super) step: Vec<f64>,
    pub(super) rates: Vec<f64>,
}

impl Basis {
    pub(super) fn reset(&mut self, factor: &[f64], n: usize, meter: &mut Meter<'_>) -> bool {
        (self.n, self.count) = (n, 0);
        self.rows.clear();
        self.rows.resize(n * n, 0.0);
        self.triangle.resize(n * n, 0.0);
        self.image.resize(n, 0.0);
        self.step.resize(n, 0.0);
        self.lengths.resize(n, 0.0);
        self.rates.clear();
        self.rates.reserve(n);
        self.held.clear();
        self.held.resize(n, false);
        self.rows.chunks_exact_mut(n).enumerate().all(|(i, row)| {
            row[i] = 1.0;
            solve_lower(factor, n, row);
            self.lengths[i] = dot(&row[i..], &row[i..]);
            let filled = row.iter().rposition(|&entry| entry != 0.0).unwrap_or(i).max(i) - i;
            meter.spend((n - i) * (filled / 2 + 4))
        })
    }

    /// Returns by how much a unit of its multiplier changes the constraint with this normal: zero
    /// if it depends on the active ones.
    pub(super) fn project(&mut self, normal: &[(usize, f64)]) -> f64 {
        let (n, count) = (self.n, self.count);
        self.image.fill(0.0);
        let mut size = 0.0;
        for &(i, slope) in normal {
            let row = &self.rows[i * n..][..n];
            add_multiple(&mut self.image, slope, row);
            size += slope * slope * self.lengths[i];
        }
        let (inside, outside) = self.image.split_at(count);
        self.rates.clear();
        self.rates.extend_from_slice(inside);
        solve_upper(&self.triangle, n, &mut self.rates);
        let square = dot(outside, outside);
        if !(square > 1e-24 * size) {
            return 0.0;
        }
        for (i, row) in self.rows.chunks_exact(n).enumerate() {
            self.step[i] = if self.held[i] { 0.0 } else { dot(&row[count..], outside) };
        }
        self.outside = square.sqrt();
        square
    }

    /// Makes the normal last projected active, by a Householder reflection. `bound` is the
    /// variable that it bounds, if it is such a one.
    pub(super) fn push(&mut self, bound: Option<usize>) {
        let (n, count) = (self.n, self.count);
        let length = self.outside.copysign(self.image[count]);
        self.triangle[count * n..][..count].copy_from_slice(&self.image[..count]);
        self.triangle[count * n + count] = -length;
        self.image[count] += length;
        let scale = -1.0 / (length * self.image[count]);
        for ((row, step), held) in self.rows.chunks_exact_mut(n).zip(&self.step).zip(&self.held) {
            let along = step + length * row[count];
            if along != 0.0 && !held {
                add_multiple(&mut row[count..], scale * along, &self.image[count..]);
            }
        }
        self.count += 1;
        if let Some(i) = bound {
            self.held[i] = true;
            self.rows[i * n..][self.count..n].fill(0.0);
        }
    }

    /// Takes out the active normal at `place`, by Givens rotations.
    pub(super) fn remove(&mut self, place: usize, bound: Option<usize>) {
        bound.into_iter().for_each(|i| self.held[i] = false);
        let n = self.n;
        self.count -= 1;
        for k in place..self.count {
            self.triangle.copy_within((k + 1) * n..(k + 1) * n + k + 2, k * n);
        }
        for k in place..self.count {
            let (a, b) = (self.triangle[k * n + k], self.triangle[k * n + k + 1]);
            let size = a.abs().max(b.abs());
            let length = size * ((a / size).powi(2) + (b / size).powi(2)).sqrt();
            let (cos, sin) = (a / length, b / length);
            let columns = self.triangle[k * n..self.count * n].chunks_exact_mut(n);
            for line in columns.chain(self.rows.chunks_exact_mut(n)) {
                let (a, b) = (line[k], line[k + 1]);
                (line[k], line[k + 1]) = (cos * a + sin * b, cos * b - sin * a);
            }
        }
    }

    /// Adds to `d` the shortest step that changes each active constraint by its entry in `rates`.
    pub(super) fn refine(&mut self, d: &mut [f64]) {
        solve_lower(&self.triangle, self.n, &mut self.rates);
        for (d, row) in d.iter_mut().zip(self.rows.chunks_exact(self.n)) {
            *d += dot(row, &self.rates);
        }
    }
}
