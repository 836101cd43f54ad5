#[sbb::objective]
fn f(x: &[f64; 2], t: &[f64]) -> f64 {
    let second = || {
        t.first()?;
        t.last()
    };
    second().unwrap() * x[0]
}

fn main() {}
