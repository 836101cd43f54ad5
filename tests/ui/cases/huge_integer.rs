#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    x[0] * 9_007_199_254_740_993_u64 as f64
}

fn main() {}
