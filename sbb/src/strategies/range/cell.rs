//! One simplex, laid out for the forms: its vertices lie across the lanes.

use crate::arithmetic::{Interval, LANES, Lanes, Pack};

pub(super) struct Cell<L> {
    pub(super) variables: usize,
    pub(super) count: usize,
    /// One row a vertex.
    pub(super) vertices: Vec<Interval>,
    pub(super) hull: Vec<Interval>,
    /// Holds the barycentre, and lies in the hull.
    pub(super) centre: Vec<Interval>,
    /// One row for each [`LANES`] vertices. Spare lanes repeat the last vertex.
    groups: Vec<Pack<L>>,
}

impl<L: Lanes> Cell<L> {
    pub(super) fn new(variables: usize) -> Self {
        let sides = vec![Interval::ZERO; variables];
        let (vertices, groups) = (Vec::new(), Vec::new());
        Self { variables, count: 0, vertices, hull: sides.clone(), centre: sides, groups }
    }

    #[inline(always)]
    pub(super) fn load(&mut self, vertices: &[Interval]) {
        let n = self.variables;
        self.count = vertices.len().checked_div(n).unwrap_or(1);
        self.vertices.clear();
        self.vertices.extend_from_slice(vertices);
        self.groups.clear();
        for first in (0..self.count).step_by(LANES) {
            for axis in 0..n {
                let side = |lane: usize| vertices[(first + lane).min(self.count - 1) * n + axis];
                self.groups.push(Pack::from_array([side(0), side(1), side(2), side(3)]));
            }
        }
        let share = Pack::point(L::splat(self.count as f64)).recip();
        for axis in 0..n {
            let mut hull = Pack::<L>::splat(vertices[axis]);
            let mut sum = hull;
            for vertex in 1..self.count {
                let side = Pack::splat(vertices[vertex * n + axis]);
                (hull, sum) = (hull.hull(side), sum + side);
            }
            self.hull[axis] = hull.lane(0);
            self.centre[axis] = sum.scale(share).intersect(hull).lane(0);
        }
    }

    #[inline(always)]
    pub(super) fn vertex(&self, index: usize) -> &[Interval] {
        &self.vertices[index * self.variables..][..self.variables]
    }

    #[inline(always)]
    pub(super) fn group_count(&self) -> usize {
        self.count.div_ceil(LANES)
    }

    #[inline(always)]
    pub(super) fn group(&self, index: usize) -> &[Pack<L>] {
        &self.groups[index * self.variables..][..self.variables]
    }

    /// Encloses `at_centre + slopes · (x - centre)` over the hull.
    #[inline(always)]
    pub(super) fn over_hull(&self, at_centre: Interval, slopes: &[Interval]) -> Interval {
        let mut sum = Pack::<L>::splat(at_centre);
        for axis in 0..self.variables {
            let step = Pack::splat(self.hull[axis]) - Pack::splat(self.centre[axis]);
            sum = sum + step * Pack::splat(slopes[axis]);
        }
        sum.lane(0)
    }

    /// The same over the simplex. For each choice of slopes the function is affine, so its
    /// extremes are at vertices.
    #[inline(always)]
    pub(super) fn over_simplex(&self, at_centre: Interval, slopes: &[Interval]) -> Interval {
        let mut range = Interval::EMPTY;
        for group in 0..self.group_count() {
            let mut sum = Pack::<L>::splat(at_centre);
            for (axis, &sides) in self.group(group).iter().enumerate() {
                sum = sum + (sides - Pack::splat(self.centre[axis])) * Pack::splat(slopes[axis]);
            }
            range = sum.to_array().into_iter().fold(range, Interval::hull);
        }
        range
    }
}
