#[sbb::objective]
fn f(x: f64) -> f64 {
    struct Point(f64);
    Point(x).0
}

fn main() {}
