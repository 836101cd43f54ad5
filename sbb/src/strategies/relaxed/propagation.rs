//! Narrows the sides of all columns through the rows and terms that a change touches.
//!
//! It removes only values at which a row or a term fails whatever the other columns are, so no
//! feasible point is lost whose objective's row is at most the ceiling.

use std::collections::VecDeque;

use super::graph::{Column, Graph, Term};
use crate::arithmetic::Interval;
use crate::linear::lp::Entry;

/// A side that shrinks by less than this share is not passed on.
const NOTABLE: f64 = 0.03;

/// For each column, the rules that read it: the rows by index, then the terms by column.
pub(super) struct Readers(Vec<Vec<u32>>);

impl Readers {
    pub(super) fn new(graph: &Graph) -> Self {
        let mut readers = vec![Vec::new(); graph.columns()];
        for (rule, row) in (0..).zip(&graph.rows) {
            row.entries.iter().for_each(|entry| readers[entry.column as usize].push(rule));
        }
        for column in graph.variables..graph.columns() {
            if !matches!(graph.terms[column], Term::Sum(_)) {
                let rule = (graph.rows.len() + column) as u32;
                readers[column].push(rule);
                graph.for_operands(column, |operand| readers[operand as usize].push(rule));
            }
        }
        Self(readers)
    }
}

pub(super) struct Propagator<'a> {
    graph: &'a Graph,
    readers: &'a Readers,
    queue: VecDeque<u32>,
    queued: Vec<bool>,
    /// For each entry of a row: bounds on its term, and on the sum of those after it.
    sums: Vec<[f64; 4]>,
    pub(super) work: u64,
}

impl<'a> Propagator<'a> {
    pub(super) fn new(graph: &'a Graph, readers: &'a Readers) -> Self {
        let queued = vec![false; graph.rows.len() + graph.columns()];
        Self { graph, readers, queue: VecDeque::new(), queued, sums: Vec::new(), work: 0 }
    }

    #[inline]
    fn enqueue(&mut self, rule: u32) {
        if !std::mem::replace(&mut self.queued[rule as usize], true) {
            self.queue.push_back(rule);
        }
    }

    /// Notes that a column's side has changed.
    pub(super) fn touch(&mut self, column: usize) {
        let readers = self.readers;
        readers.0[column].iter().for_each(|&rule| self.enqueue(rule));
    }

    pub(super) fn touch_all(&mut self) {
        (0..self.graph.columns()).for_each(|column| self.touch(column));
    }

    /// Works off the changes. `None` if no point is left.
    pub(super) fn run(&mut self, sides: &mut [Interval], ceiling: f64) -> Option<()> {
        self.enqueue(self.graph.objective as u32);
        let mut result = Some(());
        let mut visits = 8 * self.queued.len() + 100;
        while let Some(rule) = self.queue.pop_front() {
            if result.is_some() && visits > 0 {
                visits -= 1;
                result = match (rule as usize).checked_sub(self.graph.rows.len()) {
                    Some(column) => self.term(column, sides),
                    None => self.row(rule as usize, sides, ceiling),
                };
            }
            self.queued[rule as usize] = false;
        }
        result
    }

    /// Cuts a column's side to `range`. `None` if nothing is left.
    #[inline]
    pub(super) fn narrow(
        &mut self,
        sides: &mut [Interval],
        column: Column,
        range: Interval,
    ) -> Option<()> {
        let old = sides[column as usize];
        if range.lo() <= old.lo() && range.hi() >= old.hi() {
            return Some(());
        }
        let (mut lo, mut hi) = (old.lo().max(range.lo()), old.hi().min(range.hi()));
        if self.graph.whole[column as usize] {
            (lo, hi) = (lo.ceil(), hi.floor());
        }
        if lo > hi || range.is_empty() {
            return None;
        }
        sides[column as usize] = Interval::raw(lo, hi);
        let notable = |old: f64, new: f64| {
            let scale = (hi - lo).min(1e3 * new.abs().max(1e-3));
            old != new
                && (old - new).abs() > NOTABLE * scale + 1e-11 * new.abs()
                && new.abs() < 1e50
        };
        if notable(old.lo(), lo) || notable(old.hi(), hi) {
            self.touch(column as usize);
        }
        Some(())
    }

    /// Moves the ends of a whole column to whole numbers.
    pub(super) fn round(&mut self, sides: &mut [Interval], column: usize) -> Option<()> {
        self.narrow(
            sides,
            column as Column,
            Interval::raw(sides[column].lo().ceil(), sides[column].hi().floor()),
        )
    }

