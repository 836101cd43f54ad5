//! `sbb-programs FIRST COUNT [OPTIONS]` checks the programs of those seeds.
//!
//! | Option | Effect |
//! |---|---|
//! | `--release` | With compiled evaluators, and with integers that wrap |
//! | `--shrink` | Shows a faulty program without the lines that it does not need |
//! | `--verbose` | Shows the programs that are not read, and the rules that no other has |
//! | `--without=FILES` | Leaves out those files of the grammar |

mod batch;
mod grammar;
mod program;
mod writer;

use std::collections::{BTreeMap, BTreeSet};
use std::process::ExitCode;

use batch::{Compiler, Fate};
use grammar::Grammar;
use program::Program;

/// Enough to share the cost of starting rustc and of linking.
const BATCH: u64 = 200;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let option = |name: &str| arguments.iter().find_map(|word| word.strip_prefix(name));
    let [first, count] = [0, 1].map(|i| arguments[i].parse::<u64>().expect("FIRST COUNT"));
    let (is_release, verbose) = (option("--release").is_some(), option("--verbose").is_some());
    let grammar = Grammar::new(option("--without=").unwrap_or_default());
    let mut compiler = Compiler::new(is_release);
    let (mut counts, mut read) = (BTreeMap::<String, u64>::new(), BTreeSet::<&str>::new());
    let mut tally = |what: &str| *counts.entry(what.to_owned()).or_default() += 1;
    for start in (first..first + count).step_by(BATCH as usize) {
        let seeds = start..(start + BATCH).min(first + count);
        let programs: Vec<_> = seeds.map(|seed| Program::new(&grammar, seed)).collect();
        for (program, fate) in programs.iter().zip(compiler.fates(&programs)) {
            let (verdict, error) = match &fate {
                Fate::Read(_) if fate.fault().is_some() => {
                    let (small, fate) = match option("--shrink") {
                        Some(_) => shrink(&mut compiler, program.clone(), fate.clone()),
                        None => (program.clone(), fate.clone()),
                    };
                    let fault = fate.fault().unwrap();
                    println!("Seed {}: {fault}\n{}", program.seed, small.source());
                    ("programs with a fault", None)
                }
                Fate::Read(lines) => {
                    lines.iter().for_each(|line| tally(line));
                    read.extend(&program.rules);
                    ("programs read", None)
                }
                Fate::Refused(error) => ("programs refused", Some(error)),
                Fate::NotRust(error) => ("programs that are not Rust", Some(error)),
            };
            tally(verdict);
            if let Some(error) = error.filter(|_| verbose) {
                println!(
                    "Seed {} is among the {verdict}{error}\n{}",
                    program.seed,
                    program.source()
                );
            }
        }
    }
    let rules = grammar.0.values().flatten();
    for rule in rules.clone().filter(|rule| verbose && !read.contains(&rule.place.as_str())) {
        println!("In no program that was read: {} {}", rule.place, rule.text);
    }
    counts.iter().for_each(|(what, count)| println!("{count:>10} {what}"));
    println!("{:>10} of {} rules in programs that were read", read.len(), rules.count());
    let counted = |what: &str| counts.get(what).copied().unwrap_or(0);
    // A macro that refused everything would misread nothing.
    let is_idle = 2 * counted("programs read") < count
        || is_release && sbb_programs::COMPILED.into_iter().any(|kind| counted(kind) == 0);
    if is_idle {
        println!("WRONG: under half of the programs were read, or none of some kind is compiled");
    }
    ExitCode::from(u8::from(is_idle || counted("programs with a fault") > 0))
}

/// Leaves out statements and terms of the result for as long as a fault remains.
fn shrink<'a>(
    compiler: &mut Compiler,
    mut program: Program<'a>,
    mut fate: Fate,
) -> (Program<'a>, Fate) {
    loop {
        let smaller = program.smaller();
        let faulty =
            smaller.iter().zip(compiler.fates(&smaller)).find(|(_, fate)| fate.fault().is_some());
        match faulty {
            Some((next, its_fate)) => (program, fate) = (next.clone(), its_fate),
            None => return (program, fate),
        }
    }
}
