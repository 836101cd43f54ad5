//! New vertices: the midpoints of longest edges, their values, and their offer as incumbents.

use super::Simplicial;
use super::cell::Layout;
use super::drift::{midpoint, rate};
use super::memo::{Known, Memo, allowance};
use super::sweeper::{Sweeper, Swept};
use super::unroll::{Scratch, axes, each_lane, gather, unrolled};
use crate::arithmetic::{Interval, LANES, Lanes, Pack, enter};
use crate::function::tape::Order;
use crate::problem::Witness;
use crate::search::Context;

/// The new vertex of a cell.
#[derive(Clone, Copy)]
struct Midpoint {
    cell: usize,
    allowance: u32,
    /// Where its coordinates start in the records.
    row: usize,
    /// Its place in the memo.
    place: usize,
}

pub(super) struct Bisector<'a, L> {
    shared: &'a Simplicial<'a>,
    witness: Witness<'a>,
    place: Vec<Interval>,
    memo: Memo,
    midpoints: Vec<Midpoint>,
    spare: Vec<u64>,
    /// Four new vertices.
    points: Vec<L>,
    /// For each cell of the last step, the width of the enclosure at its midpoint.
    pub(super) noise: Vec<f64>,
}

impl<'a, L: Lanes> Bisector<'a, L> {
    pub(super) fn new(shared: &'a Simplicial<'a>) -> Self {
        Self {
            shared,
            witness: Witness::new(shared.problem),
            place: Vec::new(),
            memo: Memo::default(),
            midpoints: Vec::new(),
            spare: vec![0; shared.layout.variables],
            points: vec![L::zero(); shared.layout.variables],
            noise: Vec::new(),
        }
    }

    /// The record of the whole domain.
    pub(super) fn root(
        &mut self,
        sweeper: &mut Sweeper<'a, L>,
        context: &mut Context<'_>,
    ) -> Vec<u64> {
        let layout = &self.shared.layout;
        let mut record = layout.root(&self.shared.frame.vertices);
        for first in (0..layout.vertices).step_by(LANES) {
            let vertices = each_lane(|lane| (first + lane).min(layout.vertices - 1));
            let rows = vertices.map(|j| layout.read(&record).row(j));
            for (j, known) in
                vertices.into_iter().zip(self.evaluate(rows, [0; LANES], sweeper, context))
            {
                record[layout.values + j] = known.value.to_bits();
            }
        }
        record
    }

    /// Turns `records`, two copies of each of some cells, into their halves.
    pub(super) fn bisect(
        &mut self,
        records: &mut [u64],
        sweeper: &mut Sweeper<'a, L>,
        context: &mut Context<'_>,
    ) {
        let layout = &self.shared.layout;
        self.memo.fit(context.frontier.waiting(), layout.variables);
        self.noise.resize(records.len() / (2 * layout.words), 0.0);
        self.midpoints.clear();
        let unknown = unrolled!(L, n = layout.variables, {
            for cell in 0..self.noise.len() {
                let new = self.split(n, cell, records);
                self.midpoints.push(new);
            }
            // By now their entries have been fetched.
            let mut unknown = 0;
            for index in 0..self.midpoints.len() {
                let new = self.midpoints[index];
                let known = self.memo.get(new.place, &records[new.row..][..n], new.allowance);
                self.midpoints[unknown] = new;
                unknown += usize::from(known.is_none());
                let known = known.unwrap_or(Known { value: f64::NEG_INFINITY, noise: 0.0 });
                self.noise[new.cell] = record_value(layout, records, new.cell, known);
            }
            unknown
        });
        for first in (0..unknown).step_by(LANES) {
            let news = each_lane(|lane| self.midpoints[(first + lane).min(unknown - 1)]);
            let rows = news.map(|new| &records[new.row..][..layout.variables]);
            let found = self.evaluate(rows, news.map(|new| new.allowance), sweeper, context);
            for (new, known) in news.into_iter().zip(found).take(unknown - first) {
                let row = &records[new.row..][..layout.variables];
                self.memo.set(new.place, row, new.allowance, known);
                self.noise[new.cell] = record_value(layout, records, new.cell, known);
            }
        }
    }

