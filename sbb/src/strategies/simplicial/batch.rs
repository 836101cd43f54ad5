//! The geometry of four cells at once, one in each lane.

use super::cell::{Head, Layout};
use super::drift::{Drift, rate};
use super::unroll::{Scratch, each_lane, gather};
use crate::arithmetic::{LANES, Lanes, Pack};

/// The last bits of a float, worth a relative 10⁻⁹.
const CODE: u64 = (1 << 22) - 1;
const UNROUND: f64 = 1.000_000_012_345_679;

/// A cell with fewer vertices than the others repeats its first. Methods take the number of
/// variables, `n`, so that it can be a constant.
pub(super) struct Batch<L> {
    layout: Layout,
    /// The most vertices of any of the cells.
    count: usize,
    /// The values and the stored coordinates, in their places in a record.
    words: Vec<L>,
    rate: L,
    /// The range of the stored coordinates on each axis.
    pub(super) stored: Vec<Pack<L>>,
    /// How far a true coordinate may lie from the stored one, on each axis.
    pub(super) radius: Vec<L>,
    /// On each axis, the mask of cells whose true vertices all agree there.
    pub(super) flat: Vec<L>,
    spare: [Vec<L>; 2],
}

/// The longest edge of each cell.
pub(super) struct Edges<L> {
    /// Squared, relative to the domain, and [`tagged`]: its ends `a < b` take `256 a + b` off [`CODE`].
    length: L,
    /// The mask of cells that f64 can still bisect.
    pub(super) divisible: L,
}

impl<L: Lanes> Edges<L> {
    #[inline(always)]
    pub(super) fn ends(&self, lane: usize) -> (usize, usize) {
        let code = (!self.length.lane(lane).to_bits() & CODE) as usize;
        (code / 256, code % 256)
    }

    /// Grows with the length, over a range that no `f32` could hold: the leading bits of a float.
    #[inline(always)]
    pub(super) fn size(&self, lane: usize) -> f32 {
        (self.length.lane(lane).to_bits() >> 40) as u32 as f32
    }
}

/// The squared length of an edge, with its `code` in the last bits, which falls from edge to edge.
///
/// Edges that are equal but for rounding agree in the other bits, unless those are about to carry.
/// The factor keeps round lengths away from that.
#[inline(always)]
fn tagged<L: Lanes>(length: L, code: L) -> L {
    ((length * L::splat(UNROUND)) & L::splat(f64::from_bits(!CODE))) | code
}

impl<L: Lanes> Batch<L> {
    pub(super) fn new(layout: &Layout) -> Self {
        let row = vec![L::zero(); layout.variables];
        Self {
            layout: *layout,
            count: 0,
            words: vec![L::zero(); layout.words],
            rate: L::zero(),
            stored: vec![Pack::zero(); layout.variables],
            radius: row.clone(),
            flat: row.clone(),
            spare: [row.clone(), row],
        }
    }

    /// The stored coordinates, one row a vertex.
    #[inline(always)]
    pub(super) fn points(&self, n: usize) -> &[L] {
        &self.words[self.layout.points..][..self.count * n]
    }

    /// A lower bound on the value at each vertex.
    #[inline(always)]
    pub(super) fn values(&self) -> &[L] {
        &self.words[self.layout.values..][..self.count]
    }

    #[inline(always)]
    pub(super) fn load(&mut self, records: [&[u64]; LANES]) {
        let Layout { variables: n, values, points, .. } = self.layout;
        let heads = each_lane(|lane| Head::read(records[lane]));
        self.rate = L::from_array(each_lane(|lane| rate(heads[lane].roundings)));
        let [a, b, c, d] = each_lane(|lane| heads[lane].count);
        self.count = a.max(b).max(c.max(d));
        // Whole blocks of four, which may take in some words before the values.
        let end = points + self.count * n;
        let start = end - (end - values).div_ceil(LANES) * LANES;
        gather(each_lane(|lane| &records[lane][start..]), &mut self.words[start..end]);
        let (values, points) = self.words[values..].split_at_mut(points - values);
        let counts = L::from_array(each_lane(|lane| f64::from(heads[lane].count as u32)));
        for j in a.min(b).min(c.min(d))..self.count {
            let present = L::splat(f64::from(j as u32)).lt(counts);
            values[j] = present.select(values[j], values[0]);
            let (first, row) = points.split_at_mut(j * n);
            for (x, &first) in row[..n].iter_mut().zip(&first[..n]) {
                *x = present.select(*x, first);
            }
        }
    }

