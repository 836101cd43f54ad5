//! Small inputs of the kinds that make interval solvers wrong or stuck.

use sbb::prelude::*;
use sbb::{Goal, Status};

use crate::{TESTS, assert_encloses, assert_proves, solutions, solver};

const CORNER: [[f64; 3]; 4] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

/// The paper's rules, taken literally, prove 0 here.
#[test]
fn minimum_on_edge_1() {
    #[objective]
    fn f(x: &[f64; 3]) -> f64 {
        13.0 * x[0].powi(2) + 5.0 * x[1].powi(2) + 3.0 * x[2].powi(2) - 8.0 * x[0] * x[1]
            + 5.0 * x[0]
            + 7.0 * x[1]
            - x[2]
    }
    assert_proves(&f::objective(), &CORNER, -1.0 / 12.0);
}

#[test]
fn minimum_on_edge_2() {
    #[objective]
    fn f(x: &[f64; 3]) -> f64 {
        10.0 * x[0].powi(2) + 13.0 * x[1].powi(2) + 5.0 * x[2].powi(2) - 4.0 * x[0] * x[1]
            + 8.0 * x[0] * x[2]
            + 8.0 * x[1] * x[2]
            - x[0]
            - 6.0 * x[2]
    }
    assert_proves(&f::objective(), &CORNER, -1.8);
}

#[test]
fn minimum_at_vertex() {
    #[objective]
    fn f(x: &[f64; 3]) -> f64 {
        3.0 * x[0] + x[1] + 2.0 * x[2]
    }
    assert_proves(&f::objective(), Simplex::standard().vertices(), 1.0);
}

#[test]
fn constant_on_simplex() {
    #[objective]
    fn f(x: &[f64; 4]) -> f64 {
        x[0] + x[1] + x[2] + x[3]
    }
    assert_proves(&f::objective(), Simplex::standard().vertices(), 1.0);
}

#[test]
fn segment_in_space() {
    #[objective]
    fn f(x: &[f64; 3]) -> f64 {
        (x[0] - 0.3).powi(2) + x[1].powi(2) + x[2].powi(2)
    }
    assert_proves(&f::objective(), &[[0.0; 3], [1.0; 3]], 0.06);
}

#[test]
fn single_point() {
    #[objective]
    fn f(x: &[f64; 2]) -> f64 {
        x[0] * x[1]
    }
    assert_proves(&f::objective(), &[[2.0, 3.0]], 6.0);
}

#[test]
fn far_from_origin() {
    #[objective]
    fn f(x: &[f64; 2]) -> f64 {
        (x[0] - 1_000_000.25).powi(2) + (x[1] + 1.0).powi(2)
    }
    assert_proves(&f::objective(), &[[1e6, 0.0], [1e6 + 1.0, 0.0], [1e6, 1.0]], 1.0);
}

#[test]
fn sliver() {
    #[objective]
    fn f(x: &[f64; 2]) -> f64 {
        (x[0] - 0.4).powi(2) - 1e6 * x[1]
    }
    assert_proves(&f::objective(), &[[0.0, 0.0], [1.0, 0.0], [0.5, 1e-6]], -0.99);
}

#[test]
fn entropy() {
    #[objective]
    fn f(x: &[f64; 3]) -> f64 {
        x[0] * x[0].ln() + x[1] * x[1].ln() + x[2] * x[2].ln()
    }
    assert_proves(&f::objective(), Simplex::standard().vertices(), -(3.0_f64.ln()));
}

#[test]
fn roots_on_simplex() {
    #[objective]
    fn f(x: &[f64; 3]) -> f64 {
        x[0].sqrt() + 2.0 * x[1].sqrt() + 3.0 * x[2].sqrt()
    }
    assert_proves(&f::objective(), Simplex::standard().vertices(), 1.0);
}

#[test]
#[cfg_attr(debug_assertions, ignore = "takes millions of cells: run it with --release")]
fn clique_7() {
    #[objective]
    fn f(x: &[f64; 7]) -> f64 {
        -2.0 * (x[0] * (x[1] + x[2] + x[5] + x[6])
            + x[1] * (x[2] + x[3] + x[5] + x[6])
            + x[2] * x[4]
            + x[3] * x[5]
            + x[4] * x[6]
            + x[5] * x[6])
    }
    assert_proves(&f::objective(), Simplex::standard().vertices(), -0.75);
}

#[test]
fn kink_in_simplex() {
    #[objective]
    fn f(x: &[f64; 3]) -> f64 {
        (x[0] - x[1]).abs() + (x[2] - 0.3).powi(2)
    }
    assert_proves(&f::objective(), Simplex::standard().vertices(), 0.0);
}

/// Each half is monotone toward the other.
#[test]
fn kink_on_the_first_split() {
    #[objective]
    fn f(x: &[f64; 1]) -> f64 {
        (x[0] - 0.5).abs()
    }
    assert_proves(&f::objective(), &[[0.0], [1.0]], 0.0);
}

