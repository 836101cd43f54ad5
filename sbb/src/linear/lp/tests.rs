//! Programs in whole numbers whose optimum is planted, so that it is known exactly.

use fastrand::Rng;

use super::{Certificate, Ending, Entry, Lp};
use crate::arithmetic::Interval;

const INFINITY: f64 = f64::INFINITY;

pub(crate) struct Planted {
    pub(crate) sides: Vec<Interval>,
    pub(crate) rows: Vec<(Vec<Entry>, Interval)>,
    pub(crate) cost: Vec<Entry>,
    point: Vec<f64>,
    pub(crate) optimum: f64,
}

impl Planted {
    /// The cost is a sum of the normals that are active at the point, with the right signs.
    pub(crate) fn new(random: &mut Rng, n: usize, m: usize, unbounded: bool) -> Self {
        let point: Vec<f64> = (0..n).map(|_| random.i32(-9..10).into()).collect();
        let mut cost = vec![0.0; n];
        let mut range = |random: &mut Rng, entries: &[Entry], open: bool| {
            let value: f64 =
                entries.iter().map(|entry| entry.value * point[entry.column as usize]).sum();
            let mut room =
                || if open && random.bool() { INFINITY } else { random.i32(1..20).into() };
            let (below, above, size) = (room(), room(), f64::from(random.i32(0..9)));
            let (below, above, multiplier) = match random.u8(0..16) {
                0..4 => (0.0, above, size),
                4..8 => (below, 0.0, -size),
                8 => (0.0, 0.0, size - 4.0),
                _ => (below, above, 0.0),
            };
            entries
                .iter()
                .for_each(|entry| cost[entry.column as usize] += multiplier * entry.value);
            Interval::raw(value - below, value + above)
        };
        let sides = (0..n as u32)
            .map(|column| range(random, &[Entry::exact(column, 1.0)], unbounded))
            .collect();
        let mut row = || {
            let columns: Vec<u32> = (0..n as u32).filter(|_| random.usize(..n) < 4).collect();
            let entries: Vec<Entry> = columns
                .into_iter()
                .map(|column| Entry::exact(column, random.i32(-20..20).into()))
                .collect();
            let range = range(random, &entries, true);
            (entries, range)
        };
        let rows = (0..m).map(|_| row()).collect();
        let optimum = crate::linear::dot(&cost, &point);
        Self {
            sides,
            rows,
            cost: (0..).zip(cost).map(|(column, value)| Entry::exact(column, value)).collect(),
            point,
            optimum,
        }
    }

    pub(crate) fn state(&self, lp: &mut Lp) {
        lp.reset(self.sides.iter().copied());
        self.rows
            .iter()
            .for_each(|(entries, range)| _ = lp.add_row(entries, range.lo(), range.hi()));
        lp.set_cost(&self.cost);
    }
}

fn planted(random: &mut Rng, unbounded: bool) -> Planted {
    let (n, m) = (random.usize(1..30), random.usize(0..40));
    Planted::new(random, n, m, unbounded)
}

#[test]
fn the_bound_is_below_the_optimum_and_close_from_any_basis() {
    let (mut lp, mut certificate) = (Lp::default(), Certificate::default());
    for seed in 0..400 {
        let mut random = Rng::with_seed(seed);
        let program = planted(&mut random, false);
        program.state(&mut lp);
        (0..lp.constraints.len()).for_each(|index| {
            if random.bool() {
                lp.hold(index, random.bool())
            }
        });
        assert_eq!(lp.solve(&|| false), Ending::Optimal, "seed {seed}");
        let bound = certificate.lower_bound(&mut lp, &program.cost);
        assert!(bound <= program.optimum && bound > program.optimum - 1e-5, "seed {seed}: {bound}");
        for (column, &value) in program.point.iter().enumerate() {
            let kept = certificate.narrow(&lp, column, program.optimum);
            assert!(kept.is_none_or(|kept| kept.contains(value)), "seed {seed}");
        }
    }
}

