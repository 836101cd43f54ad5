//! The convex model of a quadratic form with an uncertain matrix, against the form's own values.

use fastrand::Rng;

use super::formulas::{number, problem, variables};
use crate::arithmetic::{Interval, Lanes, Pack, on_all_lanes};
use crate::model::Model;
use crate::search::settings::Settings;
use crate::strategies::boxes::cell::CellBuffer;
use crate::strategies::boxes::rules::convexity::Convexity;
use crate::strategies::boxes::{Batch, Boxes, Mask};

/// The cells have no bound yet, so every model is worth trying, however far from convex.
#[test]
fn the_bound_is_below_the_form_for_every_matrix() {
    fn check<L: Lanes>() {
        let (mut rng, mut model, settings) = (Rng::with_seed(1), Model::new(), Settings::default());
        let x = variables(&mut model, [(-1.0, 1.0); 3]);
        let problem = problem(model, (x[0] + x[1] + x[2]).recip(), false).unwrap();
        let (plan, mut sharp) = (Boxes::new(&problem, &settings, None), 0);
        let (mut rule, mut batch) = (Convexity::<L>::new(&plan), Batch::new(&plan));
        let mut cells = CellBuffer::new(plan.layout);
        plan.push_box(&mut cells, problem.region.hull.iter().copied());
        for _ in 0..300 {
            let slopes = [(); 3].map(|()| number(&mut rng));
            let (mut hessian, blur) = ([Interval::ZERO; 9], f64::from(rng.u8(..3)));
            for (i, j) in (0..3).flat_map(|i| (0..=i).map(move |j| (i, j))) {
                let middle = number(&mut rng) + 3.0 * f64::from(i == j);
                hessian[3 * i + j] = Interval::raw(middle - blur, middle + blur);
                hessian[3 * j + i] = hessian[3 * i + j];
            }
            batch.load(&cells, 0, f64::INFINITY);
            (0..3).for_each(|axis| _ = batch.set_centre(axis, L::zero()));
            let (linear, packs) =
                (slopes.map(|slope| Pack::splat(slope.into())), hessian.map(Pack::splat));
            rule.bound(&mut batch, Pack::zero(), &linear, &packs, Mask::splat(true), rng.bool());
            // All numbers are quarters, so these values are exact.
            let lowest_at = |point: u32| {
                let d = [1, 9, 81].map(|unit| f64::from(point / unit % 9) / 4.0 - 1.0);
                let term = |at: usize| (hessian[at] * (0.5 * d[at / 3] * d[at % 3]).into()).lo();
                (0..9).map(term).sum::<f64>() + (0..3).map(|i| slopes[i] * d[i]).sum::<f64>()
            };
            let (least, bound) =
                ((0..729).map(lowest_at).fold(0.0, f64::min), batch.values().lo.lane(0));
            assert!(bound <= least, "{bound} is above {least} for {slopes:?} and {hessian:?}");
            sharp += usize::from(bound > least - 0.5);
        }
        assert!(sharp > 30, "{sharp}");
    }
    on_all_lanes!(check);
}
