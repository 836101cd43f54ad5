//! Tells problems apart, in the same way in every release and on every machine.

use crate::function::tape::Relation;
use crate::problem::Problem;
use crate::search::settings::Settings;

/// A hash of words. Checkpoints store its values, so it never changes. It guards against mistakes,
/// not against forgery.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Digest(u64);

impl Digest {
    /// One step of splitmix64. It is one-to-one in `word`, so a change to one word always shows.
    #[inline]
    const fn and(self, word: u64) -> Self {
        let mut z = (self.0 ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
        z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self(z ^ (z >> 31))
    }

    pub(crate) fn of(words: impl IntoIterator<Item = u64>) -> u64 {
        words.into_iter().fold(Self::default(), Self::and).0
    }
}

/// A digest of each part of a problem, so that a mismatch can be named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fingerprint([u64; 5]);

impl Fingerprint {
    pub(crate) fn of(problem: &Problem, settings: &Settings) -> Self {
        let mut rows = problem.constraints.iter().flat_map(|tape| &tape.rows);
        let equalities = rows.any(|row| row.relation == Relation::Zero);
        let constraints = problem.constraints.iter().flat_map(|tape| tape.origin);
        let slack = equalities.then_some(problem.equality_tolerance.to_bits());
        let region = &problem.region;
        let numbers: Vec<f64> = match &region.simplex {
            Some(frame) => frame.vertices.clone(),
            None => region.hull.iter().flat_map(|side| [side.lo(), side.hi()]).collect(),
        };
        let kind = [u64::from(region.simplex.is_some()), problem.variables() as u64];
        Self([
            problem.objective.origin[0],
            problem.objective.origin[1],
            Digest::of(constraints.chain(slack)),
            Digest::of(kind.into_iter().chain(numbers.into_iter().map(f64::to_bits))),
            u64::from(settings.hooks.negated),
        ])
    }

    pub(crate) fn parts(self) -> [(&'static str, u64); 5] {
        let names = ["function", "data", "constraints", "domain", "choice of minimum or maximum"];
        std::array::from_fn(|index| (names[index], self.0[index]))
    }
}
