#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    let a = std::array::from_fn(|i| x[i]);
    if a[0] > 0.0 && a == *x { 1.0 } else { 0.0 }
}

fn main() {}
