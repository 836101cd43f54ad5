#[sbb::objective]
fn f<T: Into<f64>>(x: &[f64; 2], t: T) -> f64 {
    x[0] * t.into()
}

fn main() {}
