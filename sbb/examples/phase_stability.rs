//! Decides whether a liquid splits into two, by Michelsen's tangent plane test.
//!
//! A feed is stable exactly if no composition lies below the tangent plane of the Gibbs energy at
//! the feed. A local search can miss such a composition, and so call an unstable feed stable. Here
//! both answers are proven. The NRTL parameters are made up.

use sbb::prelude::*;

#[sbb::model]
mod liquid {
    use sbb::prelude::*;

    /// The activity model of Renon and Prausnitz.
    pub(crate) struct Nrtl {
        pub(crate) name: String,
        pub(crate) tau: Vec<Vec<f64>>,
        pub(crate) alpha: f64,
    }

    impl Nrtl {
        fn weight(&self, i: usize, j: usize) -> f64 {
            (-self.alpha * self.tau[i][j]).exp()
        }

        /// The logarithms of the activity coefficients at the mole fractions `x`.
        fn ln_gamma(&self, x: &[f64]) -> Vec<f64> {
            let all = || 0..x.len();
            let total = |i: usize| all().map(|k| x[k] * self.weight(k, i)).sum::<f64>();
            let mean = |i: usize| {
                all().map(|k| x[k] * self.weight(k, i) * self.tau[k][i]).sum::<f64>() / total(i)
            };
            let term = |i: usize, j: usize| {
                x[j] * self.weight(i, j) / total(j) * (self.tau[i][j] - mean(j))
            };
            all().map(|i| mean(i) + all().map(|j| term(i, j)).sum::<f64>()).collect()
        }

        /// The chemical potentials, over RT.
        fn potentials(&self, x: &[f64]) -> Vec<f64> {
            x.iter().zip(self.ln_gamma(x)).map(|(x, ln_gamma)| x.ln() + ln_gamma).collect()
        }
    }

    /// How far the Gibbs energy at `x` lies above the tangent plane at `feed`, over RT.
    #[objective]
    pub(crate) fn tangent_distance(x: &[f64; 3], model: &Nrtl, feed: &[f64; 3]) -> f64 {
        let (trial, plane) = (model.potentials(x), model.potentials(feed));
        (0..3).map(|i| x[i] * (trial[i] - plane[i])).sum()
    }
}

fn main() -> Result<(), sbb::Error> {
    let tau = vec![vec![0.0, 0.2, 2.6], vec![0.3, 0.0, 0.6], vec![1.9, 0.4, 0.0]];
    let model = liquid::Nrtl { name: "Water, alcohol and oil".to_owned(), tau, alpha: 0.2 };
    println!("{}", model.name);
    for feed in [[0.5, 0.1, 0.4], [0.15, 0.7, 0.15]] {
        let distance = liquid::tangent_distance::objective(&model, &feed);
        let least = sbb::minimize(distance, &Simplex::standard())?;
        match least.point.filter(|_| least.minimum.hi() < 0.0) {
            Some(phase) => {
                println!("{feed:?} splits: a phase near {phase:.3?} lies below its plane")
            }
            None => println!("{feed:?} is stable: nothing lies {:.0e} below", -least.minimum.lo()),
        }
    }
    Ok(())
}
