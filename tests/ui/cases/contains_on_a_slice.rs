#[sbb::objective]
fn f(x: &[f64; 2], t: &[f64]) -> f64 {
    if t.contains(&1.0) { x[0] } else { x[1] }
}

fn main() {}
