struct Model;

impl Model {
    fn rate() -> f64 {
        2.0
    }
}

#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    Model::rate() * x[0]
}

fn main() {}
