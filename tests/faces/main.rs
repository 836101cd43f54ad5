//! `Method::Auto` on quadratics over simplices.

mod exact;
mod limits;

use sbb::prelude::*;
use sbb::{Interval, Solution, Status};

/// `x'Qx` for a symmetric `Q`.
#[objective(N = [3, 5, 7, 10, 13, 50])]
fn form<const N: usize>(x: &[f64; N], q: &[[f64; N]; N]) -> f64 {
    let mut sum = 0.0;
    for i in 0..N {
        sum += q[i][i] * x[i] * x[i];
        for j in 0..i {
            sum += 2.0 * q[i][j] * x[j] * x[i];
        }
    }
    sum
}

fn solver() -> Solver {
    Solver::new().threads(1).cell_limit(100_000)
}

/// Encloses a fraction.
fn ratio((numerator, denominator): (i128, i128)) -> Interval {
    let whole = |value: i128| {
        let near = value as f64;
        if near as i128 == value {
            near.into()
        } else {
            Interval::new(near.next_down(), near.next_up()).unwrap()
        }
    };
    whole(numerator) / whole(denominator)
}

#[track_caller]
fn assert_proven<const N: usize>(solution: &Solution<N>, minimum: Interval, case: &str) {
    let holds = !solution.minimum.intersect(minimum).is_empty();
    assert!(holds && solution.status == Status::Proven, "{case}: {minimum:?} but {solution:?}");
}
