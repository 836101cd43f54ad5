#[sbb::model]
mod model {
    #[cfg(all())]
    fn rate() -> f64 {
        2.0
    }
    #[sbb::objective]
    pub fn f(x: f64) -> f64 {
        rate() * x
    }
}

fn main() {}
