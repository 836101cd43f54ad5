#[sbb::objective]
fn f(x: &[f64; 1001]) -> f64 {
    x[0]
}

fn main() {}
