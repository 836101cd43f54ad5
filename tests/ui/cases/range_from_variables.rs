#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    (0..if x[0] > 0.0 { 1 } else { 2 }).map(|i| x[i]).sum()
}

fn main() {}
