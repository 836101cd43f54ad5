fn helper(t: f64) -> f64 {
    t * t
}

#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    helper(x[0])
}

fn main() {}
