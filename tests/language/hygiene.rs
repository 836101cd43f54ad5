//! Generated code in a hostile module, and under strict lints.

#[no_implicit_prelude]
#[allow(dead_code, non_camel_case_types, non_upper_case_globals, unused_macros)]
mod shadowed {
    mod core {}
    mod sbb {}
    mod std {}
    struct Option;
    struct Some;
    struct None;
    struct Objective;
    struct Data;
    struct Kernel;
    struct A;
    struct u64;
    struct u32;
    trait Copy {}
    const data: () = ();
    const s: () = ();
    const item: () = ();
    macro_rules! assert {
        () => {};
    }

    const N: usize = 2;
    const SHIFT: [f64; 1] = [0.5];

    #[::sbb::objective(N = 2)]
    pub(super) fn inner(x: &[f64; N]) -> f64 {
        (x[0] - SHIFT[0]) * x[1]
    }

    #[::sbb::objective]
    pub(super) fn outer(x: &[f64; 2], weights: &[f64; 2]) -> f64 {
        weights[1] * inner(x)
    }

    #[::sbb::model]
    pub(super) mod parts {
        pub(crate) struct Pair(pub(crate) f64, pub(crate) [f64; 1]);

        pub(crate) fn product(pair: &Pair) -> f64 {
            pair.0 * pair.1[0] * super::SHIFT[0]
        }
    }

    #[::sbb::objective]
    pub(super) fn paired(pair: &parts::Pair) -> f64 {
        parts::product(pair)
    }

    #[::sbb::constraint(crate = crate::hygiene::alias)]
    pub(super) fn limit(x: f64, y: f64) -> bool {
        x + y <= 1.0
    }
}

use sbb as alias;

/// Public, so that the lints on interfaces apply.
#[deny(warnings, clippy::all, clippy::pedantic, clippy::nursery)]
#[deny(missing_docs, missing_debug_implementations, missing_copy_implementations)]
#[deny(unused_qualifications, unused_results, trivial_casts, unreachable_pub, rust_2018_idioms)]
#[forbid(unsafe_code)]
pub mod strict {
    use sbb::{constraint, objective};

    const SCALE: f64 = 2.0;

    /// A sum over data.
    #[objective(N = [1, 2])]
    #[inline]
    #[must_use]
    pub fn spread<const N: usize>(x: &[f64; N], samples: &[(f64, f64)]) -> f64 {
        samples.iter().map(|(t, y)| t * y * bowl(x[0])).sum()
    }

    #[objective]
    fn bowl(t: f64) -> f64 {
        SCALE * t * t
    }

    /// A model.
    #[sbb::model]
    pub mod shapes {
        /// A type.
        #[derive(Clone, Copy, Debug)]
        pub enum Shape {
            /// A variant.
            Square(f64),
        }

        /// A function.
        #[must_use]
        pub const fn area(Shape::Square(side): Shape) -> f64 {
            super::SCALE * side * side
        }
    }

    /// A bound from data.
    #[constraint]
    #[must_use]
    pub fn below(x: &[f64; 2], most: f64) -> bool {
        x.iter().all(|t| *t <= most)
    }
}

#[test]
fn generated_code_needs_no_name_from_its_surroundings() {
    assert_eq!(shadowed::paired::objective().evaluator().unwrap().value(&[3.0, 4.0]), Some(6.0));
    let problem = shadowed::outer::objective(&[0.0, 3.0]).subject_to(shadowed::limit::constraint());
    assert_eq!(problem.evaluator().unwrap().gradient(&[1.0, 2.0]), Some((3.0, [6.0, 1.5])));
}

#[test]
fn generated_code_passes_strict_lints() {
    let problem =
        strict::spread::objective(&[(1.0, 3.0)]).subject_to(strict::below::constraint(1.0));
    assert_eq!(problem.evaluator().unwrap().value(&[2.0, 0.0]), Some(24.0));
}
