//! Bad input is a typed error that names the item.

use sbb::prelude::*;
use sbb::{Error, Status};

use crate::solver;

#[objective]
fn well(x: &[f64; 2]) -> f64 {
    x[0] * x[0] - 2.0 * (-1e12 * (x[0] - 0.7).powi(2)).exp() + x[1]
}

fn refusal(solver: &Solver) -> String {
    solver
        .minimize(well::objective(), &Bounds::new([0.0; 2], [1.0; 2]).unwrap())
        .unwrap_err()
        .to_string()
}

#[test]
fn bad_bounds() {
    let reversed = Bounds::new([0.0, 2.0], [1.0, 1.0]);
    assert!(matches!(reversed, Err(Error::ReversedBounds { variable: 1, .. })));
    for bad in [f64::NAN, f64::NEG_INFINITY] {
        let message = Bounds::new([0.0, 0.0], [1.0, bad]).unwrap_err().to_string();
        assert!(message.contains("upper bound of variable 1"), "{message}");
    }
}

#[test]
fn bad_vertices() {
    assert!(matches!(Simplex::<2>::new(&[]), Err(Error::VertexCount { given: 0, .. })));
    assert!(matches!(
        Simplex::new(&[[0.0], [1.0], [2.0]]),
        Err(Error::VertexCount { given: 3, .. })
    ));
    let collinear =
        Simplex::new(&[[0.0, 0.0, 0.0], [1.0, 2.0, 3.0], [2.0, 4.0, 6.0], [0.0, 0.0, 1.0]]);
    assert!(matches!(collinear, Err(Error::DependentVertices { vertex: 2, .. })), "{collinear:?}");
    assert!(matches!(
        Simplex::new(&[[1.0, 2.0], [1.0, 2.0]]),
        Err(Error::DependentVertices { vertex: 1, .. })
    ));
    let message = Simplex::new(&[[0.0, 0.0], [1.0, f64::NAN]]).unwrap_err().to_string();
    assert!(message.contains("coordinate 1 of vertex 1"), "{message}");
}

#[test]
fn bad_settings() {
    assert!(refusal(&solver().tolerance(-1.0)).contains("`tolerance`"));
    assert!(refusal(&solver().tolerance(f64::NAN)).contains("`tolerance`"));
    assert!(refusal(&solver().relative_tolerance(1.0)).contains("`relative_tolerance`"));
    assert!(refusal(&solver().equality_tolerance(-1.0)).contains("`equality_tolerance`"));
    assert!(refusal(&solver().threads(0)).contains("`threads`"));
    assert!(refusal(&solver().starting_point([0.5])).contains("1 coordinates"));
    assert!(refusal(&solver().starting_point([0.5, 1.5])).contains("outside the domain"));
    assert!(refusal(&solver().starting_point([f64::NAN, 0.5])).contains("starting point"));
}

#[test]
fn a_starting_point_is_the_first_incumbent() {
    let domain = Bounds::new([0.0; 2], [1.0; 2]).unwrap();
    let solution = solver()
        .cell_limit(0)
        .starting_point([0.7, 0.0])
        .minimize(well::objective(), &domain)
        .unwrap();
    assert!(solution.minimum.hi() < -1.5, "{solution:?}");
}

#[test]
fn a_relative_tolerance_serves_large_values() {
    #[objective]
    fn large(x: &[f64; 1]) -> f64 {
        1e15 * (2.0 + (7.0 * x[0]).sin() + 0.1 * x[0])
    }
    let domain = Bounds::new([0.0], [3.0]).unwrap();
    let absolute = solver().minimize(large::objective(), &domain).unwrap();
    assert_eq!(absolute.status, Status::PrecisionLimit);
    assert!(absolute.minimum.width() < 100.0, "{absolute:?}");
    let relative = solver().relative_tolerance(1e-9).minimize(large::objective(), &domain).unwrap();
    assert_eq!(relative.status, Status::Proven);
    assert!(relative.minimum.encloses(absolute.minimum) && relative.minimum.width() < 1.1e6);
}
