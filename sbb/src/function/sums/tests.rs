//! The loops and the summary against the unrolled tape in scalar intervals.

use fastrand::Rng;
use sbb_graph::Meter;

use super::{Side, Summary, Unfit};
use crate::arithmetic::Interval;
use crate::function::tape::{Order, Tape};
use crate::{Objective, objective};

#[objective]
fn decay(x: &[f64; 2], samples: &[[f64; 3]]) -> f64 {
    samples.iter().map(|&[t, y, _]| (x[0] * (-x[1] * t).exp() - y).powi(2)).sum()
}

/// Every fourth derivative by the data is there, and the sums sit inside another function.
#[objective]
fn tangled(x: &[f64; 2], samples: &[[f64; 3]]) -> f64 {
    let waves: f64 = samples.iter().map(|&[t, y, w]| (x[0] * t * y + x[1] * w * w).sin()).sum();
    let entropy: f64 = samples.iter().map(|&[t, ..]| (t + x[0]) * (t + x[0]).ln()).sum();
    waves.powi(2) / samples.len() as f64 - entropy * x[1]
}

/// One sum needs another, and the term has a jump and a domain.
#[objective]
fn spread(x: &[f64; 2], samples: &[[f64; 3]]) -> f64 {
    let mean = samples.iter().map(|s| (x[0] * s[0]).exp()).sum::<f64>() / samples.len() as f64;
    let term = |(k, s): (usize, &[f64; 3])| {
        if s[2] > 0.5 { (mean * s[1] - x[1]).powi(2) } else { (x[1] + k as f64 - 0.6).sqrt() }
    };
    samples.iter().enumerate().map(term).sum()
}

fn samples(rng: &mut Rng) -> Vec<[f64; 3]> {
    let mut samples: Vec<_> =
        (0..5003).map(|_| [rng.f64().powi(3), rng.f64(), rng.f64()]).collect();
    samples[0][2] = 0.0;
    samples
}

fn slots(tape: &Tape, x: [f64; 2], order: Order) -> Vec<Interval> {
    let mut slots = tape.slots(order);
    slots[..2].copy_from_slice(&x.map(Interval::from));
    tape.forward(&mut slots, Order::Value, order);
    slots
}

fn agree(a: Interval, b: Interval) -> bool {
    !a.intersect(b).is_empty() && a.hull(b).width() <= 1e-9 * (1.0 + a.magnitude())
}

#[test]
fn the_loops_give_what_the_unrolled_tape_does() {
    let mut rng = Rng::with_seed(18);
    let data = samples(&mut rng);
    for objective in [decay::objective(&data), tangled::objective(&data), spread::objective(&data)]
    {
        assert!(objective.sums().is_some());
        let (tape, mut loops) = (objective.tape().unwrap(), objective.evaluator().unwrap());
        for x in [[0.7, 0.9], [0.2, 0.3]] {
            let (row, expected) = (tape.objective(), slots(&tape, x, Order::Hessian));
            let (found, point) = (loops.enclose_hessian(&x.map(Into::into)), loops.gradient(&x));
            assert_eq!(point.is_some(), expected[row.defined as usize].is_true());
            let Some((value, gradient)) = point else {
                assert!(found.value.is_empty());
                continue;
            };
            let at = |slot: u32| expected[slot as usize];
            assert!(agree(found.value, at(row.value)) && agree(found.value, value.into()));
            for &(i, slot) in &row.gradient {
                let found = found.gradient[i as usize];
                assert!(agree(found, at(slot)) && agree(found, gradient[i as usize].into()));
            }
            for &(i, j, slot) in row.hessian.iter().flatten() {
                assert!(agree(found.hessian[i as usize][j as usize], at(slot)));
            }
        }
    }
    assert!(
        (spread::objective(&data).evaluator().unwrap().value(&[0.7, 0.9]).unwrap()
            / spread(&[0.7, 0.9], &data)
            - 1.0)
            .abs()
            < 1e-12
    );
}

#[test]
fn a_summary_holds_the_sum_and_narrows_as_it_is_refined() {
    let mut rng = Rng::with_seed(19);
    let (data, hull) = (samples(&mut rng), [Interval::raw(0.1, 4.0); 2]);
    let check = |objective: Objective<2>, rng: &mut Rng| {
        let mut summary =
            Summary::new(&objective.sums().unwrap().columns, &hull, &Meter::default()).unwrap();
        let (mut exact, mut widths) = (objective.evaluator().unwrap(), Vec::new());
        for round in 1..=7 {
            let tape = summary.formula().unwrap().tape().unwrap();
            let value =
                |x: [f64; 2]| slots(&tape, x, Order::Value)[tape.objective().value as usize];
            for _ in 0..12 {
                let x = [(); 2].map(|()| 0.1 + 3.9 * rng.f64().powi(2));
                let expected = exact.enclose(&x.map(Into::into)).value;
                assert!(
                    !value(x).intersect(expected).is_empty(),
                    "{x:?}: {:?} is not {expected:?}",
                    value(x)
                );
            }
            widths.push(value([1.0, 1.0]).width());
            while summary.groups() < 1 << round {
                assert_eq!(summary.refine(&[Interval::ONE; 2]), Ok(true));
            }
        }
        widths[0] / widths[6]
    };
    assert!(check(decay::objective(&data), &mut rng) > 1e3);
    assert!(check(tangled::objective(&data), &mut rng) > 10.0);
}

