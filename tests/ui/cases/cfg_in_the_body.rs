#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    #[cfg(unix)]
    let x = [x[1]];
    x[0]
}

fn main() {}
