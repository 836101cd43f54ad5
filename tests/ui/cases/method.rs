pub struct Model(f64);

impl Model {
    #[sbb::objective]
    pub fn f(&self, x: &[f64; 2]) -> f64 {
        self.0 * x[0]
    }
}

fn main() {}
