//! Each instruction of each back end against its contract, on the floats where processors differ.

use std::array::from_fn;

use super::{Backend, Job, LANES, Lanes, SINGLES, Singles};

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
            holds("step", x.step(-1), |a, _, _| f64::from_bits(a.to_bits().wrapping_sub(1)));
            holds("mul_add", x.mul_add(L::splat(0.0), z), |a, _, c| a * 0.0 + c);
            let rows = [a, b, c, [1.0, 2.0, 3.0, 4.0]].map(|row| row.map(f64::to_bits));
            for (k, column) in L::transpose(rows.each_ref()).into_iter().enumerate() {
                assert_eq!(column.to_array().map(f64::to_bits), rows.map(|row| row[k]));
            }
            let bits = (0..LANES).map(|lane| u32::from(a[lane] < b[lane]) << lane).sum();
            assert_eq!((x.lt(y).bits(), L::from_bits(bits).bits()), (bits, bits));
        }
        (0..200).for_each(|_| check_singles::<L>(&mut random));
    }
}

fn check_singles<L: Lanes>(random: &mut fastrand::Rng) {
    let [a, b]: [[f32; SINGLES]; 2] = from_fn(|_| from_fn(|_| random.i8(-3..4).into()));
    let half = |first: usize| L::from_array(from_fn(|lane| a[first + lane].into()));
    let (x, y) = (L::Singles::narrow(half(0), half(LANES)), L::Singles::from_array(b));
    let holds = |result: L::Singles, rule: &dyn Fn(f32, f32) -> f32| {
        assert_eq!(*result.as_array(), from_fn(|lane| rule(a[lane], b[lane])), "{a:?} and {b:?}");
    };
    holds(x.mul_add(y, x * x - y) + x.abs(), &|a, b| a * b + a * a - b + a.abs());
    holds((x | x.lt(y)).min(y), &|_, b| b);
    holds(x.min(y) & x.ne(y), &|a, b| if a == b { 0.0 } else { a.min(b) });
    holds(x / (y + L::Singles::splat(0.5)), &|a, b| a / (b + 0.5));
    holds(x.least(), &|_, _| a.into_iter().fold(9.0, f32::min));
    holds(x.total(), &|_, _| a.iter().sum());
    assert_eq!(x.lt(y).bits(), (0..SINGLES).map(|lane| u32::from(a[lane] < b[lane]) << lane).sum());
}

#[test]
fn every_back_end_keeps_the_contract_of_the_lanes() {
    Backend::fastest().run(Check);
    Backend::PORTABLE.run(Check);
}
