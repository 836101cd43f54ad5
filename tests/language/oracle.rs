//! Holds an objective's evaluators against its plain function and that function's differences.

use sbb::{Domain, Interval, Objective, Regularity, Solver, Status};

const SAMPLES: usize = 60;
const STEP: f64 = 1e-3;

fn moved<const N: usize>(mut x: [f64; N], variable: usize, by: f64) -> [f64; N] {
    x[variable] += by;
    x
}

/// A central difference of the fourth order.
fn slope<const N: usize>(function: &dyn Fn(&[f64; N]) -> f64, x: [f64; N], variable: usize) -> f64 {
    let across = |step| function(&moved(x, variable, step)) - function(&moved(x, variable, -step));
    (8.0 * across(STEP) - across(2.0 * STEP)) / (12.0 * STEP)
}

#[track_caller]
fn assert_near(what: &str, found: Interval, expected: f64, tolerance: f64) {
    let slack = tolerance * (1.0 + expected.abs());
    let is_near = (found.lo() - expected).abs() <= slack && (found.hi() - expected).abs() <= slack;
    assert!(is_near, "{what} is {found:?}, not {expected:?}");
}

fn around<const N: usize>(x: [f64; N], radius: f64) -> [Interval; N] {
    x.map(|middle| Interval::new(middle - radius, middle + radius).unwrap())
}

/// Checks at seeded points with every coordinate in `range`. Where the plain function gives NaN,
/// the objective must be undefined.
#[track_caller]
pub(crate) fn agree<const N: usize>(
    objective: Objective<N>,
    plain: impl Fn(&[f64; N]) -> f64,
    range: std::ops::Range<f64>,
) {
    let mut evaluator = objective.evaluator().unwrap();
    let mut random = fastrand::Rng::with_seed(7);
    let mut smooth = 0;
    for _ in 0..SAMPLES {
        let x: [f64; N] =
            std::array::from_fn(|_| range.start + (range.end - range.start) * random.f64());
        let (expected, at) = (plain(&x), evaluator.enclose_hessian(&x.map(Interval::from)));
        if expected.is_nan() {
            assert_eq!(
                (evaluator.value(&x), at.regularity),
                (None, Regularity::Undefined),
                "at {x:?}"
            );
            continue;
        }
        let (value, gradient) = evaluator.gradient(&x).expect("it is defined");
        assert_near("the value", value.into(), expected, 1e-11);
        assert_near("the enclosure", at.value, expected, 1e-11);
        assert!(at.regularity >= Regularity::Defined, "at {x:?}");

        let radius = 0.3 * random.f64();
        let over = evaluator.enclose_gradient(&around(x, radius));
        assert!(over.value.encloses(at.value), "{over:?} misses {at:?}");
        let y = x.map(|middle| middle + radius * (2.0 * random.f64() - 1.0));
        if over.regularity >= Regularity::Continuous {
            let terms = (0..N).map(|i| over.gradient[i] * (Interval::from(y[i]) - x[i].into()));
            let mean_value = at.value + terms.sum::<Interval>();
            let there = evaluator.enclose(&y.map(Interval::from)).value;
            assert!(!mean_value.intersect(there).is_empty(), "no mean value from {x:?} to {y:?}");
        }

        // Differences need room, and lose their accuracy near a singularity.
        if evaluator.enclose(&around(x, 0.05)).regularity == Regularity::Smooth {
            smooth += 1;
            for i in 0..N {
                assert_near("a slope", gradient[i].into(), slope(&plain, x, i), 1e-5);
                assert_near("a slope's enclosure", at.gradient[i], gradient[i], 1e-10);
                for j in 0..N {
                    let expected = slope(&|x| slope(&plain, *x, i), x, j);
                    assert_near("a second derivative", at.hessian[i][j], expected, 1e-4);
                }
            }
        }
    }
    assert!(smooth >= SAMPLES / 10, "it is smooth around only {smooth} points");
}

/// Proves the minimum, and gives its point.
#[track_caller]
pub(crate) fn assert_minimum<const N: usize>(
    objective: Objective<N>,
    domain: &impl Domain<N>,
    right: f64,
) -> [f64; N] {
    let solver = Solver::new().threads(1).relative_tolerance(1e-7).cell_limit(200_000);
    let found = solver.minimize(objective, domain).unwrap();
    let slack = 1e-5 * right.abs().max(1.0);
    assert_eq!(found.status, Status::Proven, "{found}");
    assert!(found.minimum.lo() <= right + slack && right - slack <= found.minimum.hi(), "{found}");
    found.point.unwrap()
}

/// A test for each body of a function of `$x: &[f64; $n]`.
macro_rules! cases {
    ($x:ident: $n:literal in $range:expr; $($name:ident $body:block)*) => {$(
        #[test]
        fn $name() {
            #[sbb::objective]
            fn f($x: &[f64; $n]) -> f64 $body
            $crate::oracle::agree(sbb::__private::unchecked(f::objective), f, $range);
        }
    )*};
}
pub(crate) use cases;

/// A test for each body of a function of `$x` and `$data`, run with each of the values.
macro_rules! with_data {
    ($x:ident, $data:ident: $ty:ty = $values:expr; $($name:ident $body:block)*) => {$(
        #[test]
        fn $name() {
            #[sbb::objective]
            fn f($x: &[f64; 3], $data: $ty) -> f64 $body
            for data in $values {
                $crate::oracle::agree(sbb::__private::unchecked(|| f::objective(data)), |x| f(x, data), -1.0..1.0);
            }
        }
    )*};
}
pub(crate) use with_data;
