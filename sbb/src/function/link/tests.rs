//! The tapes that simplifying, differentiating and linking give.

use sbb_graph::passes::analyse;
use sbb_graph::{Graph, Id, Program};

use super::{Data, Function, Plain};
use crate::function::tape::{Op, Relation, Slot, Tape};
use crate::{Error, Objective, objective};

fn show(tape: &Tape, slot: Slot) -> String {
    let Some(step) = tape.step(slot) else {
        return tape
            .constant(slot)
            .map_or(format!("x{slot}"), |c| format!("{}", c.midpoint() as f32));
    };
    let (a, b) = (show(tape, step.a), show(tape, step.b));
    #[expect(clippy::wildcard_enum_match_arm, reason = "the rest are shown by name")]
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

#[test]
fn data_gets_the_algebra_of_literals() {
    #[objective(data(a, b))]
    fn scalars(x: f64, a: f64, b: f64) -> f64 {
        (x - a) * (x - b)
    }
    #[objective]
    fn listed(x: f64, roots: &[f64]) -> f64 {
        roots.iter().map(|root| x - root).product()
    }
    let square = "(x0 - 2)^2 where 1; 2 (x0 - 2)";
    assert_eq!(shown(scalars::objective(2.0, 2.0)), square);
    assert_eq!(shown(listed::objective(&[2.0, 2.0])), square);
}

#[test]
fn a_long_sum_means_what_a_short_one_does() {
    #[objective]
    fn f(x: &[f64; 2], data: &[f64]) -> f64 {
        let largest = data.iter().fold(f64::NEG_INFINITY, |a, &b| a.max(b));
        data.iter().map(|&d| if d > 0.0 { (x[0] * d).ln() } else { x[1] * d / largest }).sum()
    }
    for copies in [1, 2000] {
        let mut f = f::objective(&[2.0, -1.0, 0.0].repeat(copies)).evaluator().unwrap();
        let found = f.enclose_hessian(&[0.5.into(), 3.0.into()]);
        let count = copies as f64;
        assert!(found.value.contains(-1.5 * count) && found.value.width() < 1e-9);
        assert!(
            found.gradient[0].contains(2.0 * count) && found.gradient[1].contains(-0.5 * count)
        );
        assert!(found.hessian[0][0].contains(-4.0 * count));
        assert_eq!(f.value(&[-1.0, 0.0]), None);
    }
}

/// A function of which the macro has given only the graph.
pub(super) fn only(written: &[u8]) -> Function<'_> {
    Function {
        written,
        prepared: None,
        looped: None,
        kernel: None,
        source: 0,
        stable_source: 0,
        messages: &[],
        names: &[],
        checked: None,
    }
}

/// Binds the graph that `build` makes of `x`, as if the macro had read it from `plain`.
fn bound_as<T>(
    build: impl Fn(&mut Graph, Id) -> Id,
    prepared: Option<&[u8]>,
    bind: fn(&Function<'_>, &Data, Plain<'_>) -> T,
    plain: fn(f64) -> f64,
) -> T {
    let mut graph = Graph::new();
    let x = graph.leaf(Op::Variable, 0);
    let root = build(&mut graph, x);
    let written = &graph.encode(&[root]);
    let function = Function { prepared, ..only(written) };
    bind(&function, &Data::new(&[]), &mut |x| Some(plain(x[0])))
}

fn misreading(objective: Objective<1>) -> Option<&'static str> {
    let fault = objective.tape().and(objective.constraint_tapes(0.0, &[])).err()?;
    let Error::Misread { stage, point, expected, found } = &fault else { panic!("{fault}") };
    let text = fault.to_string();
    assert!(
        [format!("{point:?}"), format!("{expected:?}"), format!("{found:?}")]
            .iter()
            .all(|part| text.contains(part))
    );
    Some(stage)
}

#[test]
fn a_wrong_reading_is_an_error() {
    let sine = |graph: &mut Graph, x: Id| graph.unary(Op::Sin, x);
    let check = |plain: fn(f64) -> f64| {
        misreading(bound_as(sine, None, crate::__private::objective, plain))
    };
    assert_eq!(check(f64::sin), None);
    assert_eq!(check(|x| x.sin() * (1.0 + 1e-6)), Some("as read"));
    assert_eq!(check(|x| x.abs().sin()), Some("as read"));
    assert_eq!(super::unchecked(|| check(f64::cos)), None);

    let positive = |graph: &mut Graph, x: Id| graph.unary(Op::Positive, x);
    let check = |plain: fn(f64) -> f64| {
        misreading(Objective::none().subject_to(bound_as(
            positive,
            None,
            crate::__private::constraint,
            plain,
        )))
    };
    assert_eq!(check(|x| f64::from(x > 0.0)), None);
    assert_eq!(check(|x| f64::from(x > 1.0)), Some("as read"));
}

#[test]
fn a_wrong_rewrite_is_an_error() {
    let mut graph = Graph::new();
    let x = graph.leaf(Op::Variable, 0);
    let rows = analyse(&mut graph, &[(Relation::Objective, x)], [1000; 2]).unwrap();
    let identity = Program::new(&mut graph, 1, rows, &[]).encode();
    let bound = bound_as(
        |graph, x| graph.unary(Op::Sin, x),
        Some(&identity),
        crate::__private::objective,
        f64::sin,
    );
    assert_eq!(misreading(bound), Some("once simplified"));
}

#[test]
fn what_floats_get_wrong_is_no_misreading() {
    #[objective]
    fn cancels(x: f64, data: &[f64]) -> f64 {
        let mut total = 1e16;
        for d in data {
            total += d * x;
        }
        (total - 1e16) + ((x + 1e9) - 1e9)
    }
    #[objective]
    fn goes_on_with_nan(x: f64) -> f64 {
        (x - 5.0).sqrt().max(1.0)
    }
    #[objective]
    fn overflows(x: f64) -> f64 {
        (1e200 * (x + 2.0) * 1e200).recip() * 1e300 * 1e100
    }
    #[objective]
    fn fails_later(x: f64) -> f64 {
        if [2.5, -1.0, 0.25].into_iter().all(|t| (x + t).ln() > 0.3) { 2.0 } else { x }
    }
    #[objective]
    fn panics(x: f64) -> f64 {
        debug_assert!(x > 100.0);
        x
    }
    let all = [
        cancels::objective(&[0.3; 500]),
        goes_on_with_nan::objective(),
        overflows::objective(),
        fails_later::objective(),
        panics::objective(),
    ];
    assert_eq!(all.map(misreading), [None; 5]);
}
