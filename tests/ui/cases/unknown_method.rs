#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    x[0].floor()
}

fn main() {
    let _ = f::objective().evaluator();
}
