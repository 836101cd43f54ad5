#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    if x[0] < 0.0 { f64::INFINITY } else { x[1] }
}

fn main() {}
