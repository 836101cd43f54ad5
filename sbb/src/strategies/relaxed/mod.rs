//! Branch and bound on linear relaxations, for problems with many constraints or integers.

mod branching;
mod candidates;
mod cell;
mod curve;
mod cuts;
mod cutting;
mod graph;
mod heuristics;
mod lattice;
mod lift;
mod needs;
mod opaque;
mod presolve;
mod propagation;
mod relaxation;
mod split;
#[cfg(test)]
mod tests;
mod tightening;
mod worker;

use std::sync::OnceLock;

use crate::arithmetic::Interval;
use crate::function::tape::Order;
use crate::problem::Problem;
use crate::search::settings::Settings;
use crate::search::{Strategy, Worker};
use crate::strategies::local::Explorer;
use cell::Layout;
use curve::Curve;
use cuts::Inequality;
use graph::{Column, Graph, Term};
use lattice::Lattice;
use needs::Need;
use propagation::Readers;
use worker::RelaxedWorker;

/// What all workers know of the problem.
pub(crate) struct Relaxed<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    graph: Graph,
    readers: Readers,
    layout: Layout,
    lattice: Option<Lattice>,
    /// By column: what the stated rows need of its term, and what any row can use.
    essential: Vec<Need>,
    useful: Vec<Need>,
    /// By column: whether anything reads it, and whether it is best split at zero.
    used: Vec<bool>,
    kinked: Vec<bool>,
    /// The columns whose sides shape the relaxation.
    tightened: Vec<Column>,
    /// The integer cuts of the root, once some worker has made them.
    root_cuts: OnceLock<Vec<Inequality>>,
}

impl<'a> Relaxed<'a> {
    pub(crate) const LAYOUT: &'static str = "relaxed/1";

    /// `None` if the problem is too large or not over a box. `words` is the length of stored cells.
    pub(crate) fn new(
        problem: &'a Problem,
        settings: &'a Settings,
        words: Option<usize>,
    ) -> Option<Self> {
        if problem.region.simplices().next().is_some()
            || words.is_some_and(|words| words < Layout::words_for(problem.variables()))
        {
            return None;
        }
        let (graph, readers) = presolve::presolve(problem)?;
        let (essential, useful) = (needs::of_stated_rows(&graph), needs::of_all_rows(&graph));
        let (mut used, mut kinked) = (vec![false; graph.columns()], vec![false; graph.columns()]);
        graph
            .rows
            .iter()
            .flat_map(|row| &row.entries)
            .for_each(|entry| used[entry.column as usize] = true);
        for (column, &term) in graph.terms.iter().enumerate() {
            graph.for_operands(column, |operand| used[operand as usize] = true);
            split::breaks_at_zero(term)
                .into_iter()
                .for_each(|operand| kinked[operand as usize] = true);
        }
        let tightened = tightening::nonconvex_operands(&graph, &essential);
        let layout = Layout {
            words: words.unwrap_or(Layout::words_for(graph.columns())),
            digest: graph.digest(),
        };
        let lattice = Lattice::of(&graph);
        Some(Self {
            problem,
            settings,
            graph,
            readers,
            layout,
            lattice,
            essential,
            useful,
            used,
            kinked,
            tightened,
            root_cuts: OnceLock::new(),
        })
    }

    /// Whether it is likely to beat the box search: there are integers, or few terms for each
    /// variable beside products.
    pub(crate) fn is_promising(&self) -> bool {
        let count =
            |kind: fn(&Term) -> bool| self.graph.terms.iter().filter(|&term| kind(term)).count();
        let curves = count(|term| {
            matches!(term, Term::Quotient(..))
                || matches!(term, Term::Curve(curve, _) if *curve != Curve::Square)
        });
        let opaque = count(|term| matches!(term, Term::Opaque(..)));
        let n = self.graph.variables;
        2 * opaque <= n && (curves <= 3 * n || self.graph.whole[..n].contains(&true))
    }

    /// Encloses the objective by the tapes themselves, for a cell that cannot be split. Empty if no
    /// point counts, which the graph may miss: it keeps only the closure of each domain.
    fn enclosure_as_written(&self, sides: &[Interval]) -> Interval {
        let mut value = Interval::ENTIRE;
        for tape in self.problem.constraints.iter().chain([&self.problem.objective]) {
            let mut slots: Vec<Interval> = tape.slots(Order::Value);
            slots[..tape.variables].copy_from_slice(&sides[..tape.variables]);
            tape.forward(&mut slots, Order::Value, Order::Value);
            for row in &tape.rows {
                value = self.problem.allowed(row).intersect(slots[row.value as usize]);
                if value.is_empty() || slots[row.defined as usize].is_false() {
                    return Interval::EMPTY;
                }
            }
        }
        value
    }
}

impl Strategy for Relaxed<'_> {
    fn words(&self) -> usize {
        self.layout.words
    }

    fn worker(&self, number: usize) -> Box<dyn Worker + '_> {
        Box::new(RelaxedWorker::new(self, number))
    }

    fn work_space(&self) -> usize {
        let entries: usize = self.graph.rows.iter().map(|row| row.entries.len()).sum();
        2000 * self.graph.columns() + 100 * entries + Explorer::work_space(self.problem)
    }

    fn hull(&self, cell: &[u64]) -> Vec<Interval> {
        Layout::sides(cell).take(self.graph.variables).collect()
    }

    fn layout(&self) -> &'static str {
        Self::LAYOUT
    }

    fn accepts(&self, cell: &[u64]) -> bool {
        let valid = |side: Interval| Interval::new(side.lo(), side.hi()).is_ok();
        Layout::sides(cell).take(self.layout.stored()).all(valid)
            && Layout::sides(cell)
                .zip(&self.problem.region.hull)
                .all(|(side, hull)| hull.encloses(side))
    }
}
