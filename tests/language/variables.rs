//! Variables with names, in several arrays, or of a generic number.

use sbb::prelude::*;

use crate::oracle::assert_minimum;

#[sbb::model]
mod pool {
    use sbb::prelude::*;

    const PRODUCTS: usize = 2;

    pub(crate) struct Flows {
        pub a: f64,
        pub b: f64,
        pub pool: [f64; PRODUCTS],
        pub direct: [f64; PRODUCTS],
        pub sulfur: f64,
    }

    #[objective]
    pub(crate) fn cost(f: &Flows, price: f64) -> f64 {
        let sold = |k: usize| f.pool[k] + f.direct[k];
        6.0 * f.a + price * f.b + 10.0 * f.direct.iter().sum::<f64>()
            - 9.0 * sold(0)
            - 15.0 * sold(1)
    }

    #[constraint]
    pub(crate) fn network(f: &Flows) -> bool {
        let (pooled, sold) = (f.pool[0] + f.pool[1], |k: usize| f.pool[k] + f.direct[k]);
        let is_clean =
            |k: usize, most: f64| f.sulfur * f.pool[k] + 2.0 * f.direct[k] <= most * sold(k);
        f.a + f.b == pooled
            && f.sulfur * pooled == 3.0 * f.a + f.b
            && is_clean(0, 2.5)
            && is_clean(1, 1.5)
            && sold(0) <= 100.0
            && sold(1) <= 200.0
    }
}

#[test]
fn a_struct_as_the_variables() {
    use pool::Flows;
    let least = Flows { a: 0.0, b: 0.0, pool: [0.0; 2], direct: [0.0; 2], sulfur: 1.0 };
    let most =
        Flows { a: 300.0, b: 300.0, pool: [100.0, 200.0], direct: [100.0, 200.0], sulfur: 3.0 };
    let problem = pool::cost::objective(16.0).subject_to(pool::network::constraint());
    let best = Flows::from_point(assert_minimum(
        problem,
        &Bounds::between(&least, &most).unwrap(),
        -400.0,
    ));
    assert!((best.b - 100.0).abs() < 0.01 && (best.direct[1] - 100.0).abs() < 0.01);
}

#[test]
fn several_arrays_as_the_variables() {
    #[objective(variables(x, y))]
    fn f(x: &[f64; 2], shift: f64, y: [f64; 1]) -> f64 {
        (x[0] - 1.0).powi(2) + (x[1] - shift).powi(2) + (y[0] - 3.0).powi(2)
    }
    let domain = Bounds::between(&([0.0; 2], [0.0]), &([5.0; 2], [5.0])).unwrap();
    let found = sbb::minimize(f::objective(2.0), &domain).unwrap();
    let (x, [y]) = <([f64; 2], [f64; 1])>::from_point(found.point.unwrap());
    assert!((x[1] - 2.0).abs() < 0.01 && (y - 3.0).abs() < 0.01);
    assert!(found.to_string().contains("y[0]"), "{found}");
}

#[test]
fn a_caller_that_is_generic_over_the_dimension() {
    #[objective(N = [1, 3])]
    fn bowl<const N: usize>(x: &[f64; N]) -> f64 {
        x.iter().map(|t| t * t + 1.0).sum()
    }
    fn solve<const N: usize>() {
        assert_minimum(
            bowl::objective::<N>(),
            &Bounds::new([-1.0; N], [1.0; N]).unwrap(),
            N as f64,
        );
    }
    solve::<1>();
    solve::<3>();
}
