//! The value of a tree over the real numbers. This is the oracle.

use std::cmp::Ordering::{Equal, Greater, Less};

use rug::Float;

use crate::real::{Missing, Real, Value};
use crate::tree::Meaning;

impl Meaning for Value {
    fn number(value: f64) -> Self {
        Ok(value.into())
    }

    fn decimal(text: &str, _: f64) -> Self {
        Ok(match text {
            "PI" => Real::pi(),
            "FRAC_PI_2" => &Real::pi() * &0.5.into(),
            "E" => Real::from(1.0).rising(Float::exp_round),
            "SQRT_2" => Real::from(2.0).rising(Float::sqrt_round),
            text => Real::decimal(text),
        })
    }

    fn call(name: &str, operands: &[Self]) -> Self {
        match operands.iter().filter_map(|value| value.as_ref().err()).min() {
            Some(&missing) => Err(missing),
            None => call(name, &operands.iter().flatten().cloned().collect::<Vec<_>>())?.tamed(),
        }
    }

    fn choose(self, then: Self, otherwise: Self) -> Self {
        match self {
            // A condition between identical arms is not used, and equal values may be identical.
            Err(Missing::Undefined) => match (then, otherwise) {
                (Ok(a), Ok(b)) if a.differs(&b) => Err(Missing::Undefined),
                (Err(Missing::Undefined), _) | (_, Err(Missing::Undefined)) => {
                    Err(Missing::Undefined)
                }
                _ => Err(Missing::Unknown),
            },
            truth => {
                if truth?.sign()? == Greater {
                    then
                } else {
                    otherwise
                }
            }
        }
    }
}

fn call(name: &str, operands: &[Real]) -> Value {
    let (a, last, one) = (&operands[0], &operands[operands.len() - 1], &Real::from(1.0));
    let b = operands.get(1).unwrap_or(a);
    let compare =
        |signs: &[_]| Ok::<_, Missing>(f64::from(signs.contains(&(a - b).sign()?)).into());
    let ln = |x: &Real| x.positive(false).map(|x| x.rising(Float::ln_round));
    let arcsine = || (one - &a.abs()).positive(true).map(|_| a.rising(Float::asin_round));
    let sign = |x: &Real| x.sign().map(|sign| Real::from(if sign == Less { -1.0 } else { 1.0 }));
    Ok(match name {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a.divide(b)?,
        "<" => compare(&[Less])?,
        "<=" => compare(&[Less, Equal])?,
        ">" => compare(&[Greater])?,
        ">=" => compare(&[Greater, Equal])?,
        "==" => compare(&[Equal])?,
        "!=" => compare(&[Less, Greater])?,
        "neg" => -a,
        "recip" => one.divide(a)?,
        "abs" => a.abs(),
        "min" => a.min(b),
        "max" => a.max(b),
        "clamp" => a.max(b).min(last),
        "mul_add" => &(a * b) + last,
        "powi" | "powf" => a.power(b)?,
        "sqrt" => a.positive(true)?.rising(Float::sqrt_round),
        "cbrt" => a.rising(Float::cbrt_round),
        "hypot" => (&(a * a).abs() + &(b * b).abs()).rising(Float::sqrt_round),
        "exp" => a.rising(Float::exp_round),
        "exp2" => a.rising(Float::exp2_round),
        "exp_m1" => a.rising(Float::exp_m1_round),
        "ln" => ln(a)?,
        "ln_1p" => (a + one).positive(false).map(|_| a.rising(Float::ln_1p_round))?,
        "log" => ln(a)?.divide(&ln(b)?)?,
        "log2" => a.positive(false)?.rising(Float::log2_round),
        "log10" => a.positive(false)?.rising(Float::log10_round),
        "sin" => a.gentle(Float::sin_round),
        "cos" => a.gentle(Float::cos_round),
        "tan" => a.gentle(Float::sin_round).divide(&a.gentle(Float::cos_round))?,
        "asin" => arcsine()?,
        "acos" => arcsine().map(|_| {
            (-a).rising(|x, round| {
                *x *= -1;
                x.acos_round(round)
            })
        })?,
        "atan" => a.rising(Float::atan_round),
        "atan2" => a.angle(b)?,
        "sinh" => a.rising(Float::sinh_round),
        "cosh" => a.abs().rising(Float::cosh_round),
        "tanh" => a.rising(Float::tanh_round),
        "atanh" => (one - &a.abs()).positive(false).map(|_| a.rising(Float::atanh_round))?,
        "asinh" => a.rising(Float::asinh_round),
        "acosh" => (a - one).positive(true).map(|_| a.rising(Float::acosh_round))?,
        "erf" => a.rising(Float::erf_round),
        "floor" => a.floor()?,
        "ceil" => -&(-a).floor()?,
        "trunc" => &a.abs().floor()? * &sign(a)?,
        "round" => &(&a.abs() + &0.5.into()).floor()? * &sign(a)?,
        "rem_euclid" => a - &(&b.abs() * &a.divide(&b.abs())?.floor()?),
        "to_degrees" => (a * &180.0.into()).divide(&Real::pi())?,
        "to_radians" => (a * &Real::pi()).divide(&180.0.into())?,
        _ => panic!("no meaning for {name}"),
    })
}
