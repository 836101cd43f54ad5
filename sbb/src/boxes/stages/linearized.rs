//! The stages that linearize the tape itself: the relaxation, and least squares.

use super::Stages;
use crate::arithmetic::{Lanes, enter};
use crate::boxes::rules::least_squares::LeastSquares;
use crate::search::Fate;
use crate::tape::Order;

impl<L: Lanes> Stages<'_, L> {
    /// The bound from a linear relaxation, which touches the objective at `best` in a cell that holds it.
    pub(in crate::boxes) fn relaxation(&mut self, best: Option<&[f64]>) {
        self.work += 8 * self.plan.costs[0];
        enter!(L, {
            self.expand_values(best);
            let (mut constant, mask) =
                (self.objective.relax(), self.objective.defined_at_centre() & self.batch.alive);
            let Self { objective, lagrangian, scratch, .. } = self;
            let mut mask = mask & constant.lo.is_finite();
            if !lagrangian.is_empty() {
                for (cost, slope) in scratch.iter_mut().zip(&objective.linear) {
                    *cost = slope.midpoint();
                }
                mask = mask & !lagrangian.choose(scratch, &objective.offsets, mask);
                constant = lagrangian.fold(constant, &mut objective.linear);
            }
            self.batch.rule = Fate::Bound;
            self.objective.apply_form(&mut self.batch, constant, mask, true);
        });
    }

    /// The rules for a sum of squares, if the objective is one.
    pub(in crate::boxes) fn least_squares(&mut self) {
        let (Some(squares), n) = (&self.plan.squares, self.plan.layout.variables) else { return };
        self.work +=
            ((n + 5) * self.plan.costs[0] as usize + n * n * (squares.residuals.len() + 10)) as u64;
        self.expand_values(None);
        let rule = self.least_squares.get_or_insert_with(|| LeastSquares::new(squares, n));
        rule.apply(&mut self.batch, &mut self.objective, &mut self.lagrangian);
    }

    /// Evaluates the objective over each cell and at its centre, and gathers the facets in reach.
    fn expand_values(&mut self, best: Option<&[f64]>) {
        enter!(L, {
            self.objective.over[..self.batch.sides.len()].copy_from_slice(&self.batch.sides);
            self.objective.enclose(&mut self.batch, Order::Value);
            self.centre_at(best);
            self.objective.evaluate_centre(Order::Value);
            let Self { objective, batch, lagrangian, .. } = self;
            lagrangian.clear();
            lagrangian.add_facets(&self.plan.facets, batch, &objective.at, &mut objective.terms);
        });
    }
}
