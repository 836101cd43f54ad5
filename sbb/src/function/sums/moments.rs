//! Groups samples that lie close together, and encloses the moments of each group.

use std::ops::Range;

use sbb_graph::Meter;

use crate::arithmetic::Interval;

/// The columns of a product of distances from the centre, in falling order.
pub(super) type Factors = Vec<usize>;

/// Samples that lie in a row in each column.
pub(super) struct Group {
    pub(super) members: Range<usize>,
    /// By column.
    pub(super) hull: Vec<Interval>,
}

/// The samples whose products are added in floats.
const CHUNK: usize = 256;

impl Group {
    /// `members` is not empty.
    pub(super) fn new(samples: &[Vec<f64>], members: Range<usize>) -> Self {
        let side = |column: &Vec<f64>| {
            let (mut lo, mut hi) = (column[members.start], column[members.start]);
            for &entry in &column[members.clone()] {
                (lo, hi) =
                    (if entry < lo { entry } else { lo }, if entry > hi { entry } else { hi });
            }
            Interval::raw(lo, hi)
        };
        Self { hull: samples.iter().map(side).collect(), members }
    }

    /// The parts below and above the middle of `column` that are not empty.
    pub(super) fn halves(self, samples: &mut [Vec<f64>], column: usize) -> Vec<Self> {
        // The middle of the range and not the median, as it is the width that makes the error.
        let (entries, middle) =
            (&samples[column][self.members.clone()], self.hull[column].midpoint());
        let sides: Vec<bool> = entries.iter().map(|&entry| entry <= middle).collect();
        self.parts(samples, &sides)
    }

    /// The parts that are not empty, of the members whose `sides` are true and of the others.
    pub(super) fn parts(self, samples: &mut [Vec<f64>], sides: &[bool]) -> Vec<Self> {
        let Range { start, end } = self.members;
        let mut below = 0;
        for entries in samples.iter_mut().map(|column| &mut column[start..end]) {
            below = 0;
            for (place, &is_below) in sides.iter().enumerate() {
                entries.swap(below, place);
                below += usize::from(is_below);
            }
        }
        let halves = [start..start + below, start + below..end].into_iter();
        halves.filter(|half| !half.is_empty()).map(|half| Self::new(samples, half)).collect()
    }

    /// A point of the hull, near the mean.
    pub(super) fn centre(&self, samples: &[Vec<f64>]) -> Vec<f64> {
        let middle = |(column, side): (&Vec<f64>, &Interval)| {
            let mean = column[self.members.clone()].iter().sum::<f64>() / self.members.len() as f64;
            mean.max(side.lo()).min(side.hi())
        };
        samples.iter().zip(&self.hull).map(middle).collect()
    }

    /// For each product of at most four distances from `centre`: encloses its sum over the samples,
    /// and bounds the sum of its magnitudes. `None` if the meter says stop.
    ///
    /// In floats each product has at most seven roundings, and adding `k` of them in any order has `k`
    /// more, so a partial sum errs by less than `(k + 7) u (1 + 1e-10)` times its magnitudes, with
    /// `u = 2⁻⁵³` (Higham, Accuracy and Stability of Numerical Algorithms, sections 3.1 and 4.2). Twice
    /// that is allowed. A product that underflows loses less than 1e-323 times two distances, which
    /// must be below 1e50.
    pub(super) fn moments(
        &self,
        samples: &[Vec<f64>],
        centre: &[f64],
        products: &[&Factors],
        meter: &Meter,
    ) -> Option<Vec<(Interval, f64)>> {
        let mut totals = vec![[Interval::ZERO; 2]; products.len()];
        let (mut distances, mut terms) = (vec![Vec::new(); samples.len()], Vec::new());
        for first in self.members.clone().step_by(CHUNK) {
            let chunk = first..self.members.end.min(first + CHUNK);
            meter.spend((samples.len() + products.len()) * chunk.len().div_ceil(64))?;
            for ((own, column), middle) in distances.iter_mut().zip(samples).zip(centre) {
                own.clear();
                own.extend(column[chunk.clone()].iter().map(|entry| entry - middle));
            }
            for ([total, magnitudes], factors) in totals.iter_mut().zip(products) {
                terms.clear();
                terms.resize(chunk.len(), 1.0);
                for &column in factors.iter() {
                    terms.iter_mut().zip(&distances[column]).for_each(|(term, far)| *term *= far);
                }
                let [sum, size] = add_up(&terms);
                let error = (CHUNK + 7) as f64 * f64::EPSILON * size + 1e-200;
                let error = Interval::raw(-error, error);
                *total += Interval::from(sum) + error;
                *magnitudes += Interval::from(size) + error;
            }
        }
        Some(totals.into_iter().map(|[total, magnitudes]| (total, magnitudes.hi())).collect())
    }
}

/// The sums of the terms and of their magnitudes, each in four parts that do not wait for each other.
fn add_up(terms: &[f64]) -> [f64; 2] {
    let ((fours, rest), mut sums, mut sizes) = (terms.as_chunks::<4>(), [0.0; 4], [0.0; 4]);
    for four in fours {
        for part in 0..4 {
            sums[part] += four[part];
            sizes[part] += four[part].abs();
        }
    }
    let rest_size: f64 = rest.iter().map(|term| term.abs()).sum();
    [sums.iter().chain(rest).sum(), sizes.iter().sum::<f64>() + rest_size]
}