    /// Sets `sides` to boxes that hold a neighbourhood of each cell within the domain.
    #[inline(always)]
    pub(super) fn surround(&mut self, n: usize, drift: &Drift, sides: &mut [Pack<L>]) {
        let (mut lo, mut hi, [spare_lo, spare_hi]) =
            (Scratch::new(L::zero()), Scratch::new(L::zero()), &mut self.spare);
        let (lo, hi) = (lo.or(spare_lo, n), hi.or(spare_hi, n));
        let (first, others) = self.words[self.layout.points..][..self.count * n].split_at(n);
        for i in 0..n {
            (lo[i], hi[i]) = (first[i], first[i]);
        }
        for vertex in others.chunks_exact(n) {
            for i in 0..n {
                (lo[i], hi[i]) = (lo[i].min(vertex[i]), hi[i].max(vertex[i]));
            }
        }
        let (stored, radius, flat) =
            (&mut self.stored[..n], &mut self.radius[..n], &mut self.flat[..n]);
        for i in 0..n {
            stored[i] = Pack::new(lo[i], hi[i]);
        }
        let (axes, sides, rate) = (&drift.axes[..n], &mut sides[..n], self.rate);
        for i in 0..n {
            let (axis, range) = (axes[i], stored[i]);
            let error = axis.radius(range.lo, rate).max(axis.radius(range.hi, rate));
            (radius[i], flat[i]) = (error, range.lo.eq(range.hi) & error.eq(L::zero()));
            sides[i] = axis.surround(range, rate);
        }
    }

    /// Of edges that are equal but for rounding the first wins, so a repeated vertex is never chosen.
    /// It spoils [`Batch::points`].
    #[inline(always)]
    pub(super) fn longest_edges(&mut self, n: usize, drift: &Drift) -> Edges<L> {
        let scale = L::splat(drift.scale);
        let (mut from, [spare, squares]) = (Scratch::new(L::zero()), &mut self.spare);
        let (from, squares) = (from.or(spare, n), &mut squares[..self.count - 1]);
        let (first, mut rest) = self.words[self.layout.points..][..self.count * n].split_at_mut(n);
        let (mut length, mut first_code) = (L::zero(), L::splat(f64::from_bits(CODE)));
        // The other vertices become the edges to them from the first.
        let mut code = first_code;
        for (to, square) in rest.chunks_exact_mut(n).zip(&mut *squares) {
            let mut sum = L::zero();
            for i in 0..n {
                to[i] = (to[i] - first[i]) * scale;
                sum = to[i].mul_add(to[i], sum);
            }
            (*square, code) = (sum, code.step(-1));
            length = tagged(sum, code).max(length);
        }
        // The law of cosines gives the others, within rounding of the longest.
        for a in 1..squares.len() {
            let (row, later) = rest.split_at_mut(n);
            for i in 0..n {
                from[i] = row[i] * L::splat(-2.0);
            }
            first_code = first_code.step(-257);
            code = first_code;
            for (to, &square) in later.chunks_exact(n).zip(&squares[a..]) {
                let mut sum = squares[a - 1] + square;
                for i in 0..n {
                    sum = from[i].mul_add(to[i], sum);
                }
                code = code.step(-1);
                length = tagged(sum, code).max(length);
            }
            rest = later;
        }
        // Below this the margin of a neighbourhood would outweigh the cell.
        let mut noise = L::splat(1e-90);
        for (stored, &radius) in self.stored[..n].iter().zip(&self.radius[..n]) {
            let blur = stored.magnitude().mul_add(L::splat(f64::EPSILON), radius);
            noise = noise.max((blur * scale) & stored.lo.lt(stored.hi));
        }
        Edges { length, divisible: length.gt(L::splat(4.0) * noise * noise) }
    }
}
