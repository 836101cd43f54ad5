#[sbb::model]
mod model {
    struct Meters(f64);
    impl std::ops::Neg for Meters {
        type Output = f64;
        fn neg(self) -> f64 {
            -self.0
        }
    }
    impl std::ops::Neg for &Meters {
        type Output = f64;
        fn neg(self) -> f64 {
            self.0
        }
    }
    #[sbb::objective]
    pub fn f(x: f64) -> f64 {
        -Meters(x)
    }
}

fn main() {}
