//! Splits, and constants that are only enclosed, against values found by hand.

use std::f64::consts::SQRT_2;

use fastrand::Rng;

use super::super::Relaxed;
use super::super::cuts::rounding_cut;
use super::super::split::split;
use crate::arithmetic::Interval;
use crate::linear::lp::{Entry, Lp};
use crate::model::{Expr, Model};
use crate::search::settings::Settings;

#[test]
fn the_parts_of_a_side_leave_no_gap() {
    let mut random = Rng::with_seed(1);
    for whole in [false, true].repeat(200) {
        let side = Interval::raw(random.i8(-9..=0).into(), random.i8(1..=9).into());
        let [below, above] = split(side, 9.0 * random.f64() - 4.0, whole, random.bool()).unwrap();
        assert!(side.contains(below) && side.contains(above) && above == below + f64::from(whole));
    }
}

/// The graph of `f` on `[-1, 1]³` admits `point` with this `value`.
#[track_caller]
fn admits(f: fn([Expr; 3]) -> Expr, point: [f64; 3], value: f64) {
    let (mut model, settings) = (Model::new(), Settings::default());
    let x = ["x", "y", "z"].map(|name| model.variable(name, -1.0..=1.0));
    model.minimize(f(x));
    let problem = model.problem(0.0).unwrap();
    let graph = Relaxed::new(&problem, &settings, None).unwrap().graph;
    let mut columns = point.map(Interval::from).to_vec();
    for &term in &graph.terms[3..] {
        columns.push(graph.enclosure(term, &columns));
    }
    assert!(super::meet(&graph.sides, &columns));
    assert!(graph.rows[graph.objective].enclosure(&columns).lo() + graph.offset <= value);
}

/// √2 lies 1.25e-16 above one float, and 0.97e-16 below the next.
#[test]
fn an_enclosed_constant_is_neither_of_its_ends() {
    fn root() -> Expr {
        Expr::from(2.0).sqrt()
    }
    let apart = |[x, y, _]: [Expr; 3]| (x * SQRT_2.next_down() + y).abs() - (x * root() + y).abs();
    admits(apart, [1.0, 0.0, 0.0], -1.2e-16);
    admits(|[x, y, z]| (x * (root() - SQRT_2)).sqrt() * y * z, [-1.0, 1.0, 1.0], 1e-8);
}

/// A row of whole numbers is a whole number of steps from its end only if that is whole too.
#[test]
fn an_integer_cut_keeps_every_whole_point_under_a_fractional_end() {
    let mut cuts = 0;
    for (slope, end) in (2..6).flat_map(|slope| (1..40).map(move |k| (slope, f64::from(k) / 4.0))) {
        let (mut lp, slope) = (Lp::default(), f64::from(slope));
        lp.reset([Interval::raw(0.0, 9.0); 2].into_iter());
        lp.add_row(&[Entry::exact(0, slope), Entry::exact(1, 1.0)], f64::NEG_INFINITY, end);
        lp.set_cost(&[Entry::exact(0, -1.0), Entry::exact(1, 1.0)]);
        lp.solve(&|| false);
        let Some(cut) = rounding_cut(&mut lp, 0, &[true; 2]) else { continue };
        cuts += 1;
        for [x, y] in (0..100).map(|k| [k / 10, k % 10].map(f64::from)) {
            assert!(slope * x + y > end || super::holds(&cut, &[x.into(), y.into()]), "{cut:?}");
        }
    }
    assert!(cuts > 20, "{cuts}");
}
