//! The items of a model, seen from outside its module.

use sbb::prelude::*;

use crate::oracle::agree;

#[sbb::model]
mod series {
    struct Term {
        factor: f64,
        power: Option<i32>,
    }

    pub(crate) struct Series(Vec<Term>);

    impl Series {
        pub(crate) fn new(name: &str) -> Self {
            let constant = Term { factor: name.len() as f64, power: None };
            Self(vec![constant, Term { factor: -2.0, power: Some(3) }])
        }

        pub(crate) fn at(&self, t: f64) -> f64 {
            self.0.iter().map(|term| term.factor * term.power.map_or(1.0, |n| t.powi(n))).sum()
        }
    }

    pub(crate) trait Square {
        fn square(self) -> Self;
    }

    impl Square for f64 {
        fn square(self) -> f64 {
            self * self
        }
    }
}

#[test]
fn a_private_type_is_read_from_outside_its_model() {
    #[objective]
    fn f(t: f64, series: &series::Series) -> f64 {
        series.at(t)
    }
    let series = series::Series::new("cubic");
    agree(f::objective(&series), |&[t]| f(t, &series), -1.0..1.0);
}

mod extended {
    use super::series::*;

    #[sbb::objective]
    fn f(t: f64) -> f64 {
        (t + 1.0).square()
    }

    #[test]
    fn a_glob_import_brings_the_methods_of_a_trait() {
        super::agree(f::objective(), |&[t]| f(t), -1.0..1.0);
    }
}
