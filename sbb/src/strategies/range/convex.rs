//! The minimum of a convex bound function over a simplex, from below.
//!
//! The tangent plane of a [`Blend`] at any point `x` of the hull lies below it, and at a vertex
//! `v` it has the value `t (f(x) + ∇f(x) · (v - x)) + (1 - t) f(v) - κ |v - x|² / 2`. The least of
//! those is a bound wherever `x` is. Newton's method only moves `x` to where that bound is sharp.

use super::Form;
use super::blend::Blend;
use super::cell::Cell;
use crate::arithmetic::{Interval, LANES, Lanes, Pack};
use crate::function::evaluator::Sweeper;
use crate::function::tape::{Order, Tape};
use crate::linear::{Eigenvalues, StandardQp, dot};

/// The shares of a Newton step that the lanes try.
const STEPS: [f64; LANES] = [1.0, 0.6, 0.25, 0.05];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Lower,
    /// The lower side of `-f`.
    Upper,
}

impl Side {
    #[inline(always)]
    fn turn<T: std::ops::Neg<Output = T>>(self, value: T) -> T {
        if self == Self::Upper { -value } else { value }
    }
}

pub(super) struct Convex<L> {
    eigenvalues: Eigenvalues,
    descent: StandardQp,
    /// Of the present cell, once it is prepared.
    curvature: Option<Interval>,
    at_vertices: Vec<Interval>,
    /// The Hessian that Newton's method takes for that of `f`.
    model: Vec<Interval>,
    /// By vertex, for the point that each lane tries.
    trials: Vec<L>,
    tangent: Vec<Pack<L>>,
    /// In plain floats: the steps to the vertices, one of them times the Hessian, and the
    /// quadratic model in the weights.
    steps: Vec<f64>,
    image: Vec<f64>,
    matrix: Vec<f64>,
}

impl<L: Lanes> Convex<L> {
    pub(super) fn new(variables: usize) -> Self {
        Self {
            eigenvalues: Eigenvalues::default(),
            descent: StandardQp::default(),
            curvature: None,
            at_vertices: Vec::new(),
            model: Vec::new(),
            trials: Vec::new(),
            tangent: Vec::new(),
            steps: Vec::new(),
            image: vec![0.0; variables],
            matrix: Vec::new(),
        }
    }

    /// The next call is for a new cell.
    pub(super) fn forget(&mut self) {
        self.curvature = None;
    }

    pub(super) fn curvature(&mut self, hessian: &[Interval]) -> Interval {
        self.eigenvalues.enclose(hessian, self.image.len())
    }

    /// Finds what all bound functions of a cell share. `hessian` holds on its hull.
    #[inline(always)]
    pub(super) fn prepare(
        &mut self,
        tape: &Tape,
        sweeper: &mut Sweeper<L>,
        cell: &Cell<L>,
        hessian: &[Interval],
    ) {
        if self.curvature.is_some() {
            return;
        }
        self.curvature = Some(self.curvature(hessian));
        self.model.resize(hessian.len(), Interval::ZERO);
        self.at_vertices.clear();
        for group in 0..cell.group_count() {
            sweeper.over[..cell.variables].copy_from_slice(cell.group(group));
            sweeper.sweep(tape, Order::Value);
            self.at_vertices.extend(sweeper.over[tape.objective().value as usize].to_array());
        }
        self.at_vertices.truncate(cell.count);
    }

    /// A bound below a bound function. With a `cutoff` it settles for a few digits, or for that.
    #[inline(always)]
    pub(super) fn minimum(
        &mut self,
        tape: &Tape,
        sweeper: &mut Sweeper<L>,
        cell: &Cell<L>,
        (form, side): (Form, Side),
        cutoff: Option<f64>,
    ) -> f64 {
        let blend = Blend::new(form, side.turn(self.curvature.unwrap_or(Interval::ENTIRE)));
        let mut bound = f64::NEG_INFINITY;
        if !blend.bend.is_finite() {
            return bound;
        }
        self.trials.clear();
        self.trials.resize(cell.count, L::splat(1.0 / cell.count as f64));
        let (mut lowest, mut first_gap) = (f64::INFINITY, None);
        for _ in 0..40 {
            let (bounds, values) = self.try_lanes(tape, sweeper, cell, blend, side);
            bound = bounds.into_iter().fold(bound, f64::max);
            let lane = (0..LANES).min_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(0);
            let (value, gap) = (values[lane], values[lane] - bound);
            let scale = *first_gap.get_or_insert(gap);
            let enough = match cutoff {
                Some(cutoff) => bound >= cutoff || gap <= 0.01 * (cutoff - value).min(scale),
                None => gap <= 1e-12 * scale,
            };
            if enough || !(value < lowest) {
                break;
            }
            lowest = value;
            self.newton_step(tape, sweeper, cell, (blend, side), lane);
        }
        bound
    }

