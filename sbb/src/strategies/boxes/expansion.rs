//! The objective around a centre in each cell: what the rules are given to work with.

use super::batch::Batch;
use super::{affine, norms};
use crate::arithmetic::{Lanes, Pack, enter};
use crate::function::tape::{Order, Relaxation, Row, Slopes, Slot, Tape};

pub(super) struct Expansion<'a, L> {
    pub(super) tape: &'a Tape,
    /// The slots over the cell, with the marks of a backward sweep.
    pub(super) over: Vec<Pack<L>>,
    pub(super) marks: Vec<u8>,
    /// The slots at the centre.
    pub(super) at: Vec<Pack<L>>,
    /// Over the cell.
    pub(super) gradient: Vec<Pack<L>>,
    /// Square: the Hessian over the cell, or the slopes of the gradient.
    pub(super) hessian: Vec<Pack<L>>,
    pub(super) centre: Vec<L>,
    /// The cell minus its centre.
    pub(super) offsets: Vec<Pack<L>>,
    /// The coefficients of the form being built: first a gradient or slope, then with multipliers.
    pub(super) linear: Vec<Pack<L>>,
    pub(super) terms: Vec<Pack<L>>,
    pub(super) slopes: Slopes<L>,
    /// Made on first use.
    relaxation: Option<Relaxation<L>>,
}

/// Spreads a row's sparse gradient.
#[inline(always)]
pub(super) fn read_gradient<L: Lanes>(row: &Row, slots: &[Pack<L>], gradient: &mut [Pack<L>]) {
    if row.gradient.len() < gradient.len() {
        gradient.fill(Pack::zero());
    }
    for &(variable, slot) in &row.gradient {
        gradient[variable as usize] = slots[slot as usize];
    }
}

impl<'a, L: Lanes> Expansion<'a, L> {
    pub(super) fn new(tape: &'a Tape) -> Self {
        let (vector, over) = (|| vec![Pack::zero(); tape.variables], tape.slots(Order::Gradient));
        Self {
            tape,
            marks: vec![0; over.len()],
            at: over.clone(),
            over,
            gradient: vector(),
            hessian: Vec::new(),
            centre: vec![L::zero(); tape.variables],
            offsets: vector(),
            linear: vector(),
            terms: vector(),
            slopes: Slopes::new(),
            relaxation: None,
        }
    }

    /// Evaluates over the box in the first slots and bounds the cells by the natural extension.
    #[inline(always)]
    pub(super) fn enclose(&mut self, batch: &mut Batch<L>, order: Order) {
        self.tape.forward_lanes(&mut self.over, Order::Value, order);
        let row = self.tape.objective();
        let value = self.over[row.value as usize];
        batch.rule = crate::search::Fate::Infeasible;
        batch.discard(self.over[row.defined as usize].is_false());
        batch.rule = crate::search::Fate::Bound;
        batch.values.hi = value.hi.min(batch.values.hi);
        batch.bound(value.lo, batch.alive);
    }

    #[inline(always)]
    pub(super) fn continuous(&self) -> L {
        self.over[self.tape.objective().continuous as usize].is_true()
    }

    #[inline(always)]
    pub(super) fn smooth(&self) -> L {
        self.over[self.tape.objective().smooth as usize].is_true()
    }

    /// The gradient from the tape's gradient section.
    #[inline(always)]
    pub(super) fn read_gradient(&mut self) {
        read_gradient(self.tape.objective(), &self.over, &mut self.gradient);
    }

    /// The gradient by one forward sweep for each variable.
    pub(super) fn sweep_gradient(&mut self) {
        self.slopes.prepare(self.tape, &self.over, &self.over, Order::Value);
        for variable in 0..self.tape.variables {
            self.slopes.push_forward(self.tape, variable);
            self.gradient[variable] = self.slopes.slope(self.tape.objective().value);
        }
    }

    /// Takes `centre`, which lies in the cells.
    #[inline(always)]
    pub(super) fn recentre(&mut self, batch: &Batch<L>) {
        for (axis, &centre) in self.centre.iter().enumerate() {
            self.at[axis] = Pack::point(centre);
            self.offsets[axis] = batch.sides[axis] - self.at[axis];
        }
    }

    /// Encloses the objective at the centre.
    #[inline(always)]
    pub(super) fn evaluate_centre(&mut self, order: Order) -> Pack<L> {
        self.tape.forward_lanes(&mut self.at, Order::Value, order);
        self.at[self.tape.objective().value as usize]
    }

