//! The ways to write a constraint, held against the plain function.

use sbb::prelude::*;
use sbb::{Constraint, Status};

#[objective]
fn height(x: &[f64; 2]) -> f64 {
    x[0] + 0.5 * x[1]
}

/// A box of one point is feasible exactly if the plain function says so. The least height over a
/// large box, which takes the derivatives, is not above that of any such point.
#[track_caller]
fn agree(constraint: Constraint<2>, plain: impl Fn(&[f64; 2]) -> bool) {
    let problem = height::objective().subject_to(constraint);
    let solve = |lo, hi| {
        Solver::new().threads(1).minimize(problem.clone(), &Bounds::new(lo, hi).unwrap()).unwrap()
    };
    let whole = solve([-2.0; 2], [2.0; 2]);
    assert!(whole.status == Status::Proven && plain(&whole.point.unwrap()), "{whole:?}");
    let (mut random, mut seen) = (fastrand::Rng::with_seed(3), [false; 2]);
    for _ in 0..200 {
        let x = [(); 2].map(|()| 4.0 * random.f64() - 2.0);
        let expected = if plain(&x) { Status::Proven } else { Status::Infeasible };
        assert_eq!(solve(x, x).status, expected, "at {x:?}");
        assert!(!plain(&x) || whole.minimum.lo() <= height(&x));
        seen[usize::from(plain(&x))] = true;
    }
    assert_eq!(seen, [true; 2]);
}

macro_rules! constraints {
    ($x:ident, $rows:ident; $($name:ident $body:block)*) => {$(
        #[test]
        fn $name() {
            #[constraint]
            #[allow(unused_variables)]
            fn g($x: &[f64; 2], $rows: &[([f64; 2], f64)]) -> bool $body
            let rows = [([1.0, 2.0], 1.5), ([-1.0, 0.5], 1.0), ([0.0, -1.0], 1.2)];
            agree(g::constraint(&rows), |x| g(x, &rows));
        }
    )*};
}

constraints! { x, rows;
    comparisons { x[0] * x[1] <= 0.5 && x[0] >= -1.0 && x[1] < 1.5 && x[0] + x[1] > -1.7 }
    negations { !(x[0] < -1.0 || x[1].abs() > 1.0) && (-1.5..=0.5).contains(&x[1]) }
    undefined_points { x[0].sqrt() + x[1] * x[1] <= 1.0 }
    all_of_the_variables { x.iter().all(|t| t * t <= 2.0) && !x.iter().any(|&t| t > 1.0) }
    all_of_the_data { rows.iter().all(|(a, b)| a[0] * x[0] + a[1] * x[1] <= *b) }
    nested_all { rows.iter().all(|(a, b)| rows.iter().all(|(c, _)| a[0] * x[0] + c[1] * x[1] <= b + 1.0)) }
    sums_inside_and_beside {
        let total: f64 = rows.iter().map(|(a, _)| (a[0] * x[0] + a[1] * x[1]).powi(2)).sum();
        rows.iter().all(|(a, b)| b * total + rows.iter().map(|(c, _)| c[1] * a[0] * x[1]).sum::<f64>() <= 6.0)
    }
    early_returns {
        if x[1] > 1.0 { return false; }
        for (a, b) in rows { if a[0] * x[0] + a[1] * x[1] > *b { return false; } }
        true
    }
    flag {
        let mut holds = x[0] <= 1.0;
        for (a, b) in rows { holds &= a[0] * x[0] + a[1] * x[1] <= *b; }
        holds
    }
    conditions_on_the_data {
        !rows.is_empty() && rows.iter().all(|(a, b)| a[0] == 0.0 || if *b > 1.2 { x[0] / a[0] >= -1.0 } else { x[1] <= *b })
    }
}

#[test]
fn an_equality() {
    #[constraint]
    fn circle(x: f64, y: f64) -> bool {
        x * x + y * y == 1.25
    }
    let problem = height::objective().subject_to(circle::constraint());
    let solution = sbb::minimize(problem, &Bounds::new([-2.0; 2], [2.0; 2]).unwrap()).unwrap();
    assert!((solution.minimum.midpoint() + 1.25).abs() < 1e-4, "{solution:?}");
}

#[test]
fn a_false_condition_on_the_data_is_infeasible() {
    #[constraint]
    fn g(x: &[f64; 2], budget: f64) -> bool {
        budget > 0.0 && x[0] <= budget
    }
    let domain = Bounds::new([-1.0; 2], [1.0; 2]).unwrap();
    let status = |budget| {
        sbb::minimize(height::objective().subject_to(g::constraint(budget)), &domain)
            .unwrap()
            .status
    };
    assert_eq!([status(0.0), status(0.5)], [Status::Infeasible, Status::Proven]);
}
