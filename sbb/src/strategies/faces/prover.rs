//! Ways to prove that the form stays above a level on most vertices of a face.
//!
//! On the simplex `w'w <= 1 = w'Ew`, where `E` is all ones. So `w'Qw >= z` follows if
//! `M = Q - (z + δ) E + δ I` is copositive. The slack `δ` makes a flat face strictly convex. An
//! entry for two vertices that exclude each other never counts, and may be anything.
//! Each way returns the vertices that its proof leaves out.

use super::copositive::{eliminate, rounding_share};
use super::curvature::Face;
use super::relaxation::Relaxation;
use super::set::{Set, first, members, set_of};
use crate::arithmetic::Lanes;
use crate::arithmetic::rounding::{add_down, add_up, sub_down};
use crate::linear::StandardQp;

const STEPS_A_ROUND: usize = 12;
const MOST_ROUNDS: usize = 200;

/// A bound `z` to prove, and its slack `δ`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Level {
    pub(super) bound: f64,
    pub(super) slack: f64,
}

impl Level {
    /// Spends half the way up to `value`, the least that is known, on the slack.
    pub(super) fn new(bound: f64, value: f64) -> Self {
        Self { bound, slack: (0.5 * (value - bound)).max(0.0) }
    }

    /// About how far a level must stay below `value`, a minimum at `weights`, for rounding to let
    /// a proof through.
    pub(super) fn noise(matrix: &[f64], weights: &[f64], value: f64) -> f64 {
        let n = weights.len();
        let size: f64 =
            (0..n).map(|i| (matrix[i * n + i] - value).abs() * weights[i].powi(2)).sum();
        4.0 * rounding_share(n) * size + 16.0 * f64::EPSILON * value.abs() + 1e-290
    }
}

#[derive(Default)]
pub(super) struct Prover {
    /// `M`, and a copy to use up.
    shifted: Vec<f64>,
    matrix: Vec<f64>,
    relaxation: Relaxation,
}

impl Prover {
    #[inline(always)]
    fn shift(&mut self, face: &Face, level: Level) {
        let (n, top) = (face.len(), add_up(level.bound, level.slack));
        self.shifted.clear();
        self.shifted.extend(face.matrix.iter().map(|entry| entry - top));
        for i in 0..n {
            self.shifted[i * n + i] = add_down(sub_down(face.matrix[i * n + i], top), level.slack);
            for j in members(first(n) & !face.partners[i]) {
                self.shifted[i * n + j] = f64::INFINITY;
            }
        }
    }

    /// Drops positive entries as it eliminates. Cheap, and strong where minimizers have few vertices.
    #[inline(always)]
    pub(super) fn greedy(&mut self, face: &Face, level: Level) -> Set {
        self.shift(face, level);
        let groups = [(first(face.chosen), 0.3), (Set::MAX, 0.0)];
        eliminate(&mut self.shifted, face.len(), &groups)
    }

    /// Takes the multipliers of a local minimum out of the matrix. That is exact for a convex face.
    #[inline(always)]
    pub(super) fn convex(
        &mut self,
        face: &Face,
        level: Level,
        minimum: &StandardQp,
        value: f64,
    ) -> Set {
        self.shift(face, level);
        let n = face.len();
        let multiplier = |i: usize| (minimum.gradient[i] - value).max(0.0);
        for i in 0..n {
            for j in (0..n).filter(|&j| j != i) {
                let entry = &mut self.shifted[i * n + j];
                *entry = entry.min(*entry - (multiplier(i) + multiplier(j)));
            }
        }
        eliminate(&mut self.shifted, n, &[(first(face.chosen), 1.0), (Set::MAX, 1.0)])
    }

    /// The vertices of a minimizer, and those that tie with them within `gap` on a convex face.
    fn anchor(&mut self, face: &Face, weights: &[f64], gap: f64) -> Set {
        let n = face.len();
        let support = set_of((0..n).filter(|&i| weights[i] > 0.0));
        let mut ties = support;
        for i in members(first(n) & !support) {
            let height: f64 = members(support).map(|j| self.shifted[i * n + j] * weights[j]).sum();
            ties |= Set::from(height <= gap && ties & !face.partners[i] == 0) << i;
        }
        if ties == support {
            return support;
        }
        self.matrix.clone_from(&self.shifted);
        support | ties & !eliminate(&mut self.matrix, n, &[(support, 1.0), (ties, 1.0)])
    }

    /// Improves on `failed` by the relaxation, for as long as that gains and `go_on` allows.
    /// The pair is the lowest local minimum known on the face.
    #[inline(always)]
    pub(super) fn relaxed<L: Lanes>(
        &mut self,
        face: &Face,
        level: Level,
        (weights, value): (&[f64], f64),
        mut failed: Set,
        go_on: impl Fn() -> bool,
    ) -> Set {
        self.shift(face, level);
        let (n, chosen) = (face.len(), first(face.chosen));
        let diagonal = |i: usize| self.shifted[i * n + i];
        if !(0..n).all(|i| diagonal(i) > 0.0) {
            return failed;
        }
        let size: f64 = (0..n).map(|i| diagonal(i) * weights[i].powi(2)).sum();
        let tight = value - level.bound < 0.01 * size;
        let anchored = if tight { self.anchor(face, weights, value - level.bound) } else { 0 };
        self.relaxation.start(&self.shifted, n, anchored, weights);
        // Where hardly any vertices exclude each other, branching is slow and patience pays.
        let progress = if face.density() > 0.98 { 0.98 } else { 0.7 };
        let (mut margin, mut last) = (0.03, f64::INFINITY);
        for _ in 0..MOST_ROUNDS {
            let excess = self.relaxation.improve::<L>(STEPS_A_ROUND, margin);
            let stalled = !(excess < progress * last);
            let hopeless = stalled && (excess > 30.0 || margin < 1e-5);
            if excess < 10.0 || hopeless {
                self.matrix.clone_from(&self.shifted);
                self.relaxation.lower(&mut self.matrix);
                let groups = [(chosen, 1.0), (anchored, 1.0), (Set::MAX, 1.0)];
                failed = fewer(failed, eliminate(&mut self.matrix, n, &groups), chosen);
            }
            if failed == 0 || hopeless || !go_on() {
                break;
            }
            (margin, last) = if stalled { (margin / 4.0, f64::INFINITY) } else { (margin, excess) };
        }
        failed
    }
}

/// The better of two proofs. One that leaves out a chosen vertex covers no face of the cell.
pub(super) fn fewer(a: Set, b: Set, chosen: Set) -> Set {
    let cost = |failed: Set| (failed & chosen != 0, failed.count_ones());
    if cost(b) < cost(a) { b } else { a }
}
