#[allow(non_upper_case_globals)]
const one: usize = 1;

#[sbb::objective]
fn f(x: f64, n: usize) -> f64 {
    match n {
        one => x,
        _ => -x,
    }
}

fn main() {}
