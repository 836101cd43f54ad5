//! The local search over a facet for a monotone direction: Algorithms 1 and 2 of the paper.
//!
//! It holds `m + 1` points of the facet, at first its `m` vertices and their centroid. Each step
//! tries the centroids of all points but one, and puts the best in the place of the one left out.
//! Four facets are searched side by side, one in each lane.
//!
//! A point is stored as its products with the gradient's radii, and then its dot product with the
//! gradient's midpoint. A slope's radius is then a sum of distances, and its midpoint a difference.

use super::directions::MidRad;
use super::proof::Sign;
use crate::arithmetic::{LANES, Lanes};
use crate::strategies::simplicial::batch::each_lane;
use crate::strategies::simplicial::cell::Cell;

pub(super) struct LocalSearch<L> {
    count: usize,
    /// The cell's vertices less its first, one row each.
    vertices: Vec<f64>,
    tails: [usize; LANES],
    points: Vec<[f64; LANES]>,
    /// The sum of the points.
    total: Vec<L>,
    /// That, less `m` times the tail. From a point to this is `m` times the direction from the tail
    /// to the centroid of the other points.
    target: Vec<L>,
    /// The points that each step replaced, and last those that the next will.
    replaced: Vec<[usize; LANES]>,
    /// The lanes that still search, that have a find to report, whose best slope is negative, and
    /// whose last step gave no hope.
    searching: u32,
    found: u32,
    falling: u32,
    stalled: u32,
    /// The weights of the vertices in each point, one row a point.
    mixtures: Vec<f64>,
}

impl<L: Lanes> LocalSearch<L> {
    pub(super) fn new(vertices: usize, variables: usize) -> Self {
        Self {
            count: 0,
            vertices: vec![0.0; vertices * (variables + 1)],
            tails: [0; LANES],
            points: vec![[0.0; LANES]; vertices * (variables + 1)],
            total: vec![L::zero(); variables + 1],
            target: vec![L::zero(); variables + 1],
            replaced: Vec::new(),
            searching: 0,
            found: 0,
            falling: 0,
            stalled: 0,
            mixtures: Vec::new(),
        }
    }

    #[inline(always)]
    pub(super) fn load(&mut self, cell: Cell<'_>, gradient: &[MidRad<f64>]) {
        let n = gradient.len();
        self.count = cell.head.count;
        for j in 0..self.count {
            let (row, mut along) = (&mut self.vertices[j * (n + 1)..][..=n], 0.0);
            let (to, from) = (&cell.row(j)[..n], &cell.row(0)[..n]);
            for axis in 0..n {
                let step = f64::from_bits(to[axis]) - f64::from_bits(from[axis]);
                row[axis] = step * gradient[axis].rad;
                along += step * gradient[axis].mid;
            }
            row[n] = along;
        }
    }

    /// Begins on the facets opposite one to four vertices of the loaded cell.
    #[inline(always)]
    pub(super) fn start(&mut self, tails: &[usize]) {
        let (width, others) = (self.total.len(), L::splat(f64::from(self.count as u32 - 1)));
        self.tails = each_lane(|lane| tails[lane.min(tails.len() - 1)]);
        for k in 0..width {
            let mut sum = 0.0;
            for j in 0..self.count {
                sum += self.vertices[j * width + k];
                self.points[j * width + k] = [self.vertices[j * width + k]; LANES];
            }
            let tail = L::from_array(each_lane(|lane| self.vertices[self.tails[lane] * width + k]));
            (self.total[k], self.target[k]) = (L::splat(sum), L::splat(sum) - others * tail);
        }
        self.replaced.clear();
        self.replaced.push(self.tails);
        (self.searching, self.found, self.stalled) = ((1 << tails.len()) - 1, 0, 0);
    }

    /// Goes on until a facet has a monotone direction: its lane and its sign.
    #[inline(always)]
    pub(super) fn next(&mut self) -> Option<(usize, Sign)> {
        let most_steps = (self.total.len() - 1) * self.count + 1;
        while self.found == 0 {
            if self.searching == 0 || self.replaced.len() > most_steps {
                return None;
            }
            self.step();
        }
        let lane = self.found.trailing_zeros() as usize;
        self.found &= self.found - 1;
        Some((lane, if self.falling >> lane & 1 == 1 { Sign::Falling } else { Sign::Rising }))
    }

