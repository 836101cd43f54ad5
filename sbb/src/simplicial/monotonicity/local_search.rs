//! The local search over a facet for a monotone direction: Algorithms 1 and 2 of the paper.
//!
//! It holds `m + 1` points of the facet, at first its `m` vertices and their centroid. Each step
//! tries the centroids of all points but one, and puts the best in the place of the one left out.

use super::directions::{Directions, Spread};
use super::proof::Sign;
use crate::arithmetic::{LANES, Lanes};
use crate::simplicial::cell::{first, members};

pub(super) struct LocalSearch<L> {
    /// The points less the tail, laid out as [`Directions::vertices`].
    points: Vec<L>,
    total: Vec<f64>,
    /// The point that each step replaced.
    replaced: Vec<usize>,
    /// The weights of the vertices in each point, one row a point.
    mixtures: Vec<f64>,
}

impl<L: Lanes> LocalSearch<L> {
    pub(super) fn new(variables: usize) -> Self {
        let total = vec![0.0; variables];
        Self { points: Vec::new(), total, replaced: Vec::new(), mixtures: Vec::new() }
    }

    /// Looks for a monotone direction from the vertex `tail`, and writes its head to `weights`.
    #[inline(always)]
    pub(super) fn run(
        &mut self,
        directions: &mut Directions<L>,
        tail: usize,
        weights: &mut [f64],
    ) -> Option<Sign> {
        let (count, n) = (directions.count, self.total.len());
        let size = f64::from(count as u32);
        self.points.resize(directions.vertices.len(), L::zero());
        for axis in 0..n {
            let from = directions.vertices[tail / LANES * n + axis].lane(tail % LANES);
            self.total[axis] = directions.total[axis] - size * from;
            for group in 0..count.div_ceil(LANES) {
                self.points[group * n + axis] =
                    directions.vertices[group * n + axis] - L::splat(from);
            }
        }
        self.replaced.clear();
        let mut newest = tail;
        let mut stalled = 0;
        for _ in 0..=n * count {
            self.replace(newest, 1.0 / (size - 1.0));
            // From a point to the total is `m` times the direction to the centroid of the others.
            // For the newest point that centroid is the point itself.
            let [falling, rising] = directions.measure(&self.points, &self.total);
            if falling | rising != 0 {
                let (sign, found) =
                    if falling == 0 { (Sign::Rising, rising) } else { (Sign::Falling, falling) };
                self.replaced.push(found.trailing_zeros() as usize);
                self.retrace(count, weights);
                return Some(sign);
            }
            let before = directions.slope(newest);
            let (others, mut least) = (first(count) & !(1 << newest), f64::INFINITY);
            for point in members(others) {
                let shortfall = directions.shortfall(point);
                (newest, least) =
                    if shortfall < least { (point, shortfall) } else { (newest, least) };
            }
            stalled =
                if ends_within(size, before, directions.slope(newest)) { 0 } else { stalled + 1 };
            if stalled == 2 {
                break;
            }
        }
        None
    }

    /// Puts the centroid of the other points in the place of `point`.
    #[inline(always)]
    fn replace(&mut self, point: usize, share: f64) {
        let (lane, n) = (point % LANES, self.total.len());
        let place = L::from_array([0.0, 1.0, 2.0, 3.0]).eq(L::splat(f64::from(lane as u32)));
        for (group, total) in self.points[point / LANES * n..].iter_mut().zip(&mut self.total) {
            let others = *total - group.lane(lane);
            *group = place.select(L::splat(others * share), *group);
            *total = others + others * share;
        }
        self.replaced.push(point);
    }

    /// Repeats the steps on weights, which only a success needs.
    fn retrace(&mut self, count: usize, weights: &mut [f64]) {
        self.mixtures.clear();
        self.mixtures.resize(count * count, 0.0);
        self.mixtures.iter_mut().step_by(count + 1).for_each(|weight| *weight = 1.0);
        let share = 1.0 / f64::from(count as u32 - 1);
        // Holds the total of the rows, then the last centroid.
        weights.fill(1.0);
        for &point in &self.replaced {
            for (total, weight) in
                weights.iter_mut().zip(&mut self.mixtures[point * count..][..count])
            {
                let others = *total - *weight;
                *weight = others * share;
                *total = others + *weight;
            }
        }
        let last = self.replaced[self.replaced.len() - 1];
        weights[..count].copy_from_slice(&self.mixtures[last * count..][..count]);
    }
}

/// EstRemIters for one step: whether at this pace an end of the slope passes zero within `steps`.
/// The search stops after two steps in a row without that hope.
#[inline(always)]
fn ends_within(steps: f64, before: Spread<f64>, after: Spread<f64>) -> bool {
    let ends = |slope: Spread<f64>| (slope.mid - slope.rad, slope.mid + slope.rad);
    let ((old_lo, old_hi), (lo, hi)) = (ends(before), ends(after));
    (lo > old_lo && -lo <= steps * (lo - old_lo)) || (hi < old_hi && hi <= steps * (old_hi - hi))
}
