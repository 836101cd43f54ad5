//! Exclusion and inclusion boxes, against the cluster of cells around a minimizer.
//!
//! Backboxing tries boxes of several sizes around the incumbent. The rules reduce the largest that
//! they can, the exclusion box, to a small inclusion box or to nothing. They lose no minimizer, so
//! none lies in the one and outside the other, and every cell may give that part up.

use super::cell;
use crate::arithmetic::Interval;

pub(super) struct Exclusion {
    pub(super) outer: Vec<Interval>,
    pub(super) inner: Option<Vec<Interval>>,
}

impl Exclusion {
    /// Shrinks `cell` to the hull of what remains of it. Returns whether anything does.
    pub(super) fn apply(&self, cell: &mut [u64]) -> bool {
        let mut sticks_out = None;
        for (axis, outer) in self.outer.iter().enumerate() {
            if !outer.encloses(cell::side(cell, axis)) && sticks_out.replace(axis).is_some() {
                return true;
            }
        }
        let meets = |inner: &&Vec<Interval>| {
            (0..inner.len()).all(|axis| !inner[axis].intersect(cell::side(cell, axis)).is_empty())
        };
        let inner = self.inner.as_ref().filter(meets);
        match (sticks_out, inner) {
            (None, None) => return false,
            (None, Some(inner)) => {
                for (axis, side) in inner.iter().enumerate() {
                    cell::set_side(cell, axis, side.intersect(cell::side(cell, axis)));
                }
            }
            (Some(axis), _) => {
                let (side, outer) = (cell::side(cell, axis), self.outer[axis]);
                let mut rest = inner.map_or(Interval::EMPTY, |inner| inner[axis].intersect(side));
                if side.lo() < outer.lo() {
                    rest = rest.hull(Interval::raw(side.lo(), side.hi().min(outer.lo())));
                }
                if side.hi() > outer.hi() {
                    rest = rest.hull(Interval::raw(side.lo().max(outer.hi()), side.hi()));
                }
                cell::set_side(cell, axis, rest);
            }
        }
        true
    }
}
