//! Finds the square roots of quadratics that are convex, such as a standard deviation.
//!
//! No rule for single operations can see that: a root is concave. But if `(x, 1)ᵀ M (x, 1)` has a
//! positive semidefinite `M`, its root is a Euclidean norm of an affine function.

use super::{AFFINE, QUADRATIC, VARIABLE};
use crate::arithmetic::Interval;
use crate::function::tape::{Op, Slot, Tape};
use crate::linear::Eigenvalues;

/// The most operations to spend on finding coefficients.
const MOST_WORK: usize = 20_000_000;

/// The slots of such roots, in rising order.
pub(super) fn find(tape: &Tape) -> Vec<Slot> {
    let (n, values) = (tape.variables, &tape.steps[..tape.ends[0]]);
    if values.iter().all(|step| step.op != Op::Sqrt) || n * n / 2 * values.len() > MOST_WORK {
        return Vec::new();
    }
    let degrees = super::degrees(tape, |_| true);
    let roots = (tape.first_step() as Slot..).zip(values).filter(|(_, step)| step.op == Op::Sqrt);
    let roots: Vec<(Slot, usize)> = roots
        .map(|(slot, step)| (slot, step.a as usize))
        .filter(|&(_, radicand)| degrees[radicand] > AFFINE && degrees[radicand] <= QUADRATIC)
        .take(MOST_WORK / (n + 1).pow(3))
        .collect();
    if roots.is_empty() {
        return Vec::new();
    }
    // A quadratic is fixed by its values at the origin, at each ±eᵢ and at each eᵢ + eⱼ.
    let at = |point: &dyn Fn(usize) -> f64| -> Vec<Interval> {
        let slots = super::evaluate(tape, (0..n).map(|axis| point(axis).into()));
        roots.iter().map(|&(_, radicand)| slots[radicand]).collect()
    };
    let on_axes =
        |sign: f64| -> Vec<_> { (0..n).map(|i| at(&|axis| sign * f64::from(axis == i))).collect() };
    let (origin, above, below) = (at(&|_| 0.0), on_axes(1.0), on_axes(-1.0));
    let pairs: Vec<Vec<_>> = (0..n)
        .map(|i| (0..i).map(|j| at(&|axis| f64::from(axis == i || axis == j))).collect())
        .collect();
    let involves = |i: usize| -> Vec<bool> {
        let degrees = super::degrees(tape, |axis| axis == i);
        roots.iter().map(|&(_, radicand)| degrees[radicand] >= VARIABLE).collect()
    };
    let alone: Vec<Vec<bool>> = (0..n).map(involves).collect();
    let is_norm = |&(k, &(_, radicand)): &(usize, &(Slot, usize))| {
        let half = Interval::from(0.5);
        let entry = |i: usize, j: usize| match (i == n, i == j) {
            (true, true) => origin[k],
            (true, false) => (above[j][k] - below[j][k]) * half * half,
            (false, true) => (above[i][k] + below[i][k]) * half - origin[k],
            (false, false) => (pairs[i][j][k] - above[i][k] - above[j][k] + origin[k]) * half,
        };
        // Rounding would hide the sign of a row that is zero, so those are left out by structure.
        let used = |&i: &usize| match alone.get(i) {
            Some(involved) => involved[k],
            None => degrees[radicand] & VARIABLE != 0,
        };
        let rows: Vec<usize> = (0..=n).filter(used).collect();
        let matrix: Vec<Interval> = rows
            .iter()
            .flat_map(|&i| rows.iter().map(move |&j| entry(i.max(j), i.min(j))))
            .collect();
        origin[k].lo() >= 0.0
            && !rows.is_empty()
            && Eigenvalues::default().enclose(&matrix, rows.len()).lo() >= 0.0
    };
    roots.iter().enumerate().filter(is_norm).map(|(_, &(slot, _))| slot).collect()
}
