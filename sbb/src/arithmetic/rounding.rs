//! Directed rounding of single operations, from the exact error of the rounded-to-nearest result.
//!
//! Where that error cannot be had (overflow makes it NaN, underflow hides it), the result moves one
//! step outward, but never across zero.

/// Below this size the error of a product, quotient or root may underflow.
const SMALL: f64 = 1e-290;

/// `value`, or the next float up unless the exact result is known not to exceed it.
#[inline(always)]
fn corrected(value: f64, error: f64) -> f64 {
    if error <= 0.0 { value } else { value.next_up() }
}

#[inline(always)]
fn above_small(value: f64, negative: bool) -> f64 {
    if negative { value.next_up().min(0.0) } else { value.next_up() }
}

#[inline(always)]
pub(crate) fn add_up(a: f64, b: f64) -> f64 {
    // Knuth's two-sum.
    let sum = a + b;
    let b_part = sum - a;
    corrected(sum, (a - (sum - b_part)) + (b - b_part))
}

#[inline(always)]
pub(crate) fn add_down(a: f64, b: f64) -> f64 {
    -add_up(-a, -b)
}

#[inline(always)]
pub(crate) fn sub_up(a: f64, b: f64) -> f64 {
    add_up(a, -b)
}

#[inline(always)]
pub(crate) fn sub_down(a: f64, b: f64) -> f64 {
    -add_up(-a, b)
}

/// Zero times infinity is zero, as an infinite bound stands for finite numbers.
#[inline(always)]
pub(crate) fn mul_up(a: f64, b: f64) -> f64 {
    let product = a * b;
    if product.abs() >= SMALL {
        corrected(product, a.mul_add(b, -product))
    } else if a == 0.0 || b == 0.0 {
        0.0
    } else {
        above_small(product, (a < 0.0) != (b < 0.0))
    }
}

#[inline(always)]
pub(crate) fn mul_down(a: f64, b: f64) -> f64 {
    -mul_up(-a, b)
}

/// `b` is not zero, and at most one operand is infinite.
#[inline]
pub(crate) fn div_up(a: f64, b: f64) -> f64 {
    let quotient = a / b;
    if a == 0.0 || b.is_infinite() {
        0.0
    } else if quotient.abs() >= SMALL && a.abs() >= SMALL {
        corrected(quotient, (-quotient).mul_add(b, a) * b.signum())
    } else {
        above_small(quotient, (a < 0.0) != (b < 0.0))
    }
}

#[inline]
pub(crate) fn div_down(a: f64, b: f64) -> f64 {
    -div_up(-a, b)
}

#[inline]
pub(crate) fn sqrt_up(a: f64) -> f64 {
    let root = a.sqrt();
    if a >= SMALL {
        corrected(root, (-root).mul_add(root, a))
    } else if a == 0.0 {
        0.0
    } else {
        root.next_up()
    }
}

#[inline]
pub(crate) fn sqrt_down(a: f64) -> f64 {
    let root = a.sqrt();
    if a >= SMALL { -corrected(-root, root.mul_add(root, -a)) } else { root.next_down().max(0.0) }
}

/// A bound above a value of pxfm. Those in use are documented within half an ulp; the rest is a margin.
#[inline]
pub(crate) fn library_up(value: f64) -> f64 {
    value.next_up().next_up()
}

#[inline]
pub(crate) fn library_down(value: f64) -> f64 {
    value.next_down().next_down()
}
