#[sbb::objective]
fn first(x: f64, data: &[f64]) -> f64 {
    let small = data.iter().map_while(|&d| (d < 2.0).then_some(d));
    let mut pairs = small.zip(data.iter().filter(|d| **d > 0.0));
    pairs.next();
    x * pairs.map(|(a, b)| a * b).sum::<f64>()
}

#[sbb::objective]
fn second(x: f64, data: &[f64]) -> f64 {
    let mut pairs = data.iter().zip(data.iter().scan(0.0, |_, &d| (d < 2.0).then_some(d)));
    pairs.next();
    x * pairs.map(|(a, b)| a * b).sum::<f64>()
}

#[sbb::objective]
fn chained(x: f64, data: &[f64]) -> f64 {
    let mut all = [1.0].into_iter().chain(data.iter().map_while(|&d| (d < 2.0).then_some(d)));
    all.next();
    x * all.sum::<f64>()
}

#[sbb::objective]
fn borrowed(x: f64, data: &[f64]) -> f64 {
    let mut small = data.iter().map_while(|&d| (d < 2.0).then_some(d));
    let mut doubled = small.by_ref().map(|d| 2.0 * d);
    doubled.next();
    x * doubled.sum::<f64>()
}

fn main() {}
