#[sbb::objective]
fn f(x: &[f64; 2], g: fn(f64) -> f64) -> f64 {
    g(x[0])
}

fn main() {}
