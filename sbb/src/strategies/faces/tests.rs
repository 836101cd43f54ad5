//! Each rule against exact arithmetic on whole numbers.

use fastrand::Rng;

use super::Faces;
use super::copositive::eliminate;
use super::curvature::Face;
use super::prover::{Level, Prover};
use super::quadratic::Quadratic;
use super::relaxation::Relaxation;
use super::set::{Cell, Set, first, has, members};
use crate::arithmetic::{Interval, Lanes, on_all_lanes};
use crate::model::{Expr, Model};
use crate::search::settings::Settings;
use crate::search::{Context, Frontier, Incumbent, Rank, Strategy};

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

fn form_of(q: &Matrix) -> Quadratic {
    let entries: Vec<Interval> = q.iter().flatten().map(|&entry| (entry as f64).into()).collect();
    Quadratic::below(&entries, q.len()).unwrap()
}

#[test]
fn curvature_keeps_every_strictly_convex_face() {
    let (mut random, mut face, mut dropped) = (Rng::with_seed(2), Face::default(), 0);
    for _ in 0..3000 {
        let n = random.usize(3..=7);
        let q = borderline(&mut random, n);
        let form = form_of(&q);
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

/// Three Fibonacci numbers make a determinant of 1, which rounding may take for 0 or less.
#[test]
fn curvature_keeps_a_face_that_is_barely_convex() {
    let (mut a, mut b, mut face) = (1, 1, Face::default());
    while a + b < 1 << 52 {
        let q = vec![vec![0, 0, 0], vec![0, a, b], vec![0, b, a + b]];
        assert!(strictly_convex(&q, 7));
        assert!(face.load(&form_of(&q), Cell { chosen: 7, candidates: 0 }), "{q:?}");
        (a, b) = (a + b, a + 2 * b);
    }
}

/// Whether the form is at least `bound` on a face, to within 1/32.
fn stays_above(q: &Matrix, face: Set, bound: f64) -> bool {
    let (all, level): (Vec<usize>, _) = ((0..q.len()).collect(), bound.clamp(-200.0, 200.0) * 64.0);
    strictly_copositive(&table(&all, &all, |i, j| 64 * q[i][j] - level as i128 + 2), face)
}

#[test]
fn slack_proves_no_level_that_is_too_high() {
    let (mut random, mut face, mut prover) =
        (Rng::with_seed(3), Face::default(), Prover::default());
    for _ in 0..500 {
        let q = borderline(&mut random, 4);
        face.load(&form_of(&q), Cell { chosen: 0, candidates: first(4) });
        let level = Level { bound: 4.0 * random.f64(), slack: 4.0 * random.f64() };
        assert!(stays_above(&q, first(4) & !prover.greedy(&face, level), level.bound), "{q:?}");
    }
}

#[test]
fn the_relaxation_raises_no_entry() {
    fn check<L: Lanes>() {
        let (mut random, mut relaxation) = (Rng::with_seed(4), Relaxation::default());
        for steps in 0..40 {
            let mut matrix = form_of(&borderline(&mut random, 5)).matrix;
            (0..5).for_each(|i| matrix[6 * i] = matrix[6 * i].max(1.0));
            relaxation.start(&matrix, 5, 0, &[0.2; 5]);
            relaxation.improve::<L>(1 + steps / 4, 0.03);
            let mut lowered = matrix.clone();
            relaxation.lower(&mut lowered);
            assert!(lowered.iter().zip(&matrix).all(|(new, old)| new <= old), "{matrix:?}");
        }
    }
    on_all_lanes!(check);
}

/// The search finds most minimizers by descent, which would hide a face that a step loses.
#[test]
fn a_step_queues_or_bounds_every_convex_face_of_its_cell() {
    let settings = Settings { tolerance: 0.0, relative_tolerance: 0.0, ..Settings::default() };
    let mut random = Rng::with_seed(5);
    // An edge ties with the lowest vertex, so rounding keeps it from the level.
    let mut tie = vec![vec![9; 5]; 5];
    (tie[0][0], tie[1][1], tie[2][2], tie[1][2], tie[2][1]) = (0, 1, 1, -1, -1);
    for round in 0..170 {
        let q = if round < 20 { tie.clone() } else { borderline(&mut random, 5) };
        let mut model = Model::new();
        let x = model.simplex("x", 5);
        model.minimize((0..25).map(|k| x[k / 5] * x[k % 5] * q[k / 5][k % 5] as f64).sum::<Expr>());
        let problem = model.problem(0.0).unwrap();
        let Some(faces) = Faces::new(&problem, &settings) else { continue };
        for _ in 0..10 {
            let chosen = random.u128(..) & random.u128(..) & first(5);
            let cell = Cell { chosen, candidates: random.u128(..) & first(5) & !chosen };
            if cell.vertices() == 0 {
                continue;
            }
            let incumbent = Incumbent::new(&settings);
            let frontier = Frontier::new(faces.words(), 1 << 20);
            let mut context = Context::new(&settings, &incumbent, frontier, None);
            context.push(Rank { bound: -99.0, tie: 0.0 }, f64::INFINITY, &cell.words());
            faces.worker(0).advance(&mut context);
            let mut left = vec![(context.frontier.floor(), cell)];
            while let Some((rank, words)) = context.frontier.pop(f64::INFINITY) {
                left.push((rank.bound, Cell::read(words)));
            }
            let holds = |cell: Cell, face: Set| cell.chosen & !face | face & !cell.vertices() == 0;
            for face in
                (1..=first(5)).filter(|&face| holds(cell, face) && strictly_convex(&q, face))
            {
                let bounds = left.iter().filter(|part| holds(part.1, face)).map(|part| part.0);
                assert!(stays_above(&q, face, bounds.fold(f64::MAX, f64::min)), "{q:?} {face:b}");
            }
        }
    }
}
