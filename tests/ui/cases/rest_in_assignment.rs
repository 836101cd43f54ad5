#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    let a;
    [.., a] = *x;
    a
}

fn main() {}
