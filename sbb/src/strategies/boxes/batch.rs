//! Four cells in SIMD lanes, and the results that a rule can give them: bound, narrow or discard.

use super::cell::{self, CellBuffer, Cut, Header, Layout};
use super::{Boxes, Mask, affine};
use crate::arithmetic::{Buffer, Interval, LANES, Lanes, Pack, Padded, buffer, enter};
use crate::search::{Fate, Rank};

#[derive(Clone)]
pub(crate) struct Batch<L> {
    layout: Layout,
    integer: Vec<bool>,
    sides: Buffer<Pack<L>>,
    /// A point of each cell as it was evaluated, and the cell minus that point.
    centre: Buffer<L>,
    offsets: Buffer<Pack<L>>,
    values: Pack<L>,
    alive: Mask<L>,
    /// Points with at least this value may go.
    pub(super) cutoff: L,
    /// Orders cells with equal bounds.
    pub(super) tie: L,
    pub(super) cuts: [Cut; LANES],
    /// Why cells go at present, and for each reason the lanes that it has ended.
    pub(super) reason: Fate,
    ended: [u8; 8],
    flags: Buffer<Mask<L>>,
    pub(super) stationary: Stationary<L>,
    /// The most promising point for a local search since this was last taken, after its value.
    pub(super) candidate: (f64, Vec<f64>),
    terms: Buffer<Pack<L>>,
}

/// What the first-order conditions have shown of the gradient at a minimizer in each cell.
#[derive(Clone)]
pub(crate) struct Stationary<L> {
    /// The smooth lanes of which anything is known.
    pub(super) known: Mask<L>,
    pub(super) gradient: Buffer<Pack<L>>,
    /// By variable: the lanes in which its entry is the sum over `slanted`, and so zero in a box.
    pub(super) free: Buffer<Mask<L>>,
    /// The slanted facets that some cell touches, each with the multiplier of its weight.
    pub(super) slanted: Buffer<(usize, Pack<L>)>,
}

impl<L: Lanes> Batch<L> {
    pub(super) fn new(plan: &Boxes<'_>) -> Self {
        let layout = plan.layout;
        let (n, none) = (layout.variables, Mask::splat(false));
        let vector = || buffer(Pack::zero(), n);
        Self {
            layout,
            integer: plan.problem.region.integer.clone(),
            candidate: (f64::INFINITY, vec![0.0; n]),
            sides: vector(),
            centre: buffer(L::zero(), n),
            offsets: vector(),
            values: Pack::zero(),
            alive: none,
            cutoff: L::zero(),
            tie: L::zero(),
            cuts: [Cut { axes: [Cut::WHOLE; 2], depth: 0, slice: 0 }; LANES],
            reason: Fate::Bound,
            ended: [0; 8],
            flags: buffer(none, layout.flags()),
            stationary: Stationary {
                known: none,
                gradient: vector(),
                free: buffer(none, n),
                slanted: Buffer::new_in(Padded),
            },
            terms: vector(),
        }
    }

    /// Takes up to four cells from `first` on. Spare lanes repeat the last, and are not alive.
    pub(super) fn load(&mut self, buffer: &CellBuffer, first: usize, cutoff: f64) {
        enter!(L, {
            let count = (buffer.len() - first).min(LANES);
            let places = [0, 1, 2, 3].map(|lane: usize| first + lane.min(count - 1));
            let (cells, headers) =
                (places.map(|at| buffer.cell(at)), places.map(|at| buffer.headers[at]));
            for (axis, side) in self.sides.iter_mut().enumerate() {
                let [a, b, c, d] = cells;
                *side = Pack::from_array([
                    cell::side(a, axis),
                    cell::side(b, axis),
                    cell::side(c, axis),
                    cell::side(d, axis),
                ]);
            }
            for (flag, mask) in self.flags.iter_mut().enumerate() {
                let bit = |lane: usize| u32::from(self.layout.flag(cells[lane], flag)) << lane;
                *mask = Mask::from_bits(bit(0) | bit(1) | bit(2) | bit(3));
            }
            self.cuts = cells.map(|cell| self.layout.cut(cell));
            self.values = Pack::from_array(
                headers.map(|header| Interval::raw(header.rank.bound, header.top)),
            );
            self.tie = L::from_array(headers.map(|header| header.rank.tie.into()));
            self.alive = Mask::from_bits((1 << count) - 1);
            self.cutoff = L::splat(cutoff);
            (self.ended, self.stationary.known) = ([0; 8], Mask::splat(false));
        })
    }

