//! Random quadratics over simplices, and their minima by enumeration of the faces.

use std::array::from_fn;

use fastrand::Rng;
use sbb::Objective;
use sbb::prelude::*;

#[objective(N = [2, 3, 4, 5])]
fn value<const N: usize>(x: &[f64; N], matrix: &[[f64; N]; N], linear: &[f64; N]) -> f64 {
    let mut sum = 0.0;
    for i in 0..N {
        sum += linear[i] * x[i] + matrix[i][i] * x[i].powi(2);
        for j in 0..i {
            sum += (matrix[i][j] + matrix[j][i]) * (x[i] * x[j]);
        }
    }
    sum
}

/// `x' matrix x + linear' x`, which a solver takes in 2 to 5 variables.
#[derive(Clone, Copy, Debug)]
pub struct Quadratic<const N: usize> {
    /// Symmetric.
    pub matrix: [[f64; N]; N],
    /// The gradient at the origin.
    pub linear: [f64; N],
}

macro_rules! solvable {
    ($($n:literal)*) => {$(
        impl From<Quadratic<$n>> for Objective<$n> {
            fn from(quadratic: Quadratic<$n>) -> Self {
                value::objective(&quadratic.matrix, &quadratic.linear)
            }
        }
    )*};
}

solvable!(2 3 4 5);

impl<const N: usize> Quadratic<N> {
    /// With small whole coefficients, so that ties and zero slopes are common.
    pub fn random(rng: &mut Rng, convex: bool) -> Self {
        let seed: [[f64; N]; N] = from_fn(|_| from_fn(|_| rng.i32(-3..=3).into()));
        let gram = |i: usize, j: usize| seed.iter().map(|row| row[i] * row[j]).sum();
        let entry = |i: usize, j: usize| if convex { gram(i, j) } else { seed[i][j] + seed[j][i] };
        Self {
            matrix: from_fn(|i| from_fn(|j| entry(i, j))),
            linear: from_fn(|_| rng.i32(-8..=8).into()),
        }
    }

    /// The function, for a solver.
    #[must_use]
    pub fn objective(&self) -> Objective<N>
    where
        Self: Into<Objective<N>>,
    {
        (*self).into()
    }

    /// The value in plain floats.
    #[must_use]
    pub fn at(&self, x: &[f64; N]) -> f64 {
        value(x, &self.matrix, &self.linear)
    }

    /// The minimum over a simplex and a minimizer, in plain floats.
    ///
    /// Some minimizer is the only stationary point of the face that has it inside.
    #[must_use]
    pub fn minimum(&self, vertices: &[[f64; N]]) -> (f64, [f64; N]) {
        let candidates = (1..1_u32 << vertices.len()).filter_map(|face| {
            let chosen = vertices.iter().enumerate().filter(|(j, _)| face >> j & 1 == 1);
            self.stationary_point(&chosen.map(|(_, &vertex)| vertex).collect::<Vec<_>>())
        });
        let lowest = candidates.map(|x| (self.at(&x), x)).min_by(|a, b| a.0.total_cmp(&b.0));
        lowest.expect("every vertex is a candidate")
    }

    /// The minimum where all `sides` hold, which must bound a region; `None` if they conflict.
    ///
    /// Some minimizer is the only stationary point on the sides that are active there.
    #[must_use]
    pub fn minimum_within(&self, sides: &[Side<N>]) -> Option<f64> {
        let sets = (0..1_u32 << sides.len()).filter(|set| set.count_ones() as usize <= N);
        let candidates = sets.filter_map(|set| {
            let active: Vec<&Side<N>> =
                (0..sides.len()).filter(|k| set >> k & 1 == 1).map(|k| &sides[k]).collect();
            let level = (0..N).map(|i| {
                let bent = self.matrix[i].iter().map(|entry| 2.0 * entry);
                bent.chain(active.iter().map(|side| side.0[i])).chain([-self.linear[i]]).collect()
            });
            let tight = active
                .iter()
                .map(|(normal, limit)| [&normal[..], &vec![0.0; active.len()], &[*limit]].concat());
            let solution = solve(level.chain(tight).collect())?;
            let x: [f64; N] = from_fn(|i| solution[i]);
            let holds = |(normal, limit): &Side<N>| {
                (0..N).map(|i| normal[i] * x[i]).sum::<f64>() <= limit + 1e-11
            };
            sides.iter().all(holds).then(|| self.at(&x))
        });
        candidates.min_by(f64::total_cmp)
    }

    fn stationary_point(&self, face: &[[f64; N]]) -> Option<[f64; N]> {
        let origin = face[0];
        let edges: Vec<[f64; N]> =
            face[1..].iter().map(|v| from_fn(|i| v[i] - origin[i])).collect();
        let dot = |a: &[f64; N], b: &[f64; N]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let equation = |edge: &[f64; N]| {
            let bent = self.matrix.map(|row| 2.0 * dot(&row, edge));
            let right = -dot(&bent, &origin) - dot(&self.linear, edge);
            edges.iter().map(|other| dot(&bent, other)).chain([right]).collect()
        };
        let weights = solve(edges.iter().map(equation).collect())?;
        let inside = weights.iter().all(|&w| w >= 0.0) && weights.iter().sum::<f64>() <= 1.0;
        let step = |i: usize| edges.iter().zip(&weights).map(|(edge, w)| w * edge[i]).sum::<f64>();
        inside.then(|| from_fn(|i| origin[i] + step(i)))
    }
}

/// The condition `normal · x <= limit`.
pub type Side<const N: usize> = ([f64; N], f64);

/// Gauss-Jordan elimination on rows that end in their right side. `None` if singular.
fn solve(mut rows: Vec<Vec<f64>>) -> Option<Vec<f64>> {
    let n = rows.len();
    for k in 0..n {
        let best = (k..n).max_by(|&a, &b| rows[a][k].abs().total_cmp(&rows[b][k].abs()))?;
        rows.swap(k, best);
        let pivot = rows[k].clone();
        if pivot[k].abs() < 1e-11 {
            return None;
        }
        for (_, row) in rows.iter_mut().enumerate().filter(|(i, _)| *i != k) {
            let factor = row[k] / pivot[k];
            row.iter_mut().zip(&pivot).for_each(|(entry, above)| *entry -= factor * above);
        }
    }
    Some((0..n).map(|k| rows[k][n] / rows[k][k]).collect())
}

/// A simplex with `count` vertices: a face of the corner simplex, or one with whole coordinates, or
/// one whose midpoints are no floats.
pub fn random_simplex<const N: usize>(rng: &mut Rng, count: usize) -> Simplex<N> {
    loop {
        let mut vertices: Vec<[f64; N]> = match rng.u8(..3) {
            0 => (0..=N).map(|j| from_fn(|i| f64::from(i == j))).collect(),
            1 => (0..=N).map(|_| from_fn(|_| rng.i32(-2..=2).into())).collect(),
            _ => (0..=N).map(|_| from_fn(|_| 2.0 * rng.f64() - 1.0)).collect(),
        };
        rng.shuffle(&mut vertices);
        if let Ok(simplex) = Simplex::new(&vertices[..count]) {
            return simplex;
        }
    }
}
