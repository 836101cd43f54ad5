//! Tells problems apart, in the same way in every release and on every machine.

use crate::arithmetic::Digest;
use crate::function::tape::Tape;
use crate::problem::Problem;
use crate::search::settings::Settings;

/// A digest of each part of a problem, so that a mismatch can be named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fingerprint([u64; 5]);

impl Fingerprint {
    /// Formatting the source does not change it.
    pub(crate) fn of(problem: &Problem, settings: &Settings) -> Self {
        Self::with(problem, settings, |tape| tape.stable_source.unwrap_or(tape.origin[0]))
    }

    /// As the first release made it, from the tokens as they stand.
    #[cfg(feature = "checkpoint")]
    pub(crate) fn of_tokens(problem: &Problem, settings: &Settings) -> Self {
        Self::with(problem, settings, |tape| tape.origin[0])
    }

    fn with(problem: &Problem, settings: &Settings, source: fn(&Tape) -> u64) -> Self {
        let equalities = problem.constraints.iter().any(|tape| tape.has_equalities());
        let constraints =
            problem.constraints.iter().flat_map(|tape| [source(tape), tape.origin[1]]);
        let slack = equalities.then_some(problem.equality_tolerance.to_bits());
        let region = &problem.region;
        let numbers: Vec<f64> = match &region.simplex {
            Some(frame) => frame.vertices.clone(),
            None => region.hull.iter().flat_map(|side| [side.lo(), side.hi()]).collect(),
        };
        let kind = [u64::from(region.simplex.is_some()), problem.variables() as u64];
        // Nothing is added for a plain box or a lone simplex.
        let integers =
            (0..).zip(&region.integer).filter(|(_, whole)| **whole).map(|(axis, _)| axis);
        let factors = region.simplices().filter(|_| region.simplex.is_none());
        let more = integers.chain(factors.flat_map(|(first, frame)| {
            let shape = [u64::MAX, first as u64, frame.count as u64];
            shape.into_iter().chain(frame.vertices.iter().map(|x| x.to_bits()))
        }));
        Self([
            source(&problem.objective),
            problem.objective.origin[1],
            Digest::of(constraints.chain(slack)),
            Digest::of(kind.into_iter().chain(numbers.into_iter().map(f64::to_bits)).chain(more)),
            u64::from(settings.negated),
        ])
    }

    pub(crate) fn parts(self) -> [(&'static str, u64); 5] {
        let names = ["function", "data", "constraints", "domain", "choice of minimum or maximum"];
        std::array::from_fn(|index| (names[index], self.0[index]))
    }
}
