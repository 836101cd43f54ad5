#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    let g: fn(f64) -> f64 = if x[0] > 0.0 { |t| t } else { |t| -t };
    g(x[1])
}

fn main() {}
