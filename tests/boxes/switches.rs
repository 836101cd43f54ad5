//! Random problems under every setting of the accelerators.

use std::array::from_fn;

use fastrand::Rng;
use sbb::prelude::*;
use sbb::{Accelerators, Interval, Method, Status};

use crate::solver;

#[objective]
fn landscape(x: &[f64; 3], c: &[[f64; 3]; 6]) -> f64 {
    let along = |k: usize| c[k][0] * x[0] + c[k][1] * x[1] + c[k][2] * x[2];
    (2.0 * along(0)).sin() * along(1) + 0.1 * along(2).powi(4) - 2.0 * (-along(3).powi(2)).exp()
        + along(4) / (1.0 + x[0] * x[0])
        + c[5][0].max(0.0) * (x[1] - c[5][1]).abs()
}

#[test]
fn enclosures_agree_and_stay_below_sampled_values() {
    let every: Vec<_> = Accelerators::ALL.iter().collect();
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let data = from_fn(|_| from_fn(|_| 2.0 * rng.f64() - 1.0));
        let (lows, highs) = (from_fn(|_| -2.0 * rng.f64()), from_fn(|_| 2.0 * rng.f64()));
        let domain = Bounds::new(lows, highs).unwrap();
        let mut sample =
            |i: usize| lows[i] + (highs[i] - lows[i]) * (1.2 * rng.f64() - 0.1).clamp(0.0, 1.0);
        let sampled = (0..3000)
            .map(|_| landscape(&from_fn(&mut sample), &data))
            .fold(f64::INFINITY, f64::min);

        let ladder = (0..=10).filter_map(Accelerators::ladder);
        let alone = every.iter().map(|&tool| Accelerators::NONE.with(tool));
        let all_but = every.iter().map(|&tool| Accelerators::ALL.without(tool));
        let mixed = (0..10).map(|_| every.iter().copied().filter(|_| rng.bool()).collect());
        let auto = solver().minimize(landscape::objective(&data), &domain).unwrap();
        assert_eq!(auto.status, Status::Proven, "seed {seed}");
        let mut common = auto.minimum.intersect(Interval::new(f64::MIN, sampled + 1e-12).unwrap());
        for tools in ladder.chain(alone).chain(all_but).chain(mixed) {
            let solver = solver().method(Method::Boxes(tools)).cell_limit(1500);
            common = common
                .intersect(solver.minimize(landscape::objective(&data), &domain).unwrap().minimum);
            assert!(!common.is_empty(), "seed {seed}: {tools:?}");
        }
    }
}

#[test]
fn every_rung_of_the_ladder_proves_a_minimum() {
    let data = [
        [1.0, 0.5, -0.5],
        [0.3, 1.0, 0.2],
        [1.0, -1.0, 1.0],
        [0.4, 0.1, 0.9],
        [1.0, 0.0, 0.5],
        [0.0; 3],
    ];
    let domain = Bounds::new([-2.0; 3], [2.0; 3]).unwrap();
    for variant in 0..=10 {
        let method = Method::Boxes(Accelerators::ladder(variant).unwrap());
        let solution =
            solver().method(method).minimize(landscape::objective(&data), &domain).unwrap();
        assert_eq!(solution.status, Status::Proven, "V{variant}");
    }
    assert_eq!(Accelerators::ladder(11), None);
}
