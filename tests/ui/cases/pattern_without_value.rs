#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    let [a, b];
    (a, b) = (x[0], x[1]);
    a * b
}

fn main() {}
