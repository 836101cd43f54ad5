//! The traits of common crates may be in scope, though some take calls on references from `std`.

use crate::oracle::with_data;

const SAMPLES: [&[(f64, i32)]; 2] = [&[], &[(0.75, 3), (-1.25, -2), (2.5, 0)]];

mod of_num_traits {
    use num_traits::*;

    use super::{SAMPLES, with_data};

    with_data! { x, s: &[(f64, i32)] = SAMPLES;
        on_values {
            let term = |&(t, k): &(f64, i32)| {
                let whole = k.pow(2) + k.abs() + k.signum() + k.rem_euclid(2) + k.div_euclid(2);
                let guarded = k.wrapping_add(1) + k.saturating_mul(2) + k.checked_sub(1).unwrap();
                t.rem_euclid(1.0) * x[0] + t.div_euclid(1.0) + t.abs().mul_add(x[1], t.recip()) * (whole + guarded) as f64
            };
            s.iter().map(term).sum()
        }
        on_references {
            let term = |(t, k): &(f64, i32)| {
                let whole = k.pow(2_u32) + k.abs() + k.rem_euclid(&2) + k.div_euclid(&-2) + k.is_negative() as i32;
                let guarded = k.wrapping_sub(&1) + k.saturating_add(&2) + k.checked_mul(&3).unwrap();
                t.rem_euclid(&1.0) * x[0] + t.div_euclid(&-1.0) + t.signum() * x[1] * (whole + guarded) as f64
            };
            s.iter().map(term).sum()
        }
    }
}

#[allow(unused_imports, reason = "the methods of `std` come first")]
mod of_nalgebra {
    use nalgebra::{ComplexField, RealField};

    use super::{SAMPLES, with_data};

    with_data! { x, s: &[(f64, i32)] = SAMPLES;
        on_references {
            s.iter().map(|(t, k)| t.abs().sqrt() * x[0].exp() + t.max(0.5).powi(*k) * x[1].atan2(t.clamp(1.0, 2.0))).sum()
        }
    }
}
