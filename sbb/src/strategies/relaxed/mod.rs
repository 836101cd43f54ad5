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
#[cfg(test)]
mod tests;
mod tightening;
mod worker;

use std::sync::OnceLock;

use crate::arithmetic::{Digest, Interval};
use crate::function::tape::Order;
use crate::problem::Problem;
use crate::search::settings::Settings;
use crate::search::{Strategy, Worker};
use crate::strategies::local::Explorer;
use cell::Layout;
use curve::{Bend, Curve};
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
    /// By column: whether anything reads it, whether it may be split, and whether best at zero.
    used: Vec<bool>,
    branchable: Vec<bool>,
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
        let mut used = vec![false; graph.columns()];
        graph
            .rows
            .iter()
            .flat_map(|row| &row.entries)
            .for_each(|entry| used[entry.column as usize] = true);
        let (mut kinked, mut tightened) = (vec![false; graph.columns()], Vec::new());
        for (column, &term) in graph.terms.iter().enumerate() {
            graph.for_operands(column, |operand| used[operand as usize] = true);
            candidates::breaks_at_zero(term)
                .into_iter()
                .for_each(|operand| kinked[operand as usize] = true);
            let nonconvex = match term {
                Term::Variable | Term::Sum(_) | Term::Max(..) | Term::Opaque(..) => false,
                Term::Product(..) | Term::Quotient(..) => !essential[column].is_none(),
                Term::Curve(curve, a) => {
                    essential[column].has(match curve.bend(graph.sides[a as usize]) {
                        Bend::Convex => Need::OVER,
                        Bend::Concave => Need::UNDER,
                        Bend::Inflected { .. } | Bend::Unknown => Need::BOTH,
                    })
                }
            };
            if nonconvex {
                graph.for_operands(column, |operand| {
                    tightened.extend(Some(operand).filter(|&operand| !graph.is_binary(operand)))
                });
            }
        }
        tightened.sort_unstable();
        tightened.dedup();
        let branchable = graph
            .terms
            .iter()
            .map(|term| match term {
                Term::Variable => true,
                Term::Sum(_) => true,
                _ => true,
            })
            .collect();
        let digest =
            Digest::of(format!("{:?}{:?}", graph.terms, graph.rows.len()).bytes().map(u64::from));
        let layout = Layout { words: words.unwrap_or(Layout::words_for(graph.columns())), digest };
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
            branchable,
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

    /// Whether the functions as written show that no point of a cell counts. The graph keeps only
    /// the closure of their domains.
    fn excludes(&self, sides: &[Interval]) -> bool {
        self.problem.constraints.iter().chain([&self.problem.objective]).any(|tape| {
            let mut slots: Vec<Interval> = tape.slots(Order::Value);
            slots[..tape.variables].copy_from_slice(&sides[..tape.variables]);
            tape.forward(&mut slots, Order::Value, Order::Value);
            tape.rows.iter().any(|row| {
                slots[row.defined as usize].is_false()
                    || self.problem.allowed(row).intersect(slots[row.value as usize]).is_empty()
            })
        })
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
