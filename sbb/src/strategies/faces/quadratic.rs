//! A quadratic objective as a form in the weights of a simplex's vertices.

use super::set::{Set, set_of};
use crate::arithmetic::Interval;
use crate::arithmetic::rounding::{add_up, sub_down};
use crate::function::tape::{Order, Tape};
use crate::linear::{cholesky, largest};
use crate::problem::domain::Frame;

/// Products of two entries up to this size cannot overflow.
const LARGEST: f64 = 1e140;

/// A symmetric matrix `Q` with `w'Qw <= f` at the point with weights `w`, up to rounding equal.
pub(super) struct Quadratic {
    pub(super) count: usize,
    pub(super) matrix: Vec<f64>,
    /// The largest absolute entry.
    pub(super) size: f64,
    /// By vertex: the others toward which the form may be strictly convex.
    pub(super) neighbours: Vec<Set>,
}

impl Quadratic {
    /// `None` unless the objective is proven to be a quadratic on `hull`.
    pub(super) fn of(tape: &Tape, frame: &Frame, hull: &[Interval]) -> Option<Self> {
        let row = tape.objective();
        let entries = row.hessian.as_ref()?;
        if entries.iter().any(|entry| tape.constant(entry.2).is_none()) {
            return None;
        }
        let (n, m) = (frame.variables, frame.count);
        let mut slots: Vec<Interval> = tape.slots(Order::Gradient);
        if tape.constant(row.smooth).is_none() {
            slots[..n].copy_from_slice(hull);
            tape.forward(&mut slots, Order::Value, Order::Value);
        }
        if !slots[row.smooth as usize].is_true() {
            return None;
        }
        // Taylor's formula, about a point of the hull with as many zeros as can be.
        for axis in 0..n {
            let centre = if hull[axis].contains(0.0) { 0.0 } else { frame.vertex(0)[axis] };
            slots[axis] = centre.into();
        }
        tape.forward(&mut slots, Order::Value, Order::Gradient);
        let (mut gradient, mut hessian) = (vec![Interval::ZERO; n], vec![Interval::ZERO; n * n]);
        for &(axis, slot) in &row.gradient {
            gradient[axis as usize] = slots[slot as usize];
        }
        for &(i, j, slot) in entries {
            hessian[i as usize * n + j as usize] = slots[slot as usize];
            hessian[j as usize * n + i as usize] = slots[slot as usize];
        }
        let step = |vertex: usize| -> Vec<(usize, Interval)> {
            let moved =
                frame.vertex(vertex).iter().enumerate().filter(|&(i, &x)| x != slots[i].lo());
            moved.map(|(axis, &x)| (axis, Interval::from(x) - slots[axis])).collect()
        };
        let steps: Vec<_> = (0..m).map(step).collect();
        let along = |vertex: usize, slopes: &[Interval]| -> Interval {
            steps[vertex].iter().map(|&(axis, step)| slopes[axis] * step).sum()
        };
        let linear: Vec<Interval> = (0..m).map(|vertex| along(vertex, &gradient)).collect();
        let mut enclosure = vec![Interval::ZERO; m * m];
        for i in 0..m {
            let image: Vec<Interval> = (0..n).map(|axis| along(i, &hessian[axis * n..])).collect();
            for j in 0..=i {
                let change = (linear[i] + linear[j] + along(j, &image)) * 0.5.into();
                let entry = slots[row.value as usize] + change;
                (enclosure[i * m + j], enclosure[j * m + i]) = (entry, entry);
            }
        }
        // Coefficients that underflow or cancel make a blurred form, where box cells may do better.
        let blur = enclosure.iter().map(|entry| entry.width()).fold(0.0, f64::max);
        Self::below(&enclosure, m).filter(|form| blur <= 1e-9 * form.size.max(1.0))
    }

    /// As weights are not negative, lower entries give lower values. The diagonal goes lower
    /// still, so that rounding does not make a straight edge convex.
    pub(super) fn below(enclosure: &[Interval], m: usize) -> Option<Self> {
        let mut matrix: Vec<f64> = enclosure.iter().map(|entry| entry.lo()).collect();
        for (i, row) in enclosure.chunks(m).enumerate() {
            let widest = row.iter().map(|entry| entry.width()).fold(0.0, f64::max);
            matrix[i * m + i] = sub_down(matrix[i * m + i], 2.0 * widest);
        }
        let convex = |i: usize, j: usize| {
            add_up(matrix[i * m + i], matrix[j * m + j]) > 2.0 * matrix[i * m + j]
        };
        let neighbours = (0..m).map(|i| set_of((0..m).filter(|&j| convex(i, j)))).collect();
        let size = largest(&matrix);
        (size <= LARGEST).then_some(Self { count: m, matrix, size, neighbours })
    }

    /// In plain floats: whether it is strictly convex on the whole simplex.
    pub(super) fn seems_convex(&self) -> bool {
        let (m, q) = (self.count, &self.matrix);
        if self.neighbours.iter().any(|set| set.count_ones() as usize != m - 1) {
            return false;
        }
        let along = |i: usize, j: usize| q[i * m + j] - q[i] - q[j] + q[0];
        let mut edges: Vec<f64> = (1..m).flat_map(|i| (1..m).map(move |j| along(i, j))).collect();
        cholesky::factor(&mut edges, m - 1)
    }
}
