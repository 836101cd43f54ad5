//! Suggests a positive semidefinite matrix below `M`, which would prove `M` copositive.
//!
//! That is the dual of the doubly non-negative relaxation, which is seldom short of exact. As
//! Burer and Monteiro do, it seeks the matrix as the inner products of one vector a vertex, here
//! by a quasi-Newton descent on the squared excess over `M`. All is in plain floats.
//!
//! At a minimizer `w`, `w'Mw` is almost zero, so there is no room on its face. That face is the
//! anchor: its vectors are fixed to its Cholesky factor.

use super::quasi_newton::QuasiNewton;
use super::set::{Set, has};
use crate::arithmetic::{LANES, Lanes};
use crate::linear::{cholesky, dot};

/// The tile of a matrix product that stays in registers.
const ROWS: usize = 4;
const COLUMNS: usize = 2 * LANES;

#[derive(Default)]
pub(super) struct Relaxation {
    excess: Excess,
    method: QuasiNewton,
    /// The vertices in the order of the vectors: the free ones, then the anchor's.
    order: Vec<usize>,
    /// The root of each one's diagonal entry, and its weight in the anchor times that.
    scales: Vec<f64>,
    weights: Vec<f64>,
}

/// The function to minimize. Its matrices are square, and padded to whole tiles.
#[derive(Default)]
struct Excess {
    count: usize,
    free: usize,
    width: usize,
    /// `M` with a unit diagonal.
    target: Vec<f64>,
    /// What the diagonal keeps in hand to pay for the last of the excess.
    margin: f64,
    /// A column for each vector.
    columns: Vec<f64>,
    vectors: Vec<f64>,
    products: Vec<f64>,
    excess: Vec<f64>,
}

impl Relaxation {
    /// `matrix` has a positive diagonal. Any `anchor` has the minimizer with these `weights`.
    pub(super) fn start(&mut self, matrix: &[f64], n: usize, anchor: Set, weights: &[f64]) {
        let weight = |vertex: usize| if has(anchor, vertex) { weights[vertex] } else { -1.0 };
        self.order.clear();
        self.order.extend(0..n);
        self.order.sort_by(|&a, &b| weight(a).total_cmp(&weight(b)));
        self.scales.clear();
        self.scales.extend(self.order.iter().map(|&i| matrix[i * n + i].sqrt()));
        self.weights.clear();
        self.weights.extend(self.order.iter().zip(&self.scales).map(|(&i, s)| weight(i) * s));
        let free = n - anchor.count_ones() as usize;
        let width = n.next_multiple_of(COLUMNS);
        let excess = &mut self.excess;
        (excess.count, excess.free, excess.width) = (n, free, width);
        let Excess { target, columns, vectors, products, excess, .. } = excess;
        for square in [&mut *target, columns, &mut *vectors, products, excess] {
            square.clear();
            square.resize(width * width, 0.0);
        }
        for (a, &i) in self.order.iter().enumerate() {
            for (b, &j) in self.order.iter().enumerate() {
                target[a * width + b] = matrix[i * n + j] / (self.scales[a] * self.scales[b]);
            }
        }
        for a in 0..free {
            vectors[a * width + a] = 0.7;
        }
        let anchored = &mut vectors[(free * width + free).min(width * width)..];
        for (k, a) in (free..n).enumerate() {
            anchored[k * width..][..=k].copy_from_slice(&target[a * width + free..][..=k]);
            let pivot = cholesky::extend(anchored, width, k);
            // The last pivot, of the heaviest vertex, is taken as zero.
            anchored[k * width + k] = if a + 1 < n { pivot.max(1e-14).sqrt() } else { 0.0 };
        }
        self.method.start(&vectors[..free.next_multiple_of(ROWS) * width]);
    }

    /// Takes up to `steps` steps. Returns the excess that is left, in units of the margin.
    #[inline(always)]
    pub(super) fn improve<L: Lanes>(&mut self, steps: usize, margin: f64) -> f64 {
        self.excess.margin = margin;
        let value = self.method.descend::<L>(
            steps,
            #[inline(always)]
            |x, gradient| self.excess.evaluate::<L>(x, gradient),
        );
        value / (margin * margin)
    }

