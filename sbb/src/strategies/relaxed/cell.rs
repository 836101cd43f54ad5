//! A cell and its words.
//!
//! The layout `relaxed/1` is: a digest of the graph; four words of [`Origin`]; the sides of the
//! first columns, as many as fit at three words each and at least the variables; then as many names
//! of cuts. All but the variables' sides counts only under the same digest. Without it a cell is its
//! box of variables, which loses no point, so a file outlives any change in how graphs are made.

use super::cuts::Cut;
use super::graph::Graph;
use crate::arithmetic::Interval;

const HEAD: usize = 5;

/// The branching that made a cell.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Origin {
    pub(super) depth: u32,
    /// The column, and whether this is the upper part.
    pub(super) branch: Option<(u32, bool)>,
    /// What the rise of the bound is measured against, or 0 if it has been booked.
    pub(super) unit: f64,
    /// The bound of the parent's relaxation.
    pub(super) before: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Cell {
    pub(super) bound: f64,
    pub(super) origin: Origin,
    pub(super) sides: Vec<Interval>,
    /// The basis to start from.
    pub(super) basis: Vec<Cut>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub(super) words: usize,
    pub(super) digest: u64,
}

impl Layout {
    pub(super) fn words_for(columns: usize) -> usize {
        HEAD + 3 * columns
    }

    /// How many columns have their sides stored. Only these are branched on.
    pub(super) fn stored(self) -> usize {
        (self.words - HEAD) / 3
    }

    pub(super) fn sides(words: &[u64]) -> impl Iterator<Item = Interval> {
        words[HEAD..]
            .chunks_exact(2)
            .map(|ends| Interval::raw(f64::from_bits(ends[0]), f64::from_bits(ends[1])))
    }

    pub(super) fn write(self, cell: &Cell, words: &mut Vec<u64>) {
        let Origin { depth, branch, unit, before } = cell.origin;
        let branch =
            branch.map_or(0, |(column, upper)| (u64::from(column) + 1) << 1 | u64::from(upper));
        words.clear();
        words.extend([self.digest, depth.into(), branch, unit.to_bits(), before.to_bits()]);
        let sides = cell.sides.iter().take(self.stored());
        words.extend(sides.flat_map(|side| [side.lo().to_bits(), side.hi().to_bits()]));
        words.resize(HEAD + 2 * self.stored(), 0);
        words.extend(cell.basis.iter().map(|cut| cut.encode()));
        words.resize(self.words, Cut::NONE);
    }

    /// Returns whether all sides were stored. One that no feasible point is in comes out empty.
    pub(super) fn read(self, words: &[u64], graph: &Graph, cell: &mut Cell) -> bool {
        let own = words[0] == self.digest;
        let known = if own { self.stored() } else { graph.variables };
        cell.sides.clone_from(&graph.sides);
        for ((side, stored), &whole) in
            cell.sides.iter_mut().zip(Self::sides(words)).zip(&graph.whole).take(known)
        {
            *side = side.intersect(if whole {
                Interval::raw(stored.lo().ceil(), stored.hi().floor())
            } else {
                stored
            });
        }
        let column =
            (words[2] >> 1).checked_sub(1).filter(|&column| own && column < graph.columns() as u64);
        cell.origin = Origin {
            depth: words[1].min(1 << 30) as u32,
            branch: column.map(|column| (column as u32, words[2] & 1 == 1)),
            unit: f64::from_bits(words[3]),
            before: f64::from_bits(words[4]),
        };
        cell.basis.clear();
        let names = words[HEAD + 2 * self.stored()..].iter().filter(|_| own);
        cell.basis.extend(names.filter_map(|&word| Cut::decode(word, graph)));
        known >= graph.columns()
    }
}
