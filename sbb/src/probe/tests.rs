//! Properties of the arithmetic that need no MPFR.

use std::cmp::Ordering;

use fastrand::Rng;

use super::operation::step;
use super::samples::{OPERATIONS, interval, member, number, operands};
use super::{Function, Kind, apply};
use crate::arithmetic::rounding::div_up;
use crate::arithmetic::{Backend, Interval, Job, Lanes, Pack};
use crate::function::tape::Op;

/// Calls `check` with the kind, exponent, operands and result of seeded cases of `name`.
fn for_cases(name: &str, mut check: impl FnMut(Kind, i32, [Interval; 3], Interval)) {
    let mut rng = Rng::with_seed(1788);
    for _ in 0..2000 {
        let (exponent, lanes) = operands(&mut rng, name);
        for &kind in Kind::ALL.iter().filter(|&&kind| kind != Kind::Public) {
            for (x, [lo, hi]) in lanes.into_iter().zip(apply(kind, name, exponent, lanes)) {
                let result = Interval::new(lo, hi);
                check(
                    kind,
                    exponent,
                    x,
                    result.unwrap_or_else(|_| panic!("{kind:?} {name} {x:?}")),
                );
            }
        }
    }
}

/// The names of all that a tape can hold, but for those whose operands must agree with each other.
fn operations() -> Vec<String> {
    let free =
        Op::ALL.iter().filter(|op| op.method().is_some() && !matches!(op, Op::Select | Op::Same));
    free.map(|op| format!("{op:?}")).collect()
}

#[test]
fn the_checks_against_mpfr_know_every_real_operation() {
    let is_real = |name: &&String| !step(name, 0).op.is_truth() && *name != "Sign";
    let all = operations();
    let missing: Vec<_> =
        all.iter().filter(is_real).filter(|name| !OPERATIONS.contains(&name.as_str())).collect();
    assert!(missing.is_empty(), "add {missing:?} to `OPERATIONS`");
}

fn point_result(kind: Kind, name: &str, a: f64, b: f64) -> [f64; 2] {
    apply(kind, name, 3, [[a.into(), b.into(), Interval::ZERO]; 4])[0]
}

/// `x = mantissa · 2^exponent`.
fn parts(x: f64) -> (i128, i32) {
    let (field, fraction) = ((x.to_bits() >> 52 & 0x7ff) as i32, x.to_bits() & ((1 << 52) - 1));
    let size = i128::from(fraction | u64::from(field > 0) << 52);
    (if x < 0.0 { -size } else { size }, field.max(1) - 1075)
}

/// Compares `a · b` with `c` in whole numbers. One of them may be infinite.
fn compare_product(a: f64, b: f64, c: f64) -> Ordering {
    if a.is_infinite() || c.is_infinite() {
        return if c.is_infinite() { 0.0 - c } else { a * b }.total_cmp(&0.0);
    }
    let key = |mantissa: i128, exponent: i32| {
        let (sign, shift) = (mantissa.signum(), mantissa.unsigned_abs().leading_zeros().min(127));
        (sign, sign * i128::from(exponent - shift as i32), mantissa << (shift - 1))
    };
    let ((a, i), (b, j), (c, k)) = (parts(a), parts(b), parts(c));
    key(a * b, i + j).cmp(&key(c, k))
}

#[test]
fn products_quotients_and_roots_hold_the_exact_result() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..20_000 {
        let (a, b) = (number(&mut rng), number(&mut rng).abs().max(f64::from_bits(1)));
        assert_eq!(div_up(-a, -b), div_up(a, b));
        for &kind in Kind::ALL {
            for (name, factor) in [("Mul", b), ("Scale", b), ("Square", a)] {
                let [lo, hi] = point_result(kind, name, a, factor);
                let holds = compare_product(a, factor, lo).is_ge()
                    && compare_product(a, factor, hi).is_le();
                assert!(holds, "{kind:?} {name} {a:e} {factor:e}");
            }
            let [lo, hi] = point_result(kind, "Div", a, b);
            let holds = compare_product(lo, b, a).is_le() && compare_product(hi, b, a).is_ge();
            assert!(holds, "{kind:?} {a:e} / {b:e}");
            let [lo, hi] = point_result(kind, "Sqrt", b, b);
            let holds = compare_product(lo, lo, b).is_le() && compare_product(hi, hi, b).is_ge();
            assert!(holds, "{kind:?} root of {b:e}");
        }
    }
}

