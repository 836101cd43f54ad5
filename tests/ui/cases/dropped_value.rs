#[sbb::model]
mod model {
    struct Guard<'a>(&'a mut f64);
    impl Drop for Guard<'_> {
        fn drop(&mut self) {
            *self.0 += 1.0;
        }
    }
    #[sbb::objective]
    pub fn f(mut x: f64) -> f64 {
        Guard(&mut x);
        x
    }
}

fn main() {}