    /// Writes a lane over `cell`, the one it was loaded from or a copy.
    #[inline(always)]
    pub(super) fn store(&self, lane: usize, cell: &mut [u64]) {
        for (axis, side) in self.sides.iter().enumerate() {
            cell::set_side(cell, axis, Interval::raw(side.lo.lane(lane), side.hi.lane(lane)));
        }
        self.layout.set_cut(cell, self.cuts[lane]);
        for (flag, mask) in self.flags.iter().enumerate() {
            self.layout.raise(cell, flag, mask.has(lane));
        }
    }

    #[inline(always)]
    pub(super) fn header(&self, lane: usize) -> Header {
        let rank = Rank { bound: self.values.lo.lane(lane), tie: self.tie.lane(lane) as f32 };
        Header { rank, top: self.values.hi.lane(lane) }
    }

    /// The sides of the cell in a lane, unless it is gone.
    pub(super) fn cell(&self, lane: usize) -> Option<Vec<Interval>> {
        self.alive.has(lane).then(|| self.sides.iter().map(|side| side.lane(lane)).collect())
    }

    /// Why the cell in a lane that is no longer alive went.
    pub(super) fn fate(&self, lane: usize) -> Fate {
        [Fate::Monotone, Fate::Propagation, Fate::Newton, Fate::Curvature, Fate::Infeasible]
            .into_iter()
            .find(|&reason| self.ended[reason as usize] >> lane & 1 == 1)
            .unwrap_or(Fate::Bound)
    }

    inlined! {
        fn sides(&self) -> &[Pack<L>] = &self.sides;
        fn centre(&self) -> &[L] = &self.centre;
        fn offsets(&self) -> &[Pack<L>] = &self.offsets;
        /// Bounds the objective at the global minimizers in each cell.
        fn values(&self) -> Pack<L> = self.values;
        /// The lanes that hold a cell that is not yet gone. The others hold meaningless numbers.
        fn alive(&self) -> Mask<L> = self.alive;
        /// The lanes in which the weight of this corner is above zero throughout.
        fn clear_of(&mut self, facet: usize) -> &mut Mask<L> = &mut self.flags[facet];
        /// The lanes in which the weight of this corner is zero at every minimizer.
        fn on(&mut self, facet: usize) -> &mut Mask<L> = &mut self.flags[self.layout.facets + facet];
        /// The lanes in which this constraint holds on a neighbourhood.
        fn meets(&mut self, index: usize) -> &mut Mask<L> = &mut self.flags[2 * self.layout.facets + index];
    }

    /// The lanes in which every constraint holds on a neighbourhood.
    #[inline(always)]
    pub(super) fn unconstrained(&self) -> Mask<L> {
        let mut all = Mask::splat(true);
        for &mask in &self.flags[2 * self.layout.facets..] {
            all = all & mask;
        }
        all
    }

    /// Takes a member of a side as the centre, and returns it.
    #[inline(always)]
    pub(super) fn set_centre(&mut self, axis: usize, centre: L) -> Pack<L> {
        (self.centre[axis], self.offsets[axis]) = (centre, self.sides[axis] - Pack::point(centre));
        Pack::point(centre)
    }

    /// Keeps the `point` of a lane of `mask` as the candidate, if its `estimate` is the lowest so far.
    #[inline(always)]
    pub(super) fn suggest(&mut self, estimate: L, point: &[Pack<L>], mask: Mask<L>) {
        for lane in 0..LANES {
            if mask.has(lane) && estimate.lane(lane) < self.candidate.0 {
                self.candidate.0 = estimate.lane(lane);
                for (x, coordinate) in self.candidate.1.iter_mut().zip(point) {
                    *x = coordinate.lo.lane(lane);
                }
            }
        }
    }

    /// Has the cells of `mask` split along the side with the highest score, if some score is above zero.
    pub(super) fn prefer_cut(&mut self, scores: &[L], mask: Mask<L>) {
        for lane in (0..LANES).filter(|&lane| mask.has(lane)) {
            let splits = |axis: &usize| {
                let side = self.sides[*axis].lane(lane);
                side.lo() < side.midpoint()
                    && side.midpoint() < side.hi()
                    && scores[*axis].lane(lane) > 0.0
            };
            let share = |axis: &usize| scores[*axis].lane(lane);
            let best =
                (0..scores.len()).filter(splits).max_by(|a, b| share(a).total_cmp(&share(b)));
            if let Some(axis) =
                best.filter(|axis| share(axis).is_finite() && self.cuts[lane].axes[0] != Cut::NEVER)
            {
                self.cuts[lane] =
                    Cut { axes: [axis as u32, Cut::WHOLE], slice: 0, ..self.cuts[lane] };
            }
        }
    }

