//! Prints the tables of docs/long-runs.md and docs/clusters.md, on Linux:
//!
//! ```text
//! cargo bench --bench long_runs -- threads | memory | limits
//! cargo bench --bench long_runs --features mpi -- ranks
//! ```
//!
//! Each run has a process of its own: `-- run instance=H6 threads=2` is one.

use std::collections::HashMap;
use std::process::Command;
use std::time::{Duration, Instant};

use sbb::prelude::*;
use sbb::{Accelerator, Accelerators, Goal, Method, Monotonicity};
use sbb_checks::instances::Instance;

const MIB: f64 = 1024.0 * 1024.0;

/// Words of the form `name=value`: the settings of a run, or its figures.
struct Facts(HashMap<String, String>);

impl Facts {
    fn read(text: &str) -> Self {
        let pairs = text.split_whitespace().filter_map(|word| word.split_once('='));
        Self(pairs.map(|(name, value)| (name.into(), value.into())).collect())
    }

    fn get(&self, name: &str) -> Option<f64> {
        self.0.get(name).map(|value| value.parse().expect("a number"))
    }

    fn number(&self, name: &str) -> f64 {
        self.get(name).unwrap_or_else(|| panic!("the run gave no {name}"))
    }
}

/// Its minimizers make up a sphere, so cells pile up for as long as it runs.
#[objective]
fn shell(x: &[f64; 4]) -> f64 {
    (x.iter().map(|x| x * x).sum::<f64>() - 1.0).powi(2)
}

fn solver(settings: &Facts) -> Solver {
    let method = match settings.0.get("method").map_or("simplicial", String::as_str) {
        "auto" => Method::Auto,
        "plain" => Method::Boxes(Accelerators::NONE),
        "boxes" => Method::Boxes(Accelerators::NONE.with(Accelerator::Monotonicity)),
        _ => Method::Simplicial(Monotonicity::LocalSearch),
    };
    let solver = Solver::new()
        .method(method)
        .tolerance(settings.get("tolerance").unwrap_or(1e-6))
        .threads(settings.get("threads").unwrap_or(1.0) as usize)
        .memory_limit((settings.get("mib").unwrap_or(8192.0) * MIB) as usize)
        .cell_limit(settings.get("cells").unwrap_or(f64::MAX) as u64)
        .time_limit(Duration::from_secs_f64(settings.get("seconds").unwrap_or(300.0)));
    match settings.0.get("checkpoint") {
        Some(path) => solver.checkpoint(path, Duration::MAX),
        None => solver,
    }
}

/// Solves, and prints the figures.
fn run(settings: &Facts) {
    let solver = solver(settings);
    #[cfg(feature = "mpi")]
    let ranks = settings.get("ranks").map(|_| sbb::Ranks::join().expect("MPI starts"));
    #[cfg(feature = "mpi")]
    let solver = ranks.iter().fold(solver, Solver::ranks);
    let begun = Instant::now();
    let (status, stats) = if let Some(name) = settings.0.get("instance") {
        let answer = Instance::named(name).solve(&solver);
        (answer.status, answer.stats)
    } else {
        let cube = Bounds::new([-2.0; 4], [2.0; 4]).expect("the bounds are in order");
        let solution = solver.goal(Goal::AllOptimizers).minimize(shell::objective(), &cube);
        solution.map(|solution| (solution.status, solution.stats)).expect("it solves")
    };
    let seconds = begun.elapsed().as_secs_f64();
    #[cfg(feature = "mpi")]
    if let Some(ranks) = &ranks {
        if ranks.rank() > 0 {
            return;
        }
        let sbb::Traffic { collectives, messages, bytes, waited, .. } = ranks.traffic();
        let waited = waited.as_secs_f64();
        println!("collectives={collectives} messages={messages} bytes={bytes} waited={waited}");
    }
    let process = std::fs::read_to_string("/proc/self/status").expect("Linux reports the peak");
    let peak = Facts::read(&process.replace(['\t', ' '], "").replace(':', "=").replace("kB", ""));
    println!(
        "status={status:?} seconds={seconds} cells={} held={} resident={}",
        stats.cells,
        stats.peak_memory as f64 / MIB,
        peak.number("VmHWM") / 1024.0
    );
}

/// The figures of a run in a new process, or in one for each of its `ranks`.
fn measure(settings: &str) -> Facts {
    let program = std::env::current_exe().expect("the benchmark has a path");
    let mut command = Command::new(&program);
    if let Some(ranks) = Facts::read(settings).0.get("ranks") {
        let options = "--allow-run-as-root --oversubscribe --bind-to none -H localhost \
            --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo -np";
        command = Command::new("mpirun");
        command.args(options.split_whitespace()).arg(ranks).arg(&program);
    }
    let output = command.arg("run").args(settings.split(' ')).output().expect("the run starts");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Facts::read(&String::from_utf8_lossy(&output.stdout))
}

