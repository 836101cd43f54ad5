#[sbb::objective]
fn f(x: f64, data: &[f64]) -> f64 {
    let mut small = data.iter().map_while(|&d| (d < 2.0).then_some(d));
    small.next();
    x * small.sum::<f64>()
}

fn main() {}
