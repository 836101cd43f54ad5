#[sbb::objective(N = [1, 2, 3, 4, 5, 6, 7, 8, 9], M = [1, 2, 3, 4, 5, 6, 7, 8])]
fn f<const N: usize, const M: usize>(x: &[f64; N], t: &[f64; M]) -> f64 {
    x[0] * t[0]
}

fn main() {}
