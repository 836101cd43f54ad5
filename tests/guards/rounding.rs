//! Simplices a few floats wide, where a rounded midpoint is far from the true one.

use sbb::prelude::*;
use sbb::{Method, Monotonicity};

/// Where floats are 1 apart.
const FAR: f64 = (1_u64 << 52) as f64;

#[objective]
fn distance(x: &[f64; 2], to: &[f64; 2], tilt: &[f64; 2]) -> f64 {
    (0..2).map(|i| (x[i] - to[i]).powi(2) + tilt[i] * (x[i] - to[i])).sum()
}

#[test]
fn a_segment_of_few_floats_keeps_its_minimum() {
    let mut rng = fastrand::Rng::with_seed(52);
    for _ in 0..2000 {
        let [a, b, tilt] = [(); 3].map(|()| [(); 2].map(|()| f64::from(rng.i32(-40..40))));
        let to = [FAR + 64.0; 2];
        let Ok(segment) = Simplex::new(&[a, b].map(|x| x.map(|x| x + to[0]))) else { continue };
        // Along the segment the function is a parabola with whole coefficients.
        let dot = |x: [f64; 2], y: [f64; 2]| x[0] * y[0] + x[1] * y[1];
        let edge = [b[0] - a[0], b[1] - a[1]];
        let (bend, slope) = (dot(edge, edge), 2.0 * dot(a, edge) + dot(tilt, edge));
        let t = (-slope / (2.0 * bend)).clamp(0.0, 1.0);
        let minimum = dot(a, a) + dot(tilt, a) + t * (slope + t * bend);
        let tests = [Monotonicity::CentroidVertex, Monotonicity::LocalSearch];
        for method in tests.map(Method::Simplicial).into_iter().chain([Method::Auto]) {
            let solver = Solver::new().method(method).threads(1).cell_limit(200);
            let found = solver.minimize(distance::objective(&to, &tilt), &segment).unwrap().minimum;
            let holds = found.lo() <= minimum + 1e-9 && minimum - 1e-9 <= found.hi();
            assert!(holds, "{method:?} on {segment:?}, tilt {tilt:?}: {found:?}, not {minimum}");
        }
    }
}
