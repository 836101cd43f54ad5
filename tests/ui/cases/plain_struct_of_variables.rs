struct Flows {
    feed: f64,
}

#[sbb::objective]
fn f(flows: &Flows) -> f64 {
    flows.feed
}

fn main() {}
