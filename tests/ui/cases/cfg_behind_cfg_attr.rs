#[sbb::objective]
fn f(x: f64) -> f64 {
    let mut sum = x;
    #[cfg_attr(all(), cfg(all()))]
    {
        sum += 5.0;
    }
    sum
}

fn main() {}
