//! Integer problems against enumeration and dynamic programming.

use sbb::model::{Expr, Model};
use sbb::{Solver, Status};

use crate::{dot, proves};

const N: usize = 6;

/// A linear form and a few products, in whole numbers.
struct Quadratic([f64; N], Vec<(usize, usize, f64)>);

impl Quadratic {
    fn random(random: &mut fastrand::Rng, products: usize) -> Self {
        let linear = [(); N].map(|()| random.i32(-9..10).into());
        Self(
            linear,
            (0..products)
                .map(|_| (random.usize(..N), random.usize(..N), random.i32(-3..4).into()))
                .collect(),
        )
    }

    fn at(&self, x: &[f64; N]) -> f64 {
        (0..N)
            .map(|i| self.0[i] * x[i])
            .chain(self.1.iter().map(|&(i, j, c)| c * x[i] * x[j]))
            .sum()
    }

    fn of(&self, x: &[Expr]) -> Expr {
        dot(x, &self.0) + self.1.iter().map(|&(i, j, c)| x[i] * x[j] * c).sum::<Expr>()
    }
}

#[test]
fn random_programs_agree_with_enumeration() {
    for seed in 0..120 {
        let (mut random, mut model) = (fastrand::Rng::with_seed(seed), Model::new());
        let x: Vec<Expr> = (0..N).map(|_| model.integer("n", -1.0..=2.0)).collect();
        let objective = Quadratic::random(&mut random, seed as usize % 7);
        let rows = [0, 0, 0, 1, 3].map(|products| {
            (
                Quadratic::random(&mut random, products * (seed as usize % 2)),
                f64::from(random.i32(-9..4)),
            )
        });
        rows.iter().for_each(|(row, cap)| model.subject_to(row.of(&x).le(*cap)));
        model.minimize(objective.of(&x));
        let points = (0..1 << (2 * N))
            .map(|code: i32| std::array::from_fn(|i| f64::from((code >> (2 * i) & 3) - 1)));
        let feasible = points.filter(|point| rows.iter().all(|(row, cap)| row.at(point) <= *cap));
        match feasible.map(|point| objective.at(&point)).reduce(f64::min) {
            Some(minimum) => _ = proves(&model, minimum, 2000),
            None => assert_eq!(Solver::new().solve(&model).unwrap().status, Status::Infeasible),
        }
    }
}

#[test]
fn a_knapsack_of_sixty_items_agrees_with_dynamic_programming() {
    let (mut random, mut model) = (fastrand::Rng::with_seed(3), Model::new());
    let x: Vec<Expr> = (0..60).map(|_| model.integer("take", 0.0..=1.0)).collect();
    let [weights, values] = [(); 2].map(|()| [(); 60].map(|()| f64::from(random.i32(10..100))));
    let mut best = [0.0_f64; 1001];
    for (weight, value) in weights.map(|weight| weight as usize).into_iter().zip(values) {
        (weight..=1000)
            .rev()
            .for_each(|room| best[room] = best[room].max(best[room - weight] + value));
    }
    model.subject_to(dot(&x, &weights).le(1000.0));
    model.maximize(dot(&x, &values));
    proves(&model, best[1000], 5000);
}

/// With `k` plants open, the load is best shared evenly.
#[test]
fn fixed_charges_with_big_coefficients_close() {
    let mut model = Model::new();
    let (mut cost, mut load) = (Expr::from(0.0), Expr::from(0.0));
    for plant in 0..8 {
        let (open, output) =
            (model.integer("open", 0.0..=1.0), model.variable("output", 0.0..=12.0));
        model.subject_to(output.le(open * 1e6));
        (cost, load) = (cost + open * (10.0 + f64::from(plant)) + output * output, load + output);
    }
    model.subject_to(load.ge(12.0));
    model.minimize(cost);
    proves(&model, 33.0 + 144.0 / 3.0, 5000);
}
