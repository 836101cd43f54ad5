//! Prints Tables 4 to 9 of Casado, G.-Tóth, Hendrix and Messine (2023) for sbb, as Markdown.
//!
//! `cargo bench --bench paper_tables` takes a few minutes. Names of instances after `--`
//! restrict it to those.

use std::time::Duration;

use sbb::Monotonicity::{self, CentroidVertex, LinearProgram, LocalSearch};
use sbb::{Method, SimplicialStats, Solver, Status};
use sbb_checks::instances::Instance;

/// An instance, with the paper's number of simplices under CV, CV+LP and CV+LS.
type Published = (&'static str, [u64; 3]);

const CENTRED: [Published; 18] = [
    ("EX6-2", [67, 67, 67]),
    ("EX6-1", [217, 213, 210]),
    ("MC2", [399, 399, 399]),
    ("THCB2", [528, 500, 500]),
    ("SHCB2", [619, 618, 618]),
    ("SCH2", [816, 816, 816]),
    ("UPQP", [859, 668, 626]),
    ("G7", [1_699, 1_699, 1_699]),
    ("H3", [2_168, 2_080, 2_080]),
    ("GP2", [7_375, 7_374, 7_374]),
    ("S4", [9_861, 9_170, 9_399]),
    ("H4", [44_200, 41_109, 40_679]),
    ("MCH5", [61_401, 53_254, 54_502]),
    ("RB7", [88_276, 88_003, 88_193]),
    ("DP7", [863_291, 862_496, 863_130]),
    ("ST5", [1_035_921, 825_006, 832_203]),
    ("H6", [2_288_026, 1_304_871, 1_325_308]),
    ("L8", [9_203_596, 9_202_755, 9_203_538]),
];

const SHIFTED: [Published; 15] = [
    ("MC2-shifted", [410, 406, 406]),
    ("SHCB2-shifted", [527, 517, 517]),
    ("THCB2-shifted", [538, 525, 525]),
    ("SCH2-shifted", [767, 767, 767]),
    ("H3-shifted", [1_689, 1_582, 1_579]),
    ("S4-shifted", [4_568, 4_284, 4_279]),
    ("GP2-shifted", [7_204, 7_202, 7_202]),
    ("H4-shifted", [28_732, 24_954, 24_713]),
    ("MCH5-shifted", [63_869, 54_448, 56_341]),
    ("G7-shifted", [278_326, 278_325, 278_325]),
    ("RB7-shifted", [666_437, 665_421, 666_170]),
    ("ST5-shifted", [1_081_443, 856_452, 862_478]),
    ("L8-shifted", [1_168_435, 1_168_075, 1_168_406]),
    ("H6-shifted", [2_918_326, 1_671_447, 1_743_215]),
    ("DP7-shifted", [6_250_171, 6_246_242, 6_249_189]),
];

const TESTS: [(Monotonicity, &str, &[&str]); 3] = [
    (CentroidVertex, "CV", &["NSCV", "Div"]),
    (LinearProgram, "CV+LP", &["NSCV", "NSLP", "NLPF", "Div"]),
    (LocalSearch, "CV+LS", &["NSCV", "NSLS", "Div"]),
];

fn counters(test: Monotonicity, stats: &SimplicialStats) -> Vec<u64> {
    let searched = match test {
        LinearProgram => vec![stats.by_linear_program, stats.failed_linear_programs],
        LocalSearch => vec![stats.by_local_search],
        _ => Vec::new(),
    };
    [vec![stats.by_centroid_vertex], searched, vec![stats.divided]].concat()
}

fn print_row(name: &str, published: u64, test: Monotonicity) {
    let solver = Solver::new().method(Method::Simplicial(test)).threads(1);
    let answer = Instance::named(name).solve(&solver.time_limit(Duration::from_secs(60)));
    let (cells, stats) = (answer.stats.cells, answer.stats.simplicial);
    let open = if answer.status == Status::Proven { "" } else { " (not proven)" };
    let milliseconds = 1e3 * answer.stats.elapsed.as_secs_f64();
    print!("| {name} | {published} | {cells}{open} | {milliseconds:.2} ");
    print!("| {}/{} |", stats.checked, stats.checked_segments);
    counters(test, &stats).iter().for_each(|count| print!(" {count} |"));
    println!();
}

fn main() -> Result<(), String> {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let is_known = |name: &str| CENTRED.iter().chain(&SHIFTED).any(|row| row.0 == name);
    if let Some(name) = chosen.iter().find(|name| !is_known(name)) {
        return Err(format!("the paper has no instance named {name}"));
    }
    for (first, kind, rows) in [(4, "", &CENTRED[..]), (7, ", shifted", &SHIFTED[..])] {
        for (index, (test, title, headers)) in TESTS.into_iter().enumerate() {
            println!("### Table {}: {title}{kind}\n", first + index);
            println!("| Instance | NS, paper | NS | ms | N/N2 | {} |", headers.join(" | "));
            println!("|---|{}", "--:|".repeat(4 + headers.len()));
            for (name, published) in rows {
                if chosen.is_empty() || chosen.iter().any(|choice| choice == name) {
                    print_row(name, published[index], test);
                }
            }
            println!();
        }
    }
    Ok(())
}
