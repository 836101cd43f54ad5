#[sbb::model]
struct Column {
    reflux: f64,
    trays: u32,
}

#[sbb::objective]
fn f(column: &Column) -> f64 {
    column.reflux * f64::from(column.trays)
}

fn main() {}
