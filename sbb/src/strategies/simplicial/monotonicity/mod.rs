//! The monotonicity test: CV, then a linear program or a local search (section 4 of the paper).
//!
//! The searches work in plain floats and only suggest. A direction counts once [`proof`] has
//! confirmed its sign, and [`super::faces`] says what follows from it.

mod directions;
mod linear_program;
mod local_search;
mod normals;
mod proof;
mod screen;
#[cfg(test)]
mod tests;
mod vertices;

use super::Simplicial;
use super::cell::{Cell, MOST_VERTICES, Set, members};
use super::faces::Faces;
use crate::arithmetic::{Lanes, Pack, enter};
use crate::search::settings::Monotonicity;
use crate::search::{Context, Direction};
use directions::Directions;
use linear_program::{LinearProgram, Steepest};
use local_search::LocalSearch;
use normals::Normals;
use proof::Sign;
use screen::Screen;

/// What is known along each axis of the cell in one lane of a batch.
#[derive(Clone, Copy)]
pub(super) struct Slopes<'a, L> {
    /// The enclosures of the partial derivatives, perhaps unbounded.
    pub(super) ends: &'a [Pack<L>],
    /// How far a true coordinate may lie from the stored one.
    pub(super) radius: &'a [L],
    /// The vertices agree on this axis, and the enclosure has been set to zero.
    pub(super) flat: &'a [L],
    pub(super) lane: usize,
}

pub(super) struct Tester<L: Lanes> {
    test: Monotonicity,
    pub(super) normals: Normals,
    faces: Faces,
    directions: Directions<L>,
    screen: Screen<L>,
    linear_program: LinearProgram,
    local_search: LocalSearch<L>,
    /// The head of the direction under test, as weights on the vertices.
    weights: [f64; MOST_VERTICES],
    /// Some direction along the cell is proven monotone.
    monotone: bool,
    /// The vertices from which a descent is proven.
    descents: Set,
}

/// The cell under test.
type Subject<'a, L> = (Cell<'a>, Slopes<'a, L>);

impl<L: Lanes> Tester<L> {
    pub(super) fn new(shared: &Simplicial<'_>) -> Self {
        let (vertices, variables) = (shared.layout.vertices, shared.layout.variables);
        Self {
            test: shared.test,
            normals: Normals::new(shared.frame),
            faces: Faces::default(),
            directions: Directions::new(vertices, variables),
            screen: Screen::new(variables),
            linear_program: LinearProgram::default(),
            local_search: LocalSearch::new(vertices, variables),
            weights: [0.0; MOST_VERTICES],
            monotone: false,
            descents: 0,
        }
    }

    /// If the function is proven monotone along `cell`, the faces that go on, each with its
    /// required set. `slopes` hold on a neighbourhood, and one of them keeps its sign. `tilted` is
    /// what [`Normals::tilted`] found.
    #[inline(always)]
    pub(super) fn test(
        &mut self,
        cell: Cell<'_>,
        slopes: Slopes<'_, L>,
        tilted: bool,
        context: &mut Context<'_>,
    ) -> Option<&[(Set, Set)]> {
        let count = cell.head.count;
        if count == 1 {
            return None;
        }
        // In a cell of full dimension the axis whose slope keeps its sign is a direction.
        let full = count == slopes.ends.len() + 1;
        (self.monotone, self.descents) = (false, 0);
        if tilted || full {
            self.faces.drop_interior(cell);
            if full && self.faces.kept.is_empty() {
                return Some(&[]);
            }
            self.search(&(cell, slopes), full, context);
        }
        context.stats.simplicial.checked += 1;
        context.stats.simplicial.checked_segments += u64::from(count == 2);
        if !(full || self.monotone) {
            context.stats.simplicial.divided += 1;
            return None;
        }
        Some(&self.faces.kept)
    }

    /// Nothing is left of the cell.
    #[inline(always)]
    fn is_gone(&self) -> bool {
        self.monotone && self.faces.kept.is_empty()
    }

    fn search(&mut self, subject: &Subject<'_, L>, full: bool, context: &mut Context<'_>) {
        enter!(L, {
            self.try_centroid(subject, context);
            if self.descents == 0 && !self.is_gone() {
                self.try_vertices(subject, context);
            }
            context.stats.simplicial.by_centroid_vertex += u64::from(self.monotone);
            // The facets of a segment are points, so CV has tried all there is.
            let exhausted = self.test == Monotonicity::CentroidVertex || subject.0.head.count == 2;
            if exhausted || self.descents != 0 || self.is_gone() {
                return;
            }
            self.monotone |= full;
            let (mut tails, mut found) = (self.useful_tails(subject), false);
            while tails != 0 && self.descents == 0 && !self.is_gone() {
                let tail = self.directions.nearest(tails);
                tails &= !(1 << tail);
                if self.test == Monotonicity::LinearProgram {
                    self.try_linear_program(subject, tail, context);
                } else {
                    found |= self.try_local_search(subject, tail, context);
                }
            }
            context.stats.simplicial.by_local_search += u64::from(found);
        });
    }

