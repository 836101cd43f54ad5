struct Model(f64);
impl Model {
    fn rate(&self, t: f64) -> f64 {
        self.0 * t
    }
}

#[sbb::objective]
fn f(x: f64, model: &Model) -> f64 {
    model.rate(x)
}

fn main() {}
