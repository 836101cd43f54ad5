//! A portfolio whose size comes from its data: `cargo run --release --example assets [FILE]`.
//!
//! The file has a line of names, then a line of returns in percent for each period, separated by
//! white space. The figures built in are made up.

use std::error::Error;

use sbb::model::{Expr, Model};

const RETURNS: &str = "\
    steel  grain  power  rail   bonds  gold
    4.1    -1.2   2.0    3.3    0.6    -2.0
    -2.5   3.4    1.1    -1.0   0.7    4.2
    6.3    0.8    -0.4   2.9    0.4    -1.1
    1.0    2.6    2.7    -0.5   0.8    0.3
    -3.8   -0.9   0.9    -2.2   0.9    5.0
    5.2    1.9    1.6    4.4    0.3    -2.6
    2.4    -2.1   2.2    1.8    0.5    0.9
    0.7    4.0    -0.8   0.6    0.7    1.4";

/// A position is not worth its fees below this share.
const SMALLEST: f64 = 0.1;

fn main() -> Result<(), Box<dyn Error>> {
    let text = std::env::args().nth(1).map_or(Ok(RETURNS.to_owned()), std::fs::read_to_string)?;
    let mut lines = text.lines().filter(|line| !line.trim().is_empty());
    let names: Vec<&str> = lines.next().ok_or("the file is empty")?.split_whitespace().collect();

    let mut model = Model::new();
    let shares = model.simplex("share", names.len());
    let mut gains: Vec<Expr> = Vec::new();
    for line in lines {
        let returns: Vec<f64> =
            line.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
        if returns.len() != names.len() {
            return Err(
                format!("there are {} assets, but this line differs: {line}", names.len()).into()
            );
        }
        gains.push(shares.iter().zip(returns).map(|(share, gain)| share * gain).sum());
    }
    let periods = gains.len() as f64;
    let mean = gains.iter().sum::<Expr>() / periods;
    let variance = gains.iter().map(|gain| (gain - mean).powi(2)).sum::<Expr>() / periods;
    model.maximize(mean - 0.5 * variance);
    for share in &shares {
        model.subject_to(share.le(1e-6) | share.ge(SMALLEST));
    }

    let solution = sbb::Solver::new().solve(&model)?;
    println!("{}: the best utility is in {}", solution.status, solution.optimum);
    for (name, share) in names.iter().zip(solution.point.unwrap_or_default()) {
        println!("{name:<8}{:5.1}%", 100.0 * share);
    }
    Ok(())
}
