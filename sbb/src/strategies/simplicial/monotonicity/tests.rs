//! The confirmation against exact integers, and the searches against sampling.

use fastrand::Rng;

use super::directions::Directions;
use super::linear_program::{LinearProgram, Steepest};
use super::local_search::LocalSearch;
use super::proof::{self, Sign};
use super::screen::Screen;
use super::vertices::MidRad;
use super::{Slopes, Tester};
use crate::arithmetic::{Interval, Lanes, Pack, on_all_lanes};
use crate::problem::Problem;
use crate::problem::domain::Region;
use crate::search::settings::Settings;
use crate::search::{Context, Frontier, Incumbent};
use crate::strategies::simplicial::Simplicial;
use crate::strategies::simplicial::cell::{Cell, Layout};
use crate::strategies::simplicial::tests::whole;
use crate::{Domain, Monotonicity, Objective, Simplex};

#[derive(Clone, Copy)]
struct Slope {
    lo: f64,
    hi: f64,
    radius: f64,
}

fn slope(a: f64, b: f64) -> Slope {
    Slope { lo: a.min(b), hi: a.max(b), radius: 0.0 }
}

/// Puts `slopes` into one lane, beside lanes that prove nothing.
fn in_a_lane<L: Lanes, R>(slopes: &[Slope], then: impl FnOnce(Slopes<'_, L>) -> R) -> R {
    let (lane, mask) = (2, L::from_bits(0b100));
    let pack =
        |slope: &Slope| Pack::splat(Interval::raw(slope.lo, slope.hi)).when(mask, Pack::entire());
    let ends: Vec<Pack<L>> = slopes.iter().map(pack).collect();
    let radius: Vec<L> = slopes.iter().map(|slope| mask & L::splat(slope.radius)).collect();
    then(Slopes { ends: &ends, radius: &radius, flat: &vec![L::zero(); ends.len()], lane })
}

fn holds<L: Lanes>(
    cell: Cell<'_>,
    slopes: &[Slope],
    tail: usize,
    weights: &[f64],
    sign: Sign,
) -> bool {
    in_a_lane::<L, _>(slopes, |slopes| proof::holds(cell, slopes, tail, weights, sign))
}

/// The slopes are chosen so that the exact result is within rounding of zero.
#[test]
fn a_confirmed_sign_is_the_exact_one() {
    fn check<L: Lanes>() {
        let (mut rng, layout, mut confirmed) = (Rng::with_seed(5), Layout::new(3, 2), 0);
        for _ in 0..20_000 {
            let points = [(); 6].map(|()| whole(&mut rng));
            let sixteenths = [0, rng.i128(1..=16), rng.i128(0..=16)];
            let edge = |j: usize, axis: usize| points[2 * j + axis] as i128 - points[axis] as i128;
            let step =
                [0, 1].map(|axis| (0..3).map(|j| sixteenths[j] * edge(j, axis)).sum::<i128>());
            let across =
                [step[1], -step[0]].map(|x| (x / 32 + (rng.i128(-9..9) << rng.u32(..12))) as f64);
            let radius = rng.i128(0..2) * 200;
            let slopes = across.map(|x| Slope { radius: radius as f64, ..slope(x, x + 1.0) });
            let (record, weights) = (layout.root(&points), sixteenths.map(|w| w as f64 / 16.0));
            for (sign, factor) in [(Sign::Falling, 1), (Sign::Rising, -1)] {
                let blur = 2 * radius * sixteenths.iter().sum::<i128>();
                let highest = |axis: usize| {
                    let ends = [slopes[axis].lo as i128, slopes[axis].hi as i128];
                    ends.map(|g| factor * step[axis] * g + blur * g.abs())
                        .into_iter()
                        .max()
                        .unwrap()
                };
                if holds::<L>(layout.read(&record), &slopes, 0, &weights, sign) {
                    assert!(highest(0) + highest(1) < 0);
                    confirmed += 1;
                }
            }
        }
        assert!((2000..18_000).contains(&confirmed), "{confirmed}");
    }
    on_all_lanes!(check);
}

#[test]
fn an_unbounded_slope_counts_only_on_its_bounded_side() {
    fn check<L: Lanes>() {
        let layout = Layout::new(3, 2);
        let record = layout.root(&[0.0, 0.0, 1.0, 0.0, 0.0, 1.0]);
        let falls = |slopes: [Slope; 2], weights: [f64; 3]| {
            holds::<L>(layout.read(&record), &slopes, 0, &weights, Sign::Falling)
        };
        let (down, any) = (slope(f64::NEG_INFINITY, -1.0), slope(f64::NEG_INFINITY, f64::INFINITY));
        assert!(falls([down, any], [0.0, 1.0, 0.0]));
        assert!(!falls([down, any], [0.0, 1.0, 1e-300]));
        assert!(!falls([down, down], [0.0, f64::NAN, 0.0]));
    }
    on_all_lanes!(check);
}

#[test]
fn the_program_finds_the_steepest_descent_and_the_search_true_ones() {
    fn check<L: Lanes>() {
        let (mut rng, mut programs, mut searches, mut hopeless) = (Rng::with_seed(6), 0, 0, 0);
        for _ in 0..2000 {
            let n = rng.usize(2..12);
            let count = rng.usize(3..=n + 1);
            let (layout, tail) = (Layout::new(count, n), rng.usize(..count));
            // Whole coordinates make degenerate programs.
            let points: Vec<f64> = (0..count * n).map(|_| rng.i32(-4..=4).into()).collect();
            let record = layout.root(&points);
            let cell = layout.read(&record);
            let slopes: Vec<Slope> =
                (0..n).map(|_| slope(rng.f64() - 0.5, rng.f64() - 0.5)).collect();
            let mut directions = Directions::<L>::new(count, n);
            in_a_lane(&slopes, |slopes| directions.toward_centroid(cell, slopes));
            let gradient = directions.vertices.gradient.clone();
            let promising =
                Screen::new(n).promising(&directions.vertices).map(|tails| tails >> tail & 1 == 1);
            hopeless += u32::from(promising == [false; 2]);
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
                assert!(holds::<L>(cell, &slopes, tail, &weights, Sign::Falling) && promising[0]);
                (least, programs) = (highest(&weights), programs + 1);
            }
            for _ in 0..100 {
                let weight = |j: usize| f64::from(j != tail) * rng.f64().powi(3);
                assert!(highest(&(0..count).map(weight).collect::<Vec<f64>>()) >= least - 1e-9);
            }
            let mut search = LocalSearch::<L>::new(count, n);
            if let Some(sign) = search.run(&directions.vertices, tail) {
                search.retrace(&mut weights);
                assert!(weights[tail] == 0.0 && (weights.iter().sum::<f64>() - 1.0).abs() < 1e-12);
                assert!(holds::<L>(cell, &slopes, tail, &weights, sign));
                assert!(promising[usize::from(sign == Sign::Rising)]);
                searches += 1;
            }
        }
        assert!(programs > 300 && searches > 300, "{programs} {searches}");
        assert!(hopeless > 100, "{hopeless}");
    }
    on_all_lanes!(check);
}

