#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    if *x == [0.0; 2] { 1.0 } else { 0.0 }
}

fn main() {}
