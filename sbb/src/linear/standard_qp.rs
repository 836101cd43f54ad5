//! A local minimum of `w'Qw` over weights that are not negative and sum to 1, in plain floats.
//!
//! An active-set method: Newton steps within a face, and a slide to the border where the face is
//! not strictly convex. The result only suggests, so it may stop early.

use super::{add_multiple, cholesky, dot};

/// A work space, and the result of its last run.
#[derive(Clone, Debug, Default)]
pub(crate) struct StandardQp {
    pub(crate) weights: Vec<f64>,
    /// The vertices with weight.
    pub(crate) support: Vec<usize>,
    /// `Qw`, which at a minimum equals the value on the support and is no lower elsewhere.
    pub(crate) gradient: Vec<f64>,
    /// The Cholesky factor of the form along the edges from the first vertex of the support.
    factor: Vec<f64>,
    /// How many of its rows are up to date.
    factored: usize,
    /// By place in the support.
    direction: Vec<f64>,
}

impl StandardQp {
    /// Descends from the vertex `start` for the symmetric `m × m` matrix `q`. Returns the value.
    pub(crate) fn run(&mut self, q: &[f64], m: usize, start: usize) -> f64 {
        self.run_from(q, m, (0..m).map(|j| f64::from(j == start))).unwrap_or(f64::NAN)
    }

    /// Descends from the positive ones among these weights, if there are any.
    pub(crate) fn run_from(
        &mut self,
        q: &[f64],
        m: usize,
        weights: impl IntoIterator<Item = f64>,
    ) -> Option<f64> {
        self.weights.clear();
        self.weights.extend(weights.into_iter().map(|weight| weight.max(0.0)));
        let total: f64 = self.weights.iter().sum();
        if !total.is_normal() {
            return None;
        }
        self.weights.iter_mut().for_each(|weight| *weight /= total);
        self.support.clear();
        self.support.extend((0..m).filter(|&j| self.weights[j] > 0.0));
        self.factor.resize(m * m, 0.0);
        self.factored = 0;
        let mut value = self.evaluate(q, m);
        let mut stationary = self.support.len() == 1;
        for _ in 0..8 * m + 16 {
            if stationary {
                let outside = (0..m).filter(|&j| self.weights[j] == 0.0);
                match outside.min_by(|&a, &b| self.gradient[a].total_cmp(&self.gradient[b])) {
                    Some(j) if self.gradient[j] < value - 1e-15 * value.abs() => {
                        self.support.push(j);
                    }
                    _ => break,
                }
            }
            let reach = self.find_direction(q, m);
            let Some(unblocked) = self.step(reach) else { break };
            stationary = unblocked || self.support.len() == 1;
            value = self.evaluate(q, m);
        }
        self.support.retain(|&j| self.weights[j] > 0.0);
        Some(value)
    }

    fn evaluate(&mut self, q: &[f64], m: usize) -> f64 {
        self.gradient.clear();
        self.gradient.resize(m, 0.0);
        for &j in &self.support {
            add_multiple(&mut self.gradient, self.weights[j], &q[j * m..]);
        }
        dot(&self.gradient, &self.weights)
    }

    /// Finds a direction within the face, and returns how far along it the value falls.
    fn find_direction(&mut self, q: &[f64], m: usize) -> f64 {
        let (base, others) = (self.support[0], &self.support[1..]);
        while let Some(&i) = others.get(self.factored) {
            let along = |j: usize| {
                (q[i * m + j] - q[i * m + base]) - (q[base * m + j] - q[base * m + base])
            };
            for (k, &j) in others[..=self.factored].iter().enumerate() {
                self.factor[self.factored * m + k] = along(j);
            }
            if !(cholesky::extend(&mut self.factor, m, self.factored) > 1e-14 * along(i).abs()) {
                break;
            }
            self.factored += 1;
        }
        let (count, convex) = (self.factored, self.factored == others.len());
        let slope = |k: usize| self.gradient[others[k]] - self.gradient[base];
        self.direction.clear();
        self.direction.resize(self.support.len(), 0.0);
        let direction = &mut self.direction[1..];
        for k in 0..count {
            direction[k] = if convex { -slope(k) } else { -self.factor[count * m + k] };
        }
        if convex {
            cholesky::solve_lower(&self.factor, m, direction);
        }
        cholesky::solve_upper(&self.factor, m, &mut direction[..count]);
        if !convex {
            direction[count] = 1.0;
            if (0..=count).map(|k| direction[k] * slope(k)).sum::<f64>() > 0.0 {
                direction.iter_mut().for_each(|entry| *entry = -*entry);
            }
        }
        self.direction[0] = -direction.iter().sum::<f64>();
        if convex { 1.0 } else { f64::INFINITY }
    }

    /// Goes as far as `reach` or the border. Tells whether it got all the way, if it could move.
    fn step(&mut self, reach: f64) -> Option<bool> {
        let mut length = reach;
        for (&j, &change) in self.support.iter().zip(&self.direction) {
            if change < 0.0 {
                length = length.min(self.weights[j] / -change);
            }
        }
        if !(length > 0.0 && (length * self.direction[0]).is_finite()) {
            return None;
        }
        for place in (0..self.support.len()).rev() {
            let (weight, change) = (&mut self.weights[self.support[place]], self.direction[place]);
            if change < 0.0 && *weight / -change <= length {
                *weight = 0.0;
                self.support.remove(place);
                self.factored = self.factored.min(place.saturating_sub(1));
            } else {
                *weight = (*weight + length * change).max(f64::MIN_POSITIVE);
            }
        }
        (!self.support.is_empty()).then_some(length == reach)
    }
}
