#[sbb::objective]
pub struct Model;

fn main() {}
