//! A quick way to see that no direction from a vertex is monotone, which spares a search.
//!
//! Nothing is sure to fall from a vertex that is the lowest for some gradient of the enclosure, or
//! to rise from one that is the highest. A gradient is `mid + s rad`, with each `s` from -1 to 1.
//! For ascents `-s` is taken, so that one guess at `s` serves both. A mistake can only keep a cell.

use super::directions::Signs;
use super::vertices::{Vertices, point};
use crate::arithmetic::{Lanes, SINGLES, Singles};
use crate::strategies::simplicial::cell::Set;
use crate::strategies::simplicial::unroll::{Scratch, unrolled};

/// The second guess goes this many times as far as would just mend the first.
const RELAXATION: f32 = 1.5;

pub(super) struct Screen<L: Lanes> {
    spare: [Vec<L::Singles>; 2],
}

impl<L: Lanes> Screen<L> {
    pub(super) fn new(variables: usize) -> Self {
        Self { spare: [(); 2].map(|()| vec![L::Singles::splat(0.0); variables]) }
    }

    /// The vertices from which a search may yet find a descent, and an ascent. Each has a lane.
    pub(super) fn promising(&mut self, cell: &Vertices<L>) -> Signs {
        unrolled!(L, n = cell.gradient.len(), {
            let (splat, zero) = (L::Singles::splat, L::Singles::splat(0.0));
            let (mut guess, mut pull, [a, b]) =
                (Scratch::new(zero), Scratch::new(zero), &mut self.spare);
            let (guess, pull) = (guess.or(a, n), pull.or(b, n));
            let (rows, sum, mut signs) = (cell.parts(n), &cell.sum[..n], [0; 2]);
            for (group, tails) in rows.chunks_exact(n + 1).enumerate() {
                // The first guess is the gradient that rises most toward the centroid.
                for i in 0..n {
                    let toward = tails[i].mul_add(splat(-(cell.count as u32 as f32)), sum[i]);
                    (guess[i], pull[i]) = ((toward & splat(-0.0)) | splat(1.0), zero);
                }
                // Each vertex that refutes it pulls on it, by as much as it does so.
                let (mut weight, mut square) = (zero, zero);
                let first = refute(
                    n,
                    cell,
                    tails,
                    guess,
                    #[inline(always)]
                    |j, excess| {
                        let parts = point::<L>(n, rows, j);
                        (weight, square) = (weight + excess, excess.mul_add(excess, square));
                        for i in 0..n {
                            pull[i] = excess.mul_add(splat(parts(i)), pull[i]);
                        }
                    },
                );
                let mut length = splat(f32::MIN_POSITIVE);
                for i in 0..n {
                    // A guess can only move inward.
                    pull[i] = ((pull[i] - weight * tails[i]) * guess[i]).min(zero);
                    length = pull[i].mul_add(pull[i], length);
                }
                let stride = splat(-RELAXATION) * square / length;
                for i in 0..n {
                    guess[i] = guess[i] * (splat(1.0) - (stride * pull[i]).min(splat(2.0)));
                }
                let second = refute(
                    n,
                    cell,
                    tails,
                    guess,
                    #[inline(always)]
                    |_, _| {},
                );
                for side in 0..2 {
                    signs[side] |= Set::from(first[side] & second[side]) << (group * SINGLES);
                }
            }
            signs
        })
    }
}

/// The lanes of `tails` that are not the lowest under `guess`, and those not the highest under its
/// opposite. `each` gets every vertex, with the amount by which it shows either.
#[inline(always)]
fn refute<L: Lanes>(
    n: usize,
    cell: &Vertices<L>,
    tails: &[L::Singles],
    guess: &[L::Singles],
    mut each: impl FnMut(usize, L::Singles),
) -> [u32; 2] {
    let (splat, zero, rows) = (L::Singles::splat, L::Singles::splat(0.0), cell.parts(n));
    let (mut own, mut least) = (zero, [zero; 2]);
    for i in 0..n {
        own = guess[i].mul_add(tails[i], own);
    }
    for j in 0..cell.count {
        let (parts, mut spread) = (point::<L>(n, rows, j), zero);
        for i in 0..n {
            spread = guess[i].mul_add(splat(parts(i)), spread);
        }
        let (spread, mid) = (spread - own, splat(parts(n)) - tails[n]);
        least = [(spread + mid).min(least[0]), (spread - mid).min(least[1])];
        each(j, zero - (spread - mid.abs()).min(zero));
    }
    [least[0].lt(zero).bits(), least[1].lt(zero).bits()]
}
