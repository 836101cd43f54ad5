//! Second derivatives, and the quadratic forms made of them.

use super::{Facts, read_gradient};
use crate::arithmetic::{Lanes, Pack, enter};
use crate::function::tape::Order;
use crate::search::accelerators::Accelerator;
use crate::strategies::boxes::Batch;

impl<L: Lanes> Facts<'_, L> {
    /// Returns whether it has been filled in, which takes a smooth cell and time.
    pub(crate) fn second_order(&mut self, batch: &mut Batch<L>, by_slopes: bool) -> bool {
        let (tape, n) = (self.plan.tape(), self.gradient.len());
        // Many searches never need this room.
        self.over.resize(tape.first_step() + tape.ends[2], Pack::zero());
        self.hessian.resize(n * n, Pack::zero());
        self.work += self.plan.costs[2];
        enter!(L, {
            self.enclose_around(batch, Order::Gradient);
            let smooth = self.smooth() & batch.alive();
            if !smooth.any() {
                return false;
            }
            self.centre_at(batch, true, Order::Gradient);
            self.constant = self.value();
            read_gradient(self.row(), &self.over, &mut self.gradient);
            read_gradient(self.row(), &self.at, &mut self.linear);
            self.hessian.fill(Pack::zero());
            if let Some(entries) = self.row().hessian.as_ref().filter(|_| !by_slopes) {
                tape.forward_lanes(&mut self.over, Order::Hessian, Order::Hessian);
                for &(i, j, slot) in entries {
                    self.hessian[i as usize * n + j as usize] = self.over[slot as usize];
                    self.hessian[j as usize * n + i as usize] = self.over[slot as usize];
                }
            } else {
                self.slopes.prepare(tape, &self.over, &self.at, Order::Gradient);
                for &(i, slot) in &self.row().gradient {
                    if self.plan.expired() {
                        return false;
                    }
                    self.slopes.pull_back(tape, slot, &mut self.hessian[i as usize * n..][..n]);
                }
            }
            // The gradient's own mean value form.
            for i in (0..n).filter(|_| self.plan.uses(Accelerator::GradientUpdate)) {
                let mut sum = self.linear[i];
                for (&entry, &offset) in self.hessian[i * n..].iter().zip(batch.offsets()) {
                    sum = sum + entry * offset;
                }
                self.gradient[i] = smooth.choose(self.gradient[i].intersect(sum), self.gradient[i]);
            }
            true
        })
    }

    /// Turns the objective's quadratic form into the Lagrangian's in the smooth lanes that a
    /// constraint reaches, and stiffens it across the facets that hold the minimizers.
    pub(crate) fn model(&mut self, batch: &mut Batch<L>) {
        if !self.uses(Accelerator::Lagrangian) {
            return;
        }
        enter!(L, {
            let smooth = self.smooth() & batch.alive();
            let Self { lagrangian, constraints, at, constant, linear, hessian, .. } = self;
            lagrangian.start_with_facets(&self.plan.facets, batch, at);
            let constrained = smooth & !batch.unconstrained();
            if constrained.any() {
                constraints.linearize(at, Order::Gradient, lagrangian);
                for (cost, slope) in self.cost.iter_mut().zip(&*linear) {
                    *cost = slope.midpoint();
                }
                lagrangian.choose(&self.cost, batch.offsets(), constrained);
                lagrangian.reset_facets();
                *constant = lagrangian.fold(*constant, linear);
                constraints.add_hessians(lagrangian, hessian);
            }
            *constant = lagrangian.stiffen(*constant, linear, hessian, batch.offsets(), smooth);
        })
    }
}
