//! Tries a dear tool less often where it does not pay. It counts operations, not time, so that a
//! search on one thread repeats exactly.

use super::Boxes;
use super::cell;
use super::rules::Stage;

/// Cells are classed by how many times their sides have been halved on average.
const CLASSES: usize = 24;
/// A side that has shrunk by more halvings than this counts as gone.
const DEEPEST: f64 = 40.0;
/// Ending a cell counts as this many halvings of its volume.
pub(super) const ENDED: f64 = 4.0;

/// About how many times a cell's volume has been halved, and its class.
pub(super) fn measure(plan: &Boxes<'_>, cell: &[u64]) -> (f64, usize) {
    let (mut all, mut open, mut count) = (0.0, 0.0, 1e-9);
    for (index, axis) in plan.axes.iter().enumerate() {
        let side = cell::side(cell, index);
        // The bits of a float are a piecewise linear logarithm.
        let logarithm = ((side.hi() - side.lo()) * axis.inverse_width).abs().to_bits() as i64
            as f64
            / (1_u64 << 52) as f64;
        let halvings = (1023.0 - logarithm).clamp(0.0, DEEPEST);
        all += halvings;
        if halvings < DEEPEST {
            (open, count) = (open + halvings, count + 1.0);
        }
    }
    (all, ((open / count) as usize).min(CLASSES - 1))
}

/// One tool's account for each class of cells, in units of the cost of an ordinary cell.
pub(super) struct Schedule {
    credit: [f64; CLASSES],
    /// The cost of its last use.
    price: f64,
    /// The last class that it tells apart.
    deepest: usize,
    /// How many uses it may owe in each.
    grace: f64,
}

impl Schedule {
    /// What a tool may spend on each cell without showing anything for it.
    const ALLOWANCE: f64 = 0.1;

    pub(super) fn new(stage: Stage) -> Self {
        // Whether a relaxation pays rests on the function, and little on the size of the cell.
        let (deepest, grace) =
            if stage == Stage::Relaxation { (0, 1.0) } else { (CLASSES - 1, 4.0) };
        Self { credit: [0.0; CLASSES], price: 1.0, deepest, grace }
    }

    /// Whether to use the tool on a cell of this class.
    pub(super) fn admits(&mut self, class: usize) -> bool {
        let credit = &mut self.credit[class.min(self.deepest)];
        *credit += Self::ALLOWANCE;
        *credit > -self.grace * self.price
    }

    /// Books one use that cost `price` and halved the cell's volume `halvings` times.
    pub(super) fn book(&mut self, class: usize, price: f64, halvings: f64) {
        self.price = price;
        let credit = &mut self.credit[class.min(self.deepest)];
        *credit = (*credit + 2.0 * halvings.min(ENDED) - price).min(32.0 * price);
    }
}
