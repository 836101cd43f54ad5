#[sbb::objective(dimension = 2, dimension = 2)]
fn f(x: &[f64; 2]) -> f64 {
    x[0]
}

fn main() {}
