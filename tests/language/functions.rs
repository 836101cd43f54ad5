//! The methods of `f64`, and the rewrites on them.

use crate::oracle::cases;

/// A test for each method, on an argument that is inside and outside its domain in turn.
macro_rules! unary {
    ($($name:ident)*) => {
        cases! { x: 2 in -1.3..1.3; $($name { (x[0] + 0.3 * x[0] * x[1]).$name() * f64::$name(0.5 + 0.1 * x[1]) })* }
    };
}
unary!(sqrt cbrt exp exp2 exp_m1 ln ln_1p log2 log10 sin cos tan asin acos atan sinh cosh tanh atanh abs recip to_radians to_degrees);

cases! { x: 2 in -2.0..2.0;
    atan2 { x[0].atan2(x[1]) }
    log { (x[0] + 1.0).log(3.5 + x[1]) + x[1].log(7.0) }
    hypot { x[0].hypot(2.0 * x[1]) }
    mul_add { x[0].mul_add(x[1], x[0]) }
    min_and_max { x[0].min(x[1] * x[1]) * f64::max(x[0], 0.3) + x[0].max(x[0]) + (x[1] * x[1]).min(0.0) }
    clamp { x[0].clamp(-0.5, 1.0) * x[1] + x[1].clamp(x[0] - 1.0, x[0] + 1.0) + x[0].clamp(0.0, f64::INFINITY) }
    sin_cos { let (s, c) = x[0].sin_cos(); s * x[1] + c }
    powi { x[0].powi(5) + x[1].powi(-3) + x[0].powi(0) + (0.5 * x[0] * x[1]).powi(7) + (-x[1]).powi(3) }
    whole_powf_of_a_negative_base { x[0].powf(3.0) * x[1].powf(-2.0) + x[0].powf(12.0 / 3.0) }
    fractional_powf { x[0].powf(0.2) + (x[1] + 2.0).powf(1.5) + (x[1] + 3.0).powf(-0.5) + (x[0] + 2.0).powf(1.0 / 3.0) }
    variable_exponent { x[0].powf(x[1]) + 3f64.powf(x[1]) + 0f64.powf(3.0 + x[1]) }

    quotient_with_itself { x[0].sqrt() / x[0].sqrt() + x[1] }
    squared_root { x[0].sqrt().powi(2) * x[1] + (x[1] * x[1]).sqrt() + x[1].abs().powi(2) }
    product_with_zero { 0.0 * x[0].ln() + x[1] * x[1] }
    merged_powers { x[0].powf(0.3) * x[1] * x[0] * x[0].powf(1.1) + x[0] * x[0].sqrt() / x[1].exp().ln().cosh() }
    like_terms { let s = x[0] - 0.1 * x[1] + 0.7; 0.3 * s - (x[0] + s) / 3.0 + s * s - x[1] * 0.2 }
    shared_factors { x[0] * x[1] - 3.0 * x[0] * x[1].sin() + x[1].sin() * x[1] + x[0] * x[1].exp() }
    extreme_factors { (1e200 * x[0]).powi(1) * 1e-200 * x[1] + (1e-100 * (1e100 * x[1])).powi(4) }
    entropy { x[0] * x[0].ln() + (2.0 - x[1]) * (2.0 - x[1]).log2() + x[0] * x[0] * (0.3 + x[0].ln()) }
    gibbs {
        let total = x[0] + x[1] + 2.0;
        x[0] * (0.7 + (x[0] / total).ln()) + x[0] / total * (x[0] / total).ln() - x[0] * (3.0 * x[0]).ln()
    }
    empty_sum { (x[..0].iter().sum::<f64>() + 1.0) / 2.0 * x[0] * x[1] }
}
