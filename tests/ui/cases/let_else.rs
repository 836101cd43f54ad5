#[sbb::objective]
fn f(x: &[f64; 2], t: &[f64]) -> f64 {
    let [first, ..] = t else { return 0.0 };
    first * x[0]
}

fn main() {}
