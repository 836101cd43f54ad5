//! Random simplices and points in them.

use std::array::from_fn;

use fastrand::Rng;
use sbb::{Interval, Simplex};

/// Of any dimension and size. Half are slivers: the last vertex is almost between two others.
pub(crate) fn simplex<const N: usize>(random: &mut Rng) -> Simplex<N> {
    loop {
        let count = if random.bool() { N + 1 } else { random.usize(1..=N) };
        let size = 10_f64.powf(0.3 - 4.0 * random.f64().powi(2));
        let centre: [f64; N] = from_fn(|_| 2.0 * random.f64() - 1.0);
        let mut vertices: Vec<[f64; N]> =
            (0..count).map(|_| centre.map(|x| x + size * (random.f64() - 0.5))).collect();
        if count > 2 && random.bool() {
            let height = size * 10_f64.powi(-random.i32(2..13));
            vertices[count - 1] =
                from_fn(|i| f64::midpoint(vertices[0][i], vertices[1][i]) + height * random.f64());
        }
        if let Ok(simplex) = Simplex::new(&vertices) {
            return simplex;
        }
    }
}

/// Exact weights that sum to 1, often on a face.
pub(crate) fn weights(random: &mut Rng, count: usize) -> Vec<f64> {
    let mut cuts: Vec<i32> = (1..count).map(|_| random.i32(-400..1424).clamp(0, 1024)).collect();
    cuts.extend([0, 1024]);
    cuts.sort_unstable();
    let mut weights: Vec<f64> = cuts.windows(2).map(|w| f64::from(w[1] - w[0]) / 1024.0).collect();
    random.shuffle(&mut weights);
    weights
}

/// Encloses the point with these weights.
pub(crate) fn point<const N: usize>(simplex: &Simplex<N>, weights: &[f64]) -> [Interval; N] {
    let terms = simplex.vertices().iter().zip(weights);
    from_fn(|i| terms.clone().map(|(v, &w)| Interval::from(v[i]) * w.into()).sum())
}

pub(crate) fn meet(a: Interval, b: Interval) -> bool {
    !a.intersect(b).is_empty()
}
