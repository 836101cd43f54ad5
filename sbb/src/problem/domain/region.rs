//! A domain without its dimension in the type, so that the search is compiled once.

use std::sync::Arc;

use super::Frame;
use crate::arithmetic::Interval;
use crate::error::Error;

/// A box, a simplex, or a product of several.
#[derive(Clone, Debug)]
#[allow(unreachable_pub)]
pub struct Region {
    /// The smallest box that holds it. A side may be unbounded.
    pub(crate) hull: Vec<Interval>,
    /// For each variable, whether it takes whole values only. Its side then has whole ends.
    pub(crate) integer: Vec<bool>,
    /// The simplex, if the whole region is one.
    pub(crate) simplex: Option<Arc<Frame>>,
    /// Each simplex among the factors, with its first variable. A lone simplex is here too.
    pub(super) factors: Vec<(usize, Arc<Frame>)>,
}

impl Region {
    /// The box from `lows` to `highs`, which are of one length, with these variables whole.
    pub(crate) fn of_bounds(
        lows: &[f64],
        highs: &[f64],
        integers: impl IntoIterator<Item = usize>,
    ) -> Result<Self, Error> {
        let mut hull = Vec::with_capacity(lows.len());
        for (variable, (&lo, &hi)) in lows.iter().zip(highs).enumerate() {
            if lo != f64::NEG_INFINITY {
                Error::check_finite(lo, || format!("the lower bound of variable {variable}"))?;
            }
            if hi != f64::INFINITY {
                Error::check_finite(hi, || format!("the upper bound of variable {variable}"))?;
            }
            if lo > hi {
                return Err(Error::ReversedBounds { variable, lo, hi });
            }
            hull.push(Interval::raw(lo, hi));
        }
        let mut integer = vec![false; hull.len()];
        for variable in integers {
            let invalid = |reason: String| Error::InvalidArgument { argument: "integers", reason };
            let side = *hull.get(variable).ok_or_else(|| {
                invalid(format!("there is no variable {variable} among {}", hull.len()))
            })?;
            let (lo, hi) = (side.lo(), side.hi());
            if lo.ceil() > hi.floor() {
                let reason =
                    format!("variable {variable} has no whole value from {lo:?} to {hi:?}");
                return Err(invalid(reason));
            }
            // Adding zero turns -0 into 0.
            hull[variable] = Interval::raw(lo.ceil() + 0.0, hi.floor() + 0.0);
            integer[variable] = true;
        }
        Ok(Self { hull, integer, simplex: None, factors: Vec::new() })
    }

    pub(super) fn of_simplex(frame: &Arc<Frame>) -> Self {
        Self {
            hull: frame.hull(),
            integer: vec![false; frame.variables],
            simplex: Some(Arc::clone(frame)),
            factors: vec![(0, Arc::clone(frame))],
        }
    }

    /// The mixtures of `count` parts, at least one.
    pub(crate) fn of_shares(count: usize) -> Result<Self, Error> {
        let vertices: Vec<f64> =
            (0..count * count).map(|at| f64::from(at / count == at % count)).collect();
        Ok(Self::of_simplex(&Arc::new(Frame::new(&vertices, count, count)?)))
    }

    /// The parts side by side.
    pub(crate) fn of_product(parts: impl Iterator<Item = Self>) -> Self {
        let mut all =
            Self { hull: Vec::new(), integer: Vec::new(), simplex: None, factors: Vec::new() };
        for part in parts.filter(|part| !part.hull.is_empty()) {
            let before = all.hull.len();
            all.simplex = part.simplex.filter(|_| before == 0);
            all.factors
                .extend(part.factors.into_iter().map(|(first, frame)| (before + first, frame)));
            all.hull.extend(part.hull);
            all.integer.extend(part.integer);
        }
        all
    }

    /// Each simplex among the factors, with its first variable. The region is the part of the hull
    /// that lies in all of them.
    pub(crate) fn simplices(&self) -> impl Iterator<Item = (usize, &Frame)> {
        self.factors.iter().map(|(first, frame)| (*first, &**frame))
    }

    /// A narrow box that holds a point of the domain at or near `x`. It is finite, and its integer
    /// variables are single whole numbers.
    pub(crate) fn place(&self, x: &[f64]) -> Vec<Interval> {
        let mut placed: Vec<Interval> =
            x.iter().enumerate().map(|(axis, &x)| self.clamp(axis, x).into()).collect();
        for (first, frame) in self.simplices() {
            let own = first..first + frame.variables;
            placed[own.clone()].copy_from_slice(&frame.enclose(&frame.weights_of(&x[own])));
        }
        placed
    }

    /// About the middle of [`Self::place`], in plain floats.
    pub(crate) fn near(&self, x: &[f64]) -> Vec<f64> {
        let mut near = x.to_vec();
        for (first, frame) in self.simplices() {
            frame.mix(&frame.weights_of(&x[first..]), &mut near[first..]);
        }
        near.iter_mut().enumerate().for_each(|(axis, x)| *x = self.clamp(axis, *x));
        near
    }

    /// The finite value of a variable that is nearest to `x`.
    fn clamp(&self, axis: usize, x: f64) -> f64 {
        let (x, side) = (if self.integer[axis] { x.round() + 0.0 } else { x }, self.hull[axis]);
        x.max(side.lo().max(f64::MIN)).min(side.hi().min(f64::MAX))
    }
}
