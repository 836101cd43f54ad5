#[sbb::objective]
fn f(x: &[f64; 2], k: usize) -> f64 {
    match (k, 1) {
        (0, n) | (n, 0) => x[n],
        _ => 0.0,
    }
}

fn main() {}
