#[derive(Clone, Copy)]
struct Model {
    rate: f64,
}

#[sbb::objective]
fn f(x: &[f64; 2], m: &Model) -> f64 {
    let mut copy = *m;
    copy.rate = x[0];
    copy.rate
}

fn main() {}