/// The ends of the slopes differ by far more than single precision can hold.
#[test]
fn cv_suggests_every_direction_that_can_be_proven() {
    fn check<L: Lanes>() {
        let (mut rng, mut proven) = (Rng::with_seed(7), 0);
        for _ in 0..1000 {
            let n = rng.usize(1..12);
            let (count, unit) = (rng.usize(2..=n + 1), 10_f64.powi(rng.i32(-100..100)));
            let layout = Layout::new(count, n);
            let points: Vec<f64> =
                (0..count * n).map(|_| unit * f64::from(rng.i32(-1..=1))).collect();
            let record = layout.root(&points);
            let cell = layout.read(&record);
            let mut end = || (rng.f64() - 0.1) * 10_f64.powi(rng.i32(-2..2) * 4);
            let slopes: Vec<Slope> = (0..n).map(|_| slope(end(), end())).collect();
            let mut directions = Directions::<L>::new(count, n);
            let mut heads =
                vec![(count, in_a_lane(&slopes, |s| directions.toward_centroid(cell, s)))];
            heads.extend((1..count).map(|head| {
                let found = directions.toward_a_vertex(head).filter(|found| found.0 == head);
                found.unwrap_or((head, [0; 2]))
            }));
            for (head, signs) in heads {
                for (tail, sign) in (0..head).flat_map(|j| [(j, Sign::Falling), (j, Sign::Rising)])
                {
                    let weight = |j: usize| f64::from(j != tail && (head == count || j == head));
                    let weights: Vec<f64> = (0..count).map(weight).collect();
                    if holds::<L>(cell, &slopes, tail, &weights, sign) {
                        assert_eq!(signs[usize::from(sign == Sign::Rising)] >> tail & 1, 1);
                        proven += 1;
                    }
                }
            }
        }
        assert!(proven > 1000, "{proven}");
    }
    on_all_lanes!(check);
}

/// The gradient is normal to the cell, so every slope along it is zero, and near enough to be suggested.
#[test]
fn a_suggestion_that_is_not_confirmed_removes_nothing() {
    fn region_of(domain: &impl Domain<3>) -> Region {
        domain.region()
    }
    fn check<L: Lanes>() {
        let (objective, settings) = (Objective::<3>::none().tape().unwrap(), Settings::default());
        let region = region_of(&Simplex::standard());
        let problem =
            Problem { objective, constraints: Vec::new(), region, equality_tolerance: 0.0 };
        let shared = Simplicial::new(&problem, &settings, Monotonicity::LocalSearch).unwrap();
        let incumbent = Incumbent::new(&settings);
        let mut context = Context::new(&settings, &incumbent, Frontier::new(1, 1 << 20), None);
        let record = shared.layout.root(&[1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]);
        for (last, is_monotone) in [(1.0, false), (1.5, true)] {
            let slopes = [slope(1.0, 1.0), slope(1.0, 1.0), slope(last, last)];
            let (cell, mut tester) = (shared.layout.read(&record), Tester::<L>::new(&shared));
            let found = in_a_lane(&slopes, |slopes| {
                tester.test(cell, slopes, true, &mut context).is_some()
            });
            assert_eq!(found, is_monotone);
        }
    }
    on_all_lanes!(check);
}
