#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    x.iter().copied().fold(f64::NAN, f64::max)
}

fn main() {}
