//! The stages that a batch of cells goes through, and the order of the rules in each.

mod first_order;
mod linearized;
mod second_order;

use super::Boxes;
use super::batch::Batch;
use super::constraints::Constraints;
use super::expansion::Expansion;
use super::facets;
use super::rules::convexity::Convexity;
use super::rules::kuhn_tucker::KuhnTucker;
use super::rules::lagrangian::Lagrangian;
use super::rules::least_squares::LeastSquares;
use super::rules::monotonicity::Regular;
use super::rules::newton::Newton;
use super::rules::{monotonicity, propagation};
use super::split::Splitter;
use crate::arithmetic::{Interval, Lanes, Pack, enter};
use crate::function::tape::Order;
use crate::search::accelerators::Accelerator as Tool;

/// The most rounds of propagation on one batch.
const PASSES: usize = 4;

pub(super) struct Stages<'a, L> {
    plan: &'a Boxes<'a>,
    pub(super) batch: Batch<L>,
    objective: Expansion<'a, L>,
    constraints: Constraints<'a, L>,
    kuhn_tucker: Option<KuhnTucker<'a, L>>,
    lagrangian: Lagrangian<L>,
    /// Made on first use.
    second: Option<(Convexity<L>, Newton<L>)>,
    least_squares: Option<LeastSquares<'a, L>>,
    normals: Vec<(&'a [Interval], Pack<L>)>,
    splitter: Splitter<L>,
    /// What the gradient can be at a minimizer.
    stationary: Vec<Pack<L>>,
    scratch: Vec<L>,
    /// The lowest centre since this was last taken, by an estimate that allows for infeasibility.
    pub(super) promise: (f64, Vec<f64>),
    work: u64,
}

impl<'a, L: Lanes> Stages<'a, L> {
    pub(super) fn new(plan: &'a Boxes<'a>) -> Self {
        let (problem, n) = (plan.problem, plan.layout.variables);
        Self {
            plan,
            batch: Batch::new(plan.layout),
            objective: Expansion::new(&problem.objective),
            constraints: Constraints::new(problem),
            kuhn_tucker: problem
                .region
                .simplex
                .as_deref()
                .map(|frame| KuhnTucker::new(frame, &plan.facets)),
            lagrangian: Lagrangian::new(n),
            second: None,
            least_squares: None,
            normals: Vec::new(),
            splitter: Splitter::new(n),
            stationary: vec![Pack::zero(); n],
            scratch: vec![L::zero(); n],
            promise: (f64::INFINITY, vec![0.0; n]),
            work: 0,
        }
    }

    /// The effort so far, in about the time of one operation on a pack.
    pub(super) fn work(&self) -> u64 {
        self.work + self.lagrangian.work
    }

    #[inline(always)]
    fn uses(&self, tool: Tool) -> bool {
        self.plan.tools.contains(tool)
    }

    /// Propagation, repeated while it shrinks some cell by much.
    pub(super) fn propagate(&mut self, optimality: bool) {
        enter!(L, {
            let (n, by_value) = (self.plan.layout.variables, self.uses(Tool::Propagation));
            for _ in 0..PASSES {
                for axis in 0..n {
                    self.scratch[axis] = self.batch.sides[axis].width();
                }
                facets::cut(
                    &self.plan.facets,
                    &mut self.batch,
                    by_value,
                    &mut self.objective.terms,
                );
                if by_value {
                    self.constraints.propagate(&mut self.batch);
                }
                if !self.batch.alive.any() {
                    return;
                }
                self.objective.over[..n].copy_from_slice(&self.batch.sides);
                self.objective.enclose(&mut self.batch, Order::Value);
                self.work += 3 * self.plan.costs[0];
                let smooth = self.objective.smooth() & self.batch.unconstrained();
                if by_value && self.batch.alive.any() {
                    propagation::by_value(&mut self.batch, &mut self.objective);
                }
                if optimality && (smooth & self.batch.alive).any() {
                    self.work += 3 * self.plan.costs[1];
                    self.objective.tape.forward_lanes(
                        &mut self.objective.over,
                        Order::Gradient,
                        Order::Gradient,
                    );
                    self.objective.read_gradient();
                    self.first_order_conditions(Regular::smooth(smooth), false);
                    if self.batch.alive.any() {
                        propagation::by_gradient(
                            &mut self.batch,
                            &mut self.objective,
                            &self.stationary,
                            smooth,
                        );
                    }
                }
                let mut shrunk = L::zero();
                for axis in 0..n {
                    shrunk = shrunk
                        | self.batch.sides[axis].width().lt(self.scratch[axis] * L::splat(0.6));
                }
                if !(shrunk & self.batch.alive).any() {
                    return;
                }
            }
        });
    }

    /// Applies them with `objective.gradient`, and sets `stationary`.
    /// `directions` says that the constraints' blocked directions are up to date.
    fn first_order_conditions(&mut self, mut regular: Regular<L>, directions: bool) {
        enter!(L, {
            let gradient = &self.objective.gradient;
            if let Some(rule) = &mut self.kuhn_tucker {
                regular.inside = regular.inside & self.batch.unconstrained();
                rule.apply(&mut self.batch, gradient, regular, &mut self.stationary);
                self.work += 4 * ((rule.multipliers.len() + 1) * gradient.len()) as u64;
            } else {
                let blocked = directions.then_some(&self.constraints.blocked[..]);
                monotonicity::apply(
                    &mut self.batch,
                    &self.plan.problem.region.hull,
                    gradient,
                    blocked,
                    regular,
                    &mut self.stationary,
                );
            }
        })
    }

    /// Evaluates the objective and the constraints over a neighbourhood of each cell.
    fn enclose(&mut self, order: Order) {
        enter!(L, {
            let hull = &self.plan.problem.region.hull;
            for (axis, &side) in self.batch.sides.iter().enumerate() {
                self.objective.over[axis] = if self.plan.plain {
                    side
                } else {
                    side.inflate().intersect(Pack::splat(hull[axis]))
                };
            }
            self.objective.enclose(&mut self.batch, order);
            self.constraints.enclose(&mut self.batch, &self.objective.over);
        })
    }

    #[inline(always)]
    fn centre_at(&mut self, best: Option<&[f64]>) {
        let mut holds = L::mask(best.is_some());
        for (side, &x) in self.batch.sides.iter().zip(best.unwrap_or_default()) {
            holds = holds & side.lo.le(L::splat(x)) & side.hi.ge(L::splat(x));
        }
        for (axis, side) in self.batch.sides.iter().enumerate() {
            let x = best.map_or(0.0, |best| best[axis]);
            self.objective.centre[axis] = holds.select(L::splat(x), side.midpoint());
        }
        self.objective.recentre(&self.batch);
    }
}
