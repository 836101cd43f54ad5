#[sbb::objective]
fn f(x: f64) -> f64 {
    if x.ln().is_nan() { 0.0 } else { x }
}

fn main() {}
