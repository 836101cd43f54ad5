//! The command line, and the solver that it describes.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgAction, Parser};
use sbb::{Goal, Solver};

use crate::output::note;

/// Proves the global optimum of a model in AMPL's .nl format.
#[derive(Debug, Parser)]
#[command(
    name = "sbb",
    version,
    disable_version_flag = true,
    args_override_self = true,
    allow_negative_numbers = true,
    after_help = "As a solver for AMPL or Pyomo: sbb STUB -AMPL [time_limit=60 ...]; `sbb -=` lists \
                  the keywords.\nThe exit status is 0 with an answer, at a limit too, and 2 for bad \
                  input."
)]
pub(crate) struct Flags {
    /// The .nl file, text or binary. Names come from the .col and .row beside it
    pub(crate) model: PathBuf,
    /// The gap that counts as proven
    #[arg(long, value_name = "T", default_value = "1e-6", value_parser = size)]
    tolerance: f64,
    /// Also accept a gap of this share of the best value
    #[arg(long, value_name = "R", default_value = "0", value_parser = share)]
    relative_tolerance: f64,
    /// How far an equality may be from holding; 0 asks for exact proofs
    #[arg(long, value_name = "E", default_value = "1e-8", value_parser = size)]
    equality_tolerance: f64,
    /// Stop after this time, which includes reading
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(crate) time_limit: Option<Duration>,
    /// Stop after this many cells
    #[arg(long, value_name = "CELLS")]
    cell_limit: Option<u64>,
    /// The memory for cells and work spaces [default: 512]
    #[arg(long, value_name = "MIB", value_parser = size)]
    memory_limit: Option<f64>,
    /// The most threads [default: one for each core]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Which objective to use, from 1; 0 seeks any feasible point [default: 1]
    #[arg(long, value_name = "NUMBER", alias = "objno")]
    pub(crate) objective: Option<usize>,
    /// Also find boxes that hold every global minimizer, or maximizer
    #[arg(long, aliases = ["all-minimizers", "all-maximizers"])]
    all_optimizers: bool,
    /// Save the search to this file, and resume from it if it is there
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// The time between two saves
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds)]
    checkpoint_period: Duration,
    /// Draw the bounds over time into this file
    #[arg(long, value_name = "FILE")]
    pub(crate) svg: Option<PathBuf>,
    /// Print a line of progress this often, in place of the bar
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    log: Option<Duration>,
    /// Print the answer as one JSON object
    #[arg(long)]
    pub(crate) json: bool,
    /// Only read the model, and print its size
    #[arg(long, conflicts_with = "json")]
    pub(crate) check: bool,
    /// Print the version
    #[arg(short = 'v', short_alias = 'V', long, action = ArgAction::Version)]
    version: (),
}

fn number(text: &str, valid: impl Fn(f64) -> bool, demand: &str) -> Result<f64, String> {
    text.parse().ok().filter(|&value| valid(value)).ok_or_else(|| format!("it must be {demand}"))
}

fn size(text: &str) -> Result<f64, String> {
    number(text, |value| (0.0..f64::INFINITY).contains(&value), "a finite number, and not negative")
}

fn share(text: &str) -> Result<f64, String> {
    number(text, |value| (0.0..1.0).contains(&value), "a number from 0 to below 1")
}

fn seconds(text: &str) -> Result<Duration, String> {
    let value = number(text, |value| value >= 0.0, "a number of seconds, and not negative")?;
    Ok(Duration::try_from_secs_f64(value).unwrap_or(Duration::MAX))
}

impl Flags {
    pub(crate) fn goal(&self) -> Goal {
        if self.all_optimizers { Goal::AllOptimizers } else { Goal::Value }
    }

    /// `spent` is the part of the time limit that is gone.
    pub(crate) fn solver(&self, spent: Duration) -> Solver {
        let mut solver = Solver::new()
            .tolerance(self.tolerance)
            .relative_tolerance(self.relative_tolerance)
            .equality_tolerance(self.equality_tolerance)
            .cell_limit(self.cell_limit.unwrap_or(u64::MAX))
            .goal(self.goal());
        if let Some(limit) = self.time_limit {
            solver = solver.time_limit(limit.saturating_sub(spent));
        }
        if let Some(mebibytes) = self.memory_limit {
            solver = solver.memory_limit((mebibytes * f64::from(1 << 20)) as usize);
        }
        if let Some(count) = self.threads {
            solver = solver.threads(count.into());
        }
        if let Some(path) = &self.checkpoint {
            solver = solver.checkpoint(path, self.checkpoint_period);
        }
        match self.log {
            Some(period) => solver.observer(period, |progress| {
                note(progress);
                ControlFlow::Continue(())
            }),
            None => solver.progress_bar(),
        }
    }
}
