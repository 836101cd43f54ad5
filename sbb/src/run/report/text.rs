//! The parts of a result in words.

use std::fmt;

use crate::arithmetic::Interval;
use crate::problem::solution::{Cluster, Progress, Stats, Status};

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Proven => "proven within the tolerance",
            Self::Infeasible => "proven infeasible",
            Self::Unbounded => "apparently unbounded",
            Self::PrecisionLimit => "stopped at the precision of f64",
            Self::TimeLimit => "stopped at the time limit",
            Self::CellLimit => "stopped at the cell limit",
            Self::MemoryLimit => "stopped at the memory limit",
            Self::Interrupted => "interrupted",
        })
    }
}

/// The counts on one line.
impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", counted(self.cells, "cell", "cells"))?;
        if self.local_searches > 0 {
            write!(f, ", {}", counted(self.local_searches, "local search", "local searches"))?;
        }
        write!(f, ", {}, {:.1?}", bytes(self.peak_memory), self.elapsed)
    }
}

/// One line for a log: the gap, the cells, their rate, the memory and the enclosure.
impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (cells, memory) = (counted(self.stats.cells, "cell", "cells"), bytes(self.memory));
        let rate = counted(self.rate as u64, "a second", "a second");
        write!(f, "gap {:.2e}, {cells}, {rate}, {memory}, {}", self.gap(), self.enclosure)
    }
}

/// The sides, rounded outward.
impl<const N: usize> fmt::Display for Cluster<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&cluster(&self.sides, self.unique, f.precision()))
    }
}

pub(super) fn cluster(sides: &[Interval], unique: bool, places: Option<usize>) -> String {
    let sides: Vec<String> = sides.iter().map(|side| shown(side, places)).collect();
    sides.join(" x ") + if unique { " (at most one)" } else { "" }
}

pub(super) fn shown(item: &impl fmt::Display, places: Option<usize>) -> String {
    places.map_or_else(|| item.to_string(), |places| format!("{item:.places$}"))
}

/// Such as "1,024 cells".
pub(super) fn counted(count: u64, one: &str, many: &str) -> String {
    let mut text = count.to_string();
    for place in (1..text.len().saturating_sub(2)).rev().step_by(3) {
        text.insert(place, ',');
    }
    format!("{text} {}", if count == 1 { one } else { many })
}

/// Such as "1.5 MiB".
pub(super) fn bytes(count: usize) -> String {
    match count.max(1).ilog2() / 10 {
        0 => format!("{count} B"),
        1 => format!("{:.1} KiB", count as f64 / 1024.0),
        2 => format!("{:.1} MiB", count as f64 / 1024_f64.powi(2)),
        _ => format!("{:.1} GiB", count as f64 / 1024_f64.powi(3)),
    }
}
