//! Each instruction of each back end against its contract, on the floats where processors differ.

use std::array::from_fn;

use super::{Backend, Job, LANES, Lanes};

const SPECIAL: [f64; 10] =
    [0.0, -0.0, 1.0, -2.5, 0.1, 5e-324, f64::MAX, f64::INFINITY, f64::NEG_INFINITY, f64::NAN];

struct Check;

impl Job for Check {
    type Output = ();

    fn run<L: Lanes>(self) {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let [a, b, c]: [[f64; LANES]; 3] =
                from_fn(|_| from_fn(|_| SPECIAL[random.usize(..10)]));
            let [x, y, z] = [a, b, c].map(L::from_array);
            let holds = |name: &str, result: L, rule: fn(f64, f64, f64) -> f64| {
                for (lane, found) in result.to_array().into_iter().enumerate() {
                    let due = rule(a[lane], b[lane], c[lane]);
                    let same = found.to_bits() == due.to_bits() || found.is_nan() && due.is_nan();
                    assert!(same, "{name} of {a:?}, {b:?} and {c:?} has {found:?} in lane {lane}");
                }
            };
            holds("sum", x + y - z, |a, b, c| a + b - c);
            holds("quotient", -x * y / z, |a, b, c| -a * b / c);
            holds("root", x.sqrt(), |a, _, _| a.sqrt());
            holds("min", x.min(y), |a, b, _| if a < b { a } else { b });
            holds("max", x.max(y), |a, b, _| if a > b { a } else { b });
            holds("lt", x.lt(y).select(y, z), |a, b, c| if a < b { b } else { c });
            holds("le", x.le(y) & z, |a, b, c| if a <= b { c } else { 0.0 });
            holds("eq", (!x.eq(y) | x.lt(z)) & z, |a, b, c| if a != b || a < c { c } else { 0.0 });
            holds("left", x.shift_left_52(), |a, _, _| f64::from_bits(a.to_bits() << 52));
            holds("right", x.shift_right_52(), |a, _, _| f64::from_bits(a.to_bits() >> 52));
            holds("mul_add", x.mul_add(L::splat(0.0), z), |a, _, c| a * 0.0 + c);
            let bits = (0..LANES).map(|lane| u32::from(a[lane] < b[lane]) << lane).sum();
            assert_eq!((x.lt(y).bits(), L::from_bits(bits).bits()), (bits, bits));
        }
    }
}

#[test]
fn every_back_end_keeps_the_contract_of_the_lanes() {
    Backend::fastest().run(Check);
    Backend::PORTABLE.run(Check);
}
