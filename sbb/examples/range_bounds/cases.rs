//! The seven examples of Karhbet and Kearfott (2016), as Ouanes (2020) numbers them.

use sbb::prelude::*;
use sbb::{Error, Objective};

#[objective]
fn separable(x: &[f64; 2]) -> f64 {
    x[0].powi(2) + x[1].powi(3)
}

#[objective]
fn cubic(x: &[f64; 2]) -> f64 {
    0.25 * x[0].powi(2) + x[0] + x[1] + 0.25 * x[0] * x[1] + 0.25 * x[1].powi(3)
}

#[objective]
fn quadratic(x: &[f64; 2]) -> f64 {
    0.25 * x[0].powi(2) + x[0] + x[1] + 0.25 * x[0] * x[1] + 0.5 * x[1].powi(2)
}

pub(crate) fn cases() -> Result<[(Objective<2>, Simplex<2>); 7], Error> {
    let upright = Simplex::new(&[[-1.0, 0.0], [0.5, -1.0], [0.5, 1.0]])?;
    let small = Simplex::new(&[[-0.25, 0.0], [0.25, -0.375], [0.0, 0.375]])?;
    Ok([
        (separable::objective(), upright.clone()),
        (cubic::objective(), upright),
        (cubic::objective(), Simplex::new(&[[-0.25, 0.0], [0.125, -0.25], [0.125, 0.25]])?),
        (cubic::objective(), Simplex::new(&[[-2.0, 0.0], [2.0, -3.0], [0.0, 3.0]])?),
        (cubic::objective(), small.clone()),
        (quadratic::objective(), small),
        (quadratic::objective(), Simplex::new(&[[1.0, 3.0], [1.2, 3.4], [0.6, 3.8]])?),
    ])
}
