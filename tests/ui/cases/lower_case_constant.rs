#[allow(non_upper_case_globals)]
const rate: f64 = 2.0;

#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    rate * x[0]
}

fn main() {}