    fn term(&mut self, column: usize, sides: &mut [Interval]) -> Option<()> {
        let term = self.graph.terms[column];
        let enclosure = self.graph.enclosure(term, sides);
        self.narrow(sides, column as Column, enclosure)?;
        let value = sides[column];
        self.work += if matches!(term, Term::Product(..)) { 40 } else { 90 };
        if value.encloses(enclosure) {
            return Some(());
        }
        self.work += 60;
        match term {
            Term::Variable | Term::Sum(_) | Term::Opaque(..) => Some(()),
            Term::Product(a, b) => {
                self.narrow(sides, a, factor(sides[a as usize], sides[b as usize], value))?;
                self.narrow(sides, b, factor(sides[b as usize], sides[a as usize], value))
            }
            Term::Quotient(a, b) => {
                self.narrow(sides, a, value * sides[b as usize])?;
                self.narrow(sides, b, factor(sides[b as usize], value, sides[a as usize]))?;
                self.narrow(
                    sides,
                    column as Column,
                    factor(value, sides[b as usize], sides[a as usize]),
                )
            }
            Term::Curve(curve, a) => {
                self.narrow(sides, a, curve.preimage(sides[a as usize], value))
            }
            Term::Max(a, b) => [(a, b), (b, a)].into_iter().try_for_each(|(own, other)| {
                let lo = if sides[other as usize].hi() < value.lo() {
                    value.lo()
                } else {
                    f64::NEG_INFINITY
                };
                self.narrow(sides, own, Interval::raw(lo, value.hi()))
            }),
        }
    }

    /// In floats. Each term is first widened by more than all roundings of a sum can take from it.
    fn row(&mut self, index: usize, sides: &mut [Interval], ceiling: f64) -> Option<()> {
        let graph = self.graph;
        let (entries, range) = (&graph.rows[index].entries, graph.rows[index].range);
        let share = (entries.len() + 8) as f64 * f64::EPSILON;
        let hi = if index == graph.objective { ceiling } else { range.hi() };
        let (lo, hi) = (range.lo() - share * range.lo().abs(), hi + share * hi.abs());
        let (mut least, mut most, mut widest) = (0.0, 0.0, 0.0);
        self.sums.clear();
        for entry in entries.iter().rev() {
            let (low, high) = term_range(*entry, sides[entry.column as usize], share);
            self.sums.push([low, high, least, most]);
            (least, most) = (least + low, most + high);
            widest = if high - low > widest { high - low } else { widest };
        }
        self.work += 15 + 6 * entries.len() as u64;
        if least > hi || most < lo {
            return None;
        }
        if (hi == f64::INFINITY || least + widest <= hi)
            && (lo == f64::NEG_INFINITY || most - widest >= lo)
        {
            return Some(());
        }
        (least, most) = (0.0, 0.0);
        for (place, entry) in entries.iter().enumerate() {
            let [low, high, least_after, most_after] = self.sums[entries.len() - 1 - place];
            let (floor, cap) = (lo - (most + most_after), hi - (least + least_after));
            if (cap < high || floor > low) && entry.radius < entry.value.abs() {
                self.narrow(sides, entry.column, Interval::raw(floor, cap) / entry.coefficient())?;
                self.work += 40;
            }
            (least, most) = (least + low, most + high);
        }
        Some(())
    }
}

/// Bounds on an entry's term, widened by `share` of their size. No sum of lower ones is +∞.
#[inline]
fn term_range(entry: Entry, side: Interval, share: f64) -> (f64, f64) {
    let ends = if entry.value < 0.0 { (side.hi(), side.lo()) } else { (side.lo(), side.hi()) };
    let (mut low, mut high) = (entry.value * ends.0, entry.value * ends.1);
    let underflows = |product: f64, end: f64| (product.abs() < 1e-280) & (end != 0.0);
    // The share has room for a radius of four roundings.
    if !(entry.radius < 4.0 * f64::EPSILON * entry.value.abs())
        | underflows(low, ends.0)
        | underflows(high, ends.1)
    {
        let product = entry.coefficient() * side;
        (low, high) = (product.lo(), product.hi());
    }
    let (low, high) =
        (if low < 1e290 { low } else { 1e290 }, if high > -1e290 { high } else { -1e290 });
    (low - share * low.abs(), high + share * high.abs())
}

/// The part of `own` whose product with some member of `other` can lie in `product`.
#[inline]
fn factor(own: Interval, other: Interval, product: Interval) -> Interval {
    if !other.contains(0.0) {
        return product / other;
    }
    if product.contains(0.0) {
        return own;
    }
    let part = |half: Interval| own.intersect(product / other.intersect(half));
    part(Interval::NON_NEGATIVE).hull(part(-Interval::NON_NEGATIVE))
}
