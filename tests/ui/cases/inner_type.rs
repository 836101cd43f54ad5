#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    type Real = f64;
    let t: Real = x[0];
    t
}

fn main() {}
