trait Pow {
    fn pow(self, n: i32) -> f64;
}
impl Pow for f64 {
    fn pow(self, n: i32) -> f64 {
        self.powi(n)
    }
}

#[sbb::objective]
fn f(x: f64) -> f64 {
    x.pow(2) / 2.0
}

fn main() {}
