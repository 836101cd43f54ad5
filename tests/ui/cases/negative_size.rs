#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    x[0] * (1 - x.len()) as f64
}

fn main() {}
