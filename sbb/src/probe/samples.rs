//! Seeded operands that crowd where arithmetic goes wrong. The checks in `soundness/` use them too.

use std::f64::consts::{E, FRAC_PI_2, LN_2, SQRT_2};

use fastrand::Rng;

use super::Interval;

/// The operations on real numbers, as opposed to truth values.
pub(crate) const OPERATIONS: [&str; 34] = [
    "Add", "Sub", "Mul", "Scale", "Div", "Neg", "Recip", "Square", "Powi", "Pow", "Sqrt", "Cbrt",
    "Exp", "ExpM1", "Ln", "Ln1p", "XLnX", "Sin", "Cos", "Tan", "Asin", "Acos", "Atan", "Atan2",
    "Sinh", "Cosh", "Tanh", "Abs", "Min", "Max", "Floor", "Asinh", "Acosh", "Erf",
];

/// Where some function turns, overflows, underflows or changes its method.
const LANDMARKS: [f64; 20] = [
    0.0,
    0.5,
    1.0,
    2.0,
    SQRT_2,
    1.0 / E,
    f64::EPSILON,
    f64::MIN_POSITIVE,
    f64::MAX,
    1e-290,
    1.4916681462400413e-154,
    1.3407807929942597e154,
    707.0,
    708.3964185322641,
    709.782712893384,
    710.4758600739439,
    745.1332191019411,
    1e6,
    9007199254740992.0,
    // The float closest to a multiple of π/2.
    5.319372648326541e255,
];

/// A finite number.
pub(crate) fn number(rng: &mut Rng) -> f64 {
    let scaled = |rng: &mut Rng, range: i32| (1.0 + rng.f64()) * 2_f64.powi(rng.i32(-range..range));
    let size = match rng.u8(..12) {
        0 => f64::from_bits(rng.u64(..f64::INFINITY.to_bits())),
        1 => f64::from_bits(rng.u64(..1 << 54) >> rng.u32(..54)),
        2 => return f64::from(rng.i32(-4..=4)),
        3 | 4 => LANDMARKS[rng.usize(..LANDMARKS.len())],
        5 => f64::from(rng.u32(..1 << 21) >> rng.u32(..21)) * FRAC_PI_2,
        6 => f64::from(rng.u32(..2200)) * LN_2 / 2.0,
        7 => 1.0 + (rng.f64() - 0.5) * 0.5_f64.powi(rng.i32(..).rem_euclid(52)),
        8 => scaled(rng, 70),
        _ => scaled(rng, 5),
    };
    let steps = if rng.bool() { 0 } else { rng.i64(-3..=3) };
    let size = f64::from_bits(size.to_bits().saturating_add_signed(steps).min(f64::MAX.to_bits()));
    if rng.bool() { size } else { -size }
}

/// Never empty.
pub(crate) fn interval(rng: &mut Rng) -> Interval {
    let a = number(rng);
    let b = match rng.u8(..12) {
        0..=3 => a,
        4 => a.next_up(),
        5 => a + a.abs() * rng.f64() * 0.5_f64.powi(rng.i32(0..50)),
        6 => a + 8.0 * rng.f64(),
        7 if rng.u8(..8) == 0 => return Interval::ENTIRE,
        7 => f64::INFINITY.copysign(rng.f64() - 0.5),
        _ => number(rng),
    };
    Interval::new(a.min(b), a.max(b)).unwrap()
}

/// An end, a notable number or any other finite member.
pub(crate) fn member(rng: &mut Rng, x: Interval) -> f64 {
    let (lo, hi, share) = (x.lo().max(f64::MIN), x.hi().min(f64::MAX), rng.f64());
    match rng.u8(..6) {
        0 => lo,
        1 => hi,
        2 => number(rng),
        3 => (lo * share + hi * (1.0 - share)).round(),
        _ => lo * share + hi * (1.0 - share),
    }
    .clamp(lo, hi)
}

/// The exponent and four lanes of operands for the operation `name`.
pub(crate) fn operands(rng: &mut Rng, name: &str) -> (i32, [[Interval; 3]; 4]) {
    let exponent = match rng.u8(..16) {
        0 => [i32::MIN, i32::MAX, -1075, 1024][rng.usize(..4)],
        1 | 2 => rng.i32(-200..=200),
        _ => rng.i32(-9..=9),
    };
    // Some operations take a faster path when every lane allows it.
    let positive = rng.u8(..4) == 0;
    let lanes = std::array::from_fn(|_| {
        let (a, mut b) = (interval(rng), interval(rng));
        while name == "Scale" && !(b.lo() > 0.0 && b.hi().is_finite()) {
            b = interval(rng);
        }
        [if positive { a.abs() } else { a }, b, Interval::ENTIRE]
    });
    (exponent, lanes)
}
