fn erf(t: f64) -> f64 {
    t
}

#[sbb::objective]
fn f(x: f64) -> f64 {
    erf(x)
}

fn main() {}
