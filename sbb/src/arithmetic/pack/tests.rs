//! Products of packs against the scalar ones, on the floats where they could go wrong.

use super::Pack;
use crate::arithmetic::{Interval, Lanes, on_all_lanes};

const SIZES: [f64; 9] = [0.0, 5e-324, 3e-308, 1e-160, 0.1, 1.0, 3.0, f64::MAX, f64::INFINITY];

#[test]
fn a_product_holds_at_zeros_of_both_signs_and_at_the_ends_of_the_floats() {
    fn check<L: Lanes>() {
        let ends = SIZES.into_iter().flat_map(|size| [size, -size]);
        let pairs = ends.clone().flat_map(|lo| ends.clone().map(move |hi| (lo, hi)));
        let valid: Vec<_> = pairs
            .filter(|&(lo, hi)| lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY)
            .collect();
        // Not through `Interval`, so that a zero keeps its sign.
        let pack = |(lo, hi): (f64, f64)| Pack::new(L::splat(lo), L::splat(hi));
        for (&a, &b) in valid.iter().flat_map(|a| valid.iter().map(move |b| (a, b))) {
            let tight = Interval::new(a.0, a.1).unwrap() * Interval::new(b.0, b.1).unwrap();
            let scaled = (b.0 >= 0.0).then(|| pack(a).scale(pack(b)));
            let are_sizes = a.0 >= 0.0 && b.0 > 0.0 && b.1 < f64::MAX;
            let sized = are_sizes.then(|| pack(a).scale_size(pack(b)));
            for product in scaled.into_iter().chain(sized).chain([pack(a) * pack(b)]) {
                let (lo, hi) = (product.lo.lane(0), product.hi.lane(0));
                assert!(lo <= tight.lo() && tight.hi() <= hi, "{a:?} {b:?}: [{lo:e}, {hi:e}]");
                assert!(lo < f64::INFINITY && hi > f64::NEG_INFINITY, "{a:?} {b:?}");
                assert!(lo >= 0.0 || a.0 < 0.0 || b.0 < 0.0, "{a:?} {b:?}");
            }
        }
    }
    on_all_lanes!(check);
}
