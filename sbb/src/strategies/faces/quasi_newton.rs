//! Limited-memory BFGS without constraints, for the thousands of unknowns of a relaxation.

use crate::arithmetic::{LANES, Lanes};
use crate::linear::add_multiple;

const MEMORY: usize = 5;

/// A step, the change of the gradient over it, and their inner product.
#[derive(Default)]
struct Pair {
    step: Vec<f64>,
    change: Vec<f64>,
    product: f64,
}

#[derive(Default)]
pub(super) struct QuasiNewton {
    x: Vec<f64>,
    gradient: Vec<f64>,
    trial: Vec<f64>,
    /// The newest first, and one more to work in.
    pairs: [Pair; MEMORY + 1],
    remembered: usize,
}

/// For lengths that are multiples of four times [`LANES`].
#[inline(always)]
fn inner<L: Lanes>(a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [L::zero(); 4];
    let (a, b) = (a.as_chunks::<LANES>().0, b.as_chunks::<LANES>().0);
    for (a, b) in a.as_chunks::<4>().0.iter().zip(b.as_chunks::<4>().0) {
        for k in 0..4 {
            sums[k] = L::from_array(a[k]).mul_add(L::from_array(b[k]), sums[k]);
        }
    }
    ((sums[0] + sums[1]) + (sums[2] + sums[3])).to_array().iter().sum()
}

impl QuasiNewton {
    pub(super) fn start(&mut self, x: &[f64]) {
        x.clone_into(&mut self.x);
        let pairs = self.pairs.iter_mut().flat_map(|pair| [&mut pair.step, &mut pair.change]);
        for vector in pairs.chain([&mut self.gradient, &mut self.trial]) {
            vector.resize(x.len(), 0.0);
        }
        self.remembered = 0;
    }

    /// Goes on with `function`, which returns the value and writes the gradient.
    #[inline(always)]
    pub(super) fn descend<L: Lanes>(
        &mut self,
        steps: usize,
        mut function: impl FnMut(&[f64], &mut [f64]) -> f64,
    ) -> f64 {
        let mut value = function(&self.x, &mut self.gradient);
        for _ in 0..steps {
            self.find_direction::<L>();
            let next = &mut self.pairs[MEMORY];
            let (slope, mut shortened) = (inner::<L>(&next.step, &self.gradient), 0);
            value = loop {
                if !(slope < 0.0) || shortened > 8 {
                    self.remembered = 0;
                    return value;
                }
                self.trial.copy_from_slice(&self.x);
                add_multiple(&mut self.trial, 1.0, &next.step);
                let reached = function(&self.trial, &mut next.change);
                if reached < value {
                    break reached;
                }
                next.step.iter_mut().for_each(|entry| *entry *= 0.3);
                shortened += 1;
            };
            std::mem::swap(&mut self.x, &mut self.trial);
            for (change, gradient) in next.change.iter_mut().zip(&mut self.gradient) {
                (*change, *gradient) = (*change - *gradient, *change);
            }
            next.product = inner::<L>(&next.step, &next.change);
            if next.product > 0.0 {
                self.pairs.rotate_right(1);
                self.remembered = (self.remembered + 1).min(MEMORY);
            }
        }
        value
    }

    /// The two-loop recursion, into the spare pair's step.
    #[inline(always)]
    fn find_direction<L: Lanes>(&mut self) {
        let (pairs, spare) = self.pairs.split_at_mut(MEMORY);
        let (pairs, step) = (&pairs[..self.remembered], &mut spare[0].step);
        step.iter_mut().zip(&self.gradient).for_each(|(step, gradient)| *step = -gradient);
        let mut shares = [0.0; MEMORY];
        for (pair, share) in pairs.iter().zip(&mut shares) {
            *share = inner::<L>(&pair.step, step) / pair.product;
            add_multiple(step, -*share, &pair.change);
        }
        let scale = match pairs.first() {
            Some(pair) => pair.product / inner::<L>(&pair.change, &pair.change),
            None => 0.5,
        };
        step.iter_mut().for_each(|entry| *entry *= scale);
        for (pair, share) in pairs.iter().zip(shares).rev() {
            let back = inner::<L>(&pair.change, step) / pair.product;
            add_multiple(step, share - back, &pair.step);
        }
    }
}
