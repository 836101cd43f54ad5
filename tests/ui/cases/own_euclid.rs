trait Euclid {
    fn rem_euclid(&self, _: f64) -> f64 {
        9.0
    }
}
impl Euclid for f64 {}

#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    x.iter().map(|t| t.rem_euclid(2.0)).sum()
}

fn main() {}
