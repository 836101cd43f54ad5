#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    let mut rest = x.iter();
    if rest.any(|t| *t > 0.0) { rest.sum() } else { 0.0 }
}

fn main() {}
