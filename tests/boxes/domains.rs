//! Integers, infinite bounds, products, and problems without an objective.

use std::array::from_fn;

use fastrand::Rng;
use sbb::prelude::*;
use sbb::{Error, Goal, Objective, Product, Status};

use crate::{assert_ends, assert_proves, solver};

const INFINITY: f64 = f64::INFINITY;

fn space<const N: usize>() -> Bounds<N> {
    Bounds::new([-INFINITY; N], [INFINITY; N]).unwrap()
}

#[objective]
fn hills(x: &[f64; 3], c: &[[f64; 3]; 3]) -> f64 {
    let along = |k: usize| c[k][0] * x[0] + c[k][1] * x[1] + c[k][2] * x[2];
    (along(0) - 0.3).powi(2) + 2.0 * along(1).sin() + along(2) * x[0] - 0.4 * x[1] * x[1]
}

#[constraint]
fn ball(x: &[f64; 3]) -> bool {
    x[0] * x[0] + x[1] * x[1] + x[2] < 9.0
}

#[test]
fn integers_agree_with_enumeration() {
    let domain = Bounds::new([-3.5; 3], [4.5; 3]).unwrap().integers(0..3).unwrap();
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let (c, constrained) = (from_fn(|_| from_fn(|_| 2.0 * rng.f64() - 1.0)), seed % 2 == 0);
        let points =
            (0..512).map(|at| [at % 8, at / 8 % 8, at / 64].map(|digit| f64::from(digit - 3)));
        let least = points
            .filter(|x| !constrained || ball(x))
            .map(|x| hills(&x, &c))
            .fold(INFINITY, f64::min);
        let objective = if constrained {
            hills::objective(&c).subject_to(ball::constraint())
        } else {
            hills::objective(&c)
        };
        let point = crate::assert_proves_within(&objective, &domain, least, 1e-12);
        assert_eq!(point, point.map(f64::round));
    }
}

#[test]
fn mixed_integers_agree_with_fixing_each_in_turn() {
    for seed in 0..20 {
        let mut rng = Rng::with_seed(seed);
        let c = from_fn(|_| from_fn(|_| 2.0 * rng.f64() - 1.0));
        let fixed = |n: i32| Bounds::new([-2.0, n.into(), -2.0], [2.0, n.into(), 2.0]).unwrap();
        let values = (-2..=2)
            .map(|n| solver().minimize(hills::objective(&c), &fixed(n)).unwrap().minimum.hi());
        let domain = Bounds::new([-2.0; 3], [2.0; 3]).unwrap().integers([1]).unwrap();
        crate::assert_proves_within(
            &hills::objective(&c),
            &domain,
            values.fold(INFINITY, f64::min),
            1e-6,
        );
    }
}

#[test]
fn two_whole_minimizers_of_a_convex_function_are_not_called_one() {
    #[objective]
    fn tie(x: &[f64; 1]) -> f64 {
        (x[0] - 0.5).powi(2)
    }
    let domain = space::<1>().integers([0]).unwrap();
    let solution = solver().goal(Goal::AllOptimizers).minimize(tie::objective(), &domain).unwrap();
    let holders =
        |x: f64| solution.minimizers.iter().filter(move |cluster| cluster.sides[0].contains(x));
    assert!(holders(0.0).count() == 1 && holders(1.0).count() == 1, "{solution:?}");
    assert!(holders(0.0).all(|cluster| !cluster.unique || !cluster.sides[0].contains(1.0)));
}

#[test]
fn bad_integers_and_factors() {
    let bounds = Bounds::new([0.25, 0.0], [0.75, 1.0]).unwrap();
    assert!(
        bounds.integers([0]).unwrap_err().to_string().contains("variable 0 has no whole value")
    );
    assert!(bounds.integers([2]).unwrap_err().to_string().contains("no variable 2"));
    assert!(matches!(Product::<3>::new(&[&bounds, &bounds]), Err(Error::InvalidArgument { .. })));
}

#[objective]
fn far(x: &[f64; 2], case: usize) -> f64 {
    let [x, y] = *x;
    match case {
        0 => 2.0 * x * x - 1.05 * x.powi(4) + x.powi(6) / 6.0 + x * y + y * y,
        1 => x * x - 1.875 * x * y + y * y - 0.125 * x - 0.125 * y,
        2 => -x * (-x * x - y * y).exp(),
        3 => (x - 1e30).abs() / 1e30 + y * y,
        4 => x.exp() + y * y / (1.0 + y * y),
        5 => x.powi(3) + y * y,
        _ => (1.0 + x * x).ln() - 2.0 * (1.0 + y * y).ln(),
    }
}

