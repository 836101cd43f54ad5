#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    x[(0..2).start]
}

fn main() {}
