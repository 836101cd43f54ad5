//! Draws a search: `cargo run --release --example plot -- out.svg [PICTURE]`.
//!
//! `PICTURE` is `triangle` (the default: instance EX6-1 of Casado, G.-Tóth, Hendrix and Messine,
//! 2023), `bounds` (the same search against time), `box` or `mixture`.

use std::process::ExitCode;

use sbb::prelude::*;
use sbb::{Goal, Method, Monotonicity, Recorder};

#[objective]
fn bowl(x: &[f64; 2]) -> f64 {
    0.25 * x[0].powi(2) + x[0] + x[1] + 0.25 * x[0] * x[1] + 0.5 * x[1].powi(2)
}

#[objective]
fn camel(x: &[f64; 2]) -> f64 {
    let (a, b) = (x[0], x[1]);
    (4.0 - 2.1 * a * a + a.powi(4) / 3.0) * a * a + a * b + (4.0 * b * b - 4.0) * b * b
}

#[objective]
fn cost(x: &[f64; 3]) -> f64 {
    (7.0 * x[0]).sin() * x[1] + (x[2] - 0.3).powi(2) + 0.4 * (9.0 * x[1]).cos()
}

fn draw(picture: &str) -> Result<String, Box<dyn std::error::Error>> {
    let paper = Solver::new().threads(1).method(Method::Simplicial(Monotonicity::LocalSearch));
    let recorder = Recorder::new();
    let svg = match picture {
        "triangle" | "bounds" => {
            let triangle = Simplex::new(&[[-3.0, -1.0], [1.0, 1.0], [1.5, -2.0]])?;
            paper.record(&recorder).minimize(bowl::objective(), &triangle)?;
            let recorder = recorder.title("EX6-1 by the simplicial method (CV+LS)");
            if picture == "bounds" { recorder.bounds_svg() } else { recorder.partition_svg() }
        }
        "box" => {
            let solver = Solver::new().threads(1).goal(Goal::AllOptimizers).record(&recorder);
            solver.minimize(camel::objective(), &Bounds::new([-2.0, -1.5], [2.0, 1.5])?)?;
            recorder.title("Both minimizers of the six-hump camel").partition_svg()
        }
        "mixture" => {
            paper.record(&recorder).minimize(cost::objective(), &Simplex::standard())?;
            recorder
                .title("A blend of three parts")
                .labels(["sand", "silt", "clay"])
                .partition_svg()
        }
        other => Err(format!("{other:?} is not one of triangle, bounds, box and mixture"))?,
    };
    Ok(svg?)
}

fn run() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (path, picture) = match &arguments[..] {
        [path] if !path.starts_with('-') => (path, "triangle"),
        [path, picture] => (path, picture.as_str()),
        _ => Err("usage: plot FILE.svg [triangle | bounds | box | mixture]")?,
    };
    std::fs::write(path, draw(picture)?)
        .map_err(|error| format!("cannot write {path}: {error}"))?;
    println!("wrote {path}");
    Ok(())
}

fn main() -> ExitCode {
    run()
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