    #[inline(always)]
    fn step(&mut self) {
        let (n, size) = (self.total.len() - 1, f64::from(self.count as u32));
        let newest = self.replaced[self.replaced.len() - 1];
        replace(&mut self.points, newest, 1.0 / (size - 1.0), &mut self.total, &mut self.target);
        let newest = L::from_array(each_lane(|lane| f64::from(newest[lane] as u32)));
        let none = MidRad { mid: L::zero(), rad: L::zero() };
        let (mut before, mut best, mut least) = (none, none, L::infinity());
        let (mut index, mut chosen) = (L::zero(), newest);
        let target = &self.target[..=n];
        for j in 0..self.count {
            let point = &self.points[j * (n + 1)..][..=n];
            let mut rad = L::zero();
            for axis in 0..n {
                rad = rad + (target[axis] - L::from_array(point[axis])).abs();
            }
            let slope = MidRad { mid: target[n] - L::from_array(point[n]), rad };
            // Without the newest point, the centroid is that point itself.
            let is_newest = index.eq(newest);
            let shortfall = is_newest.select(L::infinity(), rad - slope.mid.abs());
            let better = shortfall.lt(least);
            (before, best) = (slope.when(is_newest, before), slope.when(better, best));
            (least, chosen) = (shortfall.min(least), better.select(index, chosen));
            index = index + L::splat(1.0);
        }
        let chosen = chosen.to_array();
        self.replaced.push(each_lane(|lane| chosen[lane] as u32 as usize));
        self.found = least.lt(L::zero()).bits() & self.searching;
        self.falling = best.mid.lt(L::zero()).bits();
        let stalled = !ends_within(L::splat(size), before, best).bits();
        self.searching &= !(self.found | (stalled & self.stalled));
        self.stalled = stalled;
    }

    /// Writes the head of the direction just found in `lane` to `weights`, and returns its tail.
    /// It repeats the steps on weights, which only a success needs.
    pub(super) fn retrace(&mut self, lane: usize, weights: &mut [f64]) -> usize {
        let count = self.count;
        self.mixtures.clear();
        self.mixtures.resize(count * count, 0.0);
        self.mixtures.iter_mut().step_by(count + 1).for_each(|weight| *weight = 1.0);
        let share = 1.0 / f64::from(count as u32 - 1);
        // Until the end it holds the sum of the rows.
        weights.fill(1.0);
        for step in &self.replaced {
            let row = &mut self.mixtures[step[lane] * count..][..count];
            for (total, weight) in weights.iter_mut().zip(row) {
                let others = *total - *weight;
                *weight = others * share;
                *total = others + *weight;
            }
        }
        let last = self.replaced[self.replaced.len() - 1][lane];
        weights[..count].copy_from_slice(&self.mixtures[last * count..][..count]);
        self.tails[lane]
    }
}

/// In each lane, puts the centroid of the other points in the place of the `chosen` one.
#[inline(always)]
fn replace<L: Lanes>(
    points: &mut [[f64; LANES]],
    chosen: [usize; LANES],
    share: f64,
    total: &mut [L],
    target: &mut [L],
) {
    let width = total.len();
    let points = std::cell::Cell::from_mut(points.as_flattened_mut()).as_slice_of_cells();
    let rows =
        each_lane(|lane| &points[chosen[lane] * width * LANES..].as_chunks::<LANES>().0[..width]);
    for (k, (total, target)) in total.iter_mut().zip(target).enumerate() {
        let old = L::from_array(each_lane(|lane| rows[lane][k][lane].get()));
        let new = (*total - old) * L::splat(share);
        (*total, *target) = (*total + (new - old), *target + (new - old));
        for (lane, value) in new.to_array().into_iter().enumerate() {
            rows[lane][k][lane].set(value);
        }
    }
}

/// EstRemIters for one step: whether at this pace an end of the slope passes zero within `steps`.
/// A search stops after two steps in a row without that hope.
#[inline(always)]
fn ends_within<L: Lanes>(steps: L, before: MidRad<L>, after: MidRad<L>) -> L {
    let (lo, hi) = (after.mid - after.rad, after.mid + after.rad);
    let (risen, fallen) = (lo - (before.mid - before.rad), (before.mid + before.rad) - hi);
    (risen.gt(L::zero()) & (steps * risen).ge(-lo))
        | (fallen.gt(L::zero()) & (steps * fallen).ge(hi))
}
