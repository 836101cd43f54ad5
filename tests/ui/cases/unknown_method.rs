#[sbb::objective]
fn f(x: f64) -> f64 {
    x.next_up()
}
fn main() {
    let _ = f::objective().evaluator();
}