#[test]
fn sums_hold_the_exact_result() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..20_000 {
        // Whole numbers below 2¹²⁶, whose sums an i128 holds.
        let [a, b] = [(); 2].map(|()| (i128::from(rng.i64(..)) << rng.u32(..62)) as f64);
        for &kind in Kind::ALL {
            for (name, exact) in [("Add", a as i128 + b as i128), ("Sub", a as i128 - b as i128)] {
                let [lo, hi] = point_result(kind, name, a, b);
                assert!(lo as i128 <= exact && exact <= hi as i128, "{kind:?} {name} {a} {b}");
            }
        }
    }
    for &kind in Kind::ALL {
        let [lo, hi] = point_result(kind, "Add", f64::MAX, f64::MAX);
        assert!(lo.is_finite() && hi == f64::INFINITY, "{kind:?}");
        let [lo, hi] = point_result(kind, "Sub", f64::MIN, f64::MAX);
        assert!(lo == f64::NEG_INFINITY && hi.is_finite(), "{kind:?}");
    }
}

/// There the scalar result is the tightest, or as good as.
#[test]
fn packs_hold_the_scalar_result_of_algebraic_operations() {
    for name in ["Add", "Sub", "Mul", "Scale", "Neg", "Recip", "Square", "Abs", "Min", "Max"] {
        for_cases(name, |kind, exponent, x, result| {
            let scalar = step(name, exponent).evaluate(&x);
            let ordinary = |end: f64| end == 0.0 || end.abs() > 1e-280;
            if ordinary(scalar.lo()) && ordinary(scalar.hi()) {
                assert!(result.encloses(scalar), "{kind:?} {name} {x:?}: {result:?}");
            }
        });
    }
}

#[test]
fn an_enclosure_holds_the_value_at_each_member() {
    let mut rng = Rng::with_seed(3);
    for name in &operations() {
        for_cases(name, |kind, exponent, x, result| {
            let at = x.map(|x| member(&mut rng, x) + 0.0);
            let value = step(name, exponent).evaluate(&at);
            let undefined = match name.as_str() {
                "Div" => at[1] == 0.0,
                "Atan2" => at[0] == 0.0 && at[1] == 0.0,
                _ => false,
            };
            if value.is_finite() && !undefined {
                // The plain value comes from std, which may be a little off.
                let ulps = if name == "Powi" { f64::from(exponent).abs() + 2.0 } else { 16.0 };
                let slack = value.abs() * f64::EPSILON * ulps + f64::MIN_POSITIVE;
                let holds = result.lo() <= value + slack && value - slack <= result.hi();
                assert!(holds, "{kind:?} {name} {exponent} {x:?} at {at:?}: {result:?}");
            }
        });
    }
}

/// An irrational value lies on an unknown side of the nearest float, so both ends must pass that.
#[test]
fn irrational_values_lie_strictly_inside() {
    type Function = fn(f64) -> f64;
    let functions: [(&str, Function); 13] = [
        ("Exp", pxfm::f_exp),
        ("ExpM1", pxfm::f_expm1),
        ("Ln", pxfm::f_log),
        ("Ln1p", pxfm::f_log1p),
        ("XLnX", |x| x * pxfm::f_log(x)),
        ("Sin", pxfm::f_sin),
        ("Cos", pxfm::f_cos),
        ("Tan", pxfm::f_tan),
        ("Asin", pxfm::f_asin),
        ("Acos", pxfm::f_acos),
        ("Atan", pxfm::f_atan),
        ("Cosh", pxfm::f_cosh),
        ("Pow", |x| pxfm::f_pow(x, 0.7)),
    ];
    let mut rng = Rng::with_seed(4);
    for (name, function) in functions {
        for _ in 0..5000 {
            let x = (rng.f64() - 0.3) * 2_f64.powi(rng.i32(-3..9));
            let value = function(x);
            if value.is_finite() && value.abs() != 1.0 {
                for &kind in Kind::ALL {
                    let [lo, hi] = point_result(kind, name, x, 0.7);
                    assert!(lo < value && value < hi, "{kind:?} {name} {x:e}");
                }
            }
        }
    }
}

#[test]
fn an_angle_that_underflows_is_not_taken_for_zero() {
    let angle = Interval::from(1e-300).atan2(1e300.into());
    assert!(angle.lo() == 0.0 && angle.hi() > 0.0);
}

#[test]
fn whole_powers_hold_the_exact_result() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..5000 {
        let exponent = rng.u32(2..40);
        let limit = 2_f64.powf(126.0 / f64::from(exponent)).min(1e15) as i64;
        let base = rng.i64(-limit..=limit);
        let exact = i128::from(base).pow(exponent);
        for &kind in Kind::ALL {
            let operands = [[Interval::from(base as f64); 3]; 4];
            let [lo, hi] = apply(kind, "Powi", exponent as i32, operands)[0];
            assert!(lo as i128 <= exact && exact <= hi as i128, "{kind:?} {base}^{exponent}");
        }
    }
}

