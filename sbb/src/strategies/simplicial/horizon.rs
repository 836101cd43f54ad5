//! The cells whose turn is so near that they can be bisected at once, while they are in the cache.
//!
//! Only the order of the work changes. The horizon follows the pace of the lower bound, so a search
//! that is far from its end stays close to best first. Its bound at a limit can still lag.

/// The most of the gap that it covers. A better incumbent may yet drop the cells in the rest.
const SHARE: f64 = 0.9;

pub(super) struct Horizon {
    /// The lowest bound at the last two doublings of the cells.
    marks: [f64; 2],
    next: u64,
}

impl Horizon {
    pub(super) fn new() -> Self {
        Self { marks: [f64::NEG_INFINITY; 2], next: 0 }
    }

    /// Where the `lowest` bound will be after a few times as many `cells`, if that can be told.
    pub(super) fn at(&mut self, cells: u64, lowest: f64, cutoff: f64) -> Option<f64> {
        if cells >= self.next {
            (self.marks, self.next) = ([self.marks[1], lowest], 2 * cells);
        }
        let (rise, gap) = (lowest - self.marks[0], cutoff - lowest);
        (rise > 0.0 && (rise + gap).is_finite()).then(|| lowest + (2.0 * rise).min(SHARE * gap))
    }
}
