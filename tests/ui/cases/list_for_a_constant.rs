const N: usize = 2;

#[sbb::objective(N = [2, 3])]
fn f(x: &[f64; N]) -> f64 {
    x[0]
}

fn main() {}