#[test]
fn unbounded_domains_have_no_cap() {
    let minima = [0.0, -0.125, -(2.0 * std::f64::consts::E).sqrt().recip(), 0.0, 0.0];
    for (case, minimum) in minima.into_iter().enumerate() {
        assert_proves(&far::objective(case), &space(), minimum);
    }
}

#[test]
fn an_unbounded_objective_says_where_and_whether_that_is_proven() {
    #[objective]
    fn pole(x: &[f64; 2]) -> f64 {
        x[0] + 1.0 / (x[1] - 0.25)
    }
    #[objective]
    fn bounded_after_all(x: &[f64; 2]) -> f64 {
        (2.0 * x[0]).exp() - x[0].exp() * x[1].cos()
    }
    let unit = Bounds::new([0.0; 2], [1.0; 2]).unwrap();
    for (objective, domain, variable, operation) in
        [(far::objective(5), space(), 0, "power"), (pole::objective(), unit, 1, "division")]
    {
        let solution = solver().minimize(objective, &domain).unwrap();
        assert!(solution.status == Status::Unbounded && solution.point.is_some());
        assert!(solution.findings.proven_unbounded, "{solution:?}");
        let obstacle = solution.findings.obstacle.unwrap();
        assert_eq!(
            (obstacle.variable, obstacle.operation.as_deref()),
            (Some(variable), Some(operation))
        );
    }
    assert_ends(&far::objective(6), &space(), Status::Unbounded);
    let solution =
        solver().cell_limit(20_000).minimize(bounded_after_all::objective(), &space()).unwrap();
    assert!(!solution.findings.proven_unbounded && solution.minimum.contains(-0.25));
}

#[test]
fn a_ray_along_a_linear_equality_proves_it() {
    let mut model = sbb::model::Model::new();
    let [x, y] = ["x", "y"].map(|name| model.variable(name, 0.0..=INFINITY));
    model.subject_to((x - 3.0 * y).equals(1.0));
    model.maximize(x + 2.0 * y);
    assert!(solver().solve(&model).unwrap().findings.proven_unbounded);
}

#[objective]
fn game(x: &[f64; 6], payoff: &[[f64; 2]; 3]) -> f64 {
    (0..3).map(|i| x[i] * (payoff[i][0] * x[4] + payoff[i][1] * x[5])).sum::<f64>() * (x[3] - 0.5)
}

#[test]
fn a_multilinear_function_on_a_product_is_lowest_at_a_vertex() {
    let whole = Bounds::new([-1.5], [2.5]).unwrap().integers([0]).unwrap();
    let domain =
        Product::new(&[&Simplex::<3>::standard(), &whole, &Simplex::<2>::corner()]).unwrap();
    for seed in 0..20 {
        let mut rng = Rng::with_seed(seed);
        let payoff = from_fn(|_| from_fn(|_| 2.0 * rng.f64() - 1.0));
        let largest =
            payoff.as_flattened().iter().fold(0.0, |most: f64, entry| most.max(entry.abs()));
        let x = assert_proves(&game::objective(&payoff), &domain, -1.5 * largest);
        assert!(
            (x[0] + x[1] + x[2] - 1.0).abs() < 1e-12
                && x[3].fract() == 0.0
                && x[4] + x[5] < 1.0 + 1e-12
        );
    }
}

#[test]
fn a_minimum_inside_a_product() {
    #[objective]
    fn distance(x: &[f64; 5]) -> f64 {
        let targets = [0.5, 0.75, -0.5, 0.75, 0.75];
        (0..5).map(|i| (x[i] - targets[i]).powi(2)).sum::<f64>().exp()
    }
    let domain = Product::new(&[&Simplex::<3>::standard(), &Simplex::<2>::standard()]).unwrap();
    assert_proves(&distance::objective(), &domain, (0.28125_f64 + 0.125).exp());
}

#[test]
fn without_an_objective_a_point_is_found_or_ruled_out() {
    #[constraint]
    fn factors(x: &[f64; 2], product: f64) -> bool {
        x[0] * x[1] == product
    }
    let domain = Bounds::new([2.0; 2], [INFINITY; 2]).unwrap().integers([0, 1]).unwrap();
    let task = |product: f64| Objective::none().subject_to(factors::constraint(product));
    let [a, b] = assert_proves(&task(1517.0), &domain, 0.0);
    assert_eq!(a * b, 1517.0);
    assert_ends(&task(1523.0), &domain, Status::Infeasible);
}
