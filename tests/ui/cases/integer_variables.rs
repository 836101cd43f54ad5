#[sbb::objective]
fn f(x: &[i32; 2]) -> f64 {
    f64::from(x[0])
}

fn main() {}