    /// For the slopes of the values between the centre and the cell.
    pub(super) fn prepare_slopes(&mut self) {
        self.slopes.prepare(self.tape, &self.over, &self.at, Order::Value);
    }

    /// Sets `linear` to the objective's slope between the centre and the cell.
    pub(super) fn read_slope(&mut self) {
        self.prepare_slopes();
        self.slopes.pull_back(self.tape, self.tape.objective().value, &mut self.linear);
    }

    /// For [`Expansion::relax`].
    pub(super) fn prepare_tangents(&mut self) {
        self.slopes.prepare(self.tape, &self.at, &self.at, Order::Value);
    }

    /// Sets `linear` to the slopes of an affine function below the weighted sum of some slots, and
    /// returns its value at the centre as the lower end.
    pub(super) fn relax(&mut self, terms: &[(Slot, Pack<L>)]) -> Pack<L> {
        let relaxation =
            self.relaxation.get_or_insert_with(|| Relaxation::new(norms::find(self.tape)));
        relaxation.relax(
            self.tape,
            [&self.over, &self.at],
            &mut self.slopes,
            terms,
            &mut self.linear,
        )
    }

    #[inline(always)]
    pub(super) fn defined_at_centre(&self) -> L {
        self.at[self.tape.objective().defined as usize].is_true()
    }

    /// Makes room for second derivatives, which many searches never need.
    pub(super) fn reserve_hessian(&mut self) {
        let n = self.tape.variables;
        self.over.resize(self.tape.first_step() + self.tape.ends[2], Pack::zero());
        self.hessian.resize(n * n, Pack::zero());
    }

    /// Fills `hessian`, after sweeps up to the gradient over the cell and at the centre.
    pub(super) fn read_hessian(&mut self, by_slopes: bool) {
        let (n, row) = (self.tape.variables, self.tape.objective());
        enter!(L, {
            self.hessian.fill(Pack::zero());
            if let Some(entries) = row.hessian.as_ref().filter(|_| !by_slopes) {
                self.tape.forward_lanes(&mut self.over, Order::Hessian, Order::Hessian);
                for &(i, j, slot) in entries {
                    self.hessian[i as usize * n + j as usize] = self.over[slot as usize];
                    self.hessian[j as usize * n + i as usize] = self.over[slot as usize];
                }
                return;
            }
            self.slopes.prepare(self.tape, &self.over, &self.at, Order::Gradient);
            for &(i, slot) in &row.gradient {
                self.slopes.pull_back(self.tape, slot, &mut self.hessian[i as usize * n..][..n]);
            }
        });
    }

    /// Bounds the cells by `constant + linear · offsets`, which in the lanes of `mask` holds a
    /// number no higher than the objective at each minimizer. With `prune`, it also cuts off the
    /// parts where that is above the cutoff: centered-form pruning.
    #[inline(always)]
    pub(super) fn apply_form(
        &mut self,
        batch: &mut Batch<L>,
        constant: Pack<L>,
        mask: L,
        prune: bool,
    ) -> Pack<L> {
        enter!(L, {
            let form = self.keep_below(batch, constant, batch.cutoff, L::mask(prune) & mask);
            batch.bound(form.lo, mask);
            form
        })
    }

    /// Keeps the points of the lanes of `mask` where `constant + linear · offsets` can be at most
    /// `limit`, and returns the form's range.
    pub(super) fn keep_below(
        &mut self,
        batch: &mut Batch<L>,
        constant: Pack<L>,
        limit: L,
        mask: L,
    ) -> Pack<L> {
        enter!(L, {
            let (allowed, pruned) = (Pack::new(-L::infinity(), limit), mask & batch.alive);
            let form = affine::narrow(
                constant,
                &self.linear,
                &mut self.offsets,
                allowed,
                pruned,
                &mut self.terms,
            );
            batch.discard(pruned & form.lo.gt(limit));
            for axis in 0..self.offsets.len() {
                self.narrow_offset(batch, axis, self.offsets[axis], pruned);
            }
            form
        })
    }

    /// Takes a narrowed offset, which may be empty, and carries it over to the cells of `mask`.
    #[inline(always)]
    pub(super) fn narrow_offset(
        &mut self,
        batch: &mut Batch<L>,
        axis: usize,
        offset: Pack<L>,
        mask: L,
    ) {
        batch.discard(offset.is_empty() & mask);
        self.offsets[axis] = offset.when(mask & batch.alive, self.offsets[axis]);
        batch.narrow(axis, self.offsets[axis] + self.at[axis], mask);
    }
}
