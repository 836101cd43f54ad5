//! The objective and the constraints on four boxes at once.

use crate::arithmetic::{Lanes, Pack};
use crate::function::tape::Order;
use crate::problem::Problem;

/// What a sweep proves of each box.
#[derive(Clone, Copy)]
pub(super) struct Swept<L> {
    pub(super) value: Pack<L>,
    /// No point is both feasible and has a value.
    pub(super) infeasible: L,
    /// Every point is feasible and has a value.
    pub(super) feasible: L,
    /// The mean value theorem holds with the gradient's enclosure.
    pub(super) continuous: L,
}

pub(super) struct Sweeper<'a, L> {
    problem: &'a Problem,
    objective: Vec<Pack<L>>,
    constraints: Vec<Vec<Pack<L>>>,
}

impl<'a, L: Lanes> Sweeper<'a, L> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let constraints = problem.constraints.iter().map(|tape| tape.slots(Order::Value)).collect();
        Self { problem, objective: problem.objective.slots(Order::Gradient), constraints }
    }

    /// The boxes of the next sweep, or of the last.
    #[inline(always)]
    pub(super) fn sides(&mut self) -> &mut [Pack<L>] {
        &mut self.objective[..self.problem.variables()]
    }

    #[inline(always)]
    pub(super) fn sweep(&mut self, order: Order) -> Swept<L> {
        let (problem, n) = (self.problem, self.problem.variables());
        problem.objective.forward_lanes(&mut self.objective, Order::Value, order);
        let row = problem.objective.objective();
        let defined = self.objective[row.defined as usize];
        let mut swept = Swept {
            value: self.objective[row.value as usize],
            infeasible: defined.is_false(),
            feasible: defined.is_true(),
            continuous: defined.is_true() & self.objective[row.continuous as usize].is_true(),
        };
        for (tape, slots) in problem.constraints.iter().zip(&mut self.constraints) {
            slots[..n].copy_from_slice(&self.objective[..n]);
            tape.forward_lanes(slots, Order::Value, Order::Value);
            for row in &tape.rows {
                let (value, defined) = (slots[row.value as usize], slots[row.defined as usize]);
                let allowed = Pack::<L>::splat(problem.allowed(row));
                let within = value.lo.ge(allowed.lo) & value.hi.le(allowed.hi);
                let beyond = value.lo.gt(allowed.hi) | value.hi.lt(allowed.lo);
                swept.infeasible = swept.infeasible | defined.is_false() | beyond;
                swept.feasible = swept.feasible & defined.is_true() & within;
            }
        }
        swept
    }

    /// After a sweep of that order, writes the partial derivatives that are not always zero.
    #[inline(always)]
    pub(super) fn read_gradient(&self, gradient: &mut [Pack<L>]) {
        for &(variable, slot) in &self.problem.objective.objective().gradient {
            gradient[variable as usize] = self.objective[slot as usize];
        }
    }
}
