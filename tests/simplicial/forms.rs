//! Each range form as the search's lower bound.

use fastrand::Rng;
use sbb::Monotonicity::LocalSearch;
use sbb::range::Form;
use sbb::{Error, Simplex, Solver, Status};
use sbb_checks::instances::{Instance, functions};
use sbb_checks::quadratic::{Quadratic, random_simplex};

use crate::solver;

#[test]
fn every_form_encloses_the_minimum_of_random_quadratics() {
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let quadratic = Quadratic::<3>::random(&mut rng, seed % 2 == 0);
        let domain = random_simplex(&mut rng, 2 + seed as usize % 3);
        let (minimum, _) = quadratic.minimum(domain.vertices());
        for &form in Form::ALL {
            let solver = solver(LocalSearch).simplex_bound(form).cell_limit(2000);
            let found = solver.minimize(quadratic.objective(), &domain).unwrap().minimum;
            let right = found.lo() <= minimum + 1e-9 && minimum - 1e-9 <= found.hi();
            assert!(right, "seed {seed}, {form}: {minimum} is not in {found}");
        }
    }
}

#[test]
fn a_sharper_form_needs_fewer_cells() {
    let instance = Instance::named("H3-shifted");
    let cells = |form: Form| {
        let answer = instance.solve(&solver(LocalSearch).simplex_bound(form));
        assert_eq!(answer.status, Status::Proven, "{form}");
        answer.stats.cells
    };
    let [natural, first_order, best] =
        [Form::Natural, Form::SimplexMeanValue, Form::Best].map(cells);
    assert!(natural > first_order && first_order > best, "{natural} {first_order} {best}");
}

#[test]
fn another_method_refuses_a_form() {
    let solver = Solver::new().simplex_bound(Form::Alpha);
    let refusal = solver.minimize(functions::example_6::objective(), &Simplex::standard());
    assert!(matches!(refusal, Err(Error::InvalidSetting { setting: "simplex_bound", .. })));
}
