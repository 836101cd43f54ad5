trait Weighted {
    fn sum(&self, weight: f64) -> f64;
}

impl Weighted for [f64; 2] {
    fn sum(&self, weight: f64) -> f64 {
        self[0] + weight * self[1]
    }
}

#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    x.sum(2.0)
}

fn main() {}
