//! What each form costs on one simplex, as Markdown: `cargo bench --bench range_forms`.

use std::array::from_fn;
use std::hint::black_box;
use std::time::Instant;

use sbb::range::Form;
use sbb::{Objective, Simplex};
use sbb_checks::instances::functions::{goldstein_price, hartmann_4, hartmann_6, styblinski_tang};

/// Nanoseconds for both ends of the range, on random simplices a tenth as wide as `lo..hi`.
fn costs<const N: usize>(objective: &Objective<N>, lo: f64, hi: f64) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(1);
    let simplex = |_| {
        let corner: [f64; N] = from_fn(|_| lo + 0.9 * (hi - lo) * random.f64());
        let vertex = |_| corner.map(|x| x + 0.1 * (hi - lo) * random.f64());
        Simplex::new(&(0..=N).map(vertex).collect::<Vec<_>>()).ok()
    };
    let simplices: Vec<Simplex<N>> = (0..200).filter_map(simplex).collect();
    let mut ranges = objective.ranges().expect("there are no data");
    let mut pass = |form: Form| {
        let begun = Instant::now();
        for simplex in &simplices {
            black_box(ranges.enclose(simplex, form));
        }
        1e9 * begun.elapsed().as_secs_f64() / simplices.len() as f64
    };
    Form::ALL.iter().map(|&form| (0..25).map(|_| pass(form)).fold(f64::MAX, f64::min)).collect()
}

fn main() {
    let columns = [
        costs(&goldstein_price::objective(), -2.0, 2.0),
        costs(&hartmann_4::objective(), 0.0, 1.0),
        costs(&styblinski_tang::objective(), -5.0, 5.0),
        costs(&hartmann_6::objective(), 0.0, 1.0),
    ];
    println!("| Form, ns a cell | GP2 | H4 | ST5 | H6 |\n|---|--:|--:|--:|--:|");
    for (row, form) in Form::ALL.iter().enumerate() {
        println!(
            "| {form} | {} |",
            columns.each_ref().map(|ns| format!("{:.0}", ns[row])).join(" | ")
        );
    }
}
