//! A quick way to see that no direction is monotone, which spares the searches for one.
//!
//! If the gradient's enclosure holds a vector that is normal to the cell, the slope along every
//! direction in the cell may be zero. A cell is parallel to its face of the domain, so the normals
//! are known in advance. Each is tried alone, which for a facet is exact. A mistake here can only
//! keep a cell, so plain floats do.

use super::proof::Slope;
use crate::problem::domain::Frame;
use crate::strategies::simplicial::cell::{Set, first, members};

pub(super) struct Normals {
    vertices: usize,
    /// For each weight of the frame, the reciprocals of its slopes: huge where those are zero.
    reciprocals: Vec<Vec<f64>>,
}

impl Normals {
    pub(super) fn new(frame: &Frame) -> Self {
        let reciprocal = |slope: f64| (1.0 / slope).clamp(-1e150, 1e150);
        let rows = frame.weights.iter().map(|form| &form.slopes);
        let reciprocals = rows.map(|row| row.iter().map(|x| reciprocal(x.midpoint())).collect());
        Self { vertices: frame.count, reciprocals: reciprocals.collect() }
    }

    /// Whether `slopes` hold a multiple of a normal to the face that `support` spans.
    #[inline(always)]
    pub(super) fn admit_a_level_gradient(&self, support: Set, slopes: &[Slope]) -> bool {
        let absent = members(first(self.vertices) & !support);
        for normal in absent.chain(self.vertices..self.reciprocals.len()) {
            let (least, most) = self.multiples(normal, slopes);
            if least <= most {
                return true;
            }
        }
        false
    }

    /// Whether `slopes` hold a gradient for which `face`, a flush face of a cell with this
    /// `support`, is lowest. Then no descent from a vertex of that face can be proven.
    #[inline(always)]
    pub(super) fn admit_a_lowest_face(&self, support: Set, face: Set, slopes: &[Slope]) -> bool {
        members(support).enumerate().filter(|(j, _)| face >> j & 1 == 0).any(|(_, normal)| {
            let (least, most) = self.multiples(normal, slopes);
            least <= most && most >= 0.0
        })
    }

    /// The least and the greatest multiple of a weight's gradient that `slopes` hold.
    #[inline(always)]
    fn multiples(&self, normal: usize, slopes: &[Slope]) -> (f64, f64) {
        let (mut least, mut most) = (f64::NEG_INFINITY, f64::INFINITY);
        for (slope, &factor) in slopes.iter().zip(&self.reciprocals[normal]) {
            if !slope.flat {
                let (a, b) = (slope.lo * factor, slope.hi * factor);
                (least, most) = (least.max(a.min(b)), most.min(a.max(b)));
            }
        }
        (least, most)
    }
}
