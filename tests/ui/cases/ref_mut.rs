#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    let [ref mut a, b] = [x[0], x[1]];
    *a *= b;
    *a
}

fn main() {}
