//! Proven bounds on the eigenvalues of a symmetric interval matrix.

use super::{cholesky, dot, largest};
use crate::arithmetic::Interval;
use crate::arithmetic::rounding::{add_up, mul_up, sub_up};

/// A work space.
#[derive(Clone, Debug, Default)]
pub(crate) struct Eigenvalues {
    matrix: Vec<f64>,
    scratch: Vec<f64>,
    vector: Vec<f64>,
}

impl Eigenvalues {
    /// Holds every eigenvalue of every symmetric member of `matrix`.
    pub(crate) fn enclose(&mut self, matrix: &[Interval], n: usize) -> Interval {
        if n == 0 {
            return Interval::ZERO;
        }
        Interval::raw(-self.top(n, |k| -matrix[k]), self.top(n, |k| matrix[k]))
    }

    /// The largest eigenvalue rises with the diagonal. Off the diagonal, `x'Ax` is at most
    /// `|x|'|A||x|`, which is exact for two rows; and by Weyl's inequality the midpoint's bound
    /// plus the radius's holds too, which is exact for a narrow matrix.
    fn top(&mut self, n: usize, entry: impl Fn(usize) -> Interval) -> f64 {
        let mut with = |on: fn(Interval) -> f64, off: fn(Interval) -> f64| {
            self.matrix.clear();
            for i in 0..n {
                self.matrix
                    .extend((0..n).map(|j| (if i == j { on } else { off })(entry(i * n + j))));
            }
            self.top_of_point(n)
        };
        let by_size = with(Interval::hi, Interval::magnitude);
        if n <= 2 {
            return by_size;
        }
        let radius = |x: Interval| sub_up(x.hi(), x.midpoint()).max(sub_up(x.midpoint(), x.lo()));
        by_size.min(add_up(with(Interval::hi, Interval::midpoint), with(|_| 0.0, radius)))
    }

    /// The better of Gershgorin's bound and a verified estimate.
    fn top_of_point(&mut self, n: usize) -> f64 {
        if !self.matrix.iter().all(|entry| entry.is_finite()) {
            return f64::INFINITY;
        }
        let (mut discs, mut diagonal) = (f64::MIN, f64::MIN);
        for (i, row) in self.matrix.chunks(n).enumerate() {
            let others = (0..n).filter(|&j| j != i).map(|j| row[j].abs());
            discs = discs.max(others.fold(row[i], add_up));
            diagonal = diagonal.max(row[i]);
        }
        let size = largest(&self.matrix);
        if discs == diagonal || !(1e-250..1e250).contains(&size) {
            return discs;
        }
        let estimate = size * (self.estimate(n, size, discs / size) + 1e-14 * n as f64);
        discs.min(self.verify(n, estimate))
    }

    /// For any `L`, `shift I - A = LL' + R` puts the eigenvalues of `A` below `shift + ‖R‖∞`.
    fn verify(&mut self, n: usize, shift: f64) -> f64 {
        let (factor, row_sums) = (&mut self.scratch, &mut self.vector);
        row_sums.clear();
        row_sums.resize(n, 0.0);
        // A sum of `n + 2` rounded terms errs by less than this share of the sum of their sizes.
        let share = (n + 3) as f64 * f64::EPSILON;
        for i in 0..n {
            for j in 0..=i {
                factor[i * n + j] = if i == j { shift } else { 0.0 } - self.matrix[i * n + j];
            }
            cholesky::extend(factor, n, i);
            for j in 0..=i {
                let (shift, entry) = (if i == j { shift } else { 0.0 }, self.matrix[i * n + j]);
                let (mut rest, mut sizes) = (shift - entry, shift.abs() + entry.abs());
                for k in 0..=j {
                    let product = factor[i * n + k] * factor[j * n + k];
                    (rest, sizes) = (rest - product, sizes + product.abs());
                }
                let residual = rest.abs() + (share * sizes + f64::MIN_POSITIVE);
                if !residual.is_finite() {
                    return f64::INFINITY;
                }
                row_sums[i] += residual;
                row_sums[j] += if i == j { 0.0 } else { residual };
            }
        }
        add_up(shift, mul_up(largest(row_sums), 1.0 + share))
    }

