#[sbb::objective]
fn f(x: &[f64; 2], m: &(fn(f64) -> f64,)) -> f64 {
    (m.0)(x[0])
}

fn main() {}
