//! Early stops, extreme scales and what the route must leave to others.

use sbb::prelude::*;
use sbb::{Goal, Interval, Status};
use sbb_checks::programs::{Family, exact_minimum, symmetric};

use crate::{assert_proven, form, ratio, solver};

#[test]
fn every_stop_encloses_the_minimum() {
    let (simplex, mut stopped) = (Simplex::<10>::standard(), 0);
    for seed in 0..120 {
        let q = Family::ALL[seed as usize % 6].matrix(10, seed);
        let minimum = ratio(exact_minimum(&q));
        for limit in [1, 2, 5] {
            let solver = solver().cell_limit(limit).starting_point([0.1; 10]);
            let solution = solver
                .minimize(form::objective(&symmetric(|i, j| q[i][j] as f64)), &simplex)
                .unwrap();
            assert!(!solution.minimum.intersect(minimum).is_empty(), "{seed}: {solution:?}");
            stopped += usize::from(solution.status == Status::CellLimit);
        }
    }
    assert!(stopped > 50, "only {stopped} runs were cut short");
}

#[test]
fn a_tolerance_of_zero_gives_all_the_digits_there_are() {
    let simplex = Simplex::<7>::standard();
    for seed in 0..300 {
        let family = [Family::Indefinite, Family::Singular, Family::Clique][seed as usize % 3];
        let q = family.matrix(7, seed);
        let solution = solver()
            .tolerance(0.0)
            .minimize(form::objective(&symmetric(|i, j| q[i][j] as f64)), &simplex);
        let solution = solution.unwrap();
        assert!(!solution.minimum.intersect(ratio(exact_minimum(&q))).is_empty(), "seed {seed}");
        assert!(solution.minimum.width() < 1e-10, "{seed}: {solution:?}");
        assert!(matches!(solution.status, Status::Proven | Status::PrecisionLimit));
    }
}

#[test]
fn scale_does_not_matter() {
    let simplex = Simplex::<7>::standard();
    for seed in 0..100 {
        let q = Family::Indefinite.matrix(7, seed);
        for scale in [-400, -60, 20, 60, 400].map(|power| 2_f64.powi(power)) {
            let solver = solver().tolerance(1e-9 * scale);
            let solution = solver
                .minimize(form::objective(&symmetric(|i, j| q[i][j] as f64 * scale)), &simplex);
            let minimum = ratio(exact_minimum(&q)) * scale.into();
            assert_proven(&solution.unwrap(), minimum, &format!("{seed} at {scale:e}"));
        }
    }
}

#[objective]
fn saddle(x: &[f64; 2]) -> f64 {
    0.1 + 0.3 * (x[0] - 1000.0) * (x[1] - 1000.0) - 0.2 * (x[0] - 1000.0).powi(2)
}

#[test]
fn decimals_far_from_the_origin() {
    let triangle = Simplex::new(&[[999.0, 999.0], [1001.0, 999.0], [1000.0, 1002.0]]).unwrap();
    let solution = solver().minimize(saddle::objective(), &triangle).unwrap();
    assert_proven(&solution, Interval::from(-4.0) / 10.0.into(), "saddle");
}

/// Its second derivatives are constants, but it is no quadratic.
#[objective]
fn creased(x: &[f64; 2]) -> f64 {
    4.0 * (x[0] - 0.25).abs() - x[0] * x[0] + x[1]
}

#[test]
fn a_kink_is_not_taken_for_a_quadratic() {
    let solution = solver().minimize(creased::objective(), &Simplex::corner()).unwrap();
    assert_proven(&solution, (-0.0625).into(), "creased");
}

#[test]
fn all_minimizers_are_still_found() {
    let concave = form::objective(&symmetric::<3>(|i, j| -f64::from(i == j)));
    let solution = solver().goal(Goal::AllOptimizers).minimize(concave, &Simplex::standard());
    assert_eq!(solution.unwrap().minimizers.len(), 3);
}
