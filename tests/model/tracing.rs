//! Functions that are generic over their scalar.

use nalgebra::{DMatrix, DVector};
use num_traits::{Float, FloatConst};
use sbb::model::{Expr, Model};

use crate::{proves, solver};

fn everything<T: Float + FloatConst>(x: T, y: T) -> Vec<T> {
    let (two, size) = (T::one() + T::one(), x.abs() + T::one());
    let share = x / size;
    let mut all = vec![x + y, x - y, x * y, x / y, x % y, -x, x.mul_add(y, two), x * T::PI()];
    all.extend([x.floor(), x.ceil(), x.round(), x.trunc(), x.fract(), x.signum(), x.copysign(y)]);
    all.extend([x.recip(), x.powi(-3), size.powf(y), size.sqrt(), x.cbrt(), x.hypot(y)]);
    all.extend([x.exp(), x.exp2(), x.exp_m1(), size.ln(), size.ln_1p(), size.log2(), size.log10()]);
    all.extend([size.log(two), x.sin(), x.cos(), x.tan(), share.asin(), share.acos(), x.atan()]);
    all.extend([x.atan2(y), x.sinh(), x.cosh(), x.tanh(), x.asinh(), size.acosh(), share.atanh()]);
    all.extend([x.min(y), x.max(y), x.clamp(-two, two), x.to_degrees(), x.to_radians()]);
    all.extend([T::infinity().min(x), T::neg_infinity().max(y), x.abs_sub(y)]);
    all
}

#[test]
fn a_traced_function_is_the_function() {
    let mut model = Model::new();
    let (x, y) = (model.variable("x", 0.0..=1.0), model.variable("y", 0.0..=1.0));
    for point in [[2.5, -0.75], [-2.5, 1.25], [0.375, 3.0], [-3.0, -2.0]] {
        let numbers = everything(Expr::from(point[0]), Expr::from(point[1]));
        let cases = everything(x, y).into_iter().zip(numbers).zip(everything(point[0], point[1]));
        for (case, ((traced, number), plain)) in cases.enumerate() {
            for expr in [traced, number] {
                let found = model.evaluator(expr).unwrap().enclose(&point.map(Into::into));
                let (found, slack) = (found.unwrap().value, 1e-13 * (1.0 + plain.abs()));
                let is_near = (found.midpoint() - plain).abs() < slack && found.width() < slack;
                assert!(is_near, "case {case} at {point:?}: {found:?} is not {plain}");
            }
        }
    }
}

#[test]
fn matrix_products_are_traced() {
    let mut model = Model::new();
    let x = DVector::from_fn(8, |i, _| model.variable(format!("x{i}"), -2.0..=2.0));
    let matrix = DMatrix::from_fn(8, 8, |i, j| Expr::from(if i <= j { 1.0 } else { 0.0 }));
    let residual = &matrix * &matrix * &x - DVector::repeat(8, Expr::from(1.0));
    model.minimize(residual.dot(&residual) + 1.0);
    proves(&model, 1.0);
}

#[test]
fn a_comparison_of_variables_is_an_error_that_names_its_place() {
    type Peek = fn(Expr) -> bool;
    let peeks: [(Peek, u32); 4] = [
        (|x| x < Expr::from(0.5), line!()),
        (|x| x == x * x, line!()),
        (|x| x.is_nan(), line!()),
        (|x| num_traits::Zero::is_zero(&x), line!()),
    ];
    for (peek, line) in peeks {
        let mut model = Model::new();
        let x = model.variable("x", 0.0..=1.0);
        model.minimize(if peek(x) { x } else { -x });
        let fault = solver().solve(&model).unwrap_err().to_string();
        assert!(fault.contains(&format!("tracing.rs:{line}:")), "{fault}");
    }
    assert!(Expr::from(1.0) < Expr::from(2.0).exp());
}

#[test]
fn rounding_among_numbers_is_kept() {
    let mut model = Model::new();
    let x = model.variable("x", 1.0..=2.0);
    let lost = Expr::from(1e16) + 1.0 - 1e16;
    let found = model.evaluator(x * lost).unwrap().enclose(&[1.0.into()]).unwrap();
    assert!(found.value.contains(1.0));
    model.minimize(x.lt(1.5).select(Expr::from(-1.0).sqrt(), x));
    proves(&model, 1.5);
}

#[test]
fn the_traits_of_num_traits_may_be_in_scope_of_an_objective() {
    use num_traits::Signed;

    #[sbb::objective]
    fn size(x: &[f64; 2]) -> f64 {
        let first = x[0];
        first.abs() + x.iter().map(|x| x.abs() + x.signum()).sum::<f64>()
    }
    assert!(Signed::is_negative(&-1.0));
    assert_eq!(size::objective().evaluator().unwrap().value(&[-2.0, 3.0]), Some(7.0));
}
