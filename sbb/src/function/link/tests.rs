//! The tapes that simplifying, differentiating and linking give.

use crate::function::tape::{Op, Slot, Tape};
use crate::{Objective, objective};

fn show(tape: &Tape, slot: Slot) -> String {
    let Some(step) = tape.step(slot) else {
        return tape
            .constant(slot)
            .map_or(format!("x{slot}"), |c| format!("{}", c.midpoint() as f32));
    };
    let (a, b) = (show(tape, step.a), show(tape, step.b));
    match step.op {
        Op::Add => format!("({a} + {b})"),
        Op::Sub => format!("({a} - {b})"),
        Op::Mul => format!("{a}*{b}"),
        Op::Scale => format!("{b} {a}"),
        Op::Div => format!("{a}/{b}"),
        Op::Square => format!("{a}^2"),
        Op::Powi => format!("{a}^{}", step.c.cast_signed()),
        op if step.a == step.b => format!("{op:?}({a})"),
        op => format!("{op:?}({a}, {b})"),
    }
}

/// The value, its domain and its gradient.
fn shown<const N: usize>(objective: Objective<N>) -> String {
    let tape = objective.tape().unwrap();
    let row = tape.objective();
    let slopes: Vec<_> = row.gradient.iter().map(|&(_, slot)| show(&tape, slot)).collect();
    format!("{} where {}; {}", show(&tape, row.value), show(&tape, row.defined), slopes.join("; "))
}

macro_rules! tapes {
    ($x:ident, $y:ident; $($name:ident: $body:expr => $expected:literal,)*) => {$(
        #[test]
        #[allow(clippy::eq_op, unused_variables)]
        fn $name() {
            #[objective]
            fn f($x: f64, $y: f64) -> f64 {
                $body
            }
            assert_eq!(shown(f::objective()), $expected);
        }
    )*};
}

tapes! { x, y;
    a_product_with_itself_is_a_square: 3.0 * (x - 0.5) * (x - 0.5)
        => "3 (x0 - 0.5)^2 where 1; 6 (x0 - 0.5)",
    like_terms_combine: x + 2.0 * (y - x) + 0.1 * y - y * 0.1 => "(2 x1 - x0) where 1; -1; 2",
    affine_chains_merge: ((1.0 + (x - 1.0) / 4.0) - 1.0).powi(2)
        => "0.0625 (x0 - 1)^2 where 1; 0.125 (x0 - 1)",
    powers_merge: x * y * x.powi(2) => "x1*x0^3 where 1; 3 x1*x0^2; x0^3",
    roots_merge: (x * x + y).sqrt().powi(-6)
        => "(x1 + x0^2)^-3 where Min(NonZero((x1 + x0^2)), NonNegative((x1 + x0^2))); Neg(6 x0*(x1 + x0^2)^-4); Neg(3 (x1 + x0^2)^-4)",
    a_common_factor_multiplies_once: 0.3 * x.sin() - 0.3 * y.sin()
        => "0.3 (Sin(x0) - Sin(x1)) where 1; 0.3 Cos(x0); Neg(0.3 Cos(x1))",
    a_common_variable_multiplies_once: x * y.sin() + x * y.cos()
        => "x0*(Sin(x1) + Cos(x1)) where 1; (Sin(x1) + Cos(x1)); x0*(Cos(x1) - Sin(x1))",
    cancelling_keeps_the_domain: x / x + 0.0 * y.ln()
        => "1 where Min(Positive(x1), NonZero(x0)); ",
    signs_prove_a_domain: (1.0 + x * x).ln() / y.exp()
        => "Ln((x0^2 + 1))*Recip(Exp(x1)) where 1; 2 x0*Recip(Exp(x1))/(x0^2 + 1); Neg(Ln((x0^2 + 1))*Recip(Exp(x1)))",
    entropy_is_one_operation: -x * x.ln()
        => "Neg(XLnX(x0)) where Positive(x0); Neg((Ln(x0) + 1))",
    entropy_is_found_in_a_sum: x * (y + 2.0 * x.ln())
        => "(2 XLnX(x0) + x0*x1) where Positive(x0); (x1 + 2 (Ln(x0) + 1)); x0",
    entropy_is_found_in_a_ratio: x * (x / 4.0).ln()
        => "4 XLnX(0.25 x0) where Positive(x0); (Ln(0.25 x0) + 1)",
}

#[test]
fn the_hessian_of_a_quadratic_is_constant_whatever_the_data() {
    #[objective]
    fn f(x: &[f64; 3], form: &[[f64; 3]; 3], samples: &[(f64, f64)]) -> f64 {
        let form: f64 = (0..3).map(|i| (0..3).map(|j| form[i][j] * x[i] * x[j]).sum::<f64>()).sum();
        form + samples.iter().map(|(t, y)| (x[0] + x[1] * t - y).powi(2)).sum::<f64>()
    }
    let form = [[1.0, 2.0, 0.0], [0.0, -3.0, 0.0], [0.0, 0.0, 0.5]];
    let tape = f::objective(&form, &[(1.0, 7.0), (2.0, 9.0)]).tape().unwrap();
    let hessian = tape.objective().hessian.iter().flatten();
    let entries: Vec<_> = hessian.map(|&(i, j, slot)| (i, j, show(&tape, slot))).collect();
    let expected = [(0, 0, "6"), (1, 0, "8"), (1, 1, "4"), (2, 2, "1")];
    assert_eq!(entries, expected.map(|(i, j, entry)| (i, j, entry.to_owned())));
}

#[test]
fn data_folds_away() {
    #[objective]
    fn f(x: &[f64; 3], weights: &[f64], power: f64) -> f64 {
        weights.iter().enumerate().map(|(i, w)| w * x[i].powf(power)).sum()
    }
    let objective = f::objective(&[1.0, 0.0, -2.0], 3.0);
    assert_eq!(objective.tape().unwrap().ends[0], 4);
    assert_eq!(shown(objective), "(x0^3 - 2 x2^3) where 1; 3 x0^2; Neg(6 x2^2)");
}

#[objective]
fn decay(x: &[f64; 3], samples: &[(f64, f64)]) -> f64 {
    samples.iter().map(|&(t, y)| (x[0] * (-x[1] * t).exp() + x[2] - y).powi(2)).sum()
}

fn samples(count: u32) -> Vec<(f64, f64)> {
    (0..count).map(|k| (2.5 + f64::from(k), 0.5)).collect()
}

#[test]
fn a_sum_over_samples_grows_by_a_few_steps_for_each() {
    let ends = |count| decay::objective(&samples(count)).tape().unwrap().ends;
    let (few, many) = (ends(1000), ends(2000));
    assert_eq!([0, 1, 2].map(|order| (many[order] - few[order]) / 1000), [8, 13, 26]);
}

#[test]
fn a_huge_hessian_is_left_out() {
    let tape = decay::objective(&samples(100_000)).tape().unwrap();
    assert!(tape.objective().hessian.is_none());
    assert_eq!((tape.ends[1], tape.objective().gradient.len()), (tape.steps.len(), 3));
}
