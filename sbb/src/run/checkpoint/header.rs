//! All of a checkpoint but its cells: whose it is, and how far the search has come.

use std::time::Duration;

use super::Fault;
use crate::error::CheckpointFault;
use crate::problem::Problem;
use crate::problem::solution::Stats;
use crate::search::fingerprint::Fingerprint;
use crate::search::settings::{Goal, Settings};
use crate::search::{Layout, State};

/// As in PNG, a transfer in text mode shows in these bytes.
pub(super) const MAGIC: [u8; 8] = *b"\x89SBB\r\n\x1a\n";
pub(super) const VERSION: u64 = 1;
/// No search gets this far, and sums of such counts cannot overflow.
const LARGEST_COUNT: u64 = 1 << 60;

/// Which search a file is for.
pub(super) struct Subject {
    fingerprint: Fingerprint,
    /// What a file of the first release has in its place.
    former: Fingerprint,
    pub(super) variables: usize,
    goal: Goal,
    /// Absolute and relative.
    tolerances: [f64; 2],
}

impl Subject {
    pub(super) fn of(problem: &Problem, settings: &Settings) -> Self {
        Self {
            fingerprint: Fingerprint::of(problem, settings),
            former: Fingerprint::of_tokens(problem, settings),
            variables: problem.variables(),
            goal: settings.goal,
            tolerances: [settings.tolerance, settings.relative_tolerance],
        }
    }

    fn goal_code(&self) -> u64 {
        match self.goal {
            Goal::Value => 0,
            Goal::AllOptimizers => 1,
        }
    }

    pub(super) fn encode(&self, layout: &Layout, state: &State) -> Vec<u64> {
        let mut words = self.fingerprint.parts().map(|part| part.1).to_vec();
        push_text(&mut words, &layout.name);
        words.extend([layout.words as u64, self.goal_code()]);
        words.extend(self.tolerances.map(f64::to_bits));
        let (value, point) = state.best.as_ref().map_or((f64::INFINITY, &[][..]), |b| (b.0, &b.1));
        words.extend([state.floor.to_bits(), value.to_bits(), point.len() as u64]);
        words.extend(point.iter().map(|coordinate| coordinate.to_bits()));
        let mut stats = state.stats;
        words.push(stats.elapsed.as_nanos().try_into().unwrap_or(u64::MAX));
        words.push(stats.counters().count() as u64);
        for (name, count) in stats.counters() {
            push_text(&mut words, name);
            words.push(*count);
        }
        words
    }

    /// What a header holds, if it is of this problem and these settings can go on from it.
    pub(super) fn decode(&self, words: &[u64]) -> Result<(Layout, State), Fault> {
        let mut fields = Fields(words);
        self.check_problem(&mut fields)?;
        let layout = Layout { name: fields.text()?, words: fields.word()? as usize };
        self.check_settings(&mut fields)?;
        let (floor, value, coordinates) = (fields.number()?, fields.number()?, fields.word()?);
        let point: Vec<f64> =
            fields.take(coordinates)?.iter().copied().map(f64::from_bits).collect();
        let whole = point.len() == self.variables && point.iter().all(|x| x.is_finite());
        let best = match value {
            f64::INFINITY if point.is_empty() => None,
            _ if value.is_finite() && whole => Some((value, point)),
            _ => return Err(Fault::damaged("its best point is not valid")),
        };
        let stats = fields.stats()?;
        if !fields.0.is_empty() {
            return Err(Fault::damaged("its header is too long"));
        }
        Ok((layout, State { best, floor, stats }))
    }

    fn check_problem(&self, fields: &mut Fields<'_>) -> Result<(), Fault> {
        let mut differences = Vec::new();
        for ((name, digest), (_, former)) in
            self.fingerprint.parts().into_iter().zip(self.former.parts())
        {
            if ![digest, former].contains(&fields.word()?) {
                differences.push(name);
            }
        }
        if differences.is_empty() {
            return Ok(());
        }
        let reason = format!(
            "it is for another problem, which differs in its {}",
            differences.join(" and ")
        );
        Err(Fault(CheckpointFault::OtherProblem, reason))
    }

    /// A search has dropped what its goal and its tolerance did not need, and cannot get that back.
    fn check_settings(&self, fields: &mut Fields<'_>) -> Result<(), Fault> {
        let refuse = |reason: String| Err(Fault(CheckpointFault::OtherSettings, reason));
        if fields.word()? != self.goal_code() {
            return refuse(format!("it was made with another goal than {:?}", self.goal));
        }
        for (name, wanted) in ["tolerance", "relative tolerance"].into_iter().zip(self.tolerances) {
            let stored = fields.number()?;
            if wanted < stored {
                return refuse(format!(
                    "it was made with the {name} {stored:e} and has dropped cells that {wanted:e} needs; \
                     keep that {name}, or start a new file"
                ));
            }
        }
        Ok(())
    }
}

/// Its length in bytes, then the bytes, with zeros up to a whole word.
fn push_text(words: &mut Vec<u64>, text: &str) {
    words.push(text.len() as u64);
    let word = |bytes: &[u8]| bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
    words.extend(text.as_bytes().chunks(8).map(word));
}

/// The words of a header that are yet to be read.
struct Fields<'a>(&'a [u64]);

impl<'a> Fields<'a> {
    fn take(&mut self, count: u64) -> Result<&'a [u64], Fault> {
        let taken = usize::try_from(count).ok().and_then(|count| self.0.split_off(..count));
        taken.ok_or_else(|| Fault::damaged("its header is too short"))
    }

    fn word(&mut self) -> Result<u64, Fault> {
        Ok(self.take(1)?[0])
    }

    fn number(&mut self) -> Result<f64, Fault> {
        let number = Some(f64::from_bits(self.word()?)).filter(|number| !number.is_nan());
        number.ok_or_else(|| Fault::damaged("a number in its header is NaN"))
    }

    fn text(&mut self) -> Result<String, Fault> {
        let length = self.word()?;
        let bytes = self.take(length.div_ceil(8))?.iter().flat_map(|word| word.to_le_bytes());
        let text = String::from_utf8(bytes.take(length as usize).collect());
        text.map_err(|_| Fault::damaged("a name in its header is not UTF-8"))
    }

    /// Counters go by name, so that a release may add or drop some.
    fn stats(&mut self) -> Result<Stats, Fault> {
        let mut stats = Stats { elapsed: Duration::from_nanos(self.word()?), ..Stats::default() };
        for _ in 0..self.word()? {
            let (name, count) = (self.text()?, self.word()?);
            if count > LARGEST_COUNT {
                return Err(Fault::damaged("a count in its header is too large"));
            }
            stats.counters().filter(|known| known.0 == name).for_each(|known| *known.1 = count);
        }
        Ok(stats)
    }
}
