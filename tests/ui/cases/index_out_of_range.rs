#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    (0..2).map(|i| x[i] * x[i + 1]).sum()
}

fn main() {}
