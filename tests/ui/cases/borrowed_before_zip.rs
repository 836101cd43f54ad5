#[sbb::objective]
fn f(x: &[f64; 3]) -> f64 {
    let mut rest = x.iter();
    rest.by_ref().zip(0..1).count();
    rest.sum()
}

fn main() {}
