//! The confirmation against exact integers, and the searches against sampling.

use fastrand::Rng;

use super::directions::{Directions, MidRad};
use super::linear_program::{LinearProgram, Steepest};
use super::local_search::LocalSearch;
use super::proof::{Sign, Slope, holds};
use crate::arithmetic::{Backend, Job, Lanes};
use crate::strategies::simplicial::cell::Layout;
use crate::strategies::simplicial::tests::whole;

fn slope(a: f64, b: f64) -> Slope {
    Slope { lo: a.min(b), hi: a.max(b), radius: 0.0, flat: false }
}

/// The slopes are chosen so that the exact result is within rounding of zero.
#[test]
fn a_confirmed_sign_is_the_exact_one() {
    let (mut rng, layout, mut confirmed) = (Rng::with_seed(5), Layout::new(3, 2), 0);
    for _ in 0..20_000 {
        let points = [(); 6].map(|()| whole(&mut rng));
        let sixteenths = [0, rng.i128(1..=16), rng.i128(0..=16)];
        let edge = |j: usize, axis: usize| points[2 * j + axis] as i128 - points[axis] as i128;
        let step = [0, 1].map(|axis| (0..3).map(|j| sixteenths[j] * edge(j, axis)).sum::<i128>());
        let across =
            [step[1], -step[0]].map(|x| (x / 32 + (rng.i128(-9..9) << rng.u32(..12))) as f64);
        let radius = rng.i128(0..2) * 200;
        let slopes = across.map(|x| Slope { radius: radius as f64, ..slope(x, x + 1.0) });
        let (record, weights) = (layout.root(&points), sixteenths.map(|w| w as f64 / 16.0));
        for (sign, factor) in [(Sign::Falling, 1), (Sign::Rising, -1)] {
            let blur = 2 * radius * sixteenths.iter().sum::<i128>();
            let highest = |axis: usize| {
                let ends = [slopes[axis].lo as i128, slopes[axis].hi as i128];
                ends.map(|g| factor * step[axis] * g + blur * g.abs()).into_iter().max().unwrap()
            };
            if holds(layout.read(&record), &slopes, 0, &weights, sign) {
                assert!(highest(0) + highest(1) < 0);
                confirmed += 1;
            }
        }
    }
    assert!((2000..18_000).contains(&confirmed), "{confirmed}");
}

#[test]
fn an_unbounded_slope_counts_only_on_its_bounded_side() {
    let layout = Layout::new(3, 2);
    let record = layout.root(&[0.0, 0.0, 1.0, 0.0, 0.0, 1.0]);
    let falls = |slopes: [Slope; 2], weights: [f64; 3]| {
        holds(layout.read(&record), &slopes, 0, &weights, Sign::Falling)
    };
    let (down, any) = (slope(f64::NEG_INFINITY, -1.0), slope(f64::NEG_INFINITY, f64::INFINITY));
    assert!(falls([down, any], [0.0, 1.0, 0.0]));
    assert!(!falls([down, any], [0.0, 1.0, 1e-300]));
    assert!(!falls([down, down], [0.0, f64::NAN, 0.0]));
}

struct Searches;

impl Job for Searches {
    type Output = ();

    fn run<L: Lanes>(self) {
        let (mut rng, mut programs, mut searches) = (Rng::with_seed(6), 0, 0);
        for _ in 0..2000 {
            let n = rng.usize(2..8);
            let count = rng.usize(3..=n + 1);
            let (layout, tail) = (Layout::new(count, n), rng.usize(..count));
            // Whole coordinates make degenerate programs.
            let points: Vec<f64> = (0..count * n).map(|_| rng.i32(-4..=4).into()).collect();
            let record = layout.root(&points);
            let cell = layout.read(&record);
            let slopes: Vec<Slope> =
                (0..n).map(|_| slope(rng.f64() - 0.5, rng.f64() - 0.5)).collect();
            let mut directions = Directions::<L>::new(count, n);
            directions.load(cell, &slopes);
            let gradient = directions.slopes().to_vec();
            let highest = |weights: &[f64]| {
                let edge = |j: usize, i: usize| points[j * n + i] - points[tail * n + i];
                let term = |(i, MidRad { mid, rad }): (usize, &MidRad<f64>)| {
                    let step: f64 = (0..count).map(|j| weights[j] * edge(j, i)).sum();
                    step * mid + step.abs() * rad
                };
                gradient.iter().enumerate().map(term).sum::<f64>() / weights.iter().sum::<f64>()
            };

            let mut weights = vec![0.0; count];
            let steepest = LinearProgram::default().solve(cell, &gradient, tail, &mut weights);
            assert_ne!(steepest, Steepest::Failed);
            let mut least = 0.0;
            if steepest == Steepest::Falls {
                assert!(holds(cell, &slopes, tail, &weights, Sign::Falling));
                (least, programs) = (highest(&weights), programs + 1);
            }
            for _ in 0..100 {
                let weight = |j: usize| f64::from(j != tail) * rng.f64().powi(3);
                assert!(highest(&(0..count).map(weight).collect::<Vec<f64>>()) >= least - 1e-9);
            }
            let mut search = LocalSearch::<L>::new(count, n);
            search.load(cell, &gradient);
            search.start(&[(tail + 1) % count, tail]);
            while let Some((lane, sign)) = search.next() {
                if search.retrace(lane, &mut weights) != tail {
                    continue;
                }
                weights[tail] = 0.0;
                searches += u32::from(holds(cell, &slopes, tail, &weights, sign));
                assert!(sign == Sign::Rising || highest(&weights) < 1e-9);
            }
        }
        assert!(programs > 300 && searches > 300, "{programs} {searches}");
    }
}

#[test]
fn the_program_finds_the_steepest_descent_and_the_search_true_ones() {
    Backend::fastest().run(Searches);
}