    /// The largest eigenvalue of the matrix over `size`, in plain floats: Householder's reduction,
    /// then Laguerre's iteration down from `x`.
    fn estimate(&mut self, n: usize, size: f64, mut x: f64) -> f64 {
        self.scratch.clear();
        self.scratch.extend(self.matrix.iter().map(|entry| entry / size));
        self.tridiagonalize(n);
        let (a, degree) = (&self.scratch, n as f64);
        for _ in 0..50 {
            // The pivots of `xI - A` multiply to the characteristic polynomial `p`. These are the
            // last pivot's inverse and its derivatives over itself, then `p'/p` and `-(p'/p)'`.
            let (mut inverse, mut first, mut second, mut g, mut h) = (0.0, 0.0, 0.0, 0.0, 0.0);
            for i in 0..n {
                let coupling = if i == 0 { 0.0 } else { a[i * n + i - 1].powi(2) * inverse };
                inverse = 1.0 / (x - a[i * n + i] - coupling);
                if !(inverse > 0.0 && inverse < 1e100) {
                    return x;
                }
                second = coupling * (second - 2.0 * first * first) * inverse;
                first = (1.0 + coupling * first) * inverse;
                (g, h) = (g + first, h + first * first - second);
            }
            let step = degree / (g + ((degree - 1.0) * (degree * h - g * g)).max(0.0).sqrt());
            x -= step;
            if !(step > 1e-13) {
                break;
            }
        }
        x
    }

    /// Leaves the result on and below the diagonal of `scratch`.
    fn tridiagonalize(&mut self, n: usize) {
        let image = &mut self.vector;
        image.resize(n, 0.0);
        for k in (2..n).rev() {
            let (block, row) = self.scratch.split_at_mut(k * n);
            let mirror = &mut row[..k];
            let length = dot(mirror, mirror).sqrt().copysign(mirror[k - 1]);
            if length.abs() > 1e-100 {
                mirror[k - 1] += length;
                let scale = 1.0 / (length * mirror[k - 1]);
                for i in 0..k {
                    image[i] = scale * dot(mirror, &block[i * n..]);
                }
                let along = 0.5 * scale * dot(mirror, image);
                image.iter_mut().zip(&*mirror).for_each(|(p, u)| *p -= along * u);
                for i in 0..k {
                    for j in 0..k {
                        block[i * n + j] -= mirror[i] * image[j] + image[i] * mirror[j];
                    }
                }
            }
            mirror[k - 1] = length;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Eigenvalues, Interval, dot};

    /// `U D U'` for a reflection `U` has the eigenvalues `D`.
    #[test]
    fn encloses_a_known_spectrum_tightly() {
        let (mut random, mut eigenvalues) = (fastrand::Rng::with_seed(1), Eigenvalues::default());
        for _ in 0..2000 {
            let (n, scale) = (random.usize(1..10), 10_f64.powi(random.i32(-30..30)));
            let spectrum: Vec<f64> = (0..n).map(|_| f64::from(random.i32(-3..6)) * scale).collect();
            let u: Vec<f64> = (0..n).map(|_| f64::from(random.i32(1..9))).collect();
            let reflection = |i: usize, j: usize| {
                Interval::from(f64::from(i == j))
                    - Interval::from(2.0 * u[i] * u[j]) / dot(&u, &u).into()
            };
            let entry = |i: usize, j: usize| -> Interval {
                (0..n).map(|k| reflection(i, k) * reflection(j, k) * spectrum[k].into()).sum()
            };
            let matrix: Vec<Interval> = (0..n * n).map(|k| entry(k / n, k % n)).collect();
            let exact = spectrum.iter().fold(Interval::EMPTY, |hull, &d| hull.hull(d.into()));
            let found = eigenvalues.enclose(&matrix, n);
            assert!(found.encloses(exact), "{found:?} misses {exact:?}");
            assert!(found.width() <= exact.width() + 1e-9 * scale, "{found:?} for {exact:?}");
        }
    }

    #[test]
    fn encloses_the_rayleigh_quotients_of_members() {
        let (mut random, mut eigenvalues) = (fastrand::Rng::with_seed(2), Eigenvalues::default());
        for _ in 0..2000 {
            let n = random.usize(1..5);
            let (mut matrix, mut member) = (vec![Interval::ZERO; n * n], vec![0.0; n * n]);
            for (i, j) in (0..n).flat_map(|i| (0..=i).map(move |j| (i, j))) {
                let ends = [2.0 * random.f64() - 1.0, 2.0 * random.f64() - 1.0];
                for k in [i * n + j, j * n + i] {
                    (matrix[k], member[k]) =
                        (Interval::from(ends[0]).hull(ends[1].into()), ends[0]);
                }
            }
            let found = eigenvalues.enclose(&matrix, n);
            for _ in 0..50 {
                let x: Vec<f64> = (0..n).map(|_| random.f64() - 0.5).collect();
                let form: f64 = (0..n).map(|i| x[i] * dot(&x, &member[i * n..])).sum();
                let quotient = Interval::from(form / dot(&x, &x)) + Interval::raw(-1e-14, 1e-14);
                assert!(!found.intersect(quotient).is_empty());
            }
        }
    }
}
