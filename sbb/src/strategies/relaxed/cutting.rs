//! Rounds of integer cuts at the root, which are kept if they pay.
//!
//! The root holds every feasible point under the ceiling, and the ceiling only falls, so these cuts
//! hold in every later cell.

use super::cell::Cell;
use super::cuts::{Cut, Inequality, rounding_cut};
use super::relaxation::Relaxation;
use crate::linear::lp::Ending;

const ROUNDS: usize = 8;
const CUTS_IN_A_ROUND: usize = 20;

impl Relaxation<'_> {
    /// For the root, just evaluated. Returns the cuts worth keeping; `None` if it has no point.
    pub(super) fn cut_root(&mut self, cell: &mut Cell) -> Option<Vec<Inequality>> {
        let (graph, first) = (self.graph, self.value);
        let gap = (self.ceiling + graph.offset - first).min(0.1 * first.abs().max(1e-3));
        for _ in 0..ROUNDS {
            let (before, point) = (self.value, self.lp.point());
            let distance = |&column: &usize| (point[column] - point[column].round()).abs();
            let mut columns: Vec<usize> = (0..graph.variables)
                .filter(|&column| graph.whole[column] && distance(&column) > 0.02)
                .collect();
            columns.sort_by(|a, b| distance(b).total_cmp(&distance(a)));
            if self.ending != Ending::Optimal || self.plan.settings.expired() {
                break;
            }
            for column in columns.into_iter().take(CUTS_IN_A_ROUND) {
                self.cutter.shared.extend(rounding_cut(&mut self.lp, column, &graph.whole));
                self.cutter.work += 100 * graph.columns() as u64;
            }
            self.evaluate(cell, 20)?;
            if !(self.value - before > 0.01 * gap) {
                break;
            }
        }
        let (all, mut kept) = (std::mem::take(&mut self.cutter.shared), Vec::new());
        let pays = self.value - first > 0.1 * gap;
        cell.basis.retain_mut(|cut| match cut {
            Cut::Pooled { index, shared: true } => {
                kept.extend(all.get(*index as usize).filter(|_| pays).cloned());
                *index = kept.len().saturating_sub(1) as u32;
                pays
            }
            _ => true,
        });
        Some(kept)
    }
}
