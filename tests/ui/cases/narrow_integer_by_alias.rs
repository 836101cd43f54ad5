type Small = u8;

#[sbb::objective]
fn f(x: f64) -> f64 {
    let n: Small = 200;
    x * (n << 1) as f64
}

fn main() {}