/// Skewed data, so that the remainder's bound is nearly attained.
#[test]
fn a_summary_allows_for_the_whole_remainder() {
    #[objective]
    fn cubes(x: &[f64; 2], data: &[f64]) -> f64 {
        data.iter().map(|&d| (x[0] * d + x[1]).powi(4) + (x[1] * d).exp()).sum()
    }
    let data: Vec<f64> = (0..6000).map(|k| if k < 60 { 3.0 } else { 0.0 }).collect();
    let objective = cubes::objective(&data);
    let summary =
        Summary::new(&objective.sums().unwrap().columns, &[Interval::ENTIRE; 2], &Meter::default());
    let tape = summary.unwrap().formula().unwrap().tape().unwrap();
    for x in [[2.0, 0.0], [0.0, 0.2]] {
        assert!(
            slots(&tape, x, Order::Value)[tape.objective().value as usize]
                .contains(cubes(&x, &data))
        );
    }
}

/// The signed moments of the last order cancel, and the sum does not.
#[test]
fn a_summary_takes_the_sizes_of_the_last_moments() {
    #[objective]
    fn odd(x: &[f64; 2], samples: &[[f64; 4]]) -> f64 {
        samples.iter().map(|&[t, u, v, w]| x[0] * t * t * u * v * w + x[1]).sum()
    }
    let sign = |k: usize, bit: usize| if k >> bit & 1 == 0 { 1.0 } else { -1.0 };
    let data: Vec<_> =
        (0..8000).map(|k| [sign(k, 0), sign(k, 1), sign(k, 2), sign(k, 1) * sign(k, 2)]).collect();
    assert_holds(odd::objective(&data), 0, |x| odd(x, &data));
}

#[test]
fn a_term_that_is_not_smooth_is_not_summarized() {
    #[objective]
    fn kinked(x: &[f64; 2], samples: &[[f64; 3]]) -> f64 {
        samples.iter().map(|s| (x[0] * s[0] + x[1] - s[1]).abs()).sum()
    }
    let data = samples(&mut Rng::with_seed(20));
    let hull = [Interval::raw(0.0, 1.0); 2];
    #[objective]
    fn binned(x: &[f64; 2], samples: &[[f64; 3]]) -> f64 {
        samples.iter().map(|s| (x[0] * (100.0 * s[1]).floor() - x[1]).powi(2)).sum()
    }
    for (objective, unfit) in [
        (kinked::objective(&data), Unfit::Rough),
        (spread::objective(&data), Unfit::Nested),
        (tangled::objective(&[[0.0; 3]; 5000]), Unfit::Rough),
        (binned::objective(&data), Unfit::Branches),
    ] {
        let summary = Summary::new(&objective.sums().unwrap().columns, &hull, &Meter::default());
        assert_eq!(summary.err(), Some(unfit));
    }
}

/// Checks at random points that summaries of up to `groups` hold `plain`. Gives the last one's
/// greatest relative width.
#[track_caller]
fn assert_holds(objective: Objective<2>, groups: usize, plain: impl Fn(&[f64; 2]) -> f64) -> f64 {
    let (mut rng, hull) = (Rng::with_seed(21), [Interval::raw(0.1, 1.1); 2]);
    let mut summary =
        Summary::new(&objective.sums().unwrap().columns, &hull, &Meter::default()).unwrap();
    loop {
        let (tape, mut widest) = (summary.formula().unwrap().tape().unwrap(), 0.0_f64);
        for _ in 0..8 {
            let x = [(); 2].map(|()| 0.1 + rng.f64());
            let (found, expected) =
                (slots(&tape, x, Order::Value)[tape.objective().value as usize], plain(&x));
            let slack = 1e-12 * expected.abs();
            assert!(
                found.lo() <= expected + slack && expected - slack <= found.hi(),
                "{found:?} {expected}"
            );
            widest = widest.max(found.width() / expected.abs());
        }
        if summary.groups() >= groups || !summary.refine(&[Interval::ONE; 2]).unwrap() {
            return widest;
        }
    }
}

