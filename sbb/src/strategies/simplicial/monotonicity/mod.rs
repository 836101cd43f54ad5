//! The monotonicity test: CV, then a linear program or a local search (section 4 of the paper).
//!
//! The searches work in plain floats and only suggest. A direction counts once [`proof`] has
//! confirmed its sign, and [`super::faces`] says what follows from it.

mod directions;
mod linear_program;
mod local_search;
mod normals;
mod proof;
#[cfg(test)]
mod tests;

use super::Simplicial;
use super::batch::Batch;
use super::cell::{Cell, Set, first, members};
use super::faces::Faces;
use crate::arithmetic::{LANES, Lanes, Pack};
use crate::search::settings::Monotonicity;
use crate::search::{Context, Direction};
use directions::Directions;
use linear_program::{LinearProgram, Steepest};
use local_search::LocalSearch;
use normals::Normals;
use proof::{Sign, Slope};

pub(super) struct Tester<L> {
    test: Monotonicity,
    slopes: Vec<Slope>,
    normals: Normals,
    faces: Faces,
    directions: Directions<L>,
    linear_program: LinearProgram,
    local_search: LocalSearch<L>,
    /// The head of the direction under test, as weights on the vertices.
    weights: Vec<f64>,
    /// How far the direction from each vertex to the centroid is from monotone.
    shortfalls: Vec<f64>,
    /// The vertices whose facets are to be searched, in order.
    tails: Vec<usize>,
    /// Some direction along the cell is proven monotone.
    monotone: bool,
    /// The vertices from which a descent is proven.
    descents: Set,
}

impl<L: Lanes> Tester<L> {
    pub(super) fn new(shared: &Simplicial<'_>) -> Self {
        let (vertices, variables) = (shared.layout.vertices, shared.layout.variables);
        Self {
            test: shared.test,
            slopes: vec![Slope::default(); variables],
            normals: Normals::new(shared.frame),
            faces: Faces::default(),
            directions: Directions::new(vertices, variables),
            linear_program: LinearProgram::default(),
            local_search: LocalSearch::new(vertices, variables),
            weights: vec![0.0; vertices],
            shortfalls: vec![0.0; vertices],
            tails: Vec::new(),
            monotone: false,
            descents: 0,
        }
    }

