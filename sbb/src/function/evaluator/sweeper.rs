//! Slopes and second derivatives over one box, with the lanes used side by side.

use crate::arithmetic::{Interval, LANES, Lanes, Pack};
use crate::function::tape::{Order, Slopes, Slot, Tape};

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

#[cfg(test)]
mod tests {
    use crate::arithmetic::{Constant, Interval};
    use crate::function::tape::{Op, Relation, Row, Step, Tape};
    use crate::strategies::range::Form;
    use crate::{Objective, Simplex};

    /// `x² y`, whose tape ends after the gradient.
    fn without_hessian() -> Objective<2> {
        let steps = [(Op::Square, 0, 0), (Op::Mul, 3, 1), (Op::Mul, 0, 1), (Op::Add, 5, 5)];
        let row = Row {
            relation: Relation::Objective,
            value: 4,
            defined: 2,
            continuous: 2,
            smooth: 2,
            gradient: vec![(0, 6), (1, 3)],
            hessian: None,
        };
        Objective::new(Ok(Tape {
            variables: 2,
            constants: vec![Constant::exact(1.0)],
            steps: steps.map(|(op, a, b)| Step { op, a, b, c: 0 }).to_vec(),
            ends: [2, 4, 4],
            rows: vec![row],
            ..Tape::default()
        }))
    }

    #[test]
    fn a_missing_hessian_comes_from_the_gradient() {
        let x = [Interval::raw(1.0, 2.0), Interval::raw(-3.0, 4.0)];
        let found = without_hessian().evaluator().unwrap().enclose_hessian(&x).hessian;
        let exact = [x[1] + x[1], x[0] + x[0], x[0] + x[0], Interval::ZERO];
        for (found, exact) in found.as_flattened().iter().zip(exact) {
            assert!(found.encloses(exact) && found.width() < exact.width() + 1e-13, "{found:?}");
        }
        let range = without_hessian().ranges().unwrap().enclose(&Simplex::corner(), Form::Combined);
        assert!(range.unwrap().contains(4.0 / 27.0) && range.unwrap().width() < 1.0);
    }
}
