#[sbb::objective]
fn f(x: f64) -> f64 {
    (0..x as usize).map(|i| x * i as f64).sum()
}

fn main() {}
