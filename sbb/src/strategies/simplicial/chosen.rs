//! A range form in the place of the paper's centered form.

use std::sync::Arc;

use super::Simplicial;
use super::cell::Cell;
use super::drift::Drift;
use crate::arithmetic::Interval;
use crate::strategies::range::{Bounder, Form};

pub(super) struct ChosenForm {
    form: Form,
    bounder: Bounder,
    /// Boxes around the true vertices.
    vertices: Vec<Interval>,
}

impl ChosenForm {
    pub(super) fn new(shared: &Simplicial<'_>, form: Form) -> Self {
        let bounder = Bounder::new(Arc::clone(&shared.problem.objective), shared.settings.backend);
        Self { form, bounder, vertices: Vec::new() }
    }

    /// The better of `bound` and this form's, unless `bound` already reaches `cutoff`.
    pub(super) fn raise(&mut self, bound: f64, cell: Cell<'_>, drift: &Drift, cutoff: f64) -> f64 {
        if bound >= cutoff || self.form == Form::Natural {
            return bound;
        }
        self.vertices.clear();
        for j in 0..cell.head.count {
            let side =
                |axis| drift.widen(axis, cell.coordinate(j, axis).into(), cell.head.roundings);
            self.vertices.extend((0..drift.axes.len()).map(side));
        }
        bound.max(self.bounder.lower_bound(&self.vertices, self.form, cutoff))
    }
}