    /// If the function is proven monotone along `cell`, the faces that go on, each with its
    /// required set. `gradient` holds on a neighbourhood, and one of its parts keeps its sign.
    #[inline(always)]
    pub(super) fn test(
        &mut self,
        cell: Cell<'_>,
        batch: &Batch<L>,
        gradient: &[Pack<L>],
        lane: usize,
        context: &mut Context<'_>,
    ) -> Option<&[(Set, Set)]> {
        let count = cell.head.count;
        if count == 1 {
            return None;
        }
        // In a cell of full dimension the axis whose slope keeps its sign is a direction.
        let full = count == self.slopes.len() + 1;
        if full {
            self.faces.drop_interior(cell);
            if self.faces.kept.is_empty() {
                return Some(&[]);
            }
        }
        context.stats.simplicial.checked += 1;
        context.stats.simplicial.checked_segments += u64::from(count == 2);
        for (axis, slope) in self.slopes.iter_mut().enumerate() {
            let Pack { lo, hi } = &gradient[axis];
            let (radius, flat) = (batch.radius[axis].lane(lane), batch.is_flat(axis).has(lane));
            *slope = Slope { lo: lo.lane(lane), hi: hi.lane(lane), radius, flat };
        }
        (self.monotone, self.descents) = (false, 0);
        if full || !self.normals.admit_a_level_gradient(cell.support(), &self.slopes) {
            if !full {
                self.faces.drop_interior(cell);
            }
            L::enter(
                #[inline(always)]
                || self.search(cell, full, context),
            );
        }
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

    #[inline(always)]
    fn search(&mut self, cell: Cell<'_>, full: bool, context: &mut Context<'_>) {
        self.directions.load(cell, &self.slopes);
        self.try_centroid(cell, context);
        if self.descents == 0 && !self.is_gone() {
            self.try_vertices(cell, context);
        }
        context.stats.simplicial.by_centroid_vertex += u64::from(self.monotone);
        // The facets of a segment are points, so CV has tried all there is.
        let exhausted = self.test == Monotonicity::CentroidVertex || cell.head.count == 2;
        if exhausted || self.descents != 0 || self.is_gone() {
            return;
        }
        self.monotone |= full;
        self.order_facets(cell);
        if self.tails.is_empty() {
            return;
        }
        if self.test == Monotonicity::LinearProgram {
            self.try_linear_programs(cell, context);
        } else {
            self.try_local_searches(cell, context);
        }
    }

    #[inline(always)]
    fn try_centroid(&mut self, cell: Cell<'_>, context: &mut Context<'_>) {
        let signs = self.directions.toward_centroid();
        for (j, shortfall) in self.shortfalls[..cell.head.count].iter_mut().enumerate() {
            *shortfall = self.directions.shortfall(j);
        }
        let (sign, tails) = match signs {
            [0, rising] => (Sign::Rising, rising),
            [falling, _] => (Sign::Falling, falling),
        };
        for tail in members(tails) {
            self.weights.fill(1.0);
            self.confirm(cell, tail, sign, Direction::Descent, context);
            if self.is_gone() || (self.monotone && sign == Sign::Rising) {
                return;
            }
        }
    }

    #[inline(always)]
    fn try_vertices(&mut self, cell: Cell<'_>, context: &mut Context<'_>) {
        for vertex in 1..cell.head.count {
            let [falling, rising] = self.directions.toward_vertex(vertex);
            for other in members((falling | rising) & first(vertex)) {
                let falls = falling >> other & 1 == 1;
                let (tail, head) = if falls { (other, vertex) } else { (vertex, other) };
                if self.descents >> tail & 1 == 0 {
                    self.weights.fill(0.0);
                    self.weights[head] = 1.0;
                    self.confirm(cell, tail, Sign::Falling, Direction::Descent, context);
                    if self.is_gone() {
                        return;
                    }
                }
            }
        }
    }

    /// The facet whose centroid is nearest to a monotone direction goes first. In a cell that is
    /// known to be monotone, only a descent from a vertex of a kept face can remove more.
    #[inline(always)]
    fn order_facets(&mut self, cell: Cell<'_>) {
        let mut useful = if self.monotone { 0 } else { first(cell.head.count) };
        for &(face, _) in &self.faces.kept {
            if !self.normals.admit_a_lowest_face(cell.support(), face, &self.slopes) {
                useful |= face;
            }
        }
        // Counting those that go before each has no branches to mispredict, unlike sorting.
        let key = |j: usize| self.shortfalls[j].max(0.0).to_bits() >> 6 << 6 | j as u64;
        self.tails.clear();
        self.tails.resize(useful.count_ones() as usize, 0);
        for j in members(useful) {
            self.tails[members(useful).filter(|&other| key(other) < key(j)).count()] = j;
        }
    }

    fn try_linear_programs(&mut self, cell: Cell<'_>, context: &mut Context<'_>) {
        for place in 0..self.tails.len() {
            let tail = self.tails[place];
            let slopes = self.directions.slopes();
            let steepest = self.linear_program.solve(cell, slopes, tail, &mut self.weights);
            if steepest == Steepest::Falls
                && self.confirm(cell, tail, Sign::Falling, Direction::SearchedDescent, context)
            {
                context.stats.simplicial.by_linear_program += 1;
                return;
            }
            context.stats.simplicial.failed_linear_programs +=
                u64::from(steepest != Steepest::Level);
        }
    }

    #[inline(always)]
    fn try_local_searches(&mut self, cell: Cell<'_>, context: &mut Context<'_>) {
        let mut found = false;
        self.local_search.load(cell, self.directions.slopes());
        'facets: for first in (0..self.tails.len()).step_by(LANES) {
            self.local_search.start(&self.tails[first..self.tails.len().min(first + LANES)]);
            while let Some((lane, sign)) = self.local_search.next() {
                // A second ascent would prove nothing new.
                if sign == Sign::Falling || !found {
                    let tail = self.local_search.retrace(lane, &mut self.weights);
                    found |= self.confirm(cell, tail, sign, Direction::SearchedDescent, context);
                }
                if self.descents != 0 || self.is_gone() {
                    break 'facets;
                }
            }
        }
        context.stats.simplicial.by_local_search += u64::from(found);
    }

    /// Tests the direction from `tail` to `self.weights`, and draws what follows from it.
    fn confirm(
        &mut self,
        cell: Cell<'_>,
        tail: usize,
        sign: Sign,
        descent: Direction,
        context: &mut Context<'_>,
    ) -> bool {
        let weights = &mut self.weights[..cell.head.count];
        weights[tail] = 0.0;
        if !proof::holds(cell, &self.slopes, tail, weights, sign) {
            return false;
        }
        self.monotone = true;
        if sign == Sign::Falling {
            self.descents |= 1 << tail;
            if !self.faces.kept.is_empty() {
                self.faces.drop_vertices(self.descents);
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
