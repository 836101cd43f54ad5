#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    assert!(x[0] > 0.0);
    x[0].ln()
}

fn main() {}
