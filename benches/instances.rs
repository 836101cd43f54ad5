//! sbb's side of `python3 benches/compare paper`. It prints JSON.
//!
//! With `--list` it describes the instances for the peers. With `NAME TOLERANCE RELATIVE SECONDS`
//! it solves one, and without arguments all.

use std::error::Error;
use std::time::{Duration, Instant};

use sbb::Solver;
use sbb_checks::instances::functions::{CENTRE, DEPTH, STEEPNESS};
use sbb_checks::instances::{FORM_10, FORM_20, Instance, faces, paper};
use serde_json::{Map, Value, json};

/// The value at a point with no symmetry lets the peers' formula be checked.
fn describe(instance: Instance) -> (String, Value) {
    let point: Vec<f64> = (0..instance.variables).map(|axis| 0.31 + 0.043 * axis as f64).collect();
    let value = instance.value(&point);
    (instance.name, json!({ "vertices": instance.vertices, "point": point, "value": value }))
}

/// The time includes binding the function.
fn solve(instance: &Instance, solver: Solver) -> Value {
    let begun = Instant::now();
    let answer = instance.solve(&solver.threads(1));
    let seconds = begun.elapsed().as_secs_f64();
    json!({
        "name": instance.name,
        "status": format!("{:?}", answer.status),
        "lo": answer.minimum.lo().to_string(),
        "hi": answer.minimum.hi().to_string(),
        "seconds": seconds,
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let all = || paper().into_iter().chain(faces());
    match &words[..] {
        [] => all().for_each(|instance| println!("{}", solve(&instance, Solver::new()))),
        [flag] if flag == "--list" => {
            let tables = json!({
                "DEPTH": DEPTH,
                "STEEPNESS": STEEPNESS,
                "CENTRE": CENTRE,
                "FORM_10": FORM_10,
                "FORM_20": FORM_20,
            });
            let instances: Map<String, Value> = all().map(describe).collect();
            println!("{}", json!({ "tables": tables, "instances": instances }));
        }
        [name, tolerance, relative, seconds] => {
            let solver = Solver::new()
                .tolerance(tolerance.parse()?)
                .relative_tolerance(relative.parse()?)
                .time_limit(Duration::try_from_secs_f64(seconds.parse()?)?);
            println!("{}", solve(&Instance::named(name), solver));
        }
        _ => return Err("give --list, or NAME TOLERANCE RELATIVE SECONDS".into()),
    }
    Ok(())
}
