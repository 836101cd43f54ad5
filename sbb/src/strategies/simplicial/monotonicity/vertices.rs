//! A cell as the searches for a direction see it: in single precision, eight vertices to a vector.
//!
//! A point has `n + 1` *parts*: the products of its coordinates with the gradient's radii, and then
//! its dot product with the gradient's midpoint. The radius of the slope between two points is then
//! a sum of distances, and its midpoint a difference.

use std::hint::select_unpredictable;

use super::Slopes;
use crate::arithmetic::{LANES, Lanes, SINGLES, Singles};
use crate::strategies::simplicial::cell::Cell;
use crate::strategies::simplicial::unroll::{Scratch, each_lane, gather};

/// An enclosure of a slope, as its midpoint and radius.
#[derive(Clone, Copy, Default)]
pub(super) struct MidRad<T> {
    pub(super) mid: T,
    pub(super) rad: T,
}

/// The slope along a direction with these parts. Each is asked for once.
#[inline(always)]
pub(super) fn slope<L: Lanes>(
    n: usize,
    mut part: impl FnMut(usize) -> L::Singles,
) -> MidRad<L::Singles> {
    // Two sums halve the wait for the last term.
    let mut rad = [part(0).abs(), L::Singles::splat(-0.0)];
    for i in 1..n {
        rad = [rad[1] + part(i).abs(), rad[0]];
    }
    MidRad { mid: part(n), rad: rad[0] + rad[1] }
}

/// Added to a small whole number, it leaves that number in the last bits.
const WHOLE: f32 = (1 << 23) as f32;
/// The last bits, enough for the number of a vertex.
const NUMBER: u32 = 63;

