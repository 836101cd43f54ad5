//! A quick way to see that no direction is monotone, which spares the searches for one.
//!
//! If the gradient's enclosure holds a vector that is normal to the cell, the slope along every
//! direction in the cell may be zero. A cell is parallel to its face of the domain, so the normals
//! are known in advance. Each is tried alone, which for a facet is exact. A mistake here can only
//! keep a cell, so plain floats do.

use super::Slopes;
use crate::arithmetic::{LANES, Lanes, Pack};
use crate::problem::domain::Frame;
use crate::strategies::simplicial::cell::{Set, first, members};
use crate::strategies::simplicial::unroll::each_lane;

pub(in crate::strategies::simplicial) struct Normals {
    vertices: usize,
    /// The frame's weights. Those after the vertices' are zero on the whole domain.
    count: usize,
    /// For each weight, the reciprocals of its slopes: huge where those are zero.
    reciprocals: Vec<f64>,
}

impl Normals {
    pub(super) fn new(frame: &Frame) -> Self {
        let slopes = frame.weights.iter().flat_map(|form| &form.slopes);
        let reciprocals = slopes.map(|x| (1.0 / x.midpoint()).clamp(-1e150, 1e150)).collect();
        Self { vertices: frame.count, count: frame.weights.len(), reciprocals }
    }

    /// Those of `lanes` whose gradient holds no multiple of a normal to the face that its support
    /// spans.
    #[inline(always)]
    pub(in crate::strategies::simplicial) fn tilted<L: Lanes>(
        &self,
        mut lanes: u32,
        supports: [Set; LANES],
        gradient: &[Pack<L>],
        flat: &[L],
    ) -> u32 {
        let mut absent = each_lane(|lane| first(self.vertices) & !supports[lane]);
        for round in self.vertices.. {
            let (mut normals, mut tried) = ([round; LANES], lanes);
            if round >= self.count {
                for lane in 0..LANES {
                    tried &= !(u32::from(absent[lane] == 0) << lane);
                    normals[lane] = absent[lane].trailing_zeros() as usize % Set::BITS as usize;
                    absent[lane] &= absent[lane].wrapping_sub(1);
                }
            }
            if tried == 0 {
                break;
            }
            lanes &= !(tried & (!self.multiples(normals, gradient, flat).is_empty()).bits());
        }
        lanes
    }

    /// Whether `slopes` hold a gradient for which `face`, a flush face of a cell with this
    /// `support`, is lowest. Then no descent from a vertex of that face can be proven.
    #[inline(always)]
    pub(super) fn admit_a_lowest_face<L: Lanes>(
        &self,
        support: Set,
        face: Set,
        slopes: Slopes<'_, L>,
    ) -> bool {
        for (_, normal) in members(support).enumerate().filter(|(j, _)| face >> j & 1 == 0) {
            let range = self.multiples([normal; LANES], slopes.ends, slopes.flat);
            if (!range.is_empty() & range.hi.ge(L::zero())).has(slopes.lane) {
                return true;
            }
        }
        false
    }

    /// In each lane, the multiples of a weight's gradient that `gradient` holds.
    #[inline(always)]
    fn multiples<L: Lanes>(
        &self,
        normals: [usize; LANES],
        gradient: &[Pack<L>],
        flat: &[L],
    ) -> Pack<L> {
        let (n, mut range) = (gradient.len(), Pack::entire());
        let (rows, flat) =
            (each_lane(|lane| &self.reciprocals[normals[lane] * n..][..n]), &flat[..n]);
        for i in 0..n {
            // The bits of a mask are a NaN, which an intersection passes over.
            let factor = L::from_array(each_lane(|lane| rows[lane][i])) | flat[i];
            let (a, b) = (gradient[i].lo * factor, gradient[i].hi * factor);
            range = range.intersect(Pack::new(a.min(b), a.max(b)));
        }
        range
    }
}