    /// Bisects a cell, but for the value. The axes lie across the lanes.
    #[inline(always)]
    fn split(&mut self, n: usize, cell: usize, records: &mut [u64]) -> Midpoint {
        let (layout, mut middle) = (&self.shared.layout, Scratch::new(0));
        let (start, middle) = (2 * cell * layout.words, middle.or(&mut self.spare, n));
        let halves = records[start..][..2 * layout.words].split_at_mut(layout.words);
        let whole = layout.read(halves.0);
        let (a, b) = whole.head.edge;
        let (from, to) = (&whole.points()[a * n..][..n], &whole.points()[b * n..][..n]);
        let mut exact = L::mask(true);
        for block in 0..n.div_ceil(LANES) {
            let end = |row: &[u64]| axes::<L>(n, block, |i| f64::from_bits(row[i]));
            let (point, is_exact) = midpoint(end(from), end(to));
            for lane in (0..LANES).filter(|lane| block * LANES + lane < n) {
                middle[block * LANES + lane] = point.lane(lane).to_bits();
            }
            exact = exact & is_exact;
        }
        let allowance = allowance(layout.bisect(halves.into(), middle, !exact.all()));
        let place = self.memo.place(middle, allowance);
        Midpoint { cell, allowance, row: start + layout.points + b * n, place }
    }

    /// Encloses the values at four vertices, and offers them as incumbents. Where there is no
    /// feasible value the enclosure is still true of the function, if that is defined.
    fn evaluate(
        &mut self,
        rows: [&[u64]; LANES],
        roundings: [u32; LANES],
        sweeper: &mut Sweeper<'a, L>,
        context: &mut Context<'_>,
    ) -> [Known; LANES] {
        enter!(L, {
            gather(rows, &mut self.points);
            let rate = L::from_array(each_lane(|lane| rate(roundings[lane])));
            let places = self.points.iter().zip(&self.shared.drift.axes);
            for (side, (&x, axis)) in sweeper.sides().iter_mut().zip(places) {
                *side = axis.enclose(x, rate);
            }
            let Swept { value, infeasible, feasible, .. } = sweeper.sweep(Order::Value);
            // A lane at the edge of the function's domain may be unbounded where exact operations
            // are not.
            let unknown = !feasible & !value.hi.is_finite();
            let better = !infeasible & (value.hi.lt(L::splat(context.incumbent.value())) | unknown);
            if better.any() {
                let (values, sides) = (value.hi.to_array(), sweeper.sides());
                self.offer(values, sides, better.bits(), feasible.bits(), context);
            }
            let (value, noise) = (value.lo.to_array(), value.width().finite_or_zero().to_array());
            each_lane(|lane| Known { value: value[lane], noise: noise[lane] })
        })
    }

    #[cold]
    fn offer(
        &mut self,
        values: [f64; LANES],
        sides: &[Pack<L>],
        better: u32,
        proven: u32,
        context: &mut Context<'_>,
    ) {
        for lane in (0..LANES).filter(|lane| better >> lane & 1 == 1) {
            if proven >> lane & 1 == 1 {
                context.incumbent.offer(values[lane], self.points.iter().map(|x| x.lane(lane)));
            } else {
                // The tight scalar arithmetic can prove a point on the very border feasible.
                self.place.clear();
                self.place.extend(sides.iter().map(|side| side.lane(lane)));
                context.try_point(&mut self.witness, &self.place);
            }
        }
    }
}

/// Gives both halves of a cell the value at its midpoint. Returns the noise.
#[inline(always)]
fn record_value(layout: &Layout, records: &mut [u64], cell: usize, known: Known) -> f64 {
    let pair = &mut records[cell * 2 * layout.words..];
    let (a, b) = layout.read(pair).head.edge;
    pair[layout.values + b] = known.value.to_bits();
    pair[layout.words + layout.values + a] = known.value.to_bits();
    known.noise
}
