//! The code that the macro emits without debug assertions, against the interpreter.

use sbb_compiled::Twins;

use super::{Trial, array, subject};
use crate::report::Report;

/// What the counts of compiled subjects are called.
pub(crate) const COMPILED: [&str; 2] = ["compiled objectives", "compiled constraints"];

impl<const N: usize> Trial<'_, N> {
    pub(super) fn check_compiled(&mut self, report: &mut Report) {
        let (Some(code), data) = (self.compiled, &self.data) else { return };
        let constraint = (code.constraint)(data.parameters(), data.marks(), &data.samples);
        let found = [self.objective.is_compiled(), self.constrained && constraint.is_compiled()];
        if found == [false; 2] {
            return;
        }
        COMPILED.into_iter().zip(found).filter(|kind| kind.1).for_each(|kind| report.count(kind.0));
        let twins = Twins::new(|| subject::bind(self.program, Some(code), data, self.constrained));
        let mut check = |what: &'static str, fault: Option<String>| {
            report.check(what, fault.is_some(), || fault.unwrap_or_default());
        };
        for round in 0..8 {
            let (question, _) = self.question();
            let (x, sides) = (array(&question.centre), array(&question.sides));
            check("compiled enclosures", twins.compare_enclosures(&x, &sides).err());
            match twins.compare_floats(&x) {
                Ok(false) => {}
                compared => check("compiled gradients", compared.err()),
            }
            if round == 0 {
                check("compiled searches", twins.compare_searches(&sides).err());
            }
        }
    }
}
