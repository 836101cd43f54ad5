pub struct Model;
#[sbb::model]
impl Model {}

fn main() {}
