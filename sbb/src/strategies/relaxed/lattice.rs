//! An objective that moves in steps, so that a better point is better by a whole step.
//!
//! With whole columns and `c = k · step + e` for whole `k`, the objective's row is a multiple of the
//! step plus `Σ e x`, which is enclosed. Under a ceiling it is therefore under the last such value.

use super::graph::Graph;
use crate::arithmetic::Interval;

#[derive(Clone, Copy, Debug)]
pub(super) struct Lattice {
    step: f64,
    rest: Interval,
}

impl Lattice {
    pub(super) fn of(graph: &Graph) -> Option<Self> {
        let mut step = 0.0;
        for entry in graph.cost() {
            let mut other =
                Some(entry.value.abs()).filter(|_| graph.whole[entry.column as usize])?;
            let noise = 1e-9 * other.max(step);
            while other > noise {
                (step, other) = (other, (step - (step / other).round() * other).abs());
            }
        }
        let rests = graph.cost().iter().map(|entry| {
            let multiple = Interval::from((entry.value / step).round()) * step.into();
            (entry.coefficient() - multiple) * graph.sides[entry.column as usize]
        });
        let rest: Interval = rests.sum();
        (rest.width() < 0.1 * step).then_some(Self { step, rest })
    }

    /// The row is at most this wherever it is at most `ceiling`.
    pub(super) fn below(self, ceiling: f64) -> f64 {
        let steps = ((Interval::from(ceiling) - self.rest) / self.step.into()).hi().floor();
        // A margin keeps the program away from the thin face on which only such points lie.
        let last = Interval::from(steps) * self.step.into() + self.rest + (1e-3 * self.step).into();
        ceiling.min(last.hi())
    }
}
