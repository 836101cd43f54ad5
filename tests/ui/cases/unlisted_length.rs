#[sbb::objective(N = [2, 3])]
fn f<const N: usize>(x: &[f64; N]) -> f64 {
    x[0]
}

fn main() {
    let _ = f::objective::<4>();
}
