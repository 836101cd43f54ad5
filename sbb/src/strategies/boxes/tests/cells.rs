//! Splits and exclusion boxes, against the points of a cell.

use fastrand::Rng;

use super::formulas::problem;
use super::planted::eighths;
use crate::arithmetic::Interval;
use crate::model::Model;
use crate::strategies::boxes::axis::Axis;
use crate::strategies::boxes::cell;
use crate::strategies::boxes::exclusion::Exclusion;

#[test]
fn the_parts_of_a_side_leave_no_gap() {
    let (mut model, mut rng) = (Model::new(), Rng::with_seed(2));
    let (x, n) = (model.variable("x", -9.0..=9.0), model.integer("n", -9.0..=9.0));
    let axes = Axis::all(&problem(model, (x * 0.3).floor() + n, false).unwrap());
    for (axis, step) in [(&axes[0], 0.0), (&axes[1], 1.0)].repeat(200) {
        let side = Interval::raw(rng.i8(-9..=0).into(), rng.i8(1..=9).into());
        let [low, high] = axis.split(side, rng.u8(..3)).unwrap();
        assert!(low.hull(high) == side && high.lo() == low.hi() + step, "{low:?} and {high:?}");
    }
}

#[test]
fn exclusion_keeps_every_point_outside_the_outer_box_or_inside_the_inner() {
    let mut rng = Rng::with_seed(1);
    let (mut shrunk, mut ended) = (0, 0);
    for _ in 0..20_000 {
        let mut random_box = || -> Vec<Interval> {
            let ends = |_| [eighths(&mut rng, 0, 6), eighths(&mut rng, 0, 6)];
            (0..2).map(ends).map(|[a, b]| Interval::raw(a.min(b), a.max(b))).collect()
        };
        let (outer, inner, sides) = (random_box(), random_box(), random_box());
        let exclusion = Exclusion { outer, inner: rng.bool().then_some(inner) };
        let mut words = [0; 4];
        (0..2).for_each(|axis| cell::set_side(&mut words, axis, sides[axis]));
        let remains = exclusion.apply(&mut words);
        let after = [cell::side(&words, 0), cell::side(&words, 1)];
        for point in (0..169).map(|at| [f64::from(at % 13) / 16.0, f64::from(at / 13) / 16.0]) {
            let within =
                |sides: &[Interval]| sides.iter().zip(point).all(|(side, x)| side.contains(x));
            let needed = within(&sides)
                && (!within(&exclusion.outer) || exclusion.inner.as_deref().is_some_and(within));
            assert!(!needed || (remains && within(&after)), "{point:?} is lost from {sides:?}");
        }
        (shrunk, ended) = (shrunk + usize::from(after[..] != sides), ended + usize::from(!remains));
    }
    assert!(shrunk > 500 && ended > 500);
}