/// The numbers of a group's vertices, plus [`WHOLE`].
#[inline(always)]
pub(super) fn numbers<L: Lanes>(group: usize) -> L::Singles {
    let lanes = L::Singles::from_array([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
    lanes + number::<L>(group * SINGLES)
}

#[inline(always)]
pub(super) fn number<L: Lanes>(vertex: usize) -> L::Singles {
    L::Singles::splat(f32::from_bits(WHOLE.to_bits() | vertex as u32))
}

/// Writes `numbers` into the last bits of `values`, so that the least of them tells its vertex.
/// NaN becomes huge.
#[inline(always)]
pub(super) fn tag<L: Lanes>(values: L::Singles, numbers: L::Singles) -> L::Singles {
    let bits = |bits: u32| L::Singles::splat(f32::from_bits(bits));
    (values.min(L::Singles::splat(f32::MAX)) & bits(!NUMBER)) | (numbers & bits(NUMBER))
}

#[inline(always)]
pub(super) fn tagged_vertex(value: f32) -> usize {
    (value.to_bits() & NUMBER) as usize
}

pub(super) struct Vertices<L: Lanes> {
    pub(super) count: usize,
    /// The gradient, made finite.
    pub(super) gradient: Vec<MidRad<f64>>,
    /// The vertices less the first, scaled so that the sizes of a point's parts sum to less than 2:
    /// a row of parts for each group.
    /// In the lanes past the last vertex, the last part is NaN.
    parts: Vec<L::Singles>,
    /// The sum of the vertices, in every lane.
    pub(super) sum: Vec<L::Singles>,
    /// For each group, the slopes from the centroid to its vertices.
    pub(super) outward: Vec<MidRad<L::Singles>>,
    /// Work space: the parts in double precision, and a row.
    wide: Vec<L>,
    spare: Vec<L>,
}

impl<L: Lanes> Vertices<L> {
    pub(super) fn new(vertices: usize, variables: usize) -> Self {
        let parts = vertices.div_ceil(SINGLES) * (variables + 1);
        Self {
            count: 0,
            gradient: vec![MidRad::default(); variables],
            parts: vec![L::Singles::splat(0.0); parts],
            sum: vec![L::Singles::splat(0.0); variables + 1],
            outward: vec![
                MidRad { mid: L::Singles::splat(0.0), rad: L::Singles::splat(0.0) };
                vertices.div_ceil(SINGLES)
            ],
            wide: vec![L::zero(); 2 * parts],
            spare: vec![L::zero(); variables],
        }
    }

    /// A constant wherever `n` is one below eight.
    #[inline(always)]
    pub(super) fn groups(&self, n: usize) -> usize {
        (self.count - 1).min(n) / SINGLES + 1
    }

    #[inline(always)]
    pub(super) fn parts(&self, n: usize) -> &[L::Singles] {
        &self.parts[..self.groups(n) * (n + 1)]
    }

    /// The slope from a vertex to the centroid, times the number of vertices.
    #[inline(always)]
    pub(super) fn to_centroid(&self, j: usize) -> MidRad<f32> {
        let (MidRad { mid, rad }, size) = (&self.outward[j / SINGLES], self.count as u32 as f32);
        MidRad { mid: -size * mid.as_array()[j % SINGLES], rad: size * rad.as_array()[j % SINGLES] }
    }

    #[inline(always)]
    pub(super) fn load(&mut self, n: usize, cell: Cell<'_>, slopes: Slopes<'_, L>) {
        self.count = cell.head.count;
        let (count, groups, gradient) = (self.count, self.groups(n), &mut self.gradient[..n]);
        let mut width = 0.0;
        for (spread, ends) in gradient.iter_mut().zip(&slopes.ends[..n]) {
            let lane = slopes.lane % LANES;
            *spread = spread_of(ends.lo.lane(lane), ends.hi.lane(lane));
            width += spread.rad;
        }
        if !(width < f64::INFINITY) {
            make_finite(slopes, gradient);
        }
        let (mut point, points) = (Scratch::new(L::zero()), cell.points());
        let (point, wide) = (point.or(&mut self.spare, n), &mut self.wide[..2 * groups * (n + 1)]);
        let row = |j: usize| &points[select_unpredictable(j < count, j * n, 0)..][..n];
        let mut largest = L::splat(f64::MIN_POSITIVE);
        for block in 0..2 * groups {
            gather(each_lane(|lane| row(block * LANES + lane)), point);
            let (parts, mut along, mut size) =
                (&mut wide[block * (n + 1)..][..n + 1], L::zero(), L::zero());
            for i in 0..n {
                let step = point[i] - L::splat(f64::from_bits(row(0)[i]));
                along = step.mul_add(L::splat(gradient[i].mid), along);
                parts[i] = step * L::splat(gradient[i].rad);
                size = size + parts[i].abs();
            }
            (parts[n], largest) = (along, (size + along.abs()).max(largest));
        }
        let [a, b, c, d] = largest.to_array();
        let largest = L::splat(a).max(L::splat(b)).max(L::splat(c).max(L::splat(d)));
        // A power of two near the reciprocal, without the wait for a division.
        let scale = !(largest + largest) & L::infinity();
        let (parts, sum) = (&mut self.parts[..groups * (n + 1)], &mut self.sum[..n + 1]);
        for i in 0..n + 1 {
            let mut total = L::Singles::splat(-0.0);
            for group in 0..groups {
                let at = 2 * group * (n + 1) + i;
                let part = L::Singles::narrow(wide[at] * scale, wide[at + n + 1] * scale);
                (parts[group * (n + 1) + i], total) = (part, total + part);
            }
            sum[i] = total.total();
        }
        let absent = number::<L>(count - 1).lt(numbers::<L>(groups - 1));
        parts[groups * (n + 1) - 1] = parts[groups * (n + 1) - 1] | absent;
        let share = L::Singles::splat(-1.0 / count as u32 as f32);
        for (outward, parts) in self.outward[..groups].iter_mut().zip(parts.chunks_exact(n + 1)) {
            *outward = slope::<L>(
                n,
                #[inline(always)]
                |i| sum[i].mul_add(share, parts[i]),
            );
        }
    }
}

/// The parts of one point of `rows`, which are laid out like those of [`Vertices`].
#[inline(always)]
pub(super) fn point<L: Lanes>(n: usize, rows: &[L::Singles], j: usize) -> impl Fn(usize) -> f32 {
    let row = &rows[j.min(n) / SINGLES * (n + 1)..][..n + 1];
    #[inline(always)]
    move |i| row[i].as_array()[j % SINGLES]
}

#[inline(always)]
fn spread_of(lo: f64, hi: f64) -> MidRad<f64> {
    MidRad { mid: 0.5 * hi + 0.5 * lo, rad: 0.5 * hi - 0.5 * lo }
}

/// Infinity becomes large beside every finite end, yet small enough that those survive in a
/// midpoint and radius.
#[cold]
fn make_finite<L: Lanes>(slopes: Slopes<'_, L>, gradient: &mut [MidRad<f64>]) {
    let ends = slopes.ends.iter().map(|ends| [ends.lo, ends.hi].map(|end| end.lane(slopes.lane)));
    let finite = ends.clone().flatten().map(f64::abs).filter(|&end| end < 1e290);
    let cap = 1e4 * finite.fold(f64::MIN_POSITIVE, f64::max);
    for (spread, [lo, hi]) in gradient.iter_mut().zip(ends) {
        *spread = spread_of(lo.max(-cap), hi.min(cap));
    }
}
