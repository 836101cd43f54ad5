//! The cells and time that each lower bound gives the simplicial search, as Markdown:
//! `cargo bench --bench simplex_bounds`.

use sbb::range::Form;
use sbb::{Method, Monotonicity, Solver, Status};
use sbb_checks::instances::Instance;

const NAMES: [&str; 4] = ["GP2", "H4", "ST5", "H6"];
const CELL_LIMIT: u64 = 3_000_000;

fn print_row(title: &str, solver: &Solver) {
    print!("| {title} |");
    for name in NAMES {
        let answer = Instance::named(name).solve(solver);
        let milliseconds = 1e3 * answer.stats.elapsed.as_secs_f64();
        if answer.status == Status::Proven {
            print!(" {} | {milliseconds:.1} |", answer.stats.cells);
        } else {
            print!(" over {CELL_LIMIT} | {milliseconds:.1} |");
        }
    }
    println!();
}

fn main() {
    let method = Method::Simplicial(Monotonicity::LocalSearch);
    let solver = Solver::new().method(method).threads(1).cell_limit(CELL_LIMIT);
    println!("| Bound |{}", NAMES.map(|name| format!(" {name}, cells | ms |")).concat());
    println!("|---|{}", "--:|".repeat(2 * NAMES.len()));
    print_row("the paper's", &solver);
    for &form in Form::ALL {
        print_row(&form.to_string(), &solver.clone().simplex_bound(form));
    }
}
