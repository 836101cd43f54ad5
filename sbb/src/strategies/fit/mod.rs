//! The route for a hard least-squares fit over a box.
//!
//! The box search goes first, as it ends most fits at once. After that, cells are split only in the
//! variables that do not enter linearly. [`taylor`] models of the residuals give a linear fit in
//! each cell, and [`dual`] turns that into a bound: variable projection, done rigorously.

mod batch;
mod dual;
mod lowering;
mod monomials;
mod projection;
mod residuals;
mod separation;
mod series;
mod taylor;
#[cfg(test)]
mod tests;
mod worker;

use std::sync::OnceLock;

use crate::arithmetic::{Backend, Interval, Job, Lanes};
use crate::problem::Problem;
use crate::search::settings::{Goal, Settings};
use crate::search::{Strategy, Worker};
use crate::strategies::boxes::Boxes;
use residuals::Expansion;
use separation::Separation;
use worker::FitWorker;

/// The most entries of the matrix of all residuals' models.
const MOST_ENTRIES: usize = 1 << 20;

/// Its cells are those of [`Boxes`], so either can go on with the other's.
pub(crate) struct Fit<'a> {
    problem: &'a Problem,
    boxes: Boxes<'a>,
    backend: Backend,
    /// Of the residuals as they are, and then with their denominators cleared, as far as they have
    /// Taylor models. Made when first needed.
    expansions: OnceLock<Vec<Expansion>>,
}

impl<'a> Fit<'a> {
    /// `boxes` itself where this route does not apply.
    pub(crate) fn or_boxes(
        problem: &'a Problem,
        settings: &Settings,
        boxes: Boxes<'a>,
    ) -> Box<dyn Strategy + 'a> {
        let region = &problem.region;
        let applies = boxes.squares().is_some()
            && problem.constraints.is_empty()
            && settings.goal == Goal::Value
            && region.simplices().next().is_none()
            && !region.integer.contains(&true)
            && region.hull.iter().all(|side| side.magnitude() < taylor::HUGE);
        if !applies {
            return Box::new(boxes);
        }
        Box::new(Self { problem, boxes, backend: settings.backend, expansions: OnceLock::new() })
    }

    /// The fewer variables a component has, the higher the degree that it can afford.
    fn expansion(&self, clear: bool) -> Option<Expansion> {
        let (tape, squares) = self.boxes.squares()?;
        let expand =
            |order: usize| Separation::new(tape, squares, order, clear).map(Expansion::new);
        let variables = expand(1)?.components.iter().map(|(_, support)| support.len() - 1).max()?;
        let order = [6, 6, 4, 3].get(variables).copied().unwrap_or(2);
        expand(order).filter(|expansion| expansion.rows() * expansion.columns() <= MOST_ENTRIES)
    }

    fn expansions(&self) -> &[Expansion] {
        self.expansions.get_or_init(|| {
            [false, true].into_iter().map_while(|clear| self.expansion(clear)).collect()
        })
    }
}

struct NewWorker<'a>(&'a Fit<'a>, usize);

impl<'a> Job for NewWorker<'a> {
    type Output = Box<dyn Worker + 'a>;

    fn run<L: Lanes>(self) -> Self::Output {
        Box::new(FitWorker::<L>::new(self.0, self.1))
    }
}

impl Strategy for Fit<'_> {
    fn words(&self) -> usize {
        self.boxes.words()
    }

    fn worker(&self, number: usize) -> Box<dyn Worker + '_> {
        self.backend.run(NewWorker(self, number))
    }

    fn work_space(&self) -> usize {
        self.boxes.work_space() + (1000 * self.problem.objective.ends[0]).min(64 * MOST_ENTRIES)
    }

    fn hull(&self, cell: &[u64]) -> Vec<Interval> {
        self.boxes.hull(cell)
    }

    fn layout(&self) -> &'static str {
        self.boxes.layout()
    }

    fn accepts(&self, cell: &[u64]) -> bool {
        self.boxes.accepts(cell)
    }
}
