#[sbb::objective]
fn f(x: &[f64; 2], t: &[f64]) -> f64 {
    let mut sum = 0.0;
    for y in t {
        if *y < 0.0 {
            break;
        }
        sum += y * x[0];
    }
    sum
}

fn main() {}
