#[sbb::objective]
fn f(x: f64) -> f64 {
    let mut v = vec![x];
    let first = || {
        let own = v;
        own[0]
    };
    v = vec![0.0];
    first() + v[0]
}

fn main() {}
