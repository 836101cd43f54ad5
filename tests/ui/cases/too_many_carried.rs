#[sbb::objective]
fn f(x: &[f64; 2], t: &[f64]) -> f64 {
    let mut cells = [x[0]; 201];
    for y in t {
        for cell in &mut cells {
            *cell *= y;
        }
    }
    cells[0]
}

fn main() {}
