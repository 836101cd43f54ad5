#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    println!("{x:?}");
    x[0]
}

fn main() {}
