const PAIR: (f64, f64) = (1.0, 2.0);

#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    let (.., last) = PAIR;
    last * x[0]
}

fn main() {}
