//! The range forms and bound functions of a simplex.

use sbb::range::Form;

use super::{Region, Trial};
use crate::report::Report;

impl<const N: usize> Trial<'_, N> {
    pub(super) fn check_ranges(&mut self, report: &mut Report) {
        let Region::Simplex(simplex) = &self.region else { return };
        let mut ranges = self.objective.ranges().unwrap();
        let forms: Vec<_> = Form::ALL
            .iter()
            .filter_map(|&form| Some((form, ranges.enclose(simplex, form)?)))
            .collect();
        let functions = ranges.bound_functions(simplex);
        let mut places = self.marks.to_vec();
        places.extend(
            [1.0, -1.0].map(|sign| self.descend(self.marks[0].clone(), |x| sign * self.plain(x))),
        );
        places.extend((0..4).map(|_| self.domain.place(&mut self.rng)));
        for place in places {
            let Ok(value) = self.value(&self.domain.exact(&place)) else { continue };
            for (form, range) in &forms {
                let details = || format!("{form} {range:?} misses {value:?} at {place:?}");
                report.check("range forms", value.is_outside(*range), details);
            }
            if let Some(at) = functions.as_ref().map(|functions| functions.at(&place).unwrap()) {
                let wrong =
                    [at.quadratic, at.alpha, at.combined].iter().any(|&x| value.is_outside(x));
                report.check("bound functions", wrong, || format!("{at:?} {value:?} at {place:?}"));
            }
        }
    }
}
