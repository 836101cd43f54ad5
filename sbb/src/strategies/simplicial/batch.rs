//! The geometry of four cells at once, one in each lane.

use super::cell::{Head, Layout};
use super::drift::{Drift, rate};
use crate::arithmetic::{LANES, Lanes, Pack};

/// Four runs of words, read across as lanes.
#[inline(always)]
pub(super) fn gather<L: Lanes>([a, b, c, d]: [&[u64]; LANES], lanes: &mut [L]) {
    let count = lanes.len();
    let (a, b, c, d) = (&a[..count], &b[..count], &c[..count], &d[..count]);
    for i in 0..count {
        let float = f64::from_bits;
        lanes[i] = L::from_array([float(a[i]), float(b[i]), float(c[i]), float(d[i])]);
    }
}

/// `array::from_fn` for the lanes, and certain to be inlined.
#[inline(always)]
pub(super) fn each_lane<T>(item: impl Fn(usize) -> T) -> [T; LANES] {
    [item(0), item(1), item(2), item(3)]
}

/// A cell with fewer vertices than the others repeats its first.
pub(super) struct Batch<L> {
    variables: usize,
    /// The most vertices of any of the cells.
    count: usize,
    /// The stored coordinates, one row a vertex.
    points: Vec<L>,
    values: Vec<L>,
    pub(super) rate: L,
    /// The range of the stored coordinates on each axis.
    pub(super) stored: Vec<Pack<L>>,
    /// How far a true coordinate may lie from the stored one, on each axis.
    pub(super) radius: Vec<L>,
}

/// The longest edge of each cell.
pub(super) struct Edges<L> {
    /// `256 a + b`, for the ends `a < b`.
    ends: L,
    /// Squared, and relative to the domain.
    length: L,
    /// The mask of cells that f64 can still bisect.
    pub(super) divisible: L,
}

impl<L: Lanes> Edges<L> {
    #[inline(always)]
    pub(super) fn ends(&self, lane: usize) -> (usize, usize) {
        let code = self.ends.lane(lane) as u32 as usize;
        (code / 256, code % 256)
    }

    /// Grows with the length, over a range that no `f32` could hold: the leading bits of a float.
    #[inline(always)]
    pub(super) fn size(&self, lane: usize) -> f32 {
        (self.length.lane(lane).to_bits() >> 40) as u32 as f32
    }
}

impl<L: Lanes> Batch<L> {
    pub(super) fn new(layout: &Layout) -> Self {
        Self {
            variables: layout.variables,
            count: 0,
            points: vec![L::zero(); layout.vertices * layout.variables],
            values: vec![L::zero(); layout.vertices],
            rate: L::zero(),
            stored: vec![Pack::zero(); layout.variables],
            radius: vec![L::zero(); layout.variables],
        }
    }

    #[inline(always)]
    pub(super) fn vertex(&self, index: usize) -> &[L] {
        &self.points[index * self.variables..][..self.variables]
    }

    /// A lower bound on the value at each vertex.
    #[inline(always)]
    pub(super) fn values(&self) -> &[L] {
        &self.values[..self.count]
    }

    /// The mask of cells whose true vertices all agree on this axis.
    #[inline(always)]
    pub(super) fn is_flat(&self, axis: usize) -> L {
        self.stored[axis].lo.eq(self.stored[axis].hi) & self.radius[axis].eq(L::zero())
    }

    #[inline(always)]
    pub(super) fn load(&mut self, layout: &Layout, records: [&[u64]; LANES]) {
        let n = self.variables;
        let heads = each_lane(|lane| Head::read(records[lane]));
        self.rate = L::from_array(each_lane(|lane| rate(heads[lane].roundings)));
        self.count = heads.iter().fold(0, |most, head| most.max(head.count));
        gather(each_lane(|lane| &records[lane][layout.values..]), &mut self.values[..self.count]);
        let points = &mut self.points[..self.count * n];
        gather(each_lane(|lane| &records[lane][layout.points..]), points);
        let fewest = heads.iter().fold(self.count, |fewest, head| fewest.min(head.count));
        let counts = L::from_array(each_lane(|lane| f64::from(heads[lane].count as u32)));
        for j in fewest..self.count {
            let present = L::splat(f64::from(j as u32)).lt(counts);
            self.values[j] = present.select(self.values[j], self.values[0]);
            for axis in 0..n {
                points[j * n + axis] = present.select(points[j * n + axis], points[axis]);
            }
        }
    }

    /// Sets `sides` to boxes that hold a neighbourhood of each cell within the domain.
    #[inline(always)]
    pub(super) fn surround(&mut self, drift: &Drift, sides: &mut [Pack<L>]) {
        let n = self.variables;
        for (i, (axis, side)) in drift.axes.iter().zip(sides).enumerate() {
            let mut stored = Pack::point(self.points[i]);
            for j in 1..self.count {
                stored = stored.hull(Pack::point(self.points[j * n + i]));
            }
            self.stored[i] = stored;
            self.radius[i] = axis.radius(stored.magnitude(), self.rate);
            *side = axis.surround(stored, self.rate);
        }
    }

    /// Of edges that are equal but for rounding the first wins, so a repeated vertex is never chosen.
    #[inline(always)]
    pub(super) fn longest_edges(&self, drift: &Drift) -> Edges<L> {
        let scale = L::splat(drift.scale);
        let (mut length, mut ends) = (L::zero(), L::zero());
        for a in 0..self.count {
            for b in a + 1..self.count {
                let mut square = L::zero();
                for (&from, &to) in self.vertex(a).iter().zip(self.vertex(b)) {
                    let step = (to - from) * scale;
                    square = step.mul_add(step, square);
                }
                let longer = square.gt(length * L::splat(1.0 + 1e-9));
                ends = longer.select(L::splat(f64::from((256 * a + b) as u32)), ends);
                length = longer.select(square, length);
            }
        }
        // Below this the margin of a neighbourhood would outweigh the cell.
        let mut noise = L::splat(1e-90);
        for (stored, &radius) in self.stored.iter().zip(&self.radius) {
            let blur = stored.magnitude().mul_add(L::splat(f64::EPSILON), radius);
            noise = noise.max((blur * scale) & stored.lo.lt(stored.hi));
        }
        Edges { ends, length, divisible: length.gt(L::splat(4.0) * noise * noise) }
    }
}
