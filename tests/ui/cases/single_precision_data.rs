struct Model {
    rate: f32,
}

#[sbb::objective]
fn f(x: &[f64; 2], m: &Model) -> f64 {
    x[0] * m.rate as f64
}

fn main() {}
