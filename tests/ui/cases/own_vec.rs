macro_rules! vec {
    ($e:expr) => {
        [2.0 * $e]
    };
}

#[sbb::objective]
fn f(x: f64) -> f64 {
    vec![x][0]
}

fn main() {}