/// Without this, roots and logarithms would be in doubt on the border of the standard simplex.
#[test]
fn operands_that_are_not_negative_give_such_results() {
    let names = ["Add", "Mul", "Scale", "Square", "Sqrt", "Cbrt", "Exp", "ExpM1", "Ln1p", "Atan"];
    for name in names.into_iter().chain(["Sinh", "Tanh", "Powi", "Pow", "Div"]) {
        for_cases(name, |kind, _, [a, b, _], result| {
            if a.lo() >= 0.0 && a.hi() > 0.0 && b.lo() >= 0.0 && b.hi() > 0.0 {
                assert!(result.lo() >= 0.0, "{kind:?} {name} {a:?} {b:?}: {result:?}");
            }
        });
    }
}

#[test]
fn an_undecided_condition_takes_both_arms() {
    let (then, otherwise) = (Interval::raw(1.0, 2.0), Interval::raw(4.0, 5.0));
    let conditions = [Interval::ONE, Interval::ZERO, Interval::raw(0.0, 1.0), Interval::ENTIRE];
    for &kind in Kind::ALL {
        let results = apply(kind, "Select", 0, conditions.map(|x| [x, then, otherwise]));
        assert_eq!(results, [[1.0, 2.0], [4.0, 5.0], [1.0, 5.0], [1.0, 5.0]], "{kind:?}");
    }
}

/// The operations of a pack that no tape has.
struct Helpers;

impl Job for Helpers {
    type Output = ();

    fn run<L: Lanes>(self) {
        let mut rng = Rng::with_seed(6);
        for _ in 0..20_000 {
            let (x, factor) = (interval(&mut rng), interval(&mut rng));
            let pack = Pack::<L>::splat(x);
            assert!(x.contains(pack.midpoint().lane(0)) && x.contains(x.midpoint()), "{x:?}");
            let wider = pack.inflate().lane(0);
            assert!(wider.lo() <= x.lo().next_down() && x.hi().next_up() <= wider.hi(), "{x:?}");
            let (a, b) = (member(&mut rng, x), member(&mut rng, factor));
            let product = pack.times(factor).lane(0);
            let holds = compare_product(a, b, product.lo()).is_ge()
                && compare_product(a, b, product.hi()).is_le();
            assert!(holds, "{x:?} times {factor:?}");
            if b > 0.0 {
                let [factor, result] = [b, a].map(|x| Pack::<L>::splat(x.into()));
                let left = Pack::entire().scale_reverse(factor, result).lane(0);
                let holds = compare_product(left.lo(), b, a).is_le()
                    && compare_product(left.hi(), b, a).is_ge();
                assert!(holds, "{a:e} over {b:e}");
            }
        }
    }
}

#[test]
fn midpoints_lie_inside_and_inflation_and_scaling_enclose() {
    Backend::PORTABLE.run(Helpers);
    Backend::fastest().run(Helpers);
}

/// As in an arm that is not taken, where an operand may well be outside the operation's domain.
#[test]
fn a_result_of_which_nothing_is_asked_keeps_its_operands() {
    let mut rng = Rng::with_seed(8);
    for name in &operations() {
        for _ in 0..300 {
            let (exponent, lanes) = operands(&mut rng, name);
            let mut asked = lanes.map(|x| (x, interval(&mut rng)));
            asked[0].1 = Interval::ENTIRE;
            for kind in [Kind::Portable, Kind::Native] {
                let left = &Function::operation(name, exponent).reverse(kind, asked)[0];
                assert_eq!(left.as_deref(), Some(&lanes[0][..]), "{kind:?} {name} {exponent}");
            }
        }
    }
}

/// The range asked for is as narrow as possible, so that any overreach cuts the point off.
#[test]
fn a_reverse_operation_keeps_every_point_whose_value_is_asked_for() {
    let mut rng = Rng::with_seed(7);
    for name in &operations() {
        for _ in 0..1500 {
            let (exponent, lanes) = operands(&mut rng, name);
            let points = lanes.map(|x| x.map(|x| Interval::from(member(&mut rng, x))));
            let values = apply(Kind::Public, name, exponent, points);
            let asked = std::array::from_fn(|lane| {
                let value = Interval::raw(values[lane][0], values[lane][1]);
                let more = if rng.bool() { value } else { interval(&mut rng) };
                (lanes[lane], value.hull(more).or_entire())
            });
            for kind in [Kind::Portable, Kind::Native] {
                let left = Function::operation(name, exponent).reverse(kind, asked);
                for lane in (0..4).filter(|&lane| values[lane][0] < f64::INFINITY) {
                    let (point, left) = (points[lane], &left[lane]);
                    let kept =
                        left.as_ref().is_some_and(|x| (0..2).all(|i| x[i].encloses(point[i])));
                    assert!(
                        kept,
                        "{kind:?} {name} {exponent} {:?} {point:?}: {left:?}",
                        asked[lane]
                    );
                }
            }
        }
    }
}
