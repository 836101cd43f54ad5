fn square(t: f64) -> f64 {
    t * t
}
macro_rules! define {
    ($e:expr) => {
        #[sbb::objective]
        fn f(x: f64) -> f64 {
            let square = |t: f64| t + 1.0;
            square(x) + $e
        }
    };
}
define!(square(3.0));

fn main() {}
