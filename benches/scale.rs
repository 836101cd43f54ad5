//! Whether a long simplicial search keeps its pace and its memory: `cargo bench --bench scale`.

use sbb::{Method, Monotonicity, Solver};
use sbb_checks::instances::Instance;

/// The most memory that this process has held, where Linux tells.
fn peak_megabytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? * 1024 / 1_000_000)
}

fn main() {
    let instance = Instance::named("L8-cut");
    let solver = Solver::new().method(Method::Simplicial(Monotonicity::LocalSearch)).threads(1);
    println!(
        "| L8-cut, simplices | s | ns a simplex | peak MB of the process |\n|--:|--:|--:|--:|"
    );
    for limit in [1_000_000, 10_000_000] {
        let stats = instance.solve(&solver.clone().cell_limit(limit)).stats;
        let seconds = stats.elapsed.as_secs_f64();
        let each = 1e9 * seconds / stats.cells as f64;
        let peak = peak_megabytes().map_or("unknown".into(), |peak| peak.to_string());
        println!("| {} | {seconds:.2} | {each:.0} | {peak} |", stats.cells);
    }
}
