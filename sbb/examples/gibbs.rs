//! Finds the composition of least Gibbs energy of four isomers that turn into each other.
//!
//! They form a regular solution with made-up coefficients. Unlike molecules repel, so the energy
//! has several local minima, and its slope is unbounded where a mole fraction reaches zero.

use sbb::prelude::*;

/// In J / (mol K).
const GAS_CONSTANT: f64 = 8.314_462_618;

struct Mixture {
    /// The Gibbs energy of each pure isomer, in J / mol.
    pure: [f64; 4],
    /// The energy of each pair, below the diagonal, in J / mol.
    interaction: [[f64; 4]; 4],
}

/// The molar Gibbs energy at the mole fractions `x`.
#[objective]
fn gibbs(x: &[f64; 4], mixture: &Mixture, kelvin: f64) -> f64 {
    let mut energy = 0.0;
    for i in 0..4 {
        energy += x[i] * (mixture.pure[i] + GAS_CONSTANT * kelvin * x[i].ln());
        for j in 0..i {
            energy += mixture.interaction[i][j] * x[i] * x[j];
        }
    }
    energy
}

fn main() -> Result<(), sbb::Error> {
    let mixture = Mixture {
        pure: [0.0, 300.0, 450.0, 900.0],
        interaction: [
            [0.0, 0.0, 0.0, 0.0],
            [9000.0, 0.0, 0.0, 0.0],
            [8000.0, 5500.0, 0.0, 0.0],
            [9500.0, 6000.0, 5000.0, 0.0],
        ],
    };
    let solver = Solver::new().tolerance(1e-3);
    for kelvin in [250.0, 400.0] {
        let least = solver.minimize(gibbs::objective(&mixture, kelvin), &Simplex::standard())?;
        println!("At {kelvin} K, in J/mol:\n{least}\n");
    }
    Ok(())
}
