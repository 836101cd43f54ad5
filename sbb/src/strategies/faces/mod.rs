//! The route for a quadratic over a simplex: a search over faces, with no bisection.
//!
//! In the weights of the vertices the objective is `w'Qw`. A cell is a family of faces. Its
//! vertices are thinned by [`curvature`], a [`prover`] shows that most of them together cannot
//! beat the incumbent, and the search branches on the others.

mod copositive;
mod curvature;
mod prover;
mod quadratic;
mod quasi_newton;
mod relaxation;
mod set;
#[cfg(test)]
mod tests;
mod worker;

use crate::arithmetic::{Backend, Interval, Job, Lanes};
use crate::problem::Problem;
use crate::problem::domain::Frame;
use crate::search::settings::{Goal, Settings};
use crate::search::{Shape, Strategy, Worker};
use quadratic::Quadratic;
use set::{Cell, MOST_VERTICES, first, members};
use worker::FaceWorker;

pub(crate) struct Faces<'a> {
    problem: &'a Problem,
    frame: &'a Frame,
    form: Quadratic,
    backend: Backend,
}

impl<'a> Faces<'a> {
    /// `None` where this route does not apply. It keeps one minimizer only, and a strictly convex
    /// function needs no search.
    pub(crate) fn new(problem: &'a Problem, settings: &Settings) -> Option<Self> {
        let frame = problem.region.simplex.as_deref()?;
        if !problem.constraints.is_empty()
            || settings.goal != Goal::Value
            || frame.count > MOST_VERTICES
        {
            return None;
        }
        let form = Quadratic::of(&problem.objective, frame, &problem.region.hull)?;
        (!form.seems_convex()).then_some(Self { problem, frame, form, backend: settings.backend })
    }

    fn corners(&self, cell: &[u64]) -> impl Iterator<Item = &[f64]> {
        members(Cell::read(cell).vertices()).map(|vertex| self.frame.vertex(vertex))
    }
}

struct NewWorker<'a>(&'a Faces<'a>);

impl<'a> Job for NewWorker<'a> {
    type Output = Box<dyn Worker + 'a>;

    fn run<L: Lanes>(self) -> Self::Output {
        Box::new(FaceWorker::<L>::new(self.0))
    }
}

impl Strategy for Faces<'_> {
    fn words(&self) -> usize {
        Cell::WORDS
    }

    fn worker(&self, _: usize) -> Box<dyn Worker + '_> {
        self.backend.run(NewWorker(self))
    }

    fn hull(&self, cell: &[u64]) -> Vec<Interval> {
        let mut hull = vec![Interval::EMPTY; self.frame.variables];
        for corner in self.corners(cell) {
            hull.iter_mut().zip(corner).for_each(|(side, &x)| *side = side.hull(x.into()));
        }
        hull
    }

    fn shape(&self, cell: &[u64]) -> Shape {
        Shape::Simplex(self.corners(cell).flatten().copied().collect())
    }

    fn layout(&self) -> &'static str {
        "faces/1"
    }

    fn accepts(&self, cell: &[u64]) -> bool {
        let cell = Cell::read(cell);
        cell.chosen & cell.candidates == 0
            && cell.vertices() != 0
            && cell.vertices() & !first(self.form.count) == 0
    }
}
