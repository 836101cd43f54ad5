#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    let zeros = [0.0; 100_001];
    x[0] + zeros[0]
}

fn main() {}