    /// Lowers entries of the matrix that it started from, off the diagonal.
    pub(super) fn lower(&self, matrix: &mut [f64]) {
        let Excess { count: n, free, width, target, products, .. } = &self.excess;
        for a in 0..*free {
            let (target, products) = (&target[a * width..][..*n], &products[a * width..][..*n]);
            let room = |b: usize| (target[b] - products[b]).max(0.0);
            // The matrix can be semidefinite only if it takes the anchor to zero.
            let anchored = |b: &usize| target[*b].is_finite();
            let (mut needed, mut taken) = (0.0, 0.0);
            for b in (*free..*n).filter(anchored) {
                (needed, taken) =
                    (needed + self.weights[b] * target[b], taken + self.weights[b] * room(b));
            }
            if !(*free..*n).all(|b| anchored(&b)) {
                (needed, taken) = (1.0, 1.0);
            }
            for b in a + 1..*n {
                let entry = if b < *free || !anchored(&b) {
                    products[b]
                } else {
                    target[b] - room(b) * (needed / taken)
                };
                let (i, j) = (self.order[a], self.order[b]);
                let entry = matrix[i * n + j].min(entry * self.scales[a] * self.scales[b]);
                (matrix[i * n + j], matrix[j * n + i]) = (entry, entry);
            }
        }
    }
}

impl Excess {
    /// A quarter of the sum of the squared excesses, and its gradient by the free vectors.
    #[inline(always)]
    fn evaluate<L: Lanes>(&mut self, x: &[f64], gradient: &mut [f64]) -> f64 {
        let (n, free, width) = (self.count, self.free, self.width);
        self.vectors[..free * width].copy_from_slice(&x[..free * width]);
        for (a, vector) in self.vectors.chunks_exact(width).take(n).enumerate() {
            for (column, &entry) in self.columns.chunks_exact_mut(width).zip(&vector[..n]) {
                column[a] = entry;
            }
        }
        multiply::<L>(x, &self.columns[..n * width], &mut self.products, width);
        let mut value = 0.0;
        for a in 0..free {
            let row = a * width..(a + 1) * width;
            let (excess, products) = (&mut self.excess[row.clone()], &self.products[row.clone()]);
            for ((excess, product), target) in
                excess.iter_mut().zip(products).zip(&self.target[row])
            {
                *excess = if product > target { product - target } else { 0.0 };
            }
            excess[a] = (products[a] - 1.0 + self.margin).max(0.0);
            value +=
                0.25 * dot(&excess[..free], excess) + 0.5 * dot(&excess[free..], &excess[free..]);
        }
        multiply::<L>(&self.excess[..x.len()], &self.vectors[..n * width], gradient, width);
        value
    }
}

/// `out = left · right`, where all rows have the length `width`.
#[inline(always)]
fn multiply<L: Lanes>(left: &[f64], right: &[f64], out: &mut [f64], width: usize) {
    for (left, out) in left.chunks_exact(ROWS * width).zip(out.chunks_exact_mut(ROWS * width)) {
        let rows: [&[f64]; ROWS] = std::array::from_fn(|row| &left[row * width..][..width]);
        for column in (0..width).step_by(COLUMNS) {
            let mut tile = [[L::zero(); 2]; ROWS];
            for (k, other) in (0..width).zip(right.chunks_exact(width)) {
                let halves = other[column..column + COLUMNS].as_chunks().0;
                let (low, high) = (L::from_array(halves[0]), L::from_array(halves[1]));
                for row in 0..ROWS {
                    let factor = L::splat(rows[row][k]);
                    tile[row] =
                        [factor.mul_add(low, tile[row][0]), factor.mul_add(high, tile[row][1])];
                }
            }
            for row in 0..ROWS {
                let halves = out[row * width + column..][..COLUMNS].as_chunks_mut().0;
                (halves[0], halves[1]) = (tile[row][0].to_array(), tile[row][1].to_array());
            }
        }
    }
}
