//! The end of a search: the last save and the clusters, both within the time limit.

use std::time::{Duration, Instant};

use super::Search;
use crate::arithmetic::Interval;
use crate::error::Error;
use crate::problem::solution::{Answer, Status};
use crate::search::cluster::Merger;
use crate::search::settings::Goal;
use crate::search::summary::Summary;
use crate::search::{Frontier, Record};

/// Merging this many cells takes no time to speak of, and is enough to measure its speed.
const SAMPLE: usize = 8192;
/// The system takes about this long to get its pages back.
const SECONDS_TO_FREE_A_BYTE: f64 = 1e-10;

impl Search<'_> {
    /// The time to keep for closing: at most half of the limit, so that every run gets on.
    pub(super) fn closing_time(&mut self, summary: &Summary) -> Duration {
        let limit = self.settings.time_limit;
        if self.begun.checked_add(limit).is_none() {
            return Duration::ZERO;
        }
        let bytes =
            summary.cells_kept() as f64 * (8 * (Record::HEAD + self.strategy.words())) as f64;
        let saving =
            self.schedule.as_ref().map_or(0.0, |schedule| bytes * schedule.seconds_per_byte);
        let cells = summary.cells_kept() as f64 / self.peers.count() as f64;
        let freeing =
            (summary.stats.peak_memory / self.peers.count()) as f64 * SECONDS_TO_FREE_A_BYTE;
        let closing =
            Duration::try_from_secs_f64(saving + freeing + cells * self.seconds_to_merge_a_cell());
        closing.unwrap_or(limit).min(limit / 2)
    }

    fn seconds_to_merge_a_cell(&mut self) -> f64 {
        if self.settings.goal == Goal::AllOptimizers
            && self.merge_speed.is_none()
            && self.pool.records().nth(SAMPLE).is_some()
        {
            let (begun, mut merger) = (Instant::now(), Merger::new(&self.problem.region.hull));
            let sample = self.pool.records().take(SAMPLE);
            sample.for_each(|record| merger.add(self.strategy.hull(record.cell)));
            self.merge_speed = Some(begun.elapsed().as_secs_f64() / SAMPLE as f64);
        }
        self.merge_speed.unwrap_or(0.0)
    }

    pub(super) fn close(mut self, mut summary: Summary, status: Status) -> Result<Answer, Error> {
        self.save(&summary)?;
        let sought = self.settings.goal == Goal::AllOptimizers;
        let clusters = if sought { self.clusters(summary.upper) } else { Vec::new() };
        let point = self.incumbent.point();
        let mut answer = Answer::new(summary.enclosure(), point, clusters, status, summary.stats);
        if summary.limit.is_some_and(|limit| limit == status) || status == Status::CellLimit {
            answer.findings.trend = Some(self.history.trend(&summary, self.settings));
        }
        let open = !matches!(status, Status::Proven | Status::Infeasible);
        let weakest = if open { self.weakest(&summary) } else { None };
        let plain = (self.peers.count() > 1).then(|| answer.clone());
        self.route.conclude(self.problem, self.settings, &mut answer, weakest.as_deref());
        // The clock may have cut that short at different places, and all ranks must answer alike.
        if let Some(plain) = plain.filter(|_| self.peers.any(self.settings.expired())) {
            answer = plain;
        }
        summary.stats.elapsed = self.elapsed();
        answer.stats = summary.stats;
        let (last, trace) = (self.progress(&summary, Some(answer.status)), self.pool.take_trace());
        self.monitor.conclude(last, trace.as_ref(), answer.point.as_deref());
        Ok(answer)
    }

    /// A box around the cell of any rank that holds the lower bound down, if one does.
    fn weakest(&self, summary: &Summary) -> Option<Vec<Interval>> {
        let own = self.pool.frontiers().filter_map(Frontier::weakest);
        let own = own.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|own| own.0 <= summary.lower);
        let (bound, cell) = own.unwrap_or((f64::INFINITY, &[]));
        let cell = self.peers.of_lowest(bound, cell.to_vec());
        (!cell.is_empty()).then(|| self.strategy.hull(&cell))
    }

    /// Boxes around the cells of all ranks that may hold a value up to `upper`.
    fn clusters(&self, upper: f64) -> Vec<Vec<Interval>> {
        let domain = &self.problem.region.hull;
        let mut merger = Merger::new(domain);
        if self.merge_own(&mut merger, upper).is_none() {
            merger.add(domain.clone());
        }
        if self.peers.count() > 1 {
            let own = Some(merger.encode()).filter(|words| !words.is_empty());
            let mut all = Merger::new(domain);
            self.peers.gather_blocks(own.into_iter()).for_each(|words| all.add_encoded(&words));
            merger = Merger::new(domain);
            merger.add_encoded(&self.peers.broadcast(all.encode()));
        }
        merger.finish()
    }

    /// `None` if some cells were left out, for want of time or because they cannot be read.
    fn merge_own(&self, merger: &mut Merger<'_>, upper: f64) -> Option<()> {
        let (mut count, stride) = (0, (SAMPLE / self.strategy.words()).max(1));
        let mut add = |record: Record<'_>| {
            if record.rank.bound <= upper {
                merger.add(self.strategy.hull(record.cell));
            }
            count += 1;
            (count % stride != 0 || !self.settings.overdue()).then_some(())
        };
        self.pool.records().try_for_each(&mut add)?;
        let mut stored = self.backlog.iter().flat_map(|backlog| backlog.blocks());
        stored.try_for_each(|block| {
            Record::all(&block.ok()?, self.strategy.words()).try_for_each(&mut add)
        })
    }
}
