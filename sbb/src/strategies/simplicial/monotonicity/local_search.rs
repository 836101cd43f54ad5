//! The local search over a facet for a monotone direction: Algorithms 1 and 2 of the paper.
//!
//! It holds `m + 1` points of the facet, at first its `m` vertices and their centroid. Each step
//! tries the centroids of all points but one, each in a lane, and puts the best in the place of the
//! one left out.
//!
//! Only the directions `d_j` from the tail to those centroids are held, times `m`, as parts like
//! those of [`Vertices`]. The newest point `p` is its own such centroid. Replacing `r` leaves `d_r`
//! as it is, and adds `(1 + 1/m) (d_r - d_p)` to all others.

use super::proof::Sign;
use super::vertices::{MidRad, Vertices, number, numbers, point, slope, tag, tagged_vertex};
use crate::arithmetic::{Lanes, SINGLES, Singles};
use crate::strategies::simplicial::unroll::{Scratch, unrolled};

pub(super) struct LocalSearch<L: Lanes> {
    directions: Vec<L::Singles>,
    /// The points that the steps replaced, the tail first. The last is the find.
    replaced: Vec<u8>,
    steps: usize,
    spare: [Vec<L::Singles>; 2],
}

impl<L: Lanes> LocalSearch<L> {
    pub(super) fn new(vertices: usize, variables: usize) -> Self {
        let row = vec![L::Singles::splat(0.0); variables + 1];
        Self {
            directions: row.repeat(vertices.div_ceil(SINGLES)),
            replaced: vec![0; variables * vertices + 2],
            steps: 0,
            spare: [row.clone(), row],
        }
    }

    /// The sign of a monotone direction from `tail` to its facet, if it finds one.
    pub(super) fn run(&mut self, cell: &Vertices<L>, tail: usize) -> Option<Sign> {
        unrolled!(L, n = cell.gradient.len(), {
            let splat = L::Singles::splat;
            let (mut newest, mut shift, [a, b]) =
                (Scratch::new(splat(0.0)), Scratch::new(splat(0.0)), &mut self.spare);
            let (newest, shift) = (newest.or(a, n + 1), shift.or(b, n + 1));
            let (vertices, sum, size) =
                (cell.parts(n), &cell.sum[..n + 1], cell.count as u32 as f32);
            let (directions, from) =
                (&mut self.directions[..vertices.len()], point::<L>(n, vertices, tail));
            // The points start as the cell's vertices, and the first step replaces the tail.
            for i in 0..n + 1 {
                newest[i] = splat(from(i)).mul_add(splat(-size), sum[i]);
                shift[i] = newest[i] * splat(1.0 / size);
                for group in 0..cell.groups(n) {
                    let at = group * (n + 1) + i;
                    directions[at] = newest[i] - (vertices[at] - splat(from(i)));
                }
            }
            let MidRad { mid, rad } = cell.to_centroid(tail);
            let (mut before, mut outgoing, mut stalled) = ([mid - rad, -mid - rad], tail, false);
            let (factor, replaced) =
                (splat(size / (size - 1.0)), &mut self.replaced[..n * cell.count + 2]);
            replaced[0] = tail as u8;
            for step in 1..replaced.len() {
                let mut least = splat(f32::INFINITY);
                for (group, parts) in directions.chunks_exact_mut(n + 1).enumerate() {
                    let numbers = numbers::<L>(group);
                    let factor = factor & numbers.ne(number::<L>(outgoing));
                    let tried = slope::<L>(
                        n,
                        #[inline(always)]
                        |i| {
                            parts[i] = shift[i].mul_add(factor, parts[i]);
                            parts[i]
                        },
                    );
                    // The new point has had its try. The bits of a mask are a NaN.
                    let mid = tried.mid.abs() | factor.lt(splat(1.0));
                    let tagged = tag::<L>(tried.rad - mid, numbers);
                    least = if group == 0 { tagged } else { tagged.min(least) };
                }
                let shortfall = least.least().as_array()[0];
                outgoing = tagged_vertex(shortfall);
                replaced[step] = outgoing as u8;
                let best = point::<L>(n, directions, outgoing);
                let mid = best(n);
                if shortfall < -f32::MIN_POSITIVE {
                    self.steps = step;
                    return Some(if mid < 0.0 { Sign::Falling } else { Sign::Rising });
                }
                let rad = shortfall + mid.abs();
                let after = [mid - rad, -mid - rad];
                let hopeless = !(rises_to_zero(size, before[0], after[0])
                    | rises_to_zero(size, before[1], after[1]));
                if hopeless & stalled {
                    break;
                }
                (before, stalled) = (after, hopeless);
                for i in 0..n + 1 {
                    shift[i] = splat(best(i)) - std::mem::replace(&mut newest[i], splat(best(i)));
                }
            }
            None
        })
    }

    /// Writes the head of the direction just found to `weights`, one for each vertex. Going back
    /// through the steps, the weight of each new point passes in equal parts to the others.
    pub(super) fn retrace(&self, weights: &mut [f64]) {
        let share = 1.0 / f64::from(weights.len() as u32 - 1);
        // Until the end, a weight lacks the part that all have in common.
        let mut common = 0.0;
        weights.fill(0.0);
        weights[usize::from(self.replaced[self.steps])] = 1.0;
        for &point in self.replaced[..=self.steps].iter().rev() {
            let weight = &mut weights[usize::from(point)];
            common += (common + *weight) * share;
            *weight = -common;
        }
        weights.iter_mut().for_each(|weight| *weight += common);
    }
}

/// EstRemIters for one step and one end of the slope: whether at this pace it passes zero within
/// `steps`. A search stops after two steps in a row without that hope.
#[inline(always)]
fn rises_to_zero(steps: f32, before: f32, after: f32) -> bool {
    steps * (after - before) > -after
}