    /// Takes the tangent plane at each lane's trial. Returns its bound, and about its value there.
    #[inline(always)]
    fn try_lanes(
        &mut self,
        tape: &Tape,
        sweeper: &mut Sweeper<L>,
        cell: &Cell<L>,
        blend: Blend,
        side: Side,
    ) -> ([f64; LANES], [f64; LANES]) {
        for (axis, hull) in cell.hull.iter().enumerate() {
            let mut x = L::zero();
            for (vertex, &weight) in self.trials.iter().enumerate() {
                x = weight.mul_add(L::splat(cell.vertex(vertex)[axis].lo()), x);
            }
            let inside = x.finite_or_zero().max(L::splat(hull.lo())).min(L::splat(hull.hi()));
            sweeper.over[axis] = Pack::point(inside);
        }
        let (row, with_function) = (tape.objective(), blend.share > 0.0);
        if with_function {
            sweeper.sweep(tape, Order::Gradient);
        }
        let (slots, rest) = (&sweeper.over, blend.rest());
        let (mut bound, mut value) = (L::infinity(), L::zero());
        self.tangent.clear();
        for vertex in 0..cell.count {
            let corner = cell.vertex(vertex);
            let mut height = Pack::splat(side.turn(self.at_vertices[vertex])).times(rest);
            if with_function {
                let mut plane = slots[row.value as usize];
                for &(axis, slot) in &row.gradient {
                    let step = Pack::splat(corner[axis as usize]) - slots[axis as usize];
                    plane = plane + step * slots[slot as usize];
                }
                height = height + side.turn(plane).times(blend.share.into());
            }
            let mut distance = Pack::zero();
            for axis in 0..cell.variables {
                distance = distance + (Pack::splat(corner[axis]) - slots[axis]).square();
            }
            height = height - distance.times(blend.bend.into());
            bound = bound.min(height.lo);
            value = self.trials[vertex].mul_add(height.lo, value);
            self.tangent.push(height);
        }
        (bound.to_array(), value.to_array())
    }

    /// Minimizes the quadratic model at the trial in `lane`, and sets trials on the way there.
    #[inline(always)]
    fn newton_step(
        &mut self,
        tape: &Tape,
        sweeper: &mut Sweeper<L>,
        cell: &Cell<L>,
        (blend, side): (Blend, Side),
        lane: usize,
    ) {
        let (n, m) = (cell.variables, cell.count);
        if blend.share > 0.0 {
            tape.forward_lanes(&mut sweeper.over, Order::Hessian, Order::Hessian);
            sweeper.hessian(tape, lane, &mut self.model);
        }
        self.steps.clear();
        for vertex in 0..m {
            for (side, x) in cell.vertex(vertex).iter().zip(&sweeper.over) {
                self.steps.push(side.lo() - x.lo.lane(lane));
            }
        }
        let (mut start, mut least) = (0, f64::INFINITY);
        for vertex in 0..m {
            if self.tangent[vertex].lo.lane(lane) < least {
                (start, least) = (vertex, self.tangent[vertex].lo.lane(lane));
            }
        }
        self.matrix.resize(m * m, 0.0);
        for i in 0..m {
            let step = &self.steps[i * n..][..n];
            for axis in 0..n {
                self.image[axis] = blend.bend * step[axis];
                if blend.share > 0.0 {
                    let terms = self.model[axis * n..].iter().zip(step).map(|(h, d)| h.lo() * d);
                    self.image[axis] += side.turn(0.5 * blend.share) * terms.sum::<f64>();
                }
            }
            for j in 0..=i {
                let linear = (self.tangent[i].lo + self.tangent[j].lo).lane(lane) / 2.0 - least;
                let entry = linear + dot(&self.image, &self.steps[j * n..]);
                (self.matrix[i * m + j], self.matrix[j * m + i]) = (entry, entry);
            }
        }
        self.descent.run(&self.matrix, m, start);
        for (trial, &target) in self.trials.iter_mut().zip(&self.descent.weights) {
            let from = trial.lane(lane);
            *trial = L::from_array(STEPS).mul_add(L::splat(target - from), L::splat(from));
        }
    }
}
