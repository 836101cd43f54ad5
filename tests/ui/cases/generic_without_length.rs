#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    fn scale<const K: usize>(t: f64) -> f64 {
        K as f64 * t
    }
    scale::<3>(x[0])
}

fn main() {}
