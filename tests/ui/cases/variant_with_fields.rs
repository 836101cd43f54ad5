#[sbb::objective]
fn f(x: &[f64; 2], scale: Option<f64>) -> f64 {
    match scale {
        Some(scale) => scale * x[0],
        None => x[0],
    }
}

fn main() {}
