mod far {
    #[sbb::objective]
    pub fn outer(t: f64) -> f64 {
        inner(t)
    }

    #[sbb::objective]
    fn inner(t: f64) -> f64 {
        t
    }
}

#[sbb::objective]
fn inner(t: f64) -> f64 {
    -t
}

#[sbb::objective]
fn f(t: f64) -> f64 {
    far::outer(t)
}

fn main() {}
