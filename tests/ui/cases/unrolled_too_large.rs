#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    let mut sum = 0.0;
    for i in 0..1000 {
        for j in 0..1000 {
            sum += (x[0] * (1000 * i + j) as f64).sin();
        }
    }
    sum
}

fn main() {}
