//! Groups samples that lie close together, and encloses the moments of each group.

use crate::arithmetic::Interval;

/// The most columns that a sum may read. The moments grow with the fourth power of their number.
pub(super) const MOST_COLUMNS: usize = 4;

/// A sample's entries in the columns of one sum.
pub(super) type Sample = [f64; MOST_COLUMNS];

/// The columns of a product of distances from the centre, in falling order.
pub(super) type Factors = Vec<usize>;

pub(super) fn hull(samples: &[Sample]) -> [Interval; MOST_COLUMNS] {
    let (mut lows, mut highs) = (samples[0], samples[0]);
    for sample in samples {
        for column in 0..MOST_COLUMNS {
            lows[column] =
                if sample[column] < lows[column] { sample[column] } else { lows[column] };
            highs[column] =
                if sample[column] > highs[column] { sample[column] } else { highs[column] };
        }
    }
    std::array::from_fn(|column| Interval::raw(lows[column], highs[column]))
}

/// Moves the samples in the lower half of `column` to the front, and gives their number.
pub(super) fn halve(group: &mut [Sample], column: usize, side: Interval) -> usize {
    // The middle of the range and not the median, as it is the width that makes the error.
    let (middle, mut below) = (side.midpoint(), 0);
    for place in 0..group.len() {
        let is_below = group[place][column] <= middle;
        group.swap(below, place);
        below += usize::from(is_below);
    }
    below
}

/// A point of the samples' hull, near their mean.
pub(super) fn centre(samples: &[Sample], hull: &[Interval; MOST_COLUMNS]) -> Sample {
    std::array::from_fn(|column| {
        let mean = samples.iter().map(|sample| sample[column]).sum::<f64>() / samples.len() as f64;
        mean.max(hull[column].lo()).min(hull[column].hi())
    })
}

/// Encloses the sum over the samples of a product of at most four distances from `centre`, and
/// bounds the sum of its magnitudes.
///
/// In floats each product has at most seven roundings, and adding `k` of them has `k` more, so a
/// partial sum errs by less than `(k + 7) u (1 + 1e-10)` times its magnitudes, with `u = 2⁻⁵³`
/// (Higham, Accuracy and Stability of Numerical Algorithms, section 3.1). Twice that is allowed. A
/// product that underflows loses less than 1e-323 times two distances, which must be below 1e50.
pub(super) fn moment(samples: &[Sample], centre: &Sample, factors: &[usize]) -> (Interval, f64) {
    const CHUNK: usize = 256;
    let (mut total, mut magnitudes) = (Interval::ZERO, Interval::ZERO);
    for chunk in samples.chunks(CHUNK) {
        let (mut sum, mut size) = (0.0, 0.0);
        for sample in chunk {
            let product: f64 = factors.iter().map(|&at| sample[at] - centre[at]).product();
            (sum, size) = (sum + product, size + product.abs());
        }
        let error = (CHUNK + 7) as f64 * f64::EPSILON * size + 1e-200;
        let error = Interval::raw(-error, error);
        total += Interval::from(sum) + error;
        magnitudes += Interval::from(size) + error;
    }
    (total, magnitudes.hi())
}
