#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    x.iter().filter(|t| **t > 0.0).sum()
}

fn main() {}
