//! Runs the checks and prints what they found.

use std::collections::BTreeMap;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use crate::check::Subject;
use crate::generate::Program;

#[derive(Default)]
pub struct Report {
    counts: BTreeMap<String, u64>,
    /// Of the trial under way: the first of each kind.
    faults: BTreeMap<&'static str, String>,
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
pub fn run(subjects: &[(u64, Subject)]) -> ExitCode {
    let (seeds, trials) = (setting("SBB_SEEDS"), setting("SBB_TRIALS").unwrap_or(0..12));
    let verbose = std::env::var_os("SBB_VERBOSE").is_some();
    let (mut report, mut failed) = (Report { verbose, ..Report::default() }, 0);
    for (seed, subject) in subjects {
        if seeds.as_ref().is_some_and(|seeds| !seeds.contains(seed)) {
            continue;
        }
        let program = Program::new(*seed);
        report.count("functions");
        for trial in trials.clone() {
            let check = AssertUnwindSafe(|| subject.check(&program, *seed, trial, &mut report));
            let setting = catch_unwind(check);
            report.check("trials without a panic", setting.is_err(), String::new);
            if !report.faults.is_empty() {
                failed += 1;
                println!("FAULT at seed {seed}, trial {trial}\n{}", program.source.trim_end());
                println!("{}", setting.unwrap_or_default());
                for (what, details) in std::mem::take(&mut report.faults) {
                    println!("  WRONG {what}: {details}");
                }
            }
        }
    }
    for (what, count) in &report.counts {
        println!("{count:>10} {what}");
    }
    println!("{failed:>10} trials with a fault");
    ExitCode::from(u8::from(failed > 0 || report.counts.is_empty()))
}
