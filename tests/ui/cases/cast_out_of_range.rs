#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    let k = 300;
    x[0] * f64::from(k as u8)
}

fn main() {}
