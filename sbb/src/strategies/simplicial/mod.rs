//! The simplicial branch and bound of Casado, G.-Tóth, Hendrix and Messine (2023).
//!
//! Cells are simplices. The one with the lowest bound is bisected along its longest edge. Each half
//! is bounded, and where the function is monotone it gives way to its faces on the domain's border.

mod batch;
mod bisector;
mod bound;
mod cell;
mod chosen;
mod drift;
mod faces;
mod horizon;
mod memo;
mod monotonicity;
mod selection;
mod stall;
mod sweeper;
#[cfg(test)]
mod tests;
mod unroll;
mod worker;

use crate::arithmetic::{Interval, Job, Lanes};
use crate::error::Error;
use crate::problem::Problem;
use crate::problem::domain::Frame;
use crate::search::settings::{Monotonicity, Settings};
use crate::search::{Shape, Strategy, Worker};
use cell::{Layout, MOST_VERTICES};
use drift::Drift;
use worker::SimplexWorker;

/// What all threads of one simplicial search share.
pub(crate) struct Simplicial<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    frame: &'a Frame,
    test: Monotonicity,
    layout: Layout,
    drift: Drift,
}

impl<'a> Simplicial<'a> {
    pub(crate) fn new(
        problem: &'a Problem,
        settings: &'a Settings,
        test: Monotonicity,
    ) -> Result<Self, Error> {
        let refuse = |reason: String| Error::InvalidSetting {
            setting: "method",
            reason: format!("`Method::Simplicial` {reason}: use `Method::Auto`"),
        };
        let frame = problem.region.simplex.as_deref();
        let frame = frame.ok_or_else(|| refuse("needs a `Simplex`, not `Bounds`".into()))?;
        if frame.count > MOST_VERTICES {
            let given = frame.count;
            return Err(refuse(format!("takes at most {MOST_VERTICES} vertices, not {given}")));
        }
        let layout = Layout::new(frame.count, frame.variables);
        Ok(Self { problem, settings, frame, test, layout, drift: Drift::new(&problem.region.hull) })
    }
}

impl Strategy for Simplicial<'_> {
    fn words(&self) -> usize {
        self.layout.words
    }

    fn worker(&self, number: usize) -> Box<dyn Worker + '_> {
        self.settings.backend.run(NewWorker(self, number))
    }

    fn hull(&self, cell: &[u64]) -> Vec<Interval> {
        let cell = self.layout.read(cell);
        let side = |axis: usize| {
            let ends = (0..cell.head.count).map(|j| Interval::from(cell.coordinate(j, axis)));
            self.drift.widen(axis, ends.fold(Interval::EMPTY, Interval::hull), cell.head.roundings)
        };
        (0..self.frame.variables).map(side).collect()
    }

    fn shape(&self, cell: &[u64]) -> Shape {
        self.layout.read(cell).shape()
    }

    fn layout(&self) -> &'static str {
        "simplex/1"
    }

    fn accepts(&self, cell: &[u64]) -> bool {
        self.layout.read(cell).is_valid(&self.problem.region.hull)
    }
}

struct NewWorker<'a>(&'a Simplicial<'a>, usize);

impl<'a> Job for NewWorker<'a> {
    type Output = Box<dyn Worker + 'a>;

    fn run<L: Lanes>(self) -> Self::Output {
        Box::new(SimplexWorker::<L>::new(self.0, self.1))
    }
}
