#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    unsafe { *x.get_unchecked(0) }
}

fn main() {}
