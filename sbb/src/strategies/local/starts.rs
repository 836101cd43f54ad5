//! Starting points for local searches, from a seeded generator.

use crate::arithmetic::Interval;
use crate::problem::domain::Region;

pub(super) struct Starts<'a> {
    region: &'a Region,
    state: u64,
    count: u64,
    /// A start that goes before all others.
    pub(super) spare: Option<Vec<f64>>,
}

impl<'a> Starts<'a> {
    pub(super) fn new(region: &'a Region, seed: u64) -> Self {
        Self { region, state: seed << 32, count: seed + 1, spare: None }
    }

    /// Uniform on (0, 1), by SplitMix64.
    pub(super) fn uniform(&mut self) -> f64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = self.state;
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits >> 12) as f64 + 0.5) / (1_u64 << 52) as f64
    }

    fn between(&mut self, lo: f64, hi: f64) -> f64 {
        let share = self.uniform();
        lo * (1.0 - share) + hi * share
    }

    pub(super) fn coin(&mut self) -> bool {
        self.uniform() < 0.5
    }

    pub(super) fn middle(&self) -> Vec<f64> {
        let mut x: Vec<f64> =
            self.region.hull.iter().map(|&side| bounded(side, 2.0).midpoint()).collect();
        for (first, frame) in self.region.simplices() {
            frame.mix(&vec![1.0; frame.count], &mut x[first..]);
        }
        x
    }

    pub(super) fn next(&mut self, hint: &[f64], best: Option<&[f64]>) -> Vec<f64> {
        if let Some(spare) = self.spare.take() {
            return spare;
        }
        self.count += 1;
        match (self.count % 6, best) {
            (2, _) => hint.to_vec(),
            (4 | 0, Some(best)) => self.near(best),
            (3 | 5, _) if self.region.simplex.is_none() => self.small(),
            _ => self.anywhere(),
        }
    }

    fn anywhere(&mut self) -> Vec<f64> {
        let region = self.region;
        let mut x = vec![0.0; region.hull.len()];
        if region.simplex.is_none() {
            let open = region.hull.iter().any(|side| side.width() == f64::INFINITY);
            let length = if open { self.between(0.0, 9.0).exp() } else { 0.0 };
            for (x, &side) in x.iter_mut().zip(&region.hull) {
                let side = bounded(side, length);
                *x = self.between(side.lo(), side.hi());
            }
        }
        for (first, frame) in region.simplices() {
            // Squared exponential weights favour the faces.
            let weights: Vec<f64> = (0..frame.count).map(|_| self.uniform().ln().powi(2)).collect();
            frame.mix(&weights, &mut x[first..]);
        }
        x
    }

    /// Wide bounds say little about where the minimizer is, so this samples orders of magnitude.
    fn small(&mut self) -> Vec<f64> {
        let (scale, spread, signed) =
            (self.between(-3.0, 3.0), self.between(0.5, 4.0), self.coin());
        let mut x = self.anywhere();
        for (x, side) in x.iter_mut().zip(&self.region.hull) {
            let size = (scale + self.between(-spread, spread)).exp();
            let value = if signed && self.coin() { -size } else { size };
            *x = [value, -value].into_iter().find(|&value| side.contains(value)).unwrap_or(*x);
        }
        x
    }

    /// The best point with a few coordinates drawn anew, or with all of them shaken.
    fn near(&mut self, best: &[f64]) -> Vec<f64> {
        let other = if self.region.simplex.is_none() && self.coin() {
            self.small()
        } else {
            self.anywhere()
        };
        let (redraw, reach) = (self.coin(), self.between(-4.0, 0.5).exp());
        let forced = self.between(0.0, best.len() as f64) as usize;
        let mut x = best.to_vec();
        for i in 0..x.len() {
            if !redraw {
                let size = (x[i].abs() + 0.01).min(self.region.hull[i].width());
                x[i] += self.between(-reach, reach) * size;
            } else if i == forced || self.uniform() * (x.len() as f64) < 0.5 {
                x[i] = other[i];
            }
        }
        x
    }
}

/// The side, where an infinite end gives way to one at about `length` from its point nearest zero.
fn bounded(side: Interval, length: f64) -> Interval {
    let nearest = 0_f64.max(side.lo()).min(side.hi());
    let length = length * (1.0 + 0.1 * nearest.abs());
    let lo = if side.lo().is_finite() { side.lo() } else { (nearest - length).max(f64::MIN) };
    let hi = if side.hi().is_finite() { side.hi() } else { (nearest + length).min(f64::MAX) };
    Interval::raw(lo, hi)
}
