//! Values at both ends of the range of f64 lose no optimizer, and end the search.

use sbb::prelude::*;
use sbb::{Accelerators, Cluster, Goal, Method, Status};

use crate::problems::SIMPLICIAL;

const METHODS: [Method; 3] = [Method::Auto, Method::Boxes(Accelerators::NONE), SIMPLICIAL];

/// Least at -1/2 and 1/2, where it is `level`.
#[objective]
fn wells(x: &[f64; 1], level: f64, rise: f64) -> f64 {
    level + rise * (x[0] * x[0] - 0.25).powi(2)
}

/// Least at 1, where it is far beyond f64.
#[objective]
fn overflowing(x: &[f64; 1], scale: f64) -> f64 {
    scale * (1000.0 * x[0]).exp()
}

fn solver(method: Method) -> Solver {
    Solver::new().method(method).threads(1).relative_tolerance(1e-6).cell_limit(200_000)
}

fn holds(clusters: &[Cluster<1>], x: f64) -> bool {
    clusters.iter().any(|cluster| cluster.sides[0].contains(x))
}

#[test]
fn huge_optima_are_proven_with_all_their_optimizers() {
    let segment = Simplex::new(&[[-1.0], [0.75]]).unwrap();
    for method in METHODS {
        for share in [1e-10, 0.49, 0.5, 0.7, 0.999, 1.0, -0.5, -0.999, -1.0] {
            let (level, rise) = (share * f64::MAX, 1e306);
            let all = solver(method).goal(Goal::AllOptimizers);
            let lowest = all.minimize(wells::objective(level, rise), &segment).unwrap();
            let highest = all.maximize(wells::objective(-level, -rise), &segment).unwrap();
            let value = solver(method).minimize(wells::objective(level, rise), &segment).unwrap();
            let shown = format!("{method:?} at {share}:\n{lowest}\n{highest}\n{value}");
            assert!(lowest.minimum.contains(level) && value.minimum.contains(level), "{shown}");
            assert!(highest.maximum.contains(-level), "{shown}");
            for x in [-0.5, 0.5] {
                assert!(holds(&lowest.minimizers, x) && holds(&highest.maximizers, x), "{shown}");
            }
            for status in [lowest.status, highest.status, value.status] {
                assert!(status == Status::Proven || share.abs() == 1.0, "{shown}");
                assert_ne!(status, Status::CellLimit, "{shown}");
            }
        }
    }
}

#[test]
fn a_function_that_overflows_everywhere_keeps_its_minimizer() {
    let segment = Simplex::new(&[[1.0], [2.0]]).unwrap();
    for method in METHODS {
        for scale in [1.0, 0.5, 1e-3] {
            let solver = solver(method).goal(Goal::AllOptimizers);
            let solution = solver.minimize(overflowing::objective(scale), &segment).unwrap();
            assert_eq!(solution.status, Status::PrecisionLimit, "{method:?}\n{solution}");
            assert!(holds(&solution.minimizers, 1.0), "{method:?}\n{solution}");
        }
    }
}
