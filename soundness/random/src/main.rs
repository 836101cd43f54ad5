//! `sbb-random WHAT FIRST COUNT` takes those seeds. With `models` it checks their functions as
//! run-time models, and with `planted` their problems with a known answer. Given a file, it writes
//! the source of a program that checks their functions through the macro.

use std::fmt::Write;
use std::ops::Range;
use std::process::ExitCode;

use sbb_random::{PRELUDE, Program, Subject, run, run_planted};

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [what, first, count] = &arguments[..] else { panic!("expected WHAT FIRST COUNT") };
    let (first, count): (u64, u64) = (first.parse().unwrap(), count.parse().unwrap());
    let seeds = first..first + count;
    match what.as_str() {
        "models" => run(&seeds.map(|seed| (seed, Subject::Traced)).collect::<Vec<_>>(), false),
        "planted" => run_planted(seeds),
        file => {
            write_batch(file, seeds);
            ExitCode::SUCCESS
        }
    }
}

fn write_batch(file: &str, seeds: Range<u64>) {
    let (mut source, mut table) = (PRELUDE.to_owned(), String::new());
    for seed in seeds {
        let program = Program::new(seed);
        let m = format!("seed_{seed}");
        let imports = "use super::{OUTSIDE, TABLE};\nuse sbb::prelude::*;";
        writeln!(source, "mod {m} {{\n{imports}\n{}}}", program.source).unwrap();
        let fields =
            format!("objective: {m}::f::objective, constraint: {m}::c::constraint, plain: {m}::f");
        let n = program.variables;
        writeln!(
            table,
            "({seed}, sbb_random::Subject::Of{n}(sbb_random::Compiled {{ {fields} }})),"
        )
        .unwrap();
    }
    let run = format!("sbb_random::run(&[\n{table}], !cfg!(debug_assertions))");
    writeln!(source, "fn main() -> std::process::ExitCode {{ {run} }}").unwrap();
    // An untouched file spares a build.
    if std::fs::read_to_string(file).ok().as_ref() != Some(&source) {
        std::fs::write(file, source).unwrap();
    }
}