#[test]
fn branches_that_the_data_decides_are_summarized_case_by_case() {
    #[objective]
    fn mixed(x: &[f64; 2], samples: &[(f64, f64, bool)]) -> f64 {
        let term = |&(t, y, is_censored): &(f64, f64, bool)| {
            let rate = x[0] * (t - 0.5).abs() + x[1] * t.max(0.25) + t.min(y);
            let count =
                if y > 0.0 && (y + 1.0).ln() > 0.25 { (y + x[0]).ln() } else { (2.0 * t).floor() };
            if is_censored { (-rate).exp() } else { rate * count + f64::from(t < 0.75) }
        };
        samples.iter().map(term).sum()
    }
    let mut rng = Rng::with_seed(22);
    let mut data: Vec<_> =
        (0..6000).map(|_| (rng.f64(), rng.f64() * 2.0 - 0.5, rng.bool())).collect();
    // On the borders of the branches, and where a test that is not reached has no value.
    data[..4].copy_from_slice(&[
        (0.5, 0.5, false),
        (0.25, 0.0, true),
        (0.75, -7.0, false),
        (1.0, 1.0, false),
    ]);
    assert!(assert_holds(mixed::objective(&data), 100, |x| mixed(x, &data)) < 1e-2);
}

#[test]
fn a_branch_that_is_too_close_to_call_keeps_both_arms() {
    #[objective]
    fn stepped(x: &[f64; 2], data: &[f64]) -> f64 {
        data.iter().map(|&d| if d >= 0.1 { x[0] * d } else { x[1] + 100.0 }).sum()
    }
    let mut data = [0.0, 1.0].repeat(3000);
    // The literal also stands for the decimal, which lies between these two.
    data[..2].copy_from_slice(&[0.1, 0.1_f64.next_down()]);
    let width = assert_holds(stepped::objective(&data), 0, |x| stepped(x, &data));
    assert!(1e-4 < width && width < 1e-3, "{width}");
}

#[test]
fn a_kink_that_is_too_close_to_call_keeps_both_sides() {
    #[objective]
    fn folded(x: &[f64; 2], data: &[(f64, f64)]) -> f64 {
        data.iter().map(|&(d, weight)| x[0] * weight * ((d - 0.1) * 1e20 - 1e3).abs() + x[1]).sum()
    }
    let mut data = vec![(0.0, 0.0); 5000];
    // The literal's width is magnified until it covers both sides.
    data[0] = (0.1, 1.0);
    assert_holds(folded::objective(&data), 0, |x| folded(x, &data));
}

#[test]
fn a_moment_holds_what_floats_cancel() {
    let samples = [vec![1e17, 1.0, -1e17]];
    let group = super::moments::Group::new(&samples, 0..3);
    let moments = group.moments(&samples, &[0.0], &[&vec![0]], &Meter::default()).unwrap();
    assert!(moments[0].0.contains(1.0), "{moments:?}");
}

#[test]
fn many_columns_are_summarized() {
    #[objective]
    fn linear(x: &[f64; 2], rows: &[[f64; 12]]) -> f64 {
        rows.iter().map(|row| (0..12).map(|i| row[i] * x[i % 2]).sum::<f64>().powi(2)).sum()
    }
    #[objective]
    fn curved(x: &[f64; 2], rows: &[[f64; 12]]) -> f64 {
        let misfit =
            |r: &[f64; 12]| (x[0] * r[0]).exp() + x[1] * (r[1] + r[2] * r[3]) - r[4] + r[5];
        rows.iter().map(|row| misfit(row).powi(2)).sum()
    }
    let mut rng = Rng::with_seed(23);
    let rows: Vec<[f64; 12]> = (0..5001).map(|_| [(); 12].map(|()| rng.f64() - 0.3)).collect();
    assert!(assert_holds(linear::objective(&rows), 1, |x| linear(x, &rows)) < 1e-11);
    assert!(assert_holds(curved::objective(&rows), 16, |x| curved(x, &rows)) < 0.1);
}

#[test]
fn the_evaluator_of_a_wide_regression_keeps_no_square_of_its_columns() {
    #[objective]
    fn logistic(x: &[f64; 48], rows: &[[f64; 48]]) -> f64 {
        rows.iter().map(|row| (0..48).map(|j| row[j] * x[j]).sum::<f64>().exp().ln_1p()).sum()
    }
    let mut rng = Rng::with_seed(21);
    let rows: Vec<[f64; 48]> =
        (0..5000).map(|_| std::array::from_fn(|_| rng.f64() - 0.5)).collect();
    let objective = logistic::objective(&rows);
    assert!(super::Loops::new(&objective.sums().unwrap().columns).unwrap().row().hessian.is_none());
    let value = objective.evaluator().unwrap().value(&[0.1; 48]).unwrap();
    assert!((value / logistic(&[0.1; 48], &rows) - 1.0).abs() < 1e-12);
}