    #[inline(always)]
    fn try_centroid(&mut self, subject: &Subject<'_, L>, context: &mut Context<'_>) {
        let [falling, rising] = self.directions.toward_centroid(subject.0, subject.1);
        for (sign, tails) in [(Sign::Falling, falling), (Sign::Rising, rising)] {
            for tail in members(tails) {
                if self.is_gone() || (self.monotone && sign == Sign::Rising) {
                    return;
                }
                self.weights[..subject.0.head.count].fill(1.0);
                self.confirm(subject, tail, sign, Direction::Descent, context);
            }
        }
    }

    #[inline(always)]
    fn try_vertices(&mut self, subject: &Subject<'_, L>, context: &mut Context<'_>) {
        let mut start = 1;
        while let Some((vertex, [falling, rising])) = self.directions.toward_a_vertex(start) {
            start = vertex + 1;
            let edges = members(falling).map(|other| (other, vertex));
            for (tail, head) in edges.chain(members(rising).map(|other| (vertex, other))) {
                if self.descents >> tail & 1 == 0 {
                    self.weights[..subject.0.head.count].fill(0.0);
                    self.weights[head] = 1.0;
                    self.confirm(subject, tail, Sign::Falling, Direction::Descent, context);
                    if self.is_gone() {
                        return;
                    }
                }
            }
        }
    }

    /// The vertices whose facets are worth a search. In a cell that is known to be monotone, only a
    /// descent from a vertex of a kept face can remove more.
    #[inline(always)]
    fn useful_tails(&mut self, &(cell, slopes): &Subject<'_, L>) -> Set {
        let [falling, rising] = self.screen.promising(&self.directions.vertices);
        if !self.monotone {
            return if self.test == Monotonicity::LocalSearch { falling | rising } else { falling };
        }
        let mut useful = 0;
        for &(face, _) in &self.faces.kept {
            if face & falling & !useful != 0
                && !self.normals.admit_a_lowest_face(cell.support(), face, slopes)
            {
                useful |= face & falling;
            }
        }
        useful
    }

    fn try_linear_program(
        &mut self,
        subject: &Subject<'_, L>,
        tail: usize,
        context: &mut Context<'_>,
    ) {
        let (cell, gradient) = (subject.0, &self.directions.vertices.gradient);
        let weights = &mut self.weights[..cell.head.count];
        let steepest = self.linear_program.solve(cell, gradient, tail, weights);
        let found = steepest == Steepest::Falls
            && self.confirm(subject, tail, Sign::Falling, Direction::SearchedDescent, context);
        let stats = &mut context.stats.simplicial;
        stats.by_linear_program += u64::from(found);
        stats.failed_linear_programs += u64::from(!found && steepest != Steepest::Level);
    }

    #[inline(always)]
    fn try_local_search(
        &mut self,
        subject: &Subject<'_, L>,
        tail: usize,
        context: &mut Context<'_>,
    ) -> bool {
        match self.local_search.run(&self.directions.vertices, tail) {
            // In a monotone cell an ascent would prove nothing new.
            Some(sign) if sign == Sign::Falling || !self.monotone => {
                self.local_search.retrace(&mut self.weights[..subject.0.head.count]);
                self.confirm(subject, tail, sign, Direction::SearchedDescent, context)
            }
            _ => false,
        }
    }

    /// Tests the direction from `tail` to `self.weights`, and draws what follows from it.
    fn confirm(
        &mut self,
        &(cell, slopes): &Subject<'_, L>,
        tail: usize,
        sign: Sign,
        descent: Direction,
        context: &mut Context<'_>,
    ) -> bool {
        let weights = &mut self.weights[..cell.head.count];
        weights[tail] = 0.0;
        if !proof::holds(cell, slopes, tail, weights, sign) {
            return false;
        }
        self.monotone = true;
        if sign == Sign::Falling {
            self.descents |= 1 << tail;
            if !self.faces.kept.is_empty() {
                self.faces.drop_vertices(cell, self.descents);
            }
        }
        let direction = if sign == Sign::Falling { descent } else { Direction::Ascent };
        context.trace_direction(direction, || arrow(cell, tail, weights));
        true
    }
}

/// The tail and the head of a direction.
fn arrow(cell: Cell<'_>, tail: usize, weights: &[f64]) -> [Vec<f64>; 2] {
    let (axes, total) = (0..cell.row(tail).len(), weights.iter().sum::<f64>());
    let head = |axis: usize| {
        weights.iter().enumerate().map(|(j, w)| w / total * cell.coordinate(j, axis)).sum()
    };
    [axes.clone().map(|axis| cell.coordinate(tail, axis)).collect(), axes.map(head).collect()]
}
