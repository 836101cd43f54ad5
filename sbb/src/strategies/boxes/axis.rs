//! What the search knows of one variable, and where it cuts that variable's side.

use super::structure::{self, Sum};
use crate::arithmetic::rounding::add_down;
use crate::arithmetic::{Interval, Lanes, Pack};
use crate::function::tape::{Op, Tape};
use crate::problem::Problem;

/// A root or logarithm is steep at the border. Cutting this share off leaves a smooth cell and a
/// slice that is monotone, where halving would meet the steep end again at every level.
pub(super) const SLICE: f64 = 1e-7;
/// The width against which the sides of an unbounded variable are measured.
const NOMINAL_WIDTH: f64 = 1024.0;

pub(crate) struct Axis {
    pub(super) hull: Interval,
    pub(super) integer: bool,
    pub(super) unbounded: bool,
    /// Whether it belongs to a simplex.
    pub(super) coupled: bool,
    /// Whether anything depends on it, so that it is worth splitting.
    pub(super) matters: bool,
    pub(super) inverse_width: f64,
    /// Where a function jumps: at a point, or with a period at every multiple of that from it.
    jumps: Vec<(f64, Option<f64>)>,
}

impl Axis {
    pub(super) fn all(problem: &Problem) -> Vec<Self> {
        let (region, mut used) = (&problem.region, vec![false; problem.variables()]);
        let tapes = || problem.constraints.iter().chain([&problem.objective]);
        tapes().for_each(|tape| structure::mark_used(tape, &mut used));
        let axis = |(index, &hull): (usize, &Interval)| {
            let unbounded = hull.magnitude() == f64::INFINITY;
            let width = if unbounded { NOMINAL_WIDTH } else { hull.width() };
            let mut simplices = region.simplices();
            let coupled =
                simplices.any(|(first, frame)| (first..first + frame.variables).contains(&index));
            Self {
                hull,
                integer: region.integer[index],
                unbounded,
                coupled,
                matters: used[index] || coupled,
                inverse_width: 1.0 / width.clamp(1e-300, f64::MAX),
                jumps: Vec::new(),
            }
        };
        let mut axes: Vec<Self> = region.hull.iter().enumerate().map(axis).collect();
        tapes().for_each(|tape| note_jumps(tape, &mut axes));
        axes
    }

    /// A finite member of `side`, and whole for an integer. Without bounds to say where the
    /// minimizer is, it is the middle by order of magnitude.
    pub(super) fn middle(&self, side: Interval) -> f64 {
        let (near, far) = (side.abs().lo().max(1.0), side.magnitude());
        let middle = if !self.unbounded || far / 16.0 <= near {
            side.midpoint()
        } else if side.lo() < -1.0 && side.hi() > 1.0 {
            0.0
        } else {
            let size = if far.is_finite() { near.sqrt() * far.sqrt() } else { 4.0 * near * near };
            size.min(f64::MAX).copysign(side.midpoint())
        };
        if self.integer { middle.floor() + 0.0 } else { middle }
    }

    /// [`Axis::middle`] of four sides.
    #[inline(always)]
    pub(super) fn middles<L: Lanes>(&self, sides: Pack<L>) -> L {
        if self.unbounded || self.integer {
            return L::from_array(sides.to_array().map(|side| self.middle(side)));
        }
        sides.midpoint()
    }

    /// Two parts that hold every value of the variable in `side`, unless it is too narrow.
    /// `slice` is [`Cut::slice`](super::cell::Cut::slice).
    pub(super) fn split(&self, side: Interval, slice: u8) -> Option<[Interval; 2]> {
        let (lo, hi, middle) = (side.lo(), side.hi(), self.middle(side));
        if self.integer && lo < hi && middle < add_down(middle, 1.0) && middle < hi {
            return Some([Interval::raw(lo, middle), Interval::raw(add_down(middle, 1.0), hi)]);
        }
        let inside = |at: &f64| lo < *at && *at < hi;
        let preferred = match slice {
            _ if self.integer => middle,
            1 => lo * (1.0 - SLICE) + hi * SLICE,
            2 => lo * SLICE + hi * (1.0 - SLICE),
            _ => (self.beside_jumps(middle).filter(inside))
                .min_by(|a, b| (a - middle).abs().total_cmp(&(b - middle).abs()))
                .unwrap_or(middle),
        };
        let at = [preferred, middle, side.midpoint()].into_iter().find(inside)?;
        Some([Interval::raw(lo, at), Interval::raw(at, hi)])
    }

    /// Points a little to each side of the jumps near `x`. Cells are closed, so cuts there leave
    /// continuous cells and a sliver around the jump, which is taken case by case.
    fn beside_jumps(&self, x: f64) -> impl Iterator<Item = f64> {
        self.jumps.iter().flat_map(move |&(at, period)| {
            let nearest = period.map_or(at, |period| at + period * ((x - at) / period).round());
            let margin =
                64.0 * f64::EPSILON * nearest.abs().max(at.abs()).max(period.unwrap_or(1e-100));
            [nearest - margin, nearest + margin]
        })
    }
}

/// Finds the jumps whose argument is affine in one variable.
fn note_jumps(tape: &Tape, axes: &mut [Axis]) {
    for step in structure::jumps(tape).into_iter().filter_map(|slot| tape.step(slot)) {
        let Sum { constant, terms } = Sum::of(tape, step.a, |_| false);
        if let [(variable, slope)] = terms[..]
            && let Some(axis) = axes.get_mut(variable as usize)
        {
            let period = (step.op == Op::Floor).then(|| slope.midpoint().recip().abs());
            axis.jumps.push((-constant.midpoint() / slope.midpoint(), period));
        }
    }
}
