#[sbb::objective]
fn f(x: &[f64; 2], t: &[f64]) -> f64 {
    if let [first, ..] = t { first * x[0] } else { 0.0 }
}

fn main() {}