/// Checks at random points that ever finer summaries bound `plain` from `side`, and that one meets it
/// at the point that it is fitted to.
#[track_caller]
fn assert_bounds(objective: Objective<2>, side: Side, plain: impl Fn(&[f64; 2]) -> f64) {
    let (mut rng, hull) = (Rng::with_seed(24), [Interval::raw(0.1, 1.1); 2]);
    let mut summary =
        Summary::one_sided(&objective.sums().unwrap().columns, &hull, side, &Meter::default())
            .unwrap();
    let excess = |summary: &Summary<'_>, x: [f64; 2]| {
        let found = summary.formula().unwrap().values(&[x.map(Interval::from).into()]).unwrap()[0];
        let excess =
            if side == Side::Below { found.lo() - plain(&x) } else { plain(&x) - found.hi() };
        excess / plain(&x).abs()
    };
    let focus = [0.5, 0.75];
    assert!(excess(&summary, focus) < -1e-2);
    let mut groups = 0;
    while std::mem::replace(&mut groups, summary.groups()) < summary.groups() {
        let exact = summary.fit(&focus.map(Interval::from)).unwrap();
        assert!(agree(exact, plain(&focus).into()), "{exact:?}");
        for _ in 0..6 {
            assert!(excess(&summary, [(); 2].map(|()| 0.1 + rng.f64())) <= 1e-12);
        }
    }
    assert!(excess(&summary, focus).abs() < 1e-9);
}

#[test]
fn pieces_bound_a_sum_with_kinks_from_one_side_only() {
    #[objective]
    fn convex(x: &[f64; 2], samples: &[[f64; 3]]) -> f64 {
        let term = |&[t, y, w]: &[f64; 3]| {
            let r = x[0] * t * t + x[1] - 2.0 * y;
            w * (r.abs() - 0.25).max(0.0) - (t * x[1]).min(y) / (1.0 + x[0])
        };
        x[1].ln() + samples.iter().map(term).sum::<f64>() / x[0]
    }
    #[objective]
    fn concave(x: &[f64; 2], samples: &[[f64; 3]]) -> f64 {
        let below: f64 =
            samples.iter().map(|s| (x[0] * s[0] + x[1] - 2.0 * s[1]).abs() * (s[2] - 2.0)).sum();
        below + (x[0] - 2.0) * samples.iter().map(|s| (x[1] - s[2]).max(0.0)).sum::<f64>()
    }
    let data = samples(&mut Rng::with_seed(25));
    assert_bounds(convex::objective(&data), Side::Below, |x| convex(x, &data));
    assert_bounds(concave::objective(&data), Side::Above, |x| concave(x, &data));

    #[objective]
    fn either_sign(x: &[f64; 2], samples: &[[f64; 3]]) -> f64 {
        samples.iter().map(|s| (x[0] - s[0]).abs() * (x[1] - s[1])).sum()
    }
    #[objective]
    fn product(x: &[f64; 2], samples: &[[f64; 3]]) -> f64 {
        samples.iter().map(|s| (x[0] - s[0]).abs() * (x[1] - s[1]).abs()).sum()
    }
    #[objective]
    fn nested(x: &[f64; 2], samples: &[[f64; 3]]) -> f64 {
        samples.iter().map(|s| ((x[0] - s[0]).abs() - x[1]).abs()).sum()
    }
    #[objective]
    fn used_both_ways(x: &[f64; 2], samples: &[[f64; 3]]) -> f64 {
        let total: f64 = samples.iter().map(|s| (x[0] - s[0]).abs()).sum();
        total * x[1] - total * x[0]
    }
    let hull = [Interval::raw(0.1, 1.1); 2];
    let refused =
        [either_sign::objective, product::objective, nested::objective, used_both_ways::objective];
    let both = refused
        .into_iter()
        .flat_map(|bind| [(bind(&data), Side::Below), (bind(&data), Side::Above)]);
    #[objective]
    fn deviations(x: &[f64; 2], samples: &[[f64; 3]]) -> f64 {
        samples.iter().map(|s| (x[0] * s[0] + x[1] - s[1]).abs()).sum()
    }
    let wrong = [
        (deviations::objective(&data), Side::Above),
        (convex::objective(&data), Side::Above),
        (concave::objective(&data), Side::Below),
    ];
    for (objective, side) in both.chain(wrong) {
        let summary =
            Summary::one_sided(&objective.sums().unwrap().columns, &hull, side, &Meter::default());
        assert_eq!(summary.err(), Some(Unfit::Rough));
    }
}
