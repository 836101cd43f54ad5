mod cmp {
    pub fn max(a: f64, b: f64) -> f64 {
        a + b
    }
}

#[sbb::objective]
fn f(x: f64) -> f64 {
    cmp::max(x, 1.0)
}

fn main() {}
