#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    let _ = &raw const x;
    x[0]
}

fn main() {}
