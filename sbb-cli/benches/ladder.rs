//! Prints the ladder of docs/benchmarks.md, on the `.nl` files of a folder:
//! `cargo bench --bench ladder -- FOLDER`.

// The program has no library, and no flag for the accelerators, so this takes in its reader.
#[allow(dead_code, unused_imports)]
#[path = "../src"]
mod program {
    pub(crate) mod input;
    pub(crate) mod nl;
    pub(crate) mod output;
    pub(crate) mod translate;
}

use std::error::Error;
use std::path::Path;
use std::time::Duration;

use program::{input::Input, nl, output, translate};
use sbb::model::Solution;
use sbb::{Accelerators, Method, Solver, Status};

const LIMIT: Duration = Duration::from_millis(50);
const RUNGS: [&str; 12] = [
    "Rule C, monotonicity, mean value form, Newton; forward gradients",
    "V0 with reverse-mode gradients",
    "V1 with the second-order form, gradient updates and centered pruning",
    "V2 with the bicentered form",
    "V2 with slopes for the mean value form",
    "V4 with centres at corners",
    "V4 with slopes of the gradient",
    "V2 with slopes of the gradient",
    "V7 with local search",
    "V8 with exclusion boxes",
    "V9 with propagation",
    "All that pays, adaptively",
];

/// What each rung makes of a file.
fn climb(path: &Path) -> Result<Vec<Solution>, Box<dyn Error>> {
    let Input { file, variables, .. } = Input::read(path)?;
    let model =
        translate::model(&file, &variables, (!file.objectives.is_empty()).then_some(0), &|| false)
            .expect("nothing stops it");
    let solver = Solver::new().threads(1).tolerance(1e-3).time_limit(LIMIT);
    let method = |rung: u8| Accelerators::ladder(rung).map_or(Method::Auto, Method::Boxes);
    let solve = |rung: u8| Ok(solver.clone().method(method(rung)).solve(&model)?);
    (0..RUNGS.len() as u8).map(solve).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let Some(folder) = std::env::args().skip(1).find(|word| word != "--bench") else {
        println!("The ladder needs the full path of a folder of .nl files, after `--`.");
        return Ok(());
    };
    let mut runs = Vec::new();
    for entry in std::fs::read_dir(&folder).map_err(|error| format!("{folder}: {error}"))? {
        let path = entry?.path();
        if path.extension().is_some_and(|ending| ending == "nl") {
            runs.push(climb(&path)?);
        }
    }
    let is_proven = |solution: &Solution| solution.status == Status::Proven;
    let common: Vec<&Vec<Solution>> = runs.iter().filter(|run| run.iter().all(is_proven)).collect();
    let mean = |of: &dyn Fn(&[Solution]) -> f64| {
        (common.iter().map(|run| of(run).ln()).sum::<f64>() / common.len() as f64).exp()
    };
    let (all, easy) = (runs.len(), common.len());
    println!("| Variant | Tools | Proven of {all} | Cells, on the {easy} that all prove | Speed |");
    println!("|---|---|--:|--:|--:|");
    for (rung, tools) in RUNGS.iter().enumerate() {
        let name = if rung + 1 < RUNGS.len() { format!("V{rung}") } else { "`Auto`".into() };
        let proven = runs.iter().filter(|run| is_proven(&run[rung])).count();
        let cells = mean(&|run| run[rung].stats.cells.max(1) as f64);
        let speed = mean(&|run| run[0].stats.elapsed.div_duration_f64(run[rung].stats.elapsed));
        println!("| {name} | {tools} | {proven} | {cells:.0} | {speed:.2} |");
    }
    Ok(())
}
