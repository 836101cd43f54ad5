//! The steepest descent from a vertex to its facet, by a small dense simplex method.
//!
//! With edges `e_j` from the vertex, the paper minimizes over weights `w` the largest slope
//! `g · Σ w_j e_j` of any gradient `g` in the enclosure. This solves the dual, whose bounds are
//! simple: maximize `t` with `t ≤ g · e_j` for all `j`. Once `t` reaches zero there is no descent.
//! Otherwise the multipliers at the optimum are the weights.

use super::vertices::MidRad;
use crate::strategies::simplicial::cell::Cell;

/// Entries below this share of the largest are taken for zero.
const NEGLIGIBLE: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Steepest {
    Falls,
    /// No direction is certain to fall.
    Level,
    Failed,
}

#[derive(Clone, Copy)]
enum Variable {
    /// Where a partial derivative lies in its enclosure, from 0 at either end to 1 at the other.
    Share,
    /// `g · e_j - t` for this vertex.
    Slack(usize),
}

/// Row `r` reads: basic variable `r` = last entry + Σ entry × nonbasic variable. The first row is `t`.
#[derive(Default)]
pub(super) struct LinearProgram {
    table: Vec<f64>,
    basic: Vec<Variable>,
    nonbasic: Vec<Variable>,
    pivot_row: Vec<f64>,
}

impl LinearProgram {
    /// If it finds a descent from `tail`, it writes the head to `weights`.
    pub(super) fn solve(
        &mut self,
        cell: Cell<'_>,
        gradient: &[MidRad<f64>],
        tail: usize,
        weights: &mut [f64],
    ) -> Steepest {
        let last = gradient.len() + 1;
        self.set_up(cell, gradient, tail);
        for _ in 0..8 * (last + cell.head.count) {
            if self.table[last] >= 0.0 {
                return Steepest::Level;
            }
            let gains = self.table[..last].iter().copied().enumerate();
            let better =
                |best: (usize, f64), next: (usize, f64)| if next.1 > best.1 { next } else { best };
            let (column, gain) = gains.fold((0, 0.0), better);
            if gain <= NEGLIGIBLE {
                weights.fill(0.0);
                for (variable, cost) in self.nonbasic.iter().zip(&self.table) {
                    if let Variable::Slack(vertex) = *variable {
                        weights[vertex] = (-cost).max(0.0);
                    }
                }
                return if self.table[last] < -NEGLIGIBLE {
                    Steepest::Falls
                } else {
                    Steepest::Level
                };
            }
            if !self.raise(column) {
                break;
            }
        }
        Steepest::Failed
    }

    /// Starts at the gradient that is worst for the direction to the centroid.
    fn set_up(&mut self, cell: Cell<'_>, gradient: &[MidRad<f64>], tail: usize) {
        let (n, width) = (gradient.len(), gradient.len() + 2);
        let heads = (0..cell.head.count).filter(|&j| j != tail);
        self.basic.clear();
        self.basic.extend(heads.clone().map(Variable::Slack));
        self.table.clear();
        self.table.resize(self.basic.len() * width, 0.0);
        let mut largest = f64::MIN_POSITIVE;
        for (axis, slope) in gradient.iter().enumerate() {
            let edge = |j: usize| cell.coordinate(j, axis) - cell.coordinate(tail, axis);
            let reach = slope.rad.copysign(heads.clone().map(edge).sum());
            for (row, edge) in self.table.chunks_exact_mut(width).zip(heads.clone().map(edge)) {
                row[axis] = -2.0 * reach * edge;
                row[n + 1] += (slope.mid + reach) * edge;
                largest = largest.max(edge.abs() * (slope.mid.abs() + slope.rad));
            }
        }
        let scale = 1.0 / largest;
        self.table.iter_mut().for_each(|entry| *entry *= scale);
        // `t` takes the place of the smallest slack, in the first row.
        let value = |row: &usize| self.table[row * width + n + 1];
        let lowest =
            (0..self.basic.len()).min_by(|a, b| value(a).total_cmp(&value(b))).unwrap_or(0);
        (0..width).for_each(|column| self.table.swap(column, lowest * width + column));
        self.basic.swap(0, lowest);
        self.nonbasic.clear();
        self.nonbasic.resize(n, Variable::Share);
        self.nonbasic.push(self.basic[0]);
        let (top, rest) = self.table.split_at_mut(width);
        top[n] = -1.0;
        for row in rest.chunks_exact_mut(width) {
            row.iter_mut().zip(&*top).for_each(|(entry, above)| *entry -= above);
        }
    }

    /// Raises a nonbasic variable until some variable meets a bound. False if none does.
    fn raise(&mut self, column: usize) -> bool {
        let (last, width) = (self.nonbasic.len(), self.nonbasic.len() + 1);
        let is_share = |variable: Variable| matches!(variable, Variable::Share);
        let mut room = if is_share(self.nonbasic[column]) { 1.0 } else { f64::INFINITY };
        let mut blocking = None;
        for (index, row) in self.table.chunks_exact(width).enumerate().skip(1) {
            let (rate, value) = (row[column], row[last]);
            let distance = if rate < 0.0 { value } else { 1.0 - value };
            let bounded = rate < -NEGLIGIBLE || (rate > NEGLIGIBLE && is_share(self.basic[index]));
            if bounded && distance < room * rate.abs() {
                (room, blocking) = (distance / rate.abs(), Some(index));
            }
        }
        let Some(index) = blocking else {
            self.count_from_other_end(column);
            return room == 1.0;
        };
        let at_far_end = self.table[index * width + column] > 0.0;
        self.pivot(index, column);
        if at_far_end {
            self.count_from_other_end(column);
        }
        true
    }

    /// Replaces a nonbasic share `y` by `1 - y`.
    fn count_from_other_end(&mut self, column: usize) {
        let last = self.nonbasic.len();
        for row in self.table.chunks_exact_mut(last + 1) {
            row[last] += row[column];
            row[column] = -row[column];
        }
    }

    fn pivot(&mut self, index: usize, column: usize) {
        let width = self.nonbasic.len() + 1;
        let row = &self.table[index * width..][..width];
        let inverse = 1.0 / row[column];
        self.pivot_row.clear();
        self.pivot_row.extend(row.iter().map(|entry| -entry * inverse));
        self.pivot_row[column] = inverse;
        for row in self.table.chunks_exact_mut(width) {
            let factor = std::mem::take(&mut row[column]);
            row.iter_mut().zip(&self.pivot_row).for_each(|(entry, part)| *entry += factor * part);
        }
        self.table[index * width..][..width].copy_from_slice(&self.pivot_row);
        std::mem::swap(&mut self.basic[index], &mut self.nonbasic[column]);
    }
}