/// Any error in a zero coordinate would cost most of a unit.
#[test]
fn steep_root_on_a_face_of_rounded_vertices() {
    #[objective]
    fn f(x: &[f64; 3]) -> f64 {
        x[2].powf(0.01) + (x[0] - 0.1).powi(2)
    }
    assert_proves(&f::objective(), &[[0.3, 0.0, 0.0], [0.0, 0.7, 0.0], [0.0, 0.0, 0.9]], 0.0);
}

/// The infimum is not attained, and both arms rise.
#[test]
fn infimum_at_a_jump() {
    #[objective]
    fn f(x: &[f64; 2]) -> f64 {
        if x[0] > 1.0 { x[0] - 1.0 + x[1] } else { x[0] + x[1] }
    }
    assert_proves(&f::objective(), &[[0.9, 0.0], [1.1, 0.0], [1.0, 0.5]], 0.0);
}

/// The function falls toward points where it has no value.
#[test]
fn defined_on_part() {
    #[objective]
    fn f(x: &[f64; 2]) -> f64 {
        (x[0] - 0.25).sqrt() + x[0] + x[1]
    }
    assert_proves(&f::objective(), &[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], 0.25);
}

#[test]
fn huge_simplex() {
    #[objective]
    fn f(x: &[f64; 2]) -> f64 {
        (x[0] * 1e-200 - 0.3).powi(2) + x[1] * 1e-200
    }
    assert_proves(&f::objective(), &[[0.0, 0.0], [1e200, 0.0], [0.0, 1e200]], 0.0);
}

#[test]
fn tiny_simplex() {
    #[objective]
    fn f(x: &[f64; 2]) -> f64 {
        (x[0] * 1e200 - 0.3).powi(2) + x[1] * 1e200
    }
    assert_proves(&f::objective(), &[[0.0, 0.0], [1e-200, 0.0], [0.0, 1e-200]], 0.0);
}

#[test]
fn defined_nowhere() {
    #[objective]
    fn f(x: &[f64; 3]) -> f64 {
        (x[0] + x[1] - 1.5).sqrt()
    }
    for solution in solutions(&f::objective(), &CORNER) {
        assert_eq!((solution.status, solution.point), (Status::Infeasible, None));
    }
}

#[test]
fn pole_on_the_border_or_inside() {
    #[objective]
    fn border(x: &[f64; 3]) -> f64 {
        x[0].ln() + x[1]
    }
    #[objective]
    fn inside(x: &[f64; 3]) -> f64 {
        1.0 / (x[0] - 0.3)
    }
    for objective in [border::objective(), inside::objective()] {
        for solution in solutions(&objective, &CORNER) {
            assert_eq!(solution.status, Status::Unbounded);
            assert_eq!(solution.minimum.lo(), f64::NEG_INFINITY);
        }
    }
}

#[test]
fn a_tolerance_below_rounding_ends_with_a_narrow_enclosure() {
    #[objective]
    fn f(x: &[f64; 3]) -> f64 {
        1.0 + (x[0] - 0.3).powi(2) + (x[1] - 0.2).powi(2) + x[2]
    }
    let domain = Simplex::new(&CORNER).unwrap();
    for test in TESTS {
        let solution = solver(test).tolerance(0.0).minimize(f::objective(), &domain).unwrap();
        assert_encloses(&solution, 1.0);
        assert_eq!(solution.status, Status::PrecisionLimit);
        assert!(solution.minimum.width() < 1e-13, "{solution:?}");
    }
}

#[test]
fn a_kink_is_resolved_to_a_tight_tolerance() {
    #[objective]
    fn f(x: &[f64; 2]) -> f64 {
        (x[0] - 0.3).abs() + 2.0 * (x[1] + x[0] - 0.4).abs()
    }
    let domain = Simplex::new(&[[-1.1, -0.7], [1.3, -0.1], [0.2, 0.9]]).unwrap();
    for test in TESTS {
        let solution = solver(test).tolerance(1e-12).minimize(f::objective(), &domain).unwrap();
        assert_encloses(&solution, 0.0);
        assert_eq!(solution.status, Status::Proven);
    }
}

#[test]
fn all_minimizers_are_found_at_a_vertex_on_an_edge_and_inside() {
    const WELLS: [[f64; 2]; 3] = [[1.0, 0.0], [0.0, 0.7], [0.3, 0.2]];
    #[objective]
    fn f(x: &[f64; 2]) -> f64 {
        (0..3).map(|k| (x[0] - WELLS[k][0]).powi(2) + (x[1] - WELLS[k][1]).powi(2)).product()
    }
    let domain = Simplex::new(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]).unwrap();
    for test in TESTS {
        let solver = solver(test).goal(Goal::AllOptimizers);
        let solution = solver.minimize(f::objective(), &domain).unwrap();
        assert_eq!((solution.status, solution.minimizers.len()), (Status::Proven, 3));
        for [x, y] in WELLS {
            let mut boxes = solution.minimizers.iter().map(|cluster| cluster.sides);
            assert!(boxes.any(|[a, b]| a.contains(x) && b.contains(y) && a.width() < 0.02));
        }
    }
}
