#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    let [a, b] = std::array::from_fn(|i| x[i]);
    a * b
}

fn main() {}
