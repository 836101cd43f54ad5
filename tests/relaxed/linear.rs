//! Linear programs, and fits that are linear programs in disguise.

use sbb::model::{Expr, Model};
use sbb::{Solver, Status};

use crate::{FREE, dot, proves, variables};

#[test]
fn a_transport_problem_takes_few_cells() {
    let mut model = Model::new();
    let flow = variables(&mut model, 6, 0.0, f64::INFINITY);
    for (plant, supply) in [350.0, 600.0].into_iter().enumerate() {
        model.subject_to(flow[3 * plant..][..3].iter().sum::<Expr>().le(supply));
    }
    for (market, demand) in [325.0, 300.0, 275.0].into_iter().enumerate() {
        model.subject_to((flow[market] + flow[3 + market]).equals(demand));
    }
    model.minimize(dot(&flow, &[25.0, 17.0, 18.0, 25.0, 18.0, 14.0]));
    proves(&model, 325.0 * 25.0 + 300.0 * 17.0 + 275.0 * 14.0, 20);
}

/// The cost is a positive sum of the rows, all of which are active at the point of ones.
#[test]
fn free_variables_need_no_bounds() {
    for seed in 0..10 {
        let (mut random, mut model) = (fastrand::Rng::with_seed(seed), Model::new());
        let x: Vec<Expr> = (0..8).map(|_| model.variable("x", FREE)).collect();
        let mut cost = [0.0; 8];
        for _ in 0..8 {
            let (row, weight) = ([(); 8].map(|()| f64::from(random.i32(-9..10))), random.i32(1..4));
            model.subject_to(dot(&x, &row).ge(row.iter().sum::<f64>()));
            cost.iter_mut().zip(row).for_each(|(cost, entry)| *cost += f64::from(weight) * entry);
        }
        model.minimize(dot(&x, &cost));
        proves(&model, cost.iter().sum(), 20);
    }
}

#[test]
fn infeasible_and_unbounded_programs_are_told_apart() {
    let status = |step: f64| {
        let mut model = Model::new();
        let x: Vec<Expr> = (0..6).map(|_| model.variable("x", FREE)).collect();
        (0..6).for_each(|index| model.subject_to((x[index] + step).le(x[(index + 1) % 6])));
        model.minimize(x[0]);
        Solver::new().threads(1).cell_limit(200_000).solve(&model).unwrap().status
    };
    assert_eq!((status(1.0), status(-1.0)), (Status::Infeasible, Status::Unbounded));
}

/// Each sample comes twice, as far above a plane as below it, so the plane is the best fit.
#[test]
fn least_absolute_and_minimax_fits_close() {
    let (mut random, mut model) = (fastrand::Rng::with_seed(1), Model::new());
    let x = variables(&mut model, 6, -10.0, 10.0);
    let mut residuals = Vec::new();
    for error in (1..=50).map(f64::from) {
        let sample = [(); 6].map(|()| f64::from(random.i32(-9..10)));
        residuals.extend(
            [error, -error]
                .map(|error| (dot(&x, &sample) - sample.iter().sum::<f64>() + error).abs()),
        );
    }
    model.minimize(residuals.iter().sum::<Expr>());
    proves(&model, 50.0 * 51.0, 5000);
    model.minimize(residuals.into_iter().reduce(Expr::max).unwrap());
    proves(&model, 50.0, 5000);
}
