#[sbb::objective]
fn f(x: &[f64; 2], t: &[f64]) -> f64 {
    let mut k = 0;
    for y in t {
        if x[0] > *y {
            k = 1 - k;
        }
    }
    t[k]
}

fn main() {}
