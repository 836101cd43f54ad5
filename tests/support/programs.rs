//! Standard quadratic programs: the minimum of `x'Qx` over the standard simplex.

use fastrand::Rng;

/// The symmetric matrix with these entries on and below the diagonal.
pub fn symmetric<const N: usize>(entry: impl Fn(usize, usize) -> f64) -> [[f64; N]; N] {
    std::array::from_fn(|i| std::array::from_fn(|j| entry(i.max(j), i.min(j))))
}

/// A kind of random matrix with whole entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// 2 to 10 on the diagonal and -9 to 9 off it. Minimizers have few vertices.
    Indefinite,
    /// Every edge is convex, but large faces are not.
    ConvexEdges,
    /// A Gram matrix less a matrix of rank 1.
    OneConcaveDirection,
    /// A Gram matrix less a tenth of its mean diagonal: a fifth of the eigenvalues are negative.
    NearlyConvex,
    /// A Gram matrix of a quarter of the full rank, plus a linear term. Most faces are flat.
    Singular,
    /// Motzkin and Straus's form for a graph with 70% of all edges. The minimum is one over the
    /// size of the largest clique.
    Clique,
}

impl Family {
    /// Every family.
    pub const ALL: [Self; 6] = [
        Self::Indefinite,
        Self::ConvexEdges,
        Self::OneConcaveDirection,
        Self::NearlyConvex,
        Self::Singular,
        Self::Clique,
    ];

    /// A symmetric matrix with `n` rows.
    #[must_use]
    pub fn matrix(self, n: usize, seed: u64) -> Vec<Vec<i128>> {
        let mut random = Rng::with_seed(seed);
        let rank = if self == Self::Singular { n.div_ceil(4) } else { n };
        let seeds: Vec<Vec<i128>> =
            (0..n).map(|_| (0..=n + 1).map(|_| random.i128(-1..=1)).collect()).collect();
        let mut q = vec![vec![0; n]; n];
        for (i, j) in (0..n).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let gram: i128 = (0..rank).map(|k| seeds[i][k] * seeds[j][k]).sum();
            let entry = match self {
                Self::Indefinite => random.i128(if i == j { 2..=10 } else { -9..=9 }),
                Self::ConvexEdges => random.i128(if i == j { 10..=16 } else { 0..=9 }),
                Self::OneConcaveDirection => gram - 2 * seeds[i][n] * seeds[j][n],
                Self::NearlyConvex => gram - i128::from(i == j) * n.div_ceil(15) as i128,
                Self::Singular => gram + seeds[i][n + 1] + seeds[j][n + 1],
                Self::Clique => i128::from(i == j || random.f64() > 0.7),
            };
            (q[i][j], q[j][i]) = (entry, entry);
        }
        q
    }
}

/// The exact minimum as a numerator and a denominator, by a visit to every strictly convex face.
/// Small entries and up to about 13 rows fit in the integers.
#[must_use]
pub fn exact_minimum(q: &[Vec<i128>]) -> (i128, i128) {
    let (n, mut best) = (q.len(), (q[0][0], 1));
    for base in 0..n {
        // The form in the weights of the later vertices, with the constant 1 in the last place.
        let slope = |i: usize, j: usize| if i == n { q[base][j] } else { q[i][j] - q[base][j] };
        let entry = |i: usize, j: usize| {
            slope(i, if j == n { base } else { j }) - if j == n { 0 } else { slope(i, base) }
        };
        let rows: Vec<Vec<i128>> =
            (0..=n).map(|i| (0..=n).map(|j| entry(i, j)).collect()).collect();
        visit(&rows, base + 1, &mut Vec::new(), &mut best);
    }
    best
}

/// `rows` is what Bareiss's elimination leaves after the pivots on `path`.
fn visit(
    rows: &[Vec<i128>],
    from: usize,
    path: &mut Vec<(usize, Vec<i128>)>,
    best: &mut (i128, i128),
) {
    let n = rows.len() - 1;
    let scale = path.last().map_or(1, |(pivot, row)| row[*pivot]);
    if rows[n][n] * best.1 < best.0 * scale {
        let mut weights = vec![0; n + 1];
        weights[n] = scale;
        for (pivot, row) in path.iter().rev() {
            weights[*pivot] =
                -(pivot + 1..=n).map(|j| row[j] * weights[j]).sum::<i128>() / row[*pivot];
        }
        if weights.iter().all(|&w| w >= 0) && weights[..n].iter().sum::<i128>() <= scale {
            *best = (rows[n][n], scale);
        }
    }
    for pivot in (from..n).filter(|&pivot| rows[pivot][pivot] > 0) {
        let (top, mut next) = (&rows[pivot], vec![Vec::new(); n + 1]);
        for i in pivot + 1..=n {
            next[i] = vec![0; n + 1];
            for j in i..=n {
                next[i][j] = (rows[i][j] * top[pivot] - top[i] * top[j]) / scale;
            }
        }
        path.push((pivot, top.clone()));
        visit(&next, pivot + 1, path, best);
        path.pop();
    }
}
