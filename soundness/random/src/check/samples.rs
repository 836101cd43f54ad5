//! Low points of the domain, found without sbb.

use super::Trial;
use crate::domain::Place;
use crate::generate::EQUALITY_TOLERANCE;
use crate::real::Real;

/// A feasible point with its exact cost.
pub(super) struct Sample {
    pub(super) x: Vec<Real>,
    pub(super) cost: Real,
}

impl<const N: usize> Trial<'_, N> {
    /// A compass search in plain floats.
    pub(super) fn descend(&self, mut place: Place, cost: impl Fn(&[f64]) -> f64) -> Place {
        let at = |place: &[f64]| Some(cost(&self.domain.rounded(place))).filter(|x| x.is_finite());
        let (mut best, mut step) = (at(&place).unwrap_or(f64::INFINITY), 0.25);
        for _ in 0..90 {
            let before = best;
            for (axis, sign) in (0..place.len()).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
                let mut next = place.clone();
                next[axis] = (next[axis] + sign * step).clamp(0.0, 1.0);
                if let Some(value) = at(&next).filter(|&value| value < best) {
                    (best, place) = (value, next);
                }
            }
            step *= if best < before { 1.0 } else { 0.5 };
        }
        place
    }

    pub(super) fn sample(&self, place: &[f64]) -> Option<Sample> {
        let x = self.domain.exact(place);
        Some(Sample { cost: self.cost(&x).ok()?, x })
    }

    /// The marked points, some notable ones, and where descents from the best of many end.
    pub(super) fn samples(&mut self) -> Vec<Sample> {
        let mut places: Vec<Place> = (0..150).map(|_| self.domain.place(&mut self.rng)).collect();
        let cost = |x: &[f64]| {
            let excess = if self.constrained {
                self.program.requirement.excess(&self.data, x, EQUALITY_TOLERANCE)
            } else {
                0.0
            };
            if excess == 0.0 { self.sense * self.plain(x) } else { 1e200 * (1.0 + excess) }
        };
        let rank =
            |place: &Place| Some(cost(&self.domain.rounded(place))).filter(|x| x.is_finite());
        let mut ranked: Vec<(f64, Place)> =
            places.drain(4..).filter_map(|x| Some((rank(&x)?, x))).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        places.extend(self.marks.clone());
        places.extend(ranked.into_iter().step_by(4).take(4).map(|entry| entry.1));
        let ends: Vec<Place> = places[4..].iter().map(|x| self.descend(x.clone(), cost)).collect();
        places.iter().chain(&ends).filter_map(|place| self.sample(place)).collect()
    }
}
