#[sbb::objective]
fn f(x: &[f64; 3]) -> f64 {
    let mut sum = 0.0;
    x.iter().map(|t| sum += t).zip(0..1).count();
    sum
}

fn main() {}
