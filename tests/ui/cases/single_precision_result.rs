#[sbb::objective]
fn f(x: f64) -> f64 {
    fn big() -> f32 {
        16777217.0
    }
    x + big() as f64
}

fn main() {}
