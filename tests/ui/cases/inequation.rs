#[sbb::constraint]
fn f(x: &[f64; 2]) -> bool {
    x[0] >= 0.0 && x[1] != 0.0
}

fn main() {}
