//! The named simplices, and the triangulation of a box.

use std::array::from_fn;

use fastrand::Rng;
use sbb::prelude::*;
use sbb::{Error, Halfspaces};

fn holds<const N: usize>(halfspaces: &Halfspaces<N>, x: &[f64; N]) -> bool {
    let level = |normal: &[f64; N]| normal.iter().zip(x).map(|(a, x)| a * x).sum::<f64>();
    halfspaces.facets().iter().all(|facet| level(&facet.normal) >= facet.offset)
}

#[test]
fn the_named_simplices_are_their_inequalities() {
    let corner = Simplex::<3>::corner().halfspaces();
    let ordered = Simplex::<3>::ordered(-0.25, 0.75).unwrap().halfspaces();
    let mut random = Rng::with_seed(1);
    for _ in 0..5000 {
        let x: [f64; 3] = from_fn(|_| 1.5 * random.f64() - 0.5);
        assert_eq!(holds(&corner, &x), x.iter().all(|&x| x >= 0.0) && x.iter().sum::<f64>() <= 1.0);
        assert_eq!(holds(&ordered, &x), [-0.25, x[0], x[1], x[2], 0.75].is_sorted());
    }
    assert!(matches!(Simplex::<2>::ordered(1.0, 0.0), Err(Error::ReversedBounds { .. })));
    assert!(matches!(Simplex::<2>::ordered(0.0, f64::NAN), Err(Error::NotFinite { .. })));
    assert_eq!(Simplex::<2>::ordered(1.0, 1.0).unwrap().vertices(), [[1.0, 1.0]]);
}

#[test]
fn each_point_of_a_box_lies_in_one_simplex() {
    let (lows, highs) = ([-1.0, 0.1, 5.0, 2.0, -7.0], [3.0, 0.3, 5.0, 1e6, -6.5]);
    let simplices = Bounds::new(lows, highs).unwrap().triangulate();
    let pieces: Vec<Halfspaces<5>> =
        simplices.map(|simplex| simplex.unwrap().halfspaces()).collect();
    assert_eq!(pieces.len(), 24);
    let mut random = Rng::with_seed(2);
    for _ in 0..2000 {
        let x = from_fn(|i| lows[i] + random.f64() * (highs[i] - lows[i]));
        assert_eq!(pieces.iter().filter(|piece| holds(piece, &x)).count(), 1, "{x:?}");
    }
}

#[test]
fn a_box_that_is_a_point_is_one_simplex() {
    let simplices: Vec<_> = Bounds::new([2.0; 2], [2.0; 2]).unwrap().triangulate().collect();
    assert_eq!(simplices, [Simplex::new(&[[2.0; 2]])]);
}
