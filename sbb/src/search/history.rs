//! How the bounds have moved, from which a search that stops at a limit gives its trend.

use super::settings::Settings;
use super::summary::Summary;
use crate::problem::solution::Trend;

pub(super) struct History {
    /// Counts of cells, each a tenth above the one before, with the gap at each.
    gaps: Vec<(u64, f64)>,
    /// The last upper bound that was better by more than the tolerance, and the count at that time.
    best: (f64, u64),
}

impl History {
    pub(super) fn new() -> Self {
        Self { gaps: Vec::new(), best: (f64::INFINITY, 0) }
    }

    pub(super) fn add(&mut self, summary: &Summary, settings: &Settings) {
        let cells = summary.stats.cells;
        if cells > self.gaps.last().map_or(0, |last| last.0 + last.0 / 10) {
            self.gaps.push((cells, summary.enclosure().width()));
        }
        if summary.upper + settings.gap(summary.upper) < self.best.0 {
            self.best = (summary.upper, cells);
        }
    }

    /// Fits a power of the count of cells to the gap, over the last half of the search or more.
    pub(super) fn trend(&self, summary: &Summary, settings: &Settings) -> Trend {
        let (cells, gap) = (summary.stats.cells, summary.enclosure().width());
        let earlier = self.gaps.iter().rev().find(|sample| sample.0 <= cells / 2);
        let gap_ratio = earlier
            .filter(|sample| sample.1.is_finite() && gap > 0.0)
            .map(|&(count, then)| (gap / then).powf(1.0 / (cells as f64 / count as f64).log2()));
        let shrinkage = settings.gap(summary.upper) / gap;
        let cells_needed = gap_ratio
            .filter(|&ratio| ratio < 1.0 && shrinkage < 1.0)
            .map(|ratio| cells as f64 * (shrinkage.log(ratio).exp2() - 1.0))
            .filter(|&needed| needed < u64::MAX as f64)
            .map(|needed| needed.ceil() as u64);
        let stable_for = self.best.0.is_finite().then(|| cells - self.best.1);
        Trend { stable_for, gap_ratio, cells_needed }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::solution::Stats;

    #[test]
    fn a_gap_that_falls_like_a_power_is_extrapolated() {
        let (settings, mut history) = (Settings::default(), History::new());
        let at = |cells: u64| Summary {
            upper: if cells < 300 { 1.0 } else { 0.0 },
            lower: -1.0 / (cells as f64).sqrt(),
            stats: Stats { cells, ..Stats::default() },
            ..Summary::default()
        };
        (1..=100).for_each(|round| history.add(&at(100 * round), &settings));
        let trend = history.trend(&at(10_000), &settings);
        assert_eq!(trend.stable_for, Some(9700));
        assert!((trend.gap_ratio.unwrap() - 0.5_f64.sqrt()).abs() < 1e-9);
        assert!((trend.cells_needed.unwrap() as f64 / 1e12 - 1.0).abs() < 1e-6);
    }
}
