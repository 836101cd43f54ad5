//! Results in words.

use std::fmt;

use crate::arithmetic::Interval;
use crate::problem::solution::{Cluster, MaxSolution, Progress, Solution, Stats, Status};

/// Further clusters are only counted.
const LISTED_CLUSTERS: usize = 20;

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
        for (axis, side) in self.sides.iter().enumerate() {
            write!(f, "{}{}", if axis == 0 { "" } else { " x " }, shown(side, f.precision()))?;
        }
        f.write_str(if self.unique { " (at most one)" } else { "" })
    }
}

/// A few lines, with no line break after the last. A precision applies to every number of the
/// enclosure, the point and the clusters.
impl<const N: usize> fmt::Display for Solution<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        optimum(f, "minimum", self.minimum, self.point.as_ref(), self.status)?;
        clusters(f, "minimizers", &self.minimizers)?;
        conventions(f, self.inequalities, self.equality_tolerance)?;
        write!(f, "{:<LABEL$}{}", "work", self.stats)
    }
}

/// As for [`Solution`].
impl<const N: usize> fmt::Display for MaxSolution<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        optimum(f, "maximum", self.maximum, self.point.as_ref(), self.status)?;
        clusters(f, "maximizers", &self.maximizers)?;
        conventions(f, self.inequalities, self.equality_tolerance)?;
        write!(f, "{:<LABEL$}{}", "work", self.stats)
    }
}

/// The width of the first column.
const LABEL: usize = 12;

fn line(f: &mut fmt::Formatter<'_>, label: &str, text: impl fmt::Display) -> fmt::Result {
    writeln!(f, "{label:<LABEL$}{text}")
}

fn optimum<const N: usize>(
    f: &mut fmt::Formatter<'_>,
    label: &str,
    enclosure: Interval,
    point: Option<&[f64; N]>,
    status: Status,
) -> fmt::Result {
    line(f, "status", status)?;
    if status == Status::Infeasible {
        return line(f, label, "none: no point of the domain is feasible and has a value");
    }
    line(f, label, format_args!("in {}", shown(&enclosure, f.precision())))?;
    match (point, f.precision()) {
        (Some(point), Some(places)) => line(f, "point", format_args!("{point:.places$?}")),
        (Some(point), None) => line(f, "point", format_args!("{point:?}")),
        (None, _) => line(f, "point", "no feasible point found, and no proof that there is none"),
    }
}

fn clusters<const N: usize>(
    f: &mut fmt::Formatter<'_>,
    label: &str,
    clusters: &[Cluster<N>],
) -> fmt::Result {
    if !clusters.is_empty() {
        line(f, label, format_args!("all in {}", counted(clusters.len() as u64, "box", "boxes")))?;
    }
    for cluster in clusters.iter().take(LISTED_CLUSTERS) {
        line(f, "", shown(cluster, f.precision()))?;
    }
    if clusters.len() > LISTED_CLUSTERS {
        line(f, "", format_args!("and {} more", clusters.len() - LISTED_CLUSTERS))?;
    }
    Ok(())
}

fn conventions(
    f: &mut fmt::Formatter<'_>,
    inequalities: usize,
    equality_tolerance: Option<f64>,
) -> fmt::Result {
    if inequalities > 0 {
        line(f, "note", "strict inequalities are closed: < is taken as <=, and > as >=")?;
    }
    if let Some(distance) = equality_tolerance {
        line(f, "note", format_args!("equalities hold within {distance:e}"))?;
    }
    Ok(())
}

fn shown(item: &impl fmt::Display, places: Option<usize>) -> String {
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
