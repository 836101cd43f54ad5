//! `sbb-random FILE FIRST COUNT` writes the source of a program that checks those seeds.

use std::fmt::Write;

use sbb_random::{PRELUDE, Program};

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [file, first, count] = &arguments[..] else { panic!("expected FILE FIRST COUNT") };
    let (first, count): (u64, u64) = (first.parse().unwrap(), count.parse().unwrap());
    let (mut source, mut table) = (PRELUDE.to_owned(), String::new());
    for seed in first..first + count {
        let program = Program::new(seed);
        let m = format!("seed_{seed}");
        let imports = "use super::{OUTSIDE, TABLE};\nuse sbb::prelude::*;";
        writeln!(source, "mod {m} {{\n{imports}\n{}}}", program.source).unwrap();
        let fields = format!(
            "objective: {m}::f::objective, constraint: {m}::c::constraint, \
             plain: {m}::f, excess: {m}::excess"
        );
        let n = program.variables;
        writeln!(
            table,
            "({seed}, sbb_random::Subject::Of{n}(sbb_random::Compiled {{ {fields} }})),"
        )
        .unwrap();
    }
    writeln!(source, "fn main() -> std::process::ExitCode {{ sbb_random::run(&[\n{table}]) }}")
        .unwrap();
    // An untouched file spares a build.
    if std::fs::read_to_string(file).ok().as_ref() != Some(&source) {
        std::fs::write(file, source).unwrap();
    }
}
