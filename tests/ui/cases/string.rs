#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    x[0] * "two".len() as f64
}

fn main() {}
