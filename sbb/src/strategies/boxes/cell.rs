//! A box cell as words: two for each side, one for how to split it, then its flags.

use crate::arithmetic::{Interval, LANES};
use crate::search::Rank;

/// What to do with a cell when its turn comes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Cut {
    /// The sides to split, the better one first.
    pub(super) axes: [u32; 2],
    pub(super) depth: u16,
    /// 1 or 2 to cut only a thin slice off the lower or upper end of the first side; else 0.
    pub(super) slice: u8,
}

impl Cut {
    /// In place of an axis: the cell has shrunk so much that it is evaluated again whole.
    pub(super) const WHOLE: u32 = (1 << 22) - 1;
    /// In place of an axis: no split can improve the cell.
    pub(super) const NEVER: u32 = (1 << 22) - 2;
}

/// Where things are among a cell's words.
///
/// The flags are, for each facet of a simplex, whether the cell is clear of it, then for each
/// whether every minimizer in the cell lies on it, then for each constraint whether it holds on a
/// neighbourhood of the cell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub(super) variables: usize,
    pub(super) facets: usize,
    pub(super) constraints: usize,
}

impl Layout {
    #[inline(always)]
    pub(super) fn flags(self) -> usize {
        2 * self.facets + self.constraints
    }

    #[inline(always)]
    pub(super) fn words(self) -> usize {
        2 * self.variables + 1 + self.flags().div_ceil(64)
    }

    #[inline(always)]
    pub(super) fn cut(self, cell: &[u64]) -> Cut {
        let word = cell[2 * self.variables];
        let axis = |shift: u32| (word >> shift) as u32 & Cut::WHOLE;
        Cut { axes: [axis(0), axis(24)], depth: (word >> 48) as u16, slice: (word >> 46) as u8 & 3 }
    }

    #[inline(always)]
    pub(super) fn set_cut(self, cell: &mut [u64], cut: Cut) {
        cell[2 * self.variables] = u64::from(cut.axes[0])
            | u64::from(cut.axes[1]) << 24
            | u64::from(cut.slice) << 46
            | u64::from(cut.depth) << 48;
    }

    #[inline(always)]
    pub(super) fn flag(self, cell: &[u64], flag: usize) -> bool {
        cell[2 * self.variables + 1 + flag / 64] >> (flag % 64) & 1 == 1
    }

    /// Flags are only ever raised.
    #[inline(always)]
    pub(super) fn raise(self, cell: &mut [u64], flag: usize, raised: bool) {
        cell[2 * self.variables + 1 + flag / 64] |= u64::from(raised) << (flag % 64);
    }

    pub(super) fn sides(self, cell: &[u64]) -> impl Iterator<Item = Interval> {
        (0..self.variables).map(|axis| side(cell, axis))
    }
}

#[inline(always)]
pub(super) fn side(cell: &[u64], axis: usize) -> Interval {
    Interval::raw(f64::from_bits(cell[2 * axis]), f64::from_bits(cell[2 * axis + 1]))
}

#[inline(always)]
pub(super) fn set_side(cell: &mut [u64], axis: usize, side: Interval) {
    (cell[2 * axis], cell[2 * axis + 1]) = (side.lo().to_bits(), side.hi().to_bits());
}

/// What is known of a cell on its way through the pipeline.
#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    pub(super) rank: Rank,
    /// An upper bound on the objective in the cell.
    pub(super) top: f64,
}

/// Cells between two stages, so that each stage can fill its lanes.
pub(super) struct CellBuffer {
    words: usize,
    cells: Vec<u64>,
    pub(super) headers: Vec<Header>,
}

impl CellBuffer {
    pub(super) fn new(layout: Layout) -> Self {
        Self { words: layout.words(), cells: Vec::new(), headers: Vec::new() }
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.headers.len()
    }

    pub(super) fn clear(&mut self) {
        self.cells.clear();
        self.headers.clear();
    }

    /// Adds a copy of `cell`, and returns it.
    #[inline(always)]
    pub(super) fn push(&mut self, header: Header, cell: &[u64]) -> &mut [u64] {
        if self.headers.capacity() == 0 {
            self.headers.reserve(4 * LANES);
            self.cells.reserve(4 * LANES * self.words);
        }
        self.headers.push(header);
        self.cells.extend_from_slice(cell);
        self.cell_mut(self.len() - 1)
    }

    /// Adds a copy of one of its cells.
    pub(super) fn repeat(&mut self, index: usize) {
        self.headers.push(self.headers[index]);
        self.cells.extend_from_within(index * self.words..(index + 1) * self.words);
    }

    #[inline(always)]
    pub(super) fn cell(&self, index: usize) -> &[u64] {
        &self.cells[index * self.words..][..self.words]
    }

    #[inline(always)]
    pub(super) fn cell_mut(&mut self, index: usize) -> &mut [u64] {
        &mut self.cells[index * self.words..][..self.words]
    }
}
