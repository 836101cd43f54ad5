//! The stage of second derivatives.

use super::Stages;
use crate::arithmetic::{Lanes, Pack, enter};
use crate::function::tape::Order;
use crate::search::Fate;
use crate::search::accelerators::Accelerator as Tool;
use crate::strategies::boxes::MOST_DENSE;
use crate::strategies::boxes::expansion::{Expansion, read_gradient};
use crate::strategies::boxes::rules::centered;
use crate::strategies::boxes::rules::convexity::Convexity;
use crate::strategies::boxes::rules::monotonicity::{self, Regular};
use crate::strategies::boxes::rules::newton::Newton;

impl<L: Lanes> Stages<'_, L> {
    /// The rules that need second derivatives. They expand around `best` in a cell that holds it.
    pub(in crate::strategies::boxes) fn second_order(&mut self, best: Option<&[f64]>) {
        let n = self.plan.layout.variables;
        if n > MOST_DENSE {
            return;
        }
        self.objective.reserve_hessian();
        let (mut convexity, mut newton) =
            self.second.take().unwrap_or_else(|| (Convexity::new(n), Newton::new(n)));
        enter!(L, {
            self.work += self.plan.costs[2];
            self.enclose(Order::Gradient);
            let smooth = self.objective.smooth() & self.batch.alive;
            if !smooth.any() {
                return;
            }
            self.centre_at(best);
            let value = self.objective.evaluate_centre(Order::Gradient);
            let by_slopes = self.uses(Tool::GradientSlopes)
                || self.objective.tape.objective().hessian.is_none();
            self.objective.read_gradient();
            self.objective.read_hessian(by_slopes);
            read_gradient(
                self.objective.tape.objective(),
                &self.objective.at,
                &mut self.objective.linear,
            );
            if self.uses(Tool::SecondOrderForm) {
                self.batch.rule = Fate::Bound;
                self.batch.bound(centered::second_order(&self.objective, value).lo, smooth);
            }
            if self.uses(Tool::GradientUpdate) {
                centered::update_gradient(&mut self.objective, smooth);
            }
            let free = smooth & self.batch.unconstrained();
            if self.uses(Tool::Monotonicity) || self.uses(Tool::Newton) {
                self.first_order_conditions(Regular::smooth(smooth), true);
            }
            if self.uses(Tool::Convexity) && !by_slopes && self.kuhn_tucker.is_none() {
                monotonicity::apply_concavity(
                    &mut self.batch,
                    &self.plan.problem.region.hull,
                    &self.objective.hessian,
                    free,
                );
            }
            if !(smooth & self.batch.alive).any() {
                return;
            }
            let constant = self.add_constraints(value, smooth & !free, smooth);
            if self.uses(Tool::Newton) {
                self.newton(&mut newton, free);
            }
            let left = smooth & self.batch.alive;
            if self.uses(Tool::Convexity) && left.any() {
                convexity.apply(
                    &mut self.batch,
                    &mut self.objective,
                    &mut self.lagrangian,
                    constant,
                    left,
                );
            }
        });
        self.second = Some((convexity, newton));
    }

    /// The lanes in which the objective is strictly convex on the part of the cell that can hold
    /// minimizers. That part is convex, so it holds at most one.
    pub(in crate::strategies::boxes) fn strictly_convex(&mut self) -> L {
        self.objective.reserve_hessian();
        enter!(L, {
            self.enclose(Order::Gradient);
            let known = L::mask(self.objective.tape.objective().hessian.is_some());
            let free = self.objective.smooth() & self.batch.unconstrained() & known;
            self.centre_at(None);
            self.objective.read_hessian(false);
            self.add_constraints(Pack::zero(), L::zero(), free);
            let Expansion { hessian, offsets, .. } = &self.objective;
            free & Convexity::new(offsets.len()).is_strictly_convex(hessian, offsets)
        })
    }

    /// Turns the objective's quadratic form into the Lagrangian's in the `constrained` lanes, and
    /// stiffens it across the facets that hold the minimizers. Returns its constant.
    fn add_constraints(&mut self, mut constant: Pack<L>, constrained: L, smooth: L) -> Pack<L> {
        enter!(L, {
            let Self { objective, batch, lagrangian, .. } = self;
            lagrangian.clear();
            if !self.plan.tools.contains(Tool::Lagrangian) {
                return constant;
            }
            lagrangian.add_facets(&self.plan.facets, batch, &objective.at, &mut objective.terms);
            if (constrained & batch.alive).any() {
                self.constraints.linearize(&objective.at, Order::Gradient, lagrangian);
                for (cost, slope) in self.scratch.iter_mut().zip(&objective.linear) {
                    *cost = slope.midpoint();
                }
                lagrangian.choose(&self.scratch, &objective.offsets, constrained & batch.alive);
                lagrangian.reset_facets();
                constant = lagrangian.fold(constant, &mut objective.linear);
                self.constraints.add_hessians(lagrangian, &mut objective.hessian);
                lagrangian.keep_facets();
            }
            lagrangian.stiffen(
                constant,
                &mut objective.linear,
                &mut objective.hessian,
                &objective.offsets,
                smooth,
            )
        })
    }

    fn newton(&mut self, newton: &mut Newton<L>, mut mask: L) {
        enter!(L, {
            self.normals.clear();
            if let (Some(rule), Some(frame)) =
                (&self.kuhn_tucker, &self.plan.problem.region.simplex)
            {
                mask = mask & rule.anchored;
                newton.free.fill(mask);
                for &(corner, multiplier) in &rule.multipliers {
                    if let [(axis, _)] = self.plan.facets[corner].slopes[..] {
                        newton.free[axis] = newton.free[axis] & *self.batch.clear_of(corner);
                    } else {
                        self.normals.push((&frame.weights[corner].slopes, multiplier));
                    }
                }
            } else {
                for (free, slope) in newton.free.iter_mut().zip(&self.stationary) {
                    *free = mask & slope.magnitude().eq(L::zero());
                }
            }
            if (mask & self.batch.alive).any() {
                newton.apply(&mut self.batch, &mut self.objective, &self.normals, mask);
            }
        })
    }
}
