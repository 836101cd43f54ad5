//! Enclosing all global minimizers.

use sbb::prelude::*;
use sbb::{Cluster, Goal, Objective, Status};
use sbb_checks::instances::functions::{shubert, six_humps};

use crate::solver;

#[track_caller]
fn clusters<const N: usize>(objective: Objective<N>, domain: &impl Domain<N>) -> Vec<Cluster<N>> {
    let solution = solver().goal(Goal::AllOptimizers).minimize(objective, domain).unwrap();
    assert_eq!(solution.status, Status::Proven, "{solution:?}");
    solution.minimizers
}

fn holds<const N: usize>(cluster: &Cluster<N>, point: [f64; N]) -> bool {
    cluster.sides.iter().zip(point).all(|(side, x)| side.contains(x))
}

#[track_caller]
fn assert_isolated<const N: usize>(found: &[Cluster<N>], points: &[[f64; N]]) {
    assert_eq!(found.len(), points.len(), "{found:?}");
    for (cluster, &point) in found.iter().zip(points) {
        assert!(holds(cluster, point) && cluster.unique, "{point:?}: {cluster:?}");
        assert!(cluster.sides.iter().all(|side| side.width() < 1e-6), "{cluster:?}");
    }
}

#[test]
fn three_corners() {
    #[objective]
    fn f(x: &[f64; 2]) -> f64 {
        -(x[0] / (x[1] + 1.0) + x[1] / (x[0] + 1.0))
    }
    let found = clusters(f::objective(), &Bounds::new([0.0; 2], [1.0; 2]).unwrap());
    assert_isolated(&found, &[[0.0, 1.0], [1.0, 0.0], [1.0, 1.0]]);
}

#[test]
fn symmetric_minimizers_inside() {
    let found = clusters(six_humps::objective(), &Bounds::new([-3.0; 2], [3.0; 2]).unwrap());
    assert!(found.len() == 2 && found.iter().all(|cluster| cluster.unique), "{found:?}");
    let found = clusters(shubert::objective(), &Bounds::new([-10.0; 2], [10.0; 2]).unwrap());
    assert!(found.len() == 18 && found.iter().all(|cluster| cluster.unique), "{found:?}");
}

#[test]
fn minimizers_on_the_edges_of_a_simplex() {
    #[objective]
    fn f(x: &[f64; 3]) -> f64 {
        x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + 30.0 * x[0] * x[1] * x[2]
    }
    let mut found = clusters(f::objective(), &Simplex::standard());
    found.sort_by_key(|cluster| cluster.sides.map(|side| (side.midpoint() * 8.0).round() as i32));
    assert_isolated(&found, &[[0.0, 0.5, 0.5], [0.5, 0.0, 0.5], [0.5, 0.5, 0.0]]);
}

#[test]
fn a_valley_is_one_cluster_that_is_not_unique() {
    #[objective]
    fn f(x: &[f64; 2]) -> f64 {
        (x[0] - x[1]).powi(2)
    }
    let found = clusters(f::objective(), &Bounds::new([-1.0; 2], [1.0; 2]).unwrap());
    assert!(found.len() == 1 && !found[0].unique, "{found:?}");
    assert!(holds(&found[0], [-1.0, -1.0]) && holds(&found[0], [1.0, 1.0]));
}

#[test]
fn two_minimizers_closer_than_the_tolerance_resolves_are_not_called_unique() {
    #[objective]
    fn f(x: &[f64; 1]) -> f64 {
        ((x[0] - 0.25) * (x[0] - 0.250_001)).powi(2)
    }
    let found = clusters(f::objective(), &Bounds::new([-1.0], [1.0]).unwrap());
    for point in [0.25, 0.250_001] {
        assert!(found.iter().any(|cluster| holds(cluster, [point])));
    }
    assert!(
        !found
            .iter()
            .any(|cluster| cluster.unique && holds(cluster, [0.25]) && holds(cluster, [0.250_001]))
    );
}

#[test]
fn a_run_cut_short_still_covers_every_minimizer() {
    #[objective]
    fn f(x: &[f64; 2]) -> f64 {
        (x[0] * x[0] - 1.0).powi(2) + (x[0] * x[1] - 0.5).powi(2)
    }
    let domain = Bounds::new([-7.0; 2], [9.0; 2]).unwrap();
    for cells in [0, 3, 10, 30] {
        let solver = solver().goal(Goal::AllOptimizers).cell_limit(cells);
        let found = solver.minimize(f::objective(), &domain).unwrap().minimizers;
        for point in [[1.0, 0.5], [-1.0, -0.5]] {
            assert!(found.iter().any(|cluster| holds(cluster, point)), "{found:?}");
        }
    }
}
