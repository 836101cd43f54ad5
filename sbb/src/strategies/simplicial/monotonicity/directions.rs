//! The slopes from the vertices to one point, in plain floats, with the vertices across the lanes.

use super::proof::Slope;
use crate::arithmetic::{LANES, Lanes};
use crate::strategies::simplicial::batch::gather;
use crate::strategies::simplicial::cell::{Cell, Set, first};

/// An enclosure of a slope, as its midpoint and radius.
#[derive(Clone, Copy, Default)]
pub(super) struct MidRad<T> {
    pub(super) mid: T,
    pub(super) rad: T,
}

impl<L: Lanes> MidRad<L> {
    /// This where `mask` is set, else `other`.
    #[inline(always)]
    pub(super) fn when(self, mask: L, other: Self) -> Self {
        Self { mid: mask.select(self.mid, other.mid), rad: mask.select(self.rad, other.rad) }
    }
}

/// The vertices from which the slope falls, and those from which it rises.
pub(super) type Signs = [Set; 2];

pub(super) struct Directions<L> {
    count: usize,
    /// The vertices less the first: for each group of four, one entry an axis.
    vertices: Vec<L>,
    /// Their sum.
    total: Vec<f64>,
    gradient: Vec<MidRad<f64>>,
    target: Vec<f64>,
    shortfalls: Vec<[f64; LANES]>,
}

impl<L: Lanes> Directions<L> {
    pub(super) fn new(vertices: usize, variables: usize) -> Self {
        let groups = vertices.div_ceil(LANES);
        Self {
            count: 0,
            vertices: vec![L::zero(); groups * variables],
            total: vec![0.0; variables],
            gradient: vec![MidRad::default(); variables],
            target: vec![0.0; variables],
            shortfalls: vec![[0.0; LANES]; groups],
        }
    }

    #[inline(always)]
    pub(super) fn load(&mut self, cell: Cell<'_>, slopes: &[Slope]) {
        let (count, n) = (cell.head.count, slopes.len());
        self.count = count;
        self.total.fill(0.0);
        for group in 0..count.div_ceil(LANES) {
            let row = |j: usize| cell.row(if j < count { j } else { 0 });
            let (j, points) = (group * LANES, &mut self.vertices[group * n..][..n]);
            gather([row(j), row(j + 1), row(j + 2), row(j + 3)], points);
            for ((point, total), &origin) in points.iter_mut().zip(&mut self.total).zip(row(0)) {
                *point = *point - L::splat(f64::from_bits(origin));
                let [a, b, c, d] = point.to_array();
                *total += (a + b) + (c + d);
            }
        }
        let bounded = slopes.iter().all(|slope| slope.hi - slope.lo < f64::INFINITY);
        let cap = if bounded { f64::MAX } else { stand_in_for_infinity(slopes) };
        for (spread, slope) in self.gradient.iter_mut().zip(slopes) {
            let (lo, hi) = (0.5 * slope.lo.max(-cap), 0.5 * slope.hi.min(cap));
            *spread = MidRad { mid: hi + lo, rad: hi - lo };
        }
    }

    /// The gradient, made finite.
    pub(super) fn slopes(&self) -> &[MidRad<f64>] {
        &self.gradient
    }

    #[inline(always)]
    pub(super) fn toward_centroid(&mut self) -> Signs {
        let share = 1.0 / f64::from(self.count as u32);
        self.target.iter_mut().zip(&self.total).for_each(|(x, total)| *x = total * share);
        self.measure(self.count)
    }

    /// From the vertices before this one.
    #[inline(always)]
    pub(super) fn toward_vertex(&mut self, vertex: usize) -> Signs {
        let group = &self.vertices[vertex / LANES * self.target.len()..];
        self.target.iter_mut().zip(group).for_each(|(x, point)| *x = point.lane(vertex % LANES));
        self.measure(vertex)
    }

    /// The slopes from the first `count` vertices to the target.
    #[inline(always)]
    fn measure(&mut self, count: usize) -> Signs {
        let (n, mut falling, mut rising) = (self.target.len(), 0, 0);
        let (target, gradient) = (&self.target[..n], &self.gradient[..n]);
        for (group, shortfall) in self.shortfalls[..count.div_ceil(LANES)].iter_mut().enumerate() {
            let (points, mut mid, mut rad) =
                (&self.vertices[group * n..][..n], L::zero(), L::zero());
            for axis in 0..n {
                let step = L::splat(target[axis]) - points[axis];
                mid = step.mul_add(L::splat(gradient[axis].mid), mid);
                rad = step.abs().mul_add(L::splat(gradient[axis].rad), rad);
            }
            *shortfall = (rad - mid.abs()).to_array();
            falling |= Set::from(mid.lt(-rad).bits()) << (group * LANES);
            rising |= Set::from(mid.gt(rad).bits()) << (group * LANES);
        }
        [falling & first(count), rising & first(count)]
    }

    /// The paper's `μ`: how far the last slope from this vertex is from having a sign.
    #[inline(always)]
    pub(super) fn shortfall(&self, vertex: usize) -> f64 {
        self.shortfalls[vertex / LANES][vertex % LANES]
    }
}

/// Large beside every finite end, yet small enough that those survive in a midpoint and radius.
#[cold]
fn stand_in_for_infinity(slopes: &[Slope]) -> f64 {
    let ends = slopes.iter().flat_map(|slope| [slope.lo.abs(), slope.hi.abs()]);
    1e6 * ends.filter(|&end| end < 1e290).fold(f64::MIN_POSITIVE, f64::max)
}
