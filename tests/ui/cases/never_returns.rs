#[sbb::objective]
fn f(_x: f64, k: usize) -> f64 {
    match k {
        0 => todo!(),
        _ => panic!(),
    }
}

fn main() {}
