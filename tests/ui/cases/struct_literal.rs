struct Point {
    t: f64,
}

#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    let point = Point { t: x[0] };
    point.t
}

fn main() {}
