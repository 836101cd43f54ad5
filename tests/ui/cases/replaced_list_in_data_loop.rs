#[sbb::objective]
fn f(x: f64, t: &[f64]) -> f64 {
    let mut u = t.to_vec();
    for _ in t {
        u = u.iter().map(|v| v * x).collect();
    }
    u[0]
}

fn main() {}
