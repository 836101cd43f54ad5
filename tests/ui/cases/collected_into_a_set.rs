#[sbb::objective]
fn f(x: f64, d: &[u32]) -> f64 {
    let set: std::collections::BTreeSet<u32> = d.iter().copied().collect();
    x * set.len() as f64
}

fn main() {}
