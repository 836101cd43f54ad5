//! Prints the table on reading of docs/program.md: `cargo bench -p sbb-cli --bench reading`.

use std::fmt::Write;
use std::process::Command;
use std::time::Instant;

/// A model with as many variables as constraints, each with an expression and a linear part.
fn model(count: usize) -> Result<String, std::fmt::Error> {
    let mut text = format!("g3 1 1 0\n{count} {count} 0 0 0\n{count} 0\n0 0\n{count} 0 0\n");
    writeln!(text, "0 0 0 1\n0 0 0 0 0\n{count} 0\n0 0\n0 0 0 0 0")?;
    for row in 0..count {
        writeln!(text, "C{row}\no2\nn{}\no41\nv{row}", (row as f64).sqrt())?;
    }
    write!(text, "r\n{}b\n{}", "1 2.5\n".repeat(count), "0 -1 1\n".repeat(count))?;
    (0..count).try_for_each(|row| writeln!(text, "J{row} 1\n{row} 0.5")).map(|()| text)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("| File, MB | Constraints | Seconds | MB a second |\n|--:|--:|--:|--:|");
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("model.nl");
    for count in [64_000, 320_000, 640_000] {
        let text = model(count)?;
        std::fs::write(&path, &text)?;
        let mut seconds = f64::INFINITY;
        for _ in 0..3 {
            let begun = Instant::now();
            let output =
                Command::new(env!("CARGO_BIN_EXE_sbb")).arg(&path).arg("--check").output()?;
            assert!(output.status.success(), "{output:?}");
            seconds = seconds.min(begun.elapsed().as_secs_f64());
        }
        let size = text.len() as f64 / 1e6;
        println!("| {size:.0} | {count} | {seconds:.2} | {:.0} |", size / seconds);
    }
    Ok(())
}
