//! A quick way to see that no direction is monotone, which spares the searches for one.
//!
//! If the gradient's enclosure holds a vector that is normal to the cell, the slope along every
//! direction in the cell may be zero. A cell is parallel to its face of the domain, so the normals
//! are known in advance. Each is tried alone, which for a facet is exact. A mistake here can only
//! keep a cell, so plain floats do.

use super::proof::Slope;
use crate::domain::Frame;
use crate::simplicial::cell::{Set, first, members};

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
        absent.chain(self.vertices..self.reciprocals.len()).any(|normal| {
            let (mut least, mut most) = (f64::NEG_INFINITY, f64::INFINITY);
            for (slope, &factor) in slopes.iter().zip(&self.reciprocals[normal]) {
                let (a, b) = (slope.lo * factor, slope.hi * factor);
                let (lo, hi) = (if a < b { a } else { b }, if a > b { a } else { b });
                if !slope.flat {
                    least = if lo > least { lo } else { least };
                    most = if hi < most { hi } else { most };
                }
            }
            least <= most
        })
    }
}
