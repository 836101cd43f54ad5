#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    let mut k = 0.0;
    x.iter().map(|t| { k += 1.0; k * t }).sum()
}

fn main() {}
