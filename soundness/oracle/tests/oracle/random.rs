//! Seeded random and extreme operands, against inari with MPFR.

use fastrand::Rng;
use rug::Float;
use rug::float::Round;
use sbb::Interval;
use sbb::probe::{Kind, apply};

use crate::accuracy::{Case, Tally};
use crate::samples::{OPERATIONS, operands};

/// The tightest range of a rising function that inari lacks, for `x > edge`.
fn rising(
    x: Interval,
    edge: f64,
    function: fn(&mut Float, Round) -> std::cmp::Ordering,
) -> Interval {
    let at = |end: f64, round: Round| {
        let mut value = Float::with_val(53, end.max(edge));
        function(&mut value, round);
        value.to_f64_round(round)
    };
    Interval::new(at(x.lo(), Round::Down), at(x.hi(), Round::Up)).unwrap_or(Interval::EMPTY)
}

fn x_ln_x(x: Interval) -> Interval {
    let at = |x: Float| {
        let value = if x.is_zero() { x } else { x.clone().ln() * x };
        let lo = value.to_f64_round(Round::Down).min(f64::MAX);
        Interval::new(lo, value.to_f64_round(Round::Up)).unwrap()
    };
    if x.hi() < 0.0 {
        return Interval::EMPTY;
    }
    let [lo, hi] = [x.lo().max(0.0), x.hi()].map(|end| Float::with_val(200, end));
    let turn = Float::with_val(200, -1).exp().clamp(&lo, &hi);
    at(lo).hull(at(hi)).hull(at(turn))
}

fn tightest(name: &str, exponent: i32, [x, y, _]: [Interval; 3]) -> Interval {
    let (a, b) = (inari::Interval::from(x), inari::Interval::from(y));
    Interval::from(match name {
        "Add" => a + b,
        "Sub" => a - b,
        "Mul" | "Scale" => a * b,
        "Div" => a / b,
        "Neg" => -a,
        "Recip" => a.recip(),
        "Square" => a.sqr(),
        "Powi" => a.powi(exponent),
        "Pow" => a.pow(b),
        "Sqrt" => a.sqrt(),
        "Exp" => a.exp(),
        "Ln" => a.ln(),
        "Sin" | "Cos" | "Tan" if x.hi() - x.lo() < 8.0 => return circular(name, x),
        "Sin" => a.sin(),
        "Cos" => a.cos(),
        "Tan" => a.tan(),
        "Asin" => a.asin(),
        "Acos" => a.acos(),
        "Atan" => a.atan(),
        "Atan2" => a.atan2(b),
        "Sinh" => a.sinh(),
        "Cosh" => a.cosh(),
        "Tanh" => a.tanh(),
        "Asinh" => a.asinh(),
        "Acosh" => a.acosh(),
        "Floor" => a.floor(),
        "Erf" => return rising(x, f64::NEG_INFINITY, Float::erf_round),
        "Abs" => a.abs(),
        "Min" => a.min(b),
        "Max" => a.max(b),
        "Cbrt" => return rising(x, f64::NEG_INFINITY, Float::cbrt_round),
        "ExpM1" => return rising(x, f64::NEG_INFINITY, Float::exp_m1_round),
        "Ln1p" => return rising(x, -1.0, Float::ln_1p_round),
        "XLnX" => return x_ln_x(x),
        _ => panic!("no reference for {name}"),
    })
}

/// inari counts turns in f64, so near an extremum or a pole its result is not the tightest. This
/// counts them with enough bits for any float.
fn circular(name: &str, x: Interval) -> Interval {
    let quarter = Float::with_val(1200, rug::float::Constant::Pi) / 2;
    let at = |end: f64| {
        let function = match name {
            "Sin" => Float::sin_round,
            "Cos" => Float::cos_round,
            _ => Float::tan_round,
        };
        rising(end.into(), f64::NEG_INFINITY, function)
    };
    let mut range = at(x.lo()).hull(at(x.hi()));
    let mut count = Float::with_val(1200, x.lo() / &quarter).ceil();
    while Float::with_val(1200, &count * &quarter) <= x.hi() {
        let quadrant = Float::with_val(53, &count % 4_i32).to_f64().rem_euclid(4.0) as u8;
        range = range.hull(match (name, quadrant) {
            ("Sin", 1) | ("Cos", 0) => 1.0.into(),
            ("Sin", 3) | ("Cos", 2) => (-1.0).into(),
            ("Tan", 1 | 3) => Interval::ENTIRE,
            _ => Interval::EMPTY,
        });
        count += 1;
    }
    range
}

/// IEEE 1788 has no power of a negative base and no `0⁰`, so there sbb's range is rightly wider.
pub fn is_comparable(case: &Case) -> bool {
    let [base, power, _] = case.operands;
    case.name != "Pow" || base.lo() > 0.0 || (base.lo() == 0.0 && !power.contains(0.0))
}

#[test]
fn every_kind_encloses_inari_and_is_close_to_it() {
    let rounds = std::env::var("SBB_ROUNDS").map_or(20_000, |text| text.parse().unwrap());
    let (mut rng, mut tally) = (Rng::with_seed(754), Tally::default());
    for name in OPERATIONS {
        for _ in 0..rounds {
            let (exponent, lanes) = operands(&mut rng, name);
            let cases = lanes.map(|operands| Case {
                name,
                exponent,
                operands,
                tightest: tightest(name, exponent, operands),
            });
            for &kind in Kind::ALL {
                for (case, result) in cases.iter().zip(apply(kind, name, exponent, lanes)) {
                    tally.judge(kind, case, result, is_comparable(case));
                }
            }
        }
    }
    tally.finish();
}
