#[sbb::objective]
fn f(x: &[f64; 2]) -> f64 {
    fn halve(t: f64) -> f64 {
        if t < 1.0 { t } else { halve(t / 2.0) }
    }
    halve(x[0])
}

fn main() {}
