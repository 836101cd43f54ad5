#[sbb::objective]
fn f(x: &[f64; 2], t: &[f64]) -> f64 {
    let mut copy = t.to_vec();
    copy[0] = x[0];
    copy[0]
}

fn main() {}
