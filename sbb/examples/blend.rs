//! The cheapest blend of four ingredients that meets two quality limits.

use sbb::prelude::*;

#[objective]
fn cost(share: &[f64; 4], price: &[f64; 4]) -> f64 {
    share.iter().zip(price).map(|(share, price)| share * price).sum()
}

/// Both qualities come from fitted mixture models, in which ingredients interact.
#[constraint]
fn meets_specification(share: &[f64; 4], least_strength: f64, most_haze: f64) -> bool {
    let [a, b, c, d] = *share;
    let strength = 3.0 * a + b + 4.0 * c + 5.0 * a * b - 6.0 * b * c + 2.0 * c * d;
    let haze = d + 4.0 * a * d - 3.0 * b * c + a * a;
    strength >= least_strength && haze <= most_haze
}

fn main() -> Result<(), sbb::Error> {
    let price = [4.0, 3.0, 6.0, 1.0];
    for least_strength in [2.2, 3.0, 4.5] {
        let blend = cost::objective(&price)
            .subject_to(meets_specification::constraint(least_strength, 0.45));
        let solution = sbb::minimize(blend, &Simplex::standard())?;
        println!("Strength at least {least_strength}:\n{solution}\n");
    }
    Ok(())
}
