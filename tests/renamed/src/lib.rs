//! An annotated function for another crate to call.

const CENTRE: f64 = 0.25;

/// The squared distance from a private constant.
#[prover::objective]
pub fn distance(t: f64) -> f64 {
    (t - CENTRE).powi(2)
}
