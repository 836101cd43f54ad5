//! The user's constraints on box cells.

use super::read_gradient;
use crate::arithmetic::{Buffer, Lanes, Pack, buffer, enter};
use crate::function::tape::{Order, Tape};
use crate::problem::Problem;
use crate::search::Fate;
use crate::strategies::boxes::lagrangian::Lagrangian;
use crate::strategies::boxes::{Batch, Mask};

/// The work space of one `#[constraint]`.
struct Slots<'a, L> {
    tape: &'a Tape,
    over: Buffer<Pack<L>>,
    at: Buffer<Pack<L>>,
    /// Whether some cell of the batch may touch it, so that `over` is up to date.
    active: bool,
}

pub(crate) struct Constraints<'a, L> {
    problem: &'a Problem,
    all: Vec<Slots<'a, L>>,
    /// By variable: the lanes in which a small step down, or up, may break a constraint.
    pub(crate) blocked: Buffer<[Mask<L>; 2]>,
}

impl<'a, L: Lanes> Constraints<'a, L> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        let all = problem.constraints.iter().map(|tape| Slots {
            tape,
            over: tape.lane_slots(Order::Hessian),
            at: tape.lane_slots(Order::Gradient),
            active: false,
        });
        Self {
            problem,
            all: all.collect(),
            blocked: buffer([Mask::splat(false); 2], problem.variables()),
        }
    }

    /// Evaluates over `around`, which holds a neighbourhood of each cell within the domain. Drops
    /// infeasible cells, frees cells of what they meet, and finds the blocked directions.
    pub(crate) fn enclose(&mut self, batch: &mut Batch<L>, around: &[Pack<L>]) {
        if self.all.is_empty() {
            return;
        }
        enter!(L, {
            batch.reason = Fate::Infeasible;
            self.blocked.fill([Mask::splat(false); 2]);
            for (index, Slots { tape, over, active, .. }) in self.all.iter_mut().enumerate() {
                let near = batch.alive() & !*batch.meets(index);
                *active = near.any();
                if !*active {
                    continue;
                }
                over[..tape.variables].copy_from_slice(&around[..tape.variables]);
                tape.forward_lanes(over, Order::Value, Order::Gradient);
                let mut meets = Mask::splat(true);
                for row in &tape.rows {
                    let (value, allowed) =
                        (over[row.value as usize], Pack::splat(self.problem.allowed(row)));
                    let defined = over[row.defined as usize];
                    batch.discard(defined.is_false() | value.intersect(allowed).is_empty());
                    let (low, high) =
                        (near & value.lo.lt(allowed.lo), near & value.hi.gt(allowed.hi));
                    let jumps = (low | high) & !over[row.continuous as usize].is_true();
                    let rough = jumps | (near & !defined.is_true());
                    meets = meets & !(low | high | rough);
                    for &(variable, slot) in &row.gradient {
                        let slope = over[slot as usize];
                        let (falls, rises) = (slope.lo.lt(L::zero()), slope.hi.gt(L::zero()));
                        let [down, up] = &mut self.blocked[variable as usize];
                        *down = *down | (high & falls) | (low & rises);
                        *up = *up | (high & rises) | (low & falls);
                    }
                    if rough.any() {
                        for [down, up] in &mut self.blocked {
                            (*down, *up) = (*down | rough, *up | rough);
                        }
                    }
                }
                *batch.meets(index) = *batch.meets(index) | meets;
            }
        });
    }

    /// After [`Constraints::enclose`]: gives `lagrangian` each row that some cell may break, and
    /// returns the lanes in which the centre is proven feasible. With [`Order::Value`] a row comes
    /// with its gradient over the cell, otherwise with that at the centre.
    #[inline(always)]
    pub(crate) fn linearize(
        &mut self,
        centre: &[Pack<L>],
        order: Order,
        lagrangian: &mut Lagrangian<L>,
    ) -> Mask<L> {
        enter!(L, {
            let mut feasible = Mask::splat(true);
            for (index, Slots { tape, over, at, active, .. }) in self.all.iter_mut().enumerate() {
                if !*active {
                    continue;
                }
                at[..tape.variables].copy_from_slice(&centre[..tape.variables]);
                tape.forward_lanes(at, Order::Value, order);
                for (place, row) in tape.rows.iter().enumerate() {
                    let (value, allowed) =
                        (at[row.value as usize], Pack::splat(self.problem.allowed(row)));
                    let holds = value.lo.ge(allowed.lo) & value.hi.le(allowed.hi);
                    feasible = feasible & holds & at[row.defined as usize].is_true();
                    let range = over[row.value as usize];
                    let (regular, slots) = match order {
                        Order::Value => (over[row.continuous as usize].is_true(), &*over),
                        _ => (
                            over[row.smooth as usize].is_true() & L::mask(row.hessian.is_some()),
                            &*at,
                        ),
                    };
                    let used = regular & (range.lo.lt(allowed.lo) | range.hi.gt(allowed.hi));
                    if used.any() {
                        read_gradient(
                            row,
                            slots,
                            lagrangian.add(Some((index, place)), value, allowed, used.into()),
                        );
                    }
                }
            }
            feasible
        })
    }

    /// Subtracts each row's Hessian over the cell, times its multiplier, from `hessian`.
    #[inline(always)]
    pub(crate) fn add_hessians(&mut self, lagrangian: &Lagrangian<L>, hessian: &mut [Pack<L>]) {
        let mut swept = None;
        for ((index, place), multiplier) in lagrangian.nonlinear_multipliers() {
            let Slots { tape, over, .. } = &mut self.all[index];
            if swept.replace(index) != Some(index) {
                tape.forward_lanes(over, Order::Hessian, Order::Hessian);
            }
            for &(i, j, slot) in tape.rows[place].hessian.iter().flatten() {
                let (i, j, n) = (i as usize, j as usize, tape.variables);
                let term = Pack::point(multiplier) * over[slot as usize];
                hessian[i * n + j] = hessian[i * n + j] - term;
                if i != j {
                    hessian[j * n + i] = hessian[j * n + i] - term;
                }
            }
        }
    }
}