    /// Ends the cells in `mask`: they hold no minimizer below the cutoff.
    #[inline(always)]
    pub(super) fn discard(&mut self, mask: impl Into<Mask<L>>) {
        let ended = self.alive & mask;
        if ended.any() {
            self.ended[self.reason as usize] |= ended.bits() as u8;
            self.alive = self.alive & !ended;
        }
    }

    /// Takes a lower bound in the lanes of `mask`, and applies the cut-off test.
    #[inline(always)]
    pub(super) fn bound(&mut self, bound: L, mask: Mask<L>) {
        self.values.lo = mask.select(bound.max(self.values.lo), self.values.lo);
        self.discard(self.values.lo.ge(self.cutoff));
    }

    /// Takes an upper bound in the lanes of `mask`.
    #[inline(always)]
    pub(super) fn bound_above(&mut self, bound: L, mask: Mask<L>) {
        self.values.hi = mask.select(bound.min(self.values.hi), self.values.hi);
    }

    /// The natural extension: takes the objective's `value` and the truth of where it is `defined`.
    #[inline(always)]
    pub(super) fn enclose(&mut self, value: Pack<L>, defined: Pack<L>) {
        let reason = std::mem::replace(&mut self.reason, Fate::Infeasible);
        self.discard(defined.is_false());
        self.reason = Fate::Bound;
        self.bound_above(value.hi, self.alive);
        self.bound(value.lo, self.alive);
        self.reason = reason;
    }

    /// Cuts a side to `range` in the lanes of `mask`.
    #[inline(always)]
    pub(super) fn narrow(&mut self, axis: usize, range: Pack<L>, mask: Mask<L>) {
        let mut narrowed = self.sides[axis].intersect(range);
        if self.integer[axis] {
            narrowed = Pack::new(-floor(-narrowed.lo) + L::zero(), floor(narrowed.hi));
        }
        let empty = narrowed.is_empty();
        self.sides[axis] = (mask & !empty).choose(narrowed, self.sides[axis]);
        self.discard(mask & empty);
    }

    /// Cuts every side to the first entries of `ranges`.
    pub(super) fn narrow_all(&mut self, ranges: &[Pack<L>]) {
        enter!(L, {
            for axis in 0..self.sides.len() {
                self.narrow(axis, ranges[axis], self.alive);
            }
        })
    }

    /// Takes a narrowed offset, which may be empty, and carries it over to the cells of `mask`.
    #[inline(always)]
    pub(super) fn narrow_offset(&mut self, axis: usize, offset: Pack<L>, mask: Mask<L>) {
        self.discard(mask & offset.is_empty());
        self.offsets[axis] = (mask & self.alive).choose(offset, self.offsets[axis]);
        self.narrow(axis, self.offsets[axis] + Pack::point(self.centre[axis]), mask);
    }

    /// Bounds the cells by `constant + linear · offsets`, which in the lanes of `mask` holds a
    /// number no higher than the objective at each minimizer. With `prune`, it also cuts off the
    /// parts where that is above the cutoff: centered-form pruning. Returns the form's range.
    #[inline(always)]
    pub(super) fn bound_by(
        &mut self,
        constant: Pack<L>,
        linear: &[Pack<L>],
        mask: Mask<L>,
        prune: bool,
    ) -> Pack<L> {
        let form = self.keep_below(constant, linear, self.cutoff, mask & Mask::splat(prune));
        self.bound(form.lo, mask);
        form
    }

    /// Keeps the points of the lanes of `mask` where `constant + linear · offsets` can be at most
    /// `limit`, and returns the form's range.
    pub(super) fn keep_below(
        &mut self,
        constant: Pack<L>,
        linear: &[Pack<L>],
        limit: L,
        mask: Mask<L>,
    ) -> Pack<L> {
        enter!(L, {
            let (allowed, mask) = (Pack::new(-L::infinity(), limit), mask & self.alive);
            let Self { offsets, terms, .. } = self;
            let form = affine::narrow(constant, linear, offsets, allowed, mask, terms);
            self.discard(mask & form.lo.gt(limit));
            for axis in 0..self.offsets.len() {
                self.narrow_offset(axis, self.offsets[axis], mask);
            }
            form
        })
    }
}

/// The largest whole number up to `x`.
#[inline(always)]
pub(super) fn floor<L: Lanes>(x: L) -> L {
    if !x.abs().lt(L::splat(1e15)).all() {
        return L::from_array(x.to_array().map(f64::floor));
    }
    x.round() - (x.round().gt(x) & L::splat(1.0))
}
