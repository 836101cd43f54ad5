#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    x[0] * {
        use std::f64::consts::PI;
        PI
    }
}

fn main() {}
