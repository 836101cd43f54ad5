#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    x[usize::from(x[0] > 0.0)]
}

fn main() {}