fn threads() {
    println!("| Search | 1 thread, s | 2 threads, s | Speed-up | Cells, 2 threads over 1 |");
    println!("|---|---|---|---|---|");
    for (name, settings) in THREADED {
        let [one, two] = [1, 2].map(|threads| measure(&format!("{settings} threads={threads}")));
        assert!([&one, &two].iter().all(|run| run.0["status"] == "Proven"), "{settings}");
        let (before, after) = (one.number("seconds"), two.number("seconds"));
        let cells = two.number("cells") / one.number("cells");
        println!("| {name} | {before:.2} | {after:.2} | {:.2} | {cells:.3} |", before / after);
    }
}

fn memory() {
    println!("| Run | Limit, MiB | Peak of the process, MiB | Status | Cells | Seconds |");
    println!("|---|---|---|---|---|---|");
    let row = |name: &str, settings: String| {
        let limit = Facts::read(&settings).0.remove("mib").unwrap_or("none".into());
        let run = measure(&format!("{HUNGRY} {settings}"));
        let [peak, cells, seconds] = ["resident", "cells", "seconds"].map(|name| run.number(name));
        println!("| {name} | {limit} | {peak:.1} | {} | {cells} | {seconds:.1} |", run.0["status"]);
        run
    };
    let free = row("best first throughout", String::new());
    let limit = (free.number("resident") / 10.0).floor();
    row("a tenth of that", format!("mib={limit}"));
    row("the same on 2 threads", format!("mib={limit} threads=2"));
    let folder = tempfile::tempdir().expect("there is a folder");
    let file = format!("checkpoint={}", folder.path().join("run.sbb").display());
    row("stopped a third of the way", format!("{file} cells={}", free.number("cells") / 3.0));
    row("resumed from there on 2 threads", format!("{file} mib={limit} threads=2"));
}

fn limits() {
    println!("| At the end | Limit, s | Returned after, s | Cells held, MiB | Status |");
    println!("|---|---|---|---|---|");
    let folder = tempfile::tempdir().expect("there is a folder");
    let file = format!("checkpoint={}", folder.path().join("run.sbb").display());
    for (name, settings) in [
        ("nothing", format!("{HUNGRY} seconds=1")),
        ("clusters", "method=boxes seconds=0.01".into()),
        ("clusters", "method=boxes seconds=4".into()),
        ("clusters, 2 threads", "method=boxes seconds=4 threads=2".into()),
        ("clusters and a checkpoint", format!("method=boxes seconds=4 {file}")),
    ] {
        let (limit, run) = (Facts::read(&settings).number("seconds"), measure(&settings));
        let (seconds, held) = (run.number("seconds"), run.number("held"));
        println!("| {name} | {limit} | {seconds:.3} | {held:.0} | {} |", run.0["status"]);
    }
}

fn ranks() {
    println!("| Ranks | Seconds | Speed-up | Cells | Collectives/s | Messages/s | kB/s | In MPI |");
    println!("|---|---|---|---|---|---|---|---|");
    let mut alone = None;
    for ranks in [1, 2] {
        let run = measure(&format!("{LONG} ranks={ranks}"));
        assert_eq!(run.0["status"], "Proven");
        let (seconds, cells) = (run.number("seconds"), run.number("cells"));
        let gain = *alone.get_or_insert(seconds) / seconds;
        let rates =
            ["collectives", "messages", "bytes", "waited"].map(|name| run.number(name) / seconds);
        let [collectives, messages, bytes, waited] = rates;
        println!(
            "| {ranks} | {seconds:.1} | {gain:.2} | {cells} | {collectives:.0} | {messages:.0} | {:.0} | {:.1}% |",
            bytes / 1000.0,
            100.0 * waited
        );
    }
}

/// Searches of a second or more.
const THREADED: [(&str, &str); 3] = [
    ("H6, CV+LS", "instance=H6"),
    ("H6-shifted, CV+LS", "instance=H6-shifted"),
    ("H4, boxes without accelerators", HUNGRY),
];
/// A search whose cells take up hundreds of megabytes: boxes without any accelerator.
const HUNGRY: &str = "instance=H4 method=plain tolerance=1e-3";
/// A search of ten seconds or more.
const LONG: &str = "instance=H4 method=plain tolerance=5e-4 mib=256";

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.first().map(String::as_str) {
        Some("run") => run(&Facts::read(&arguments.join(" "))),
        Some("threads") => threads(),
        Some("memory") => memory(),
        Some("limits") => limits(),
        Some("ranks") if cfg!(feature = "mpi") => ranks(),
        _ => println!("name a table: threads, memory, limits, or ranks with `--features mpi`"),
    }
}
