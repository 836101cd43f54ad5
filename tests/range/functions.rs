//! Functions of every regularity.

use sbb::Objective;
use sbb::prelude::*;

#[objective]
pub(crate) fn smooth(x: &[f64; 5]) -> f64 {
    (x[0] * x[1]).sin() + (x[2] - x[0] * x[3]).exp() + x[4].powi(3) * x[1] - x[3] * x[3]
        + (x[2] + x[4]).cos() / (2.0 + x[0] * x[0])
}

#[objective]
fn rare(x: &[f64; 5]) -> f64 {
    (x[0] + x[1]).tanh() * x[2].atan() + (1.0 + x[3] * x[3]).powf(1.5 + 0.25 * x[4])
        - (x[1] * x[4]).cosh().ln()
}

#[objective]
pub(crate) fn kinked(x: &[f64; 5]) -> f64 {
    (x[0] - x[1]).abs() * x[2] + x[3].max(x[4] * x[4]) - x[0].min(0.25)
}

#[objective]
pub(crate) fn jumping(x: &[f64; 5]) -> f64 {
    if x[0] + x[1] > 0.0 { x[2] * x[3] + 1.0 } else { x[4].powi(2) - x[0] }
}

#[objective]
pub(crate) fn partial(x: &[f64; 5]) -> f64 {
    (x[0] + 0.5).sqrt() * x[1] + (x[2] + 1.0).ln() + x[3] / (x[4] - 0.75)
}

#[objective]
pub(crate) fn affine(x: &[f64; 5]) -> f64 {
    1.0 + 2.0 * x[0] - x[1] + 0.5 * x[4]
}

pub(crate) fn all() -> [Objective<5>; 6] {
    [
        smooth::objective(),
        rare::objective(),
        kinked::objective(),
        jumping::objective(),
        partial::objective(),
        affine::objective(),
    ]
}
