trait Long {
    fn len(&self) -> usize {
        9
    }
}
impl Long for [f64; 2] {}

#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    x[0] * x.len() as f64
}

fn main() {}
