//! The stages that linearize the tape itself: the relaxation, and least squares.

use super::Stages;
use crate::arithmetic::{Interval, Lanes, Pack, enter};
use crate::function::tape::{Order, Slot};
use crate::search::Fate;
use crate::strategies::boxes::rules::least_squares::LeastSquares;
use crate::strategies::boxes::structure::Ratio;

impl<L: Lanes> Stages<'_, L> {
    /// The bound from a linear relaxation, which touches the objective at `best` in a cell that holds it.
    pub(in crate::strategies::boxes) fn relaxation(&mut self, best: Option<&[f64]>) {
        self.work += 8 * self.plan.costs[0];
        enter!(L, {
            self.expand_values(best);
            self.objective.prepare_tangents();
            self.batch.rule = Fate::Bound;
            let defined = self.objective.defined_at_centre();
            if let Some(Ratio { numerator, denominator, factor, shift }) = self.plan.ratio {
                // Over a positive denominator, being at most the cutoff needs no division, and the
                // difference may well be convex (Dinkelbach).
                let (cutoff, positive) =
                    (self.batch.cutoff, self.objective.over[denominator as usize].lo.ge(L::zero()));
                let level = Pack::splat(shift) - Pack::point(cutoff.finite_or_zero());
                let terms = [(numerator, Pack::splat(factor)), (denominator, level)];
                let (constant, mask) = self.relax(&terms, defined & positive & cutoff.is_finite());
                self.objective.keep_below(&mut self.batch, constant, L::zero(), mask);
            }
            let value = self.objective.tape.objective().value;
            let (constant, mask) = self.relax(&[(value, Pack::splat(Interval::ONE))], defined);
            self.objective.apply_form(&mut self.batch, constant, mask, true);
        });
    }

    /// The relaxation of `terms` with the facets added: its constant, and the lanes where it serves.
    fn relax(&mut self, terms: &[(Slot, Pack<L>)], mask: L) -> (Pack<L>, L) {
        enter!(L, {
            let Self { objective, lagrangian, scratch, .. } = self;
            let constant = objective.relax(terms);
            let mask = mask & self.batch.alive & constant.lo.is_finite();
            if lagrangian.is_empty() {
                return (constant, mask);
            }
            for (cost, slope) in scratch.iter_mut().zip(&objective.linear) {
                *cost = slope.midpoint();
            }
            let unlikely = lagrangian.choose(scratch, &objective.offsets, mask);
            (lagrangian.fold(constant, &mut objective.linear), mask & !unlikely)
        })
    }

    /// The rules for a sum of squares, if the objective is one.
    pub(in crate::strategies::boxes) fn least_squares(&mut self) {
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
