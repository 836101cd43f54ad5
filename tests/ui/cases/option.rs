#[sbb::objective]
fn f(x: &[f64; 2], scale: Option<f64>) -> f64 {
    x[0] * scale.unwrap()
}

fn main() {}