#[test]
fn wrong_multipliers_give_no_wrong_bound() {
    let (mut lp, mut certificate, mut narrowed) = (Lp::default(), Certificate::default(), 0);
    for seed in 0..400 {
        let mut random = Rng::with_seed(seed);
        let mut program = planted(&mut random, seed % 2 == 0);
        // The true coefficients are anywhere within the radius.
        for entry in program.rows.iter_mut().flat_map(|row| &mut row.0).filter(|_| seed % 3 == 0) {
            (entry.value, entry.radius) =
                (entry.value + f64::from(random.i32(-1..2)) / 1024.0, 1.0 / 1024.0);
        }
        program.state(&mut lp);
        lp.solve(&|| false);
        lp.multipliers
            .iter_mut()
            .for_each(|y| *y *= 1.0 + 0.1_f64.powi(seed as i32 % 17) * (random.f64() - 0.5));
        assert!(certificate.lower_bound(&mut lp, &program.cost) <= program.optimum, "seed {seed}");
        for (column, &value) in program.point.iter().enumerate() {
            let kept = certificate.narrow(&lp, column, program.optimum);
            assert!(kept.is_none_or(|kept| kept.contains(value)), "seed {seed}");
            narrowed += usize::from(kept.is_some());
        }
    }
    assert!(narrowed > 100);
}

#[test]
fn free_columns_get_a_finite_bound() {
    let (mut lp, mut certificate, mut close) = (Lp::default(), Certificate::default(), 0);
    for seed in 0..400 {
        let program = planted(&mut Rng::with_seed(seed), true);
        program.state(&mut lp);
        assert_eq!(lp.solve(&|| false), Ending::Optimal, "seed {seed}");
        let bound = certificate.lower_bound(&mut lp, &program.cost);
        assert!(bound <= program.optimum, "seed {seed}");
        close += usize::from(bound > program.optimum - 1e-5);
    }
    assert!(close >= 300, "{close}");
}

/// The optimum of `7 (p - q)` with `3 (p - q) ≥ 3` has the multiplier 7/3, which is no float.
#[test]
fn a_split_variable_gets_a_finite_bound_only_if_its_parts_are_alike() {
    let bound = |other: f64| {
        let (mut lp, cost) = (Lp::default(), [Entry::exact(0, 7.0), Entry::exact(1, other)]);
        lp.reset([Interval::NON_NEGATIVE; 2].into_iter());
        lp.add_row(&[Entry::exact(0, 3.0), Entry::exact(1, -3.0)], 3.0, INFINITY);
        lp.set_cost(&cost);
        lp.solve(&|| false);
        Certificate::default().lower_bound(&mut lp, &cost)
    };
    assert!((7.0 - 1e-9..=7.0).contains(&bound(-7.0)));
    assert_eq!(bound((-7.0_f64).next_down()), -INFINITY);
}

#[test]
fn a_cost_below_the_optimum_is_refuted_and_the_optimum_is_not() {
    let (mut lp, mut certificate) = (Lp::default(), Certificate::default());
    for seed in 0..300 {
        let program = planted(&mut Rng::with_seed(seed), false);
        program.state(&mut lp);
        let cap = lp.add_row(&program.cost, -INFINITY, program.optimum - 0.01);
        assert_eq!(lp.solve(&|| false), Ending::Infeasible, "seed {seed}");
        assert!(certificate.refutes(&mut lp), "seed {seed}");
        lp.set_range(cap, -INFINITY, program.optimum);
        assert!(!certificate.refutes(&mut lp), "seed {seed}");
        assert_eq!(lp.solve(&|| false), Ending::Optimal, "seed {seed}");
    }
}

#[test]
fn a_reduced_cost_narrows_by_the_least_that_it_may_be() {
    let (mut lp, mut certificate) = (Lp::default(), Certificate::default());
    let cost = [Entry::new(0, Interval::raw(1.5, 2.5))];
    lp.reset([Interval::raw(0.0, 10.0)].into_iter());
    lp.set_cost(&cost);
    lp.solve(&|| false);
    certificate.lower_bound(&mut lp, &cost);
    assert!(certificate.narrow(&lp, 0, 3.0).is_some_and(|kept| kept.contains(2.0)));
}
