type Small = f32;

#[sbb::objective]
fn f(x: f64) -> f64 {
    let big: Small = 16777217.0;
    x + big as f64
}

fn main() {}
