#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    let mut rest = x.iter();
    let first: f64 = (&mut rest).take(1).sum();
    first * rest.sum::<f64>()
}

fn main() {}
