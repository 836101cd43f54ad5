#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    x[0] * f64::from(!3_u8)
}

fn main() {}
