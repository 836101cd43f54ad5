#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    let mut y = *x;
    y[1..].fill(0.0);
    y[0]
}

fn main() {}
