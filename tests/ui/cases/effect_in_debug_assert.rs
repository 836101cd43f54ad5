#[sbb::objective]
fn f(mut x: f64) -> f64 {
    debug_assert!({
        x += 1.0;
        true
    });
    x
}

fn main() {}
