const N: usize = 3;

#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    let zeros = [0.0; N];
    x[0] + zeros[0]
}

fn main() {}
