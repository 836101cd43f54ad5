//! Symmetries and near misses, on a grid: each value that a feasible point has must stay.

use crate::arithmetic::{Backend, Interval, Job, Lanes};
use crate::model::{Expr, Model};
use crate::problem::Witness;
use crate::search::Incumbent;
use crate::search::accelerators::Accelerator;
use crate::search::settings::Settings;
use crate::strategies::boxes::Boxes;
use crate::strategies::boxes::cell::CellBuffer;
use crate::strategies::boxes::pipeline::Pipeline;
use crate::strategies::boxes::rules::Stage;

/// Gives how many points of the grid went.
struct Grid<'a>(&'a Boxes<'a>);

impl Job for Grid<'_> {
    type Output = usize;

    fn run<L: Lanes>(self) -> usize {
        let plan = self.0;
        let (mut witness, mut pipeline) = (Witness::new(&plan.problem), Pipeline::<L>::new(plan));
        let marks = |axis: usize| {
            let hull = plan.axes[axis].hull;
            (0..=8).map(move |k| Interval::from((f64::from(k) / 4.0).clamp(hull.lo(), hull.hi())))
        };
        let (mut kept, mut gone) = (Vec::new(), Vec::new());
        for point in marks(0).flat_map(|x| marks(1).map(move |y| [x, y])) {
            let Some(value) = witness.value(&point) else { continue };
            let mut cells = CellBuffer::new(plan.layout);
            plan.push_box(&mut cells, point);
            pipeline.batch.load(&cells, 0, f64::INFINITY);
            pipeline.run(Stage::Symmetry, &Incumbent::new(plan.settings));
            if pipeline.batch.alive().has(0) { &mut kept } else { &mut gone }.push(value);
        }
        for value in &gone {
            assert!(kept.iter().any(|other| !other.intersect(*value).is_empty()), "{value:?} went");
        }
        gone.len()
    }
}

fn points_removed(bounds: [(f64, f64); 2], is_whole: bool, f: fn(Expr, Expr) -> Expr) -> usize {
    let (mut model, [(a, b), (c, d)]) = (Model::new(), bounds);
    let x = if is_whole { model.integer("x", a..=b) } else { model.variable("x", a..=b) };
    let y = model.variable("y", c..=d);
    model.minimize(f(x, y));
    let (problem, settings) = (model.problem(0.0).unwrap(), Settings::default());
    let only = [Accelerator::Symmetry].into_iter().collect();
    Backend::fastest().run(Grid(&Boxes::new(&problem, &settings, Some(only))))
}

fn even(x: Expr, y: Expr) -> Expr {
    x.exp() + y.exp()
}

const SQUARE: [(f64, f64); 2] = [(0.0, 2.0); 2];

#[test]
fn a_point_goes_only_if_its_image_is_in_the_domain() {
    assert_eq!(points_removed(SQUARE, false, even), 36);
    assert!(points_removed([(0.0, 2.0), (0.0, 1.0)], false, even) > 0);
    assert_eq!(points_removed(SQUARE, true, even), 0);
    // The bounds add up to 1 only by rounding.
    let arch = |x: Expr, y: Expr| x.sqrt() + (1.0 - x).sqrt() + y.exp();
    assert!(points_removed([(1e-20, 1.0), (0.0, 2.0)], false, arch) > 0);
}

#[test]
fn what_floats_take_for_a_symmetry_may_be_none() {
    let near_misses: [fn(Expr, Expr) -> Expr; 4] = [
        |x, y| even(x, y) + x * 1e-12,
        |x, y| even(x, y) + (x - y).powi(3) * 0.5_f64.powi(40),
        |x, y| even(x, y) + ((x - 0.5).sqrt() - (x - 0.5).sqrt()),
        |x, y| x.exp() * Expr::from(2.0).sqrt() + y.exp() * Expr::from(2.0 + 1e-12).sqrt(),
    ];
    for f in near_misses {
        assert_eq!(points_removed(SQUARE, false, f), 0);
    }
}
