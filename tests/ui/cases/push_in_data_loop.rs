#[sbb::objective]
fn f(x: &[f64; 2], t: &[f64]) -> f64 {
    let mut all = Vec::new();
    for y in t {
        all.push(y * x[0]);
    }
    all[0]
}

fn main() {}
