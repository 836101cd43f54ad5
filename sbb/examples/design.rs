//! A D-optimal design, written with nalgebra: `cargo run --release --example design`.
//!
//! Where should the runs of an experiment go, to fit a parabola on [-1, 1] as precisely as possible?
//! A third of them at each end and in the middle, which makes the determinant 4/27.

use nalgebra::{DMatrix, DVector, Scalar};
use num_traits::{Float, NumAssign};
use sbb::model::{Expr, Model};

/// The determinant of the information matrix, for any kind of number.
fn information<T: Scalar + Float + NumAssign>(regressors: &DMatrix<T>, weights: &DVector<T>) -> T {
    let matrix = regressors.transpose() * DMatrix::from_diagonal(weights) * regressors;
    // nalgebra's own determinant compares entries to find pivots, which cannot be traced.
    matrix.column(0).cross(&matrix.column(1)).dot(&matrix.column(2))
}

fn main() -> Result<(), sbb::Error> {
    let settings = [-1.0, -0.5, 0.0, 0.5, 1.0];
    let regressors =
        DMatrix::from_fn(settings.len(), 3, |row, power| settings[row].powi(power as i32));

    let mut model = Model::new();
    let weights = DVector::from_vec(model.simplex("weight", settings.len()));
    model.maximize(information(&regressors.map(Expr::from), &weights));
    let solution = sbb::Solver::new().solve(&model)?;
    println!("{solution:.6}");

    if let Some(best) = solution.point {
        println!("in plain floats: {:.6}", information(&regressors, &DVector::from_vec(best)));
    }
    Ok(())
}
