//! Slopes and second derivatives over one box, with the lanes used side by side.

use crate::arithmetic::{Interval, LANES, Lanes, Pack};
use crate::tape::{Order, Slopes, Slot, Tape};

/// A work space for an objective's tape.
pub(crate) struct Sweeper<L> {
    /// The slots of the last [`Sweeper::sweep`].
    pub(crate) over: Vec<Pack<L>>,
    centre: Vec<Pack<L>>,
    slopes: Slopes<L>,
    row: Vec<Pack<L>>,
}

impl<L: Lanes> Sweeper<L> {
    /// For sweeps up to `order`.
    pub(crate) fn new(tape: &Tape, order: Order) -> Self {
        Self {
            over: tape.slots(order),
            centre: tape.slots(order.min(Order::Gradient)),
            slopes: Slopes::new(),
            row: vec![Pack::zero(); tape.variables],
        }
    }

    /// Evaluates the boxes whose sides are in `over`.
    #[inline(always)]
    pub(crate) fn sweep(&mut self, tape: &Tape, order: Order) {
        tape.forward_lanes(&mut self.over, Order::Value, order);
    }

    #[inline(always)]
    pub(crate) fn at_centre(&self, slot: Slot) -> Interval {
        self.centre[slot as usize].lane(0)
    }

    /// Evaluates `sides` and `centre`, which lies inside it, for [`Sweeper::slopes_of`].
    pub(crate) fn prepare(
        &mut self,
        tape: &Tape,
        sides: &[Interval],
        centre: &[Interval],
        order: Order,
    ) {
        for axis in 0..tape.variables {
            self.over[axis] = Pack::splat(sides[axis]);
            self.centre[axis] = Pack::splat(centre[axis]);
        }
        self.sweep_both(tape, order);
    }

    fn sweep_both(&mut self, tape: &Tape, order: Order) {
        self.sweep(tape, order);
        tape.forward_lanes(&mut self.centre, Order::Value, order);
        self.slopes.prepare(tape, &self.over, &self.centre, order);
    }

    pub(crate) fn slopes_of(&mut self, tape: &Tape, slot: Slot, lane: usize, out: &mut [Interval]) {
        self.slopes.pull_back(tape, slot, &mut self.row);
        out.iter_mut().zip(&self.row).for_each(|(out, slope)| *out = slope.lane(lane));
    }

    /// Hansen's slopes of the value. The path from the centre moves one variable at a time, so
    /// the slope by each has the later ones still at the centre.
    pub(crate) fn hansen(
        &mut self,
        tape: &Tape,
        sides: &[Interval],
        centre: &[Interval],
        out: &mut [Interval],
    ) {
        for first in (0..tape.variables).step_by(LANES) {
            for axis in 0..tape.variables {
                let moved = |count: usize| {
                    Pack::from_array(std::array::from_fn(|lane| {
                        if axis < count + lane { sides[axis] } else { centre[axis] }
                    }))
                };
                (self.over[axis], self.centre[axis]) = (moved(first + 1), moved(first));
            }
            self.sweep_both(tape, Order::Value);
            self.slopes.pull_back(tape, tape.objective().value, &mut self.row);
            for axis in first..tape.variables.min(first + LANES) {
                out[axis] = self.row[axis].lane(axis - first);
            }
        }
    }

    /// After a sweep of all sections over a box where the function is smooth: the Hessian in
    /// `lane`. If the tape has none, the gradient's steps are differentiated.
    pub(crate) fn hessian(&mut self, tape: &Tape, lane: usize, out: &mut [Interval]) {
        let (n, row) = (tape.variables, tape.objective());
        out.fill(Interval::ZERO);
        if let Some(entries) = &row.hessian {
            for &(i, j, slot) in entries {
                let (i, j, entry) = (i as usize, j as usize, self.over[slot as usize].lane(lane));
                (out[i * n + j], out[j * n + i]) = (entry, entry);
            }
            return;
        }
        self.slopes.prepare(tape, &self.over, &self.over, Order::Gradient);
        for &(i, slot) in &row.gradient {
            self.slopes_of(tape, slot, lane, &mut out[i as usize * n..][..n]);
        }
        for i in 0..n {
            for j in 0..i {
                let entry = out[i * n + j].intersect(out[j * n + i]).or_entire();
                (out[i * n + j], out[j * n + i]) = (entry, entry);
            }
        }
    }
}
