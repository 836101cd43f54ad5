#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    let mut t = x[0];
    while t > 1.0 {
        t /= 2.0;
    }
    t
}

fn main() {}
