//! Signatures, and calls from one annotated function to another.

use std::num::Wrapping;

use sbb::objective;

use crate::oracle::agree;

#[test]
fn an_array_by_value_or_as_a_pattern() {
    #[objective]
    fn by_value(mut x: [f64; 2]) -> f64 {
        x[0] *= x[1];
        x[0] * x[1]
    }
    #[objective]
    fn pattern(&[a, b]: &[f64; 2], (c, Wrapping(d)): (f64, Wrapping<f64>)) -> f64 {
        a * c * b + d
    }
    agree(by_value::objective(), |x| by_value(*x), -1.0..1.0);
    let data = (2.0, Wrapping(3.0));
    agree(pattern::objective(data), |x| pattern(x, data), -1.0..1.0);
}

#[test]
fn scalars_with_data_among_them() {
    #[objective(data(scale))]
    fn f(x: f64, scale: f64, n: i32, y: f64) -> f64 {
        scale * x.powi(n) * y
    }
    agree(f::objective(0.5, 3), |&[x, y]| f(x, 0.5, 3, y), -1.0..1.0);
}

#[test]
fn a_slice() {
    #[objective(dimension = 3)]
    fn f<'a>(x: &[f64], shift: &'a f64) -> f64 {
        x.iter().map(|t| (t - shift).powi(2)).product()
    }
    agree(f::objective(&0.25), |x| f(x, &0.25), -1.0..1.0);
}

#[test]
fn a_named_length() {
    const N: usize = 3;
    #[objective(N = 3)]
    fn f(x: &[f64; N], w: &[f64; N - 1]) -> f64 {
        let mut y = [0.0; N];
        for i in 1..N {
            y[i] = y[i - 1] * x[i] + w[i - 1] * x[0];
        }
        y[N - 1]
    }
    agree(f::objective(&[2.0, 3.0]), |x| f(x, &[2.0, 3.0]), -1.0..1.0);
}

#[objective(N = [2, 5])]
fn chain<const N: usize, const M: usize>(x: &[f64; N], w: &[f64; M]) -> f64 {
    (1..N).map(|i| (x[i] - x[i - 1].powi(2)).powi(2) * w[i % M]).sum()
}

#[test]
fn const_generics() {
    agree(chain::objective::<2, 1>(&[3.0]), |x| chain(x, &[3.0]), -1.0..1.0);
    agree(chain::objective(&[3.0, 0.5]), |x: &[f64; 5]| chain(x, &[3.0, 0.5]), -1.0..1.0);
}

mod models {
    use sbb::objective;

    const RATE: f64 = 0.7;
    const TERMS: [f64; 2] = [0.5, -0.25];

    pub(crate) struct Shape {
        pub(crate) height: f64,
    }

    #[objective(data(t))]
    pub(crate) fn decay(x: &[f64; 2], t: f64, shape: &Shape) -> f64 {
        shape.height * x[0] * (-RATE * x[1] * t).exp() + ripple(x[0] * t)
    }

    #[objective]
    pub(crate) fn ripple(t: f64) -> f64 {
        TERMS.iter().map(|c| (c * t).sin()).sum()
    }
}

#[test]
fn calls_keep_the_constants_of_the_callee() {
    use models::{Shape, ripple};
    const RATE: f64 = -5.0;

    #[objective]
    fn fit(x: &[f64; 3], samples: &[(f64, f64)], shape: &Shape) -> f64 {
        let misfit =
            |&(t, y): &(f64, f64)| (models::decay(&[x[0], x[1]], t + x[2], shape) - y).powi(2);
        samples.iter().map(misfit).sum::<f64>() + RATE * chain(x, &[1.0, 2.0])
    }
    let (samples, shape) = ([(0.5, 1.0), (1.5, 0.2)], Shape { height: 2.0 });
    agree(fit::objective(&samples, &shape), |x| fit(x, &samples, &shape), -1.0..1.0);
}

#[test]
fn a_plain_function_that_hides_an_annotated_one_is_noticed() {
    use models::ripple;
    {
        fn ripple(t: f64) -> f64 {
            t
        }
        #[objective]
        fn f(t: f64) -> f64 {
            ripple(t)
        }
        assert!(f::objective().evaluator().unwrap_err().to_string().contains("hides"));
    }
}

#[test]
fn a_macro_keeps_its_own_names() {
    macro_rules! shifted {
        ($x:ident, $body:expr) => {
            #[objective]
            fn f($x: f64) -> f64 {
                let t = 5.0;
                t * $body
            }
        };
    }
    shifted!(t, t + t * t);
    agree(f::objective(), |&[t]| f(t), -1.0..1.0);
}

#[test]
fn a_function_may_be_named_like_the_attribute() {
    use sbb::prelude::*;
    #[objective]
    fn objective(r#type: f64) -> f64 {
        r#type * r#type
    }
    agree(objective::objective(), |&[t]| objective(t), -1.0..1.0);
}
