//! Four cells in SIMD lanes, as the rules see them.

use super::cell::{self, Cut, Header, Layout, Tray};
use crate::arithmetic::{Interval, LANES, Lanes, Pack, enter};
use crate::search::{Fate, Rank};

pub(super) struct Batch<L> {
    layout: Layout,
    pub(super) sides: Vec<Pack<L>>,
    /// Bounds the objective at the global minimizers in each cell.
    pub(super) values: Pack<L>,
    /// The lanes that hold a cell that is not yet gone. The others hold meaningless numbers.
    pub(super) alive: L,
    /// Points with at least this value may go.
    pub(super) cutoff: L,
    /// Orders cells with equal bounds.
    pub(super) tie: L,
    pub(super) cuts: [Cut; LANES],
    /// The rule at work, and for each rule the lanes that it has ended.
    pub(super) rule: Fate,
    ended: [u8; 8],
    flags: Vec<L>,
}

impl<L: Lanes> Batch<L> {
    pub(super) fn new(layout: Layout) -> Self {
        Self {
            layout,
            sides: vec![Pack::zero(); layout.variables],
            values: Pack::zero(),
            alive: L::zero(),
            cutoff: L::zero(),
            tie: L::zero(),
            cuts: [Cut { axes: [Cut::WHOLE; 2], depth: 0, slice: 0 }; LANES],
            rule: Fate::Bound,
            ended: [0; 8],
            flags: vec![L::zero(); layout.flags()],
        }
    }

    /// Takes up to four cells from `first` on. Spare lanes repeat the last, and are not alive.
    #[inline(always)]
    pub(super) fn load(&mut self, tray: &Tray, first: usize, cutoff: f64) {
        enter!(L, {
            let count = (tray.len() - first).min(LANES);
            let places = [0, 1, 2, 3].map(|lane: usize| first + lane.min(count - 1));
            let (cells, headers) =
                (places.map(|at| tray.cell(at)), places.map(|at| tray.headers[at]));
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
                *mask = L::from_bits(bit(0) | bit(1) | bit(2) | bit(3));
            }
            self.cuts = cells.map(|cell| self.layout.cut(cell));
            self.values = Pack::from_array(
                headers.map(|header| Interval::raw(header.rank.bound, header.top)),
            );
            self.tie = L::from_array(headers.map(|header| header.rank.tie.into()));
            self.alive = L::from_bits((1 << count) - 1);
            self.cutoff = L::splat(cutoff);
            self.ended = [0; 8];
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

    /// Why the cell in a lane that is no longer alive went.
    pub(super) fn fate(&self, lane: usize) -> Fate {
        let rules =
            [Fate::Monotone, Fate::Propagation, Fate::Newton, Fate::Curvature, Fate::Infeasible];
        rules
            .into_iter()
            .find(|&rule| self.ended[rule as usize] >> lane & 1 == 1)
            .unwrap_or(Fate::Bound)
    }

    /// Ends the cells in `mask`: they hold no minimizer below the cutoff.
    #[inline(always)]
    pub(super) fn discard(&mut self, mask: L) {
        let ended = (mask & self.alive).bits();
        if ended != 0 {
            self.ended[self.rule as usize] |= ended as u8;
            self.alive = self.alive & !mask;
        }
    }

    /// Takes a lower bound in the lanes of `mask`, and applies the cut-off test.
    #[inline(always)]
    pub(super) fn bound(&mut self, bound: L, mask: L) {
        self.values.lo = mask.select(bound.max(self.values.lo), self.values.lo);
        self.discard(self.values.lo.ge(self.cutoff));
    }

    /// Cuts a side to `range` in the lanes of `mask`.
    #[inline(always)]
    pub(super) fn narrow(&mut self, axis: usize, range: Pack<L>, mask: L) {
        let narrowed = self.sides[axis].intersect(range);
        let empty = narrowed.is_empty();
        self.sides[axis] = narrowed.when(mask & !empty, self.sides[axis]);
        self.discard(mask & empty);
    }

    /// Cuts every side to the first entries of `ranges`.
    #[inline(always)]
    pub(super) fn narrow_all(&mut self, ranges: &[Pack<L>]) {
        enter!(L, {
            for axis in 0..self.sides.len() {
                self.narrow(axis, ranges[axis], self.alive);
            }
        })
    }

    /// The lanes in which the weight of this corner is above zero throughout.
    #[inline(always)]
    pub(super) fn clear_of(&mut self, facet: usize) -> &mut L {
        &mut self.flags[facet]
    }

    /// The lanes in which the weight of this corner is zero at every minimizer.
    #[inline(always)]
    pub(super) fn on(&mut self, facet: usize) -> &mut L {
        &mut self.flags[self.layout.facets + facet]
    }

    /// The lanes in which this constraint holds on a neighbourhood.
    #[inline(always)]
    pub(super) fn meets(&mut self, constraint: usize) -> &mut L {
        &mut self.flags[2 * self.layout.facets + constraint]
    }

    /// The lanes in which every constraint holds on a neighbourhood.
    #[inline(always)]
    pub(super) fn unconstrained(&self) -> L {
        let mut all = L::mask(true);
        for &mask in &self.flags[2 * self.layout.facets..] {
            all = all & mask;
        }
        all
    }
}
