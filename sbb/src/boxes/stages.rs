//! The three stages that a batch of cells goes through, from cheap to dear.

use super::Boxes;
use super::batch::Batch;
use super::constraints::Constraints;
use super::expansion::{Expansion, read_gradient};
use super::facets;
use super::rules::centered::{self, Centre};
use super::rules::convexity::Convexity;
use super::rules::kuhn_tucker::KuhnTucker;
use super::rules::lagrangian::Lagrangian;
use super::rules::newton::Newton;
use super::rules::{monotonicity, propagation};
use super::split::Splitter;
use crate::accelerators::Accelerator as Tool;
use crate::arithmetic::{Interval, LANES, Lanes, Pack, enter};
use crate::search::{Fate, Incumbent};
use crate::tape::Order;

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
                    self.first_order_conditions(smooth, smooth, false);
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
                        | self.batch.sides[axis].width().lt(self.scratch[axis] * L::splat(0.7));
                }
                if !(shrunk & self.batch.alive).any() {
                    return;
                }
            }
        });
    }

    /// Applies them with `objective.gradient` in the lanes of `mask`, and sets `stationary`.
    /// `directions` says that the constraints' blocked directions are up to date.
    #[inline(always)]
    fn first_order_conditions(&mut self, mask: L, smooth: L, directions: bool) {
        enter!(L, {
            let (gradient, mask) = (&self.objective.gradient, mask & self.batch.alive);
            if let Some(rule) = &mut self.kuhn_tucker {
                let mask = mask & self.batch.unconstrained();
                rule.apply(&mut self.batch, gradient, mask, smooth, &mut self.stationary);
                self.work += 4 * ((rule.multipliers.len() + 1) * gradient.len()) as u64;
            } else {
                let blocked = directions.then_some(&self.constraints.blocked[..]);
                monotonicity::apply(
                    &mut self.batch,
                    &self.plan.problem.region.hull,
                    gradient,
                    blocked,
                    mask,
                    &mut self.stationary,
                );
            }
        })
    }

    /// Evaluates the objective and the constraints over a neighbourhood of each cell.
    #[inline(always)]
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

    /// The rules that need first derivatives, the incumbent at the centres, and the choice of cuts.
    pub(super) fn first_order(&mut self, incumbent: &Incumbent<'_>) {
        enter!(L, {
            let n = self.plan.layout.variables;
            self.work += 2 * self.plan.costs[0] + self.plan.costs[1] + 10 * n as u64;
            let narrow = self.uses(Tool::Propagation);
            facets::cut(&self.plan.facets, &mut self.batch, narrow, &mut self.objective.terms);
            let reverse = self.uses(Tool::ReverseMode);
            self.enclose(if reverse { Order::Gradient } else { Order::Value });
            if !self.batch.alive.any() {
                return;
            }
            if reverse {
                self.objective.read_gradient()
            } else {
                self.objective.sweep_gradient()
            }
            let continuous = self.objective.continuous();
            if self.uses(Tool::Monotonicity) {
                self.first_order_conditions(continuous, self.objective.smooth(), true);
                if !self.batch.alive.any() {
                    return;
                }
            }
            let (feasible, unlikely) = self.choose_centre(continuous);
            let value = self.objective.evaluate_centre(Order::Value);
            self.offer_centres(incumbent, value, feasible);
            self.batch.rule = Fate::Bound;
            if self.uses(Tool::Slopes) {
                self.work += 4 * self.plan.costs[0];
                self.objective.read_slope();
                self.centered_form(value, continuous & !unlikely, true);
            }
            self.objective.linear.copy_from_slice(&self.objective.gradient);
            let (constant, form) =
                self.centered_form(value, continuous & !unlikely, self.uses(Tool::MeanValue));
            self.note_promise(constant.lo.max(value.lo), continuous & !unlikely, value);
            let noise = constant.width();
            let blurred = continuous
                & !unlikely
                & noise.is_finite()
                & (constant.lo - form.lo).le(noise)
                & (L::splat(incumbent.value()) - self.batch.values.lo).le(noise * L::splat(4.0));
            self.batch.tie = value.hi;
            self.splitter.choose(
                self.plan,
                &mut self.batch,
                &self.objective,
                &self.lagrangian,
                continuous,
                blurred,
            );
        });
    }

    /// Sets the centre and the multipliers, and drops the cells that those prove infeasible. Returns
    /// the lanes whose centre is feasible, and those whose multipliers do not serve the objective.
    #[inline(always)]
    fn choose_centre(&mut self, continuous: L) -> (L, L) {
        enter!(L, {
            let kind = if self.uses(Tool::CornerCenters) {
                Centre::Corner
            } else if self.uses(Tool::Bicentered) && self.plan.layout.flags() == 0 {
                Centre::Lowest
            } else {
                Centre::Middle
            };
            let Self { objective, batch, lagrangian, .. } = self;
            for axis in 0..batch.sides.len() {
                let slope = objective.gradient[axis].when(continuous, Pack::zero());
                objective.centre[axis] = centered::centre(kind, batch.sides[axis], slope);
            }
            objective.recentre(batch);
            lagrangian.clear();
            let feasible = lagrangian.add_facets(
                &self.plan.facets,
                batch,
                &objective.at,
                &mut objective.terms,
            ) & self.constraints.linearize(&objective.at, Order::Value, lagrangian);
            if lagrangian.is_empty() || !self.plan.tools.contains(Tool::Lagrangian) {
                return (feasible, L::zero());
            }
            for axis in 0..batch.sides.len() {
                self.scratch[axis] =
                    centered::secant(objective.gradient[axis], objective.offsets[axis]);
            }
            let unlikely = lagrangian.choose(&self.scratch, &objective.offsets, batch.alive);
            if unlikely.any() {
                objective.linear.fill(Pack::zero());
                let mut form = lagrangian.fold(Pack::zero(), &mut objective.linear);
                for (&slope, &offset) in objective.linear.iter().zip(&objective.offsets) {
                    form = form + slope * offset;
                }
                batch.rule = Fate::Infeasible;
                batch.discard(form.lo.gt(L::zero()));
            }
            (feasible, unlikely)
        })
    }

    /// Adds the multipliers to the form `value + linear · offsets` and, if `bound`, applies it.
    /// Returns its constant and its range.
    #[inline(always)]
    fn centered_form(&mut self, value: Pack<L>, mask: L, bound: bool) -> (Pack<L>, Pack<L>) {
        let constant = self.lagrangian.fold(value, &mut self.objective.linear);
        let (mask, prune) = (mask & L::mask(bound), self.uses(Tool::CenteredPruning));
        let form = self.objective.apply_form(&mut self.batch, constant, mask, prune);
        if self.lagrangian.is_empty() {
            self.batch.values.hi =
                mask.select(form.hi.min(self.batch.values.hi), self.batch.values.hi);
        }
        (constant, form)
    }

    #[inline(always)]
    fn offer_centres(&mut self, incumbent: &Incumbent<'_>, value: Pack<L>, feasible: L) {
        let defined = self.objective.at[self.objective.tape.objective().defined as usize].is_true();
        let better =
            feasible & defined & self.batch.alive & value.hi.lt(L::splat(incumbent.value()));
        for lane in 0..LANES {
            if better.has(lane) {
                incumbent
                    .offer(value.hi.lane(lane), self.objective.centre.iter().map(|x| x.lane(lane)));
            }
        }
        self.batch.cutoff = L::splat(incumbent.cutoff());
    }

    #[inline(always)]
    fn note_promise(&mut self, estimate: L, estimated: L, value: Pack<L>) {
        let estimate = estimated.select(estimate, value.lo);
        let better = self.batch.alive & value.is_bounded();
        for lane in 0..LANES {
            if better.has(lane) && estimate.lane(lane) < self.promise.0 {
                self.promise.0 = estimate.lane(lane);
                for (x, centre) in self.promise.1.iter_mut().zip(&self.objective.centre) {
                    *x = centre.lane(lane);
                }
            }
        }
    }

    /// The rules that need second derivatives. They expand around `best` in a cell that holds it.
    pub(super) fn second_order(&mut self, best: Option<&[f64]>) {
        let n = self.plan.layout.variables;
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
                self.first_order_conditions(smooth, smooth, true);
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
    pub(super) fn strictly_convex(&mut self) -> L {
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

    /// Turns the objective's quadratic form into the Lagrangian's in the `constrained` lanes, and
    /// stiffens it across the facets that hold the minimizers. Returns its constant.
    #[inline(always)]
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

    #[inline(always)]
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
