//! Names of the constraints of a relaxation, by which a cell remembers its parent's basis.

use super::super::graph::{Column, Graph};

/// A constraint that can be built anew for any cell. Every name gives a valid one or none, so a
/// wrong name costs only time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in super::super) enum Cut {
    Side {
        column: Column,
        upper: bool,
    },
    Row {
        index: u32,
        upper: bool,
    },
    /// McCormick's plane at the corner with the upper ends of these factors.
    Corner {
        column: Column,
        upper: [bool; 2],
    },
    /// A line under or over a curve, or the same for a perspective.
    Line {
        column: Column,
        over: bool,
        near: f32,
    },
    /// A maximum is at least this operand.
    Operand {
        column: Column,
        second: bool,
    },
    /// An end of a row, times an end of the factor.
    Multiple {
        index: u32,
        upper: [bool; 2],
    },
    /// One of the worker's pool, or of the root's cuts that all workers share.
    Pooled {
        index: u32,
        shared: bool,
    },
}

impl Cut {
    /// No name's word.
    pub(in super::super) const NONE: u64 = 0;

    /// From the low bits: three for the kind, two flags, 27 for the index, and an f32.
    pub(in super::super) fn encode(self) -> u64 {
        let (kind, index, flags, near) = match self {
            Self::Side { column, upper } => (1, column, [upper, false], 0.0),
            Self::Row { index, upper } => (2, index, [upper, false], 0.0),
            Self::Corner { column, upper } => (3, column, upper, 0.0),
            Self::Line { column, over, near } => (4, column, [over, false], near),
            Self::Operand { column, second } => (5, column, [second, false], 0.0),
            Self::Multiple { index, upper } => (6, index, upper, 0.0),
            Self::Pooled { index, shared } => (7, index, [shared, false], 0.0),
        };
        let low = kind | u32::from(flags[0]) << 3 | u32::from(flags[1]) << 4 | index << 5;
        u64::from(low) | u64::from(near.to_bits()) << 32
    }

    pub(in super::super) fn decode(word: u64, graph: &Graph) -> Option<Self> {
        let (index, flags) = (word as u32 >> 5, [word & 8 != 0, word & 16 != 0]);
        let (column, near) = (index, f32::from_bits((word >> 32) as u32));
        let (cut, count) = match word & 7 {
            1 => (Self::Side { column, upper: flags[0] }, graph.columns()),
            2 => (Self::Row { index, upper: flags[0] }, graph.rows.len()),
            3 => (Self::Corner { column, upper: flags }, graph.columns()),
            4 if near.is_finite() => (Self::Line { column, over: flags[0], near }, graph.columns()),
            5 => (Self::Operand { column, second: flags[0] }, graph.columns()),
            6 => (Self::Multiple { index, upper: flags }, graph.multiples.len()),
            7 => (Self::Pooled { index, shared: flags[0] }, usize::MAX),
            _ => return None,
        };
        ((index as usize) < count).then_some(cut)
    }
}
