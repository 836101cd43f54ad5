//! Runs the checks and prints what they found.

use std::collections::BTreeMap;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use crate::check::{COMPILED, Subject};
use crate::generate::Program;
use crate::planted;

#[derive(Default)]
pub struct Report {
    counts: BTreeMap<String, u64>,
    /// Of the trial under way: the first of each kind.
    faults: BTreeMap<&'static str, String>,
    failed: u64,
    /// Also list the problems that the default method did not settle.
    pub verbose: bool,
}

impl Report {
    pub fn count(&mut self, what: impl Into<String>) {
        *self.counts.entry(what.into()).or_default() += 1;
    }

    /// Counts a check of the kind `what`, and keeps the details if it is `wrong`.
    pub fn check(&mut self, what: &'static str, wrong: bool, details: impl FnOnce() -> String) {
        self.count(what);
        if wrong {
            self.faults.entry(what).or_insert_with(details);
        }
    }

    fn new() -> Self {
        Self { verbose: std::env::var_os("SBB_VERBOSE").is_some(), ..Self::default() }
    }

    /// `check` returns its setting as text, which is shown beside `title` if it finds a fault.
    fn trial(&mut self, title: impl FnOnce() -> String, check: impl FnOnce(&mut Self) -> String) {
        let setting = catch_unwind(AssertUnwindSafe(|| check(self)));
        self.check("trials without a panic", setting.is_err(), String::new);
        if !self.faults.is_empty() {
            self.failed += 1;
            println!("FAULT at {}\n{}", title(), setting.unwrap_or_default());
            for (what, details) in std::mem::take(&mut self.faults) {
                println!("  WRONG {what}: {details}");
            }
        }
    }

    fn finish(self) -> ExitCode {
        for (what, count) in &self.counts {
            println!("{count:>10} {what}");
        }
        println!("{:>10} trials with a fault", self.failed);
        ExitCode::from(u8::from(self.failed > 0 || self.counts.is_empty()))
    }
}

fn setting(name: &str) -> Option<Range<u64>> {
    let text = std::env::var(name).ok()?;
    let number = |text: &str| text.parse::<u64>().expect("a number, or two as in 0..9");
    Some(match text.split_once("..") {
        Some((start, end)) => number(start)..number(end),
        None => number(&text)..number(&text) + 1,
    })
}

/// `SBB_SEEDS` and `SBB_TRIALS` choose the functions and the trials of each, as in `7` or `0..9`.
/// With `needs_compiled` it fails unless some objective and some constraint are compiled.
pub fn run(subjects: &[(u64, Subject)], needs_compiled: bool) -> ExitCode {
    let (seeds, trials) = (setting("SBB_SEEDS"), setting("SBB_TRIALS").unwrap_or(0..12));
    let mut report = Report::new();
    for (seed, subject) in subjects {
        if seeds.as_ref().is_some_and(|seeds| !seeds.contains(seed)) {
            continue;
        }
        let program = Program::new(*seed);
        report.count("functions");
        for trial in trials.clone() {
            let title = || format!("seed {seed}, trial {trial}\n{}", program.source.trim_end());
            report.trial(title, |report| subject.check(&program, (*seed, trial), report));
        }
    }
    if needs_compiled && !COMPILED.iter().all(|&kind| report.counts.contains_key(kind)) {
        println!("WRONG: no objective or no constraint is compiled");
        report.failed += 1;
    }
    report.finish()
}

/// Checks the problems that are made around a known point.
pub fn run_planted(seeds: Range<u64>) -> ExitCode {
    let mut report = Report::new();
    for seed in seeds {
        report.trial(|| format!("seed {seed}"), |report| planted::check(seed, report));
    }
    report.finish()
}
