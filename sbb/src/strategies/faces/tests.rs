//! Each rule against exact arithmetic on whole numbers.

use fastrand::Rng;

use super::copositive::eliminate;
use super::curvature::Face;
use super::quadratic::Quadratic;
use super::set::{Cell, Set, first, has, members};
use crate::arithmetic::Interval;

type Matrix = Vec<Vec<i128>>;

/// By Bareiss's elimination.
fn determinant(mut rows: Matrix) -> i128 {
    let (mut sign, mut last) = (1, 1);
    for k in 0..rows.len() {
        let Some(pivot) = (k..rows.len()).find(|&i| rows[i][k] != 0) else { return 0 };
        rows.swap(k, pivot);
        sign *= if pivot == k { 1 } else { -1 };
        for i in k + 1..rows.len() {
            for j in k + 1..rows.len() {
                rows[i][j] = (rows[i][j] * rows[k][k] - rows[i][k] * rows[k][j]) / last;
            }
        }
        last = rows[k][k];
    }
    sign * last
}

fn table(rows: &[usize], columns: &[usize], entry: impl Fn(usize, usize) -> i128) -> Matrix {
    rows.iter().map(|&i| columns.iter().map(|&j| entry(i, j)).collect()).collect()
}

/// A Gram matrix of low rank with a few entries moved, so that many minors are zero or small.
fn borderline(random: &mut Rng, n: usize) -> Matrix {
    let rank = random.usize(1..=n);
    let seeds: Matrix = (0..n).map(|_| (0..rank).map(|_| random.i128(-3..=3)).collect()).collect();
    let all: Vec<usize> = (0..n).collect();
    let mut matrix = table(&all, &all, |i, j| (0..rank).map(|k| seeds[i][k] * seeds[j][k]).sum());
    for _ in 0..random.usize(0..2 * n) {
        let (i, j) = (random.usize(..n), random.usize(..n));
        matrix[i][j] += random.i128(-2..=4);
        matrix[j][i] = matrix[i][j];
    }
    matrix
}

/// Cottle, Habetler and Lemke's test: no principal submatrix has a negative determinant and an
/// adjugate without negative entries. It is strict if zero determinants are refused too.
fn strictly_copositive(matrix: &Matrix, vertices: Set) -> bool {
    (1..=vertices).filter(|subset| subset & !vertices == 0).all(|subset| {
        let minor = |rows: Set, columns: Set| {
            let [rows, columns] = [rows, columns].map(|set| members(set).collect::<Vec<_>>());
            determinant(table(&rows, &columns, |i, j| matrix[i][j]))
        };
        let places = || members(subset).enumerate();
        minor(subset, subset) > 0
            || places().any(|(a, i)| {
                let sign = |b: usize| if (a + b).is_multiple_of(2) { 1 } else { -1 };
                places().any(|(b, j)| sign(b) * minor(subset ^ 1 << i, subset ^ 1 << j) <= 0)
            })
    })
}

/// A singular matrix is one rounding error from a wrong proof, so none may pass.
#[test]
fn elimination_proves_only_what_is_copositive() {
    let (mut random, mut whole) = (Rng::with_seed(1), 0);
    for _ in 0..6000 {
        let n = random.usize(2..=6);
        let matrix = borderline(&mut random, n);
        let mut floats: Vec<f64> = matrix.iter().flatten().map(|&entry| entry as f64).collect();
        let mut share = || [0.0, 0.3, 1.0][random.usize(..3)];
        let failed = eliminate(&mut floats, n, &[(3, share()), (Set::MAX, share())]);
        assert!(strictly_copositive(&matrix, first(n) & !failed), "{matrix:?} but {failed:b}");
        whole += usize::from(failed == 0);
    }
    assert!(whole > 1000, "only {whole} were proven whole");
}

/// Sylvester's test along the edges from the first vertex.
fn strictly_convex(q: &Matrix, face: Set) -> bool {
    let vertices: Vec<usize> = members(face).collect();
    let base = vertices[0];
    (2..=vertices.len()).all(|end| {
        let along = |i: usize, j: usize| q[i][j] - q[i][base] - q[base][j] + q[base][base];
        determinant(table(&vertices[1..end], &vertices[1..end], along)) > 0
    })
}

#[test]
fn curvature_keeps_every_strictly_convex_face() {
    let (mut random, mut face, mut dropped) = (Rng::with_seed(2), Face::default(), 0);
    for _ in 0..3000 {
        let n = random.usize(3..=7);
        let q = borderline(&mut random, n);
        let entries: Vec<Interval> =
            q.iter().flatten().map(|&entry| (entry as f64).into()).collect();
        let form = Quadratic::below(&entries, n).unwrap();
        let chosen = random.u128(..) & random.u128(..) & first(n);
        let alive = face.load(&form, Cell { chosen, candidates: first(n) & !chosen });
        for support in (1..=first(n)).filter(|support| support & chosen == chosen) {
            let mut inside = (0..face.len()).filter(|&place| has(support, face.vertices[place]));
            let kept = alive
                && support & !face.in_simplex(first(face.len())) == 0
                && inside.all(|place| support & !face.in_simplex(face.partners[place]) == 0);
            assert!(kept || !strictly_convex(&q, support), "{q:?} lost {support:b}");
            dropped += usize::from(!kept);
        }
    }
    assert!(dropped > 10_000, "only {dropped} faces were dropped");
}
