//! Functions that `std` lacks, and that an objective may call.

/// The error function, `2/√π ∫₀ˣ exp(-t²) dt`.
///
/// ```
/// use sbb::{math::erf, prelude::*};
///
/// /// The standard normal distribution function.
/// #[objective]
/// fn below(z: f64) -> f64 {
///     0.5 + 0.5 * erf(z / std::f64::consts::SQRT_2)
/// }
///
/// let least = sbb::minimize(below::objective(), &Bounds::new([0.0], [1.0])?)?;
/// assert!(least.minimum.contains(0.5));
/// # Ok::<(), sbb::Error>(())
/// ```
#[must_use]
pub fn erf(x: f64) -> f64 {
    pxfm::f_erf(x)
}
