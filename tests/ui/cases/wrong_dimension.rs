#[sbb::objective(dimension = 3)]
fn f(x: &[f64; 2]) -> f64 {
    x[0]
}

fn main() {}
