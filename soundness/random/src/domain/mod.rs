//! Random domains, and points that are certain to lie in them.

mod factor;

use fastrand::Rng;
use sbb::Interval;

use crate::real::{Real, reals};
use crate::tree::Data;
pub use factor::{Factor, notable};

/// A box, a simplex, or a product of two.
#[derive(Clone, Debug)]
pub struct Domain(pub Vec<Factor>);

/// A point of a domain: a share of each side of a box, and a weight for each vertex of a simplex.
pub type Place = Vec<f64>;

impl Domain {
    /// A simplex may have dependent vertices, which sbb refuses.
    pub fn random(rng: &mut Rng, n: usize, trial: u64) -> Self {
        if n > 1 && trial % 4 == 3 && rng.bool() {
            let [first, second] = [[false, true], [true, false], [false, false]][rng.usize(..3)];
            return Self(vec![
                Factor::random(rng, n - n / 2, first),
                Factor::random(rng, n / 2, second),
            ]);
        }
        Self(vec![Factor::random(rng, n, trial.is_multiple_of(2))])
    }

    pub fn is_simplex(&self) -> bool {
        matches!(&self.0[..], [only] if !only.is_box)
    }

    pub fn has_integers(&self) -> bool {
        self.0.iter().any(|factor| !factor.integers.is_empty())
    }

    /// Each factor with its own part of `items`, which has `size` entries for each.
    fn parts<'a, T>(
        &'a self,
        mut items: &'a [T],
        size: fn(&Factor) -> usize,
    ) -> impl Iterator<Item = (&'a Factor, &'a [T])> {
        self.0.iter().map(move |factor| (factor, items.split_off(..size(factor)).unwrap()))
    }

    pub fn place(&self, rng: &mut Rng) -> Place {
        self.0.iter().flat_map(|factor| factor.place(rng)).collect()
    }

    pub fn rounded(&self, place: &[f64]) -> Vec<f64> {
        self.parts(place, Factor::shares).flat_map(|(factor, own)| factor.rounded(own)).collect()
    }

    pub fn exact(&self, place: &[f64]) -> Vec<Real> {
        self.parts(place, Factor::shares).flat_map(|(factor, own)| factor.exact(own)).collect()
    }

    /// What a solver's `point` stands for, and a point of the domain near it. On a simplex the
    /// former is known to a few ulps only. `None` if it is certain to lie outside.
    pub fn locate(&self, point: &[f64]) -> Option<[Vec<Real>; 2]> {
        let (mut meant, mut near) = (Vec::new(), Vec::new());
        for (factor, own) in self.parts(point, Factor::variables) {
            if factor.is_box {
                let ([lows, highs], axes) = (factor.bounds(), 0..own.len());
                let within = |i: usize| Interval::new(lows[i], highs[i]).unwrap().contains(own[i]);
                let is_whole = factor.integers.iter().all(|&i| own[i].fract() == 0.0);
                (is_whole && axes.into_iter().all(within)).then_some(())?;
                meant.extend(reals(own));
                near.extend(reals(own));
            } else {
                let blur = |i: usize| {
                    let size = factor.vertices.iter().map(|x| x[i].abs()).fold(1e-300, f64::max);
                    &Real::from(own[i]) + &Real::between(-4e-15 * size, 4e-15 * size)
                };
                let x: Vec<Real> = (0..own.len()).map(blur).collect();
                near.extend(factor.exact(&factor.meet(&x)?));
                meant.extend(x);
            }
        }
        Some([meant, near])
    }

    /// Arguments whose marked points are at `marks`.
    pub fn data(&self, rng: &mut Rng, marks: &[Place; 2]) -> Data {
        let mut numbers: Vec<f64> = (0..3).map(|_| notable(rng)).collect();
        if rng.u8(..8) == 0 {
            numbers[rng.usize(..3)] *=
                [1e-320, 1e-300, 1e-150, 1e-16, 1e16, 1e150, 1e307][rng.usize(..7)];
        }
        numbers.extend(marks.iter().flat_map(|place| self.rounded(place)));
        let samples = (0..rng.usize(..5)).map(|_| (notable(rng), notable(rng))).collect();
        Data { numbers, samples, decimal: rng.bool() }
    }
}
