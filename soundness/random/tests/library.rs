//! pxfm's functions against MPFR, built as users build them: with no flag for the processor.

#[allow(dead_code)]
#[path = "../../../sbb/src/probe/samples.rs"]
mod samples;

use fastrand::Rng;
use rug::Float;
use rug::ops::Pow;
use sbb::Interval;
use sbb::probe::{Kind, apply};

type Own = fn(Interval, Interval) -> Interval;
type Exact = fn(Float, Float) -> Float;

/// An operation that `Interval` does not offer.
fn private(name: &str, x: Interval) -> Interval {
    let [lo, hi] = apply(Kind::Public, name, 0, [[x; 3]; 4])[0];
    Interval::new(lo, hi).unwrap_or(Interval::EMPTY)
}

macro_rules! functions {
    ($($name:ident)*) => {
        [
            $((stringify!($name), (|x, _| x.$name()) as Own, (|x, _| x.$name()) as Exact),)*
            ("asinh", |x, _| private("Asinh", x), |x, _| x.asinh()),
            ("acosh", |x, _| private("Acosh", x), |x, _| x.acosh()),
            ("erf", |x, _| private("Erf", x), |x, _| x.erf()),
            ("powf", Interval::powf, |x, y| x.pow(y)),
            ("atan2", Interval::atan2, |y, x| y.atan2(&x)),
        ]
    };
}

#[test]
fn the_enclosure_at_a_point_holds_the_exact_value() {
    let rounds = std::env::var("SBB_ROUNDS").map_or(50_000, |text| text.parse().unwrap());
    let mut rng = Rng::with_seed(53);
    for (name, own, exact) in
        functions!(exp exp_m1 ln ln_1p cbrt sin cos tan asin acos atan sinh cosh tanh)
    {
        for _ in 0..rounds {
            let [x, y] = [(); 2].map(|()| samples::number(&mut rng) + 0.0);
            let value = exact(Float::with_val(120, x), Float::with_val(120, y));
            let result = own(x.into(), y.into());
            let holds = result.lo() <= value && value <= result.hi();
            let undefined = !value.is_finite() || name == "atan2" && x == 0.0 && y == 0.0;
            assert!(holds || undefined, "{name} {x:e} {y:e}: {result:?}");
        }
    }
}
