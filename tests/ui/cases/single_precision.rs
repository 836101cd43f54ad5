#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    f64::from(x[0] as f32)
}

fn main() {}
