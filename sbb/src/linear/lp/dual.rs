//! The dual simplex method, with bound flips, Harris's ratio test and Devex pricing.
//!
//! A multiplier of the wrong sign counts as zero, which shifts the cost. The primal method then
//! takes the shift back.

use super::{DUAL_TOLERANCE, Ending, FAR, Lp, NO_SLOT, PIVOT_TOLERANCE, Stop};

/// A held constraint that can move so as to help the violated one.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    slot: usize,
    /// The step at which its multiplier vanishes, and that with the tolerance.
    ratio: f64,
    loose_ratio: f64,
    pivot: f64,
    /// Its other end, and how much going there helps.
    end: f64,
    reach: f64,
}

impl Lp {
    /// Ends in `Optimal` once the point is feasible.
    pub(super) fn dual(&mut self, steps: usize, stop: Stop<'_>) -> Ending {
        for _ in 0..steps {
            if self.interrupted(stop) {
                break;
            }
            let Some((entering, target)) = self.most_violated() else { return Ending::Optimal };
            let shortfall = target - self.values[entering];
            self.expand(entering);
            let spare = self.list_candidates(entering, shortfall.signum());
            let (flips, chosen) = self.ratio_test(shortfall.abs());
            let Some(Candidate { slot, ratio, .. }) = chosen else {
                let reach: f64 = self.candidates.iter().map(|candidate| candidate.reach).sum();
                let tolerance = &mut self.constraints[entering].tolerance;
                if shortfall.abs() - reach > spare + *tolerance {
                    self.blocked = (entering, shortfall.signum());
                    return Ending::Infeasible;
                }
                // Within the narrow ranges that are treated as fixed, it may yet be met.
                *tolerance = 2.0 * shortfall.abs();
                continue;
            };
            if flips > 0 {
                self.flip(flips);
            }
            self.direction(|_, levels| levels[slot] = 1.0);
            let (pivot, leaving) = (self.expansion[slot], self.held[slot] as usize);
            let step = (target - self.values[entering]) / pivot;
            self.advance(step);
            self.values[leaving] += step;
            self.values[entering] = target;
            let weight = self.constraints[entering].weight / (pivot * pivot);
            for (constraint, change) in self.constraints.iter_mut().zip(&self.change) {
                let new = change * change * weight;
                constraint.weight = if new > constraint.weight { new } else { constraint.weight };
            }
            self.constraints[leaving].weight = weight.max(self.constraints[leaving].scale.powi(2));
            self.exchange(slot, entering, ratio * shortfall.signum());
        }
        Ending::Stalled
    }

    /// A constraint, and the end that it must move to.
    fn most_violated(&mut self) -> Option<(usize, f64)> {
        let (mut worst, mut found) = (-1.0, None);
        for (index, (constraint, &value)) in self.constraints.iter().zip(&self.values).enumerate() {
            let (below, above) = (constraint.lo - value, value - constraint.hi);
            let violation = if below > above { below } else { above };
            if violation > constraint.tolerance
                && violation * violation > worst * constraint.weight
                && constraint.slot == NO_SLOT
            {
                worst = violation * violation / constraint.weight;
                let end = if below > above { constraint.lo } else { constraint.hi };
                let middle = 0.5 * (constraint.lo + constraint.hi);
                found = Some((index, if constraint.is_fixed() { middle } else { end }));
            }
        }
        self.work += 4 * self.constraints.len() as u64;
        found
    }

    /// Returns how much the narrow ranges could help.
    fn list_candidates(&mut self, entering: usize, sign: f64) -> f64 {
        let own = self.constraints[entering];
        let mut spare = if own.is_fixed() { own.hi - own.lo } else { 0.0 };
        self.candidates.clear();
        for (slot, &share) in self.expansion.iter().enumerate().filter(|entry| *entry.1 != 0.0) {
            let held = self.held[slot] as usize;
            let (constraint, level) = (&self.constraints[held], self.values[held]);
            let end = if share * sign > 0.0 { constraint.hi } else { constraint.lo };
            let (pivot, reach) = (share.abs() * constraint.scale, (share * (end - level)).abs());
            if constraint.is_fixed() {
                spare += reach;
            } else if reach > 0.0 && pivot > PIVOT_TOLERANCE * own.scale {
                let ratio = (self.multipliers[slot] / (share * sign)).max(0.0);
                let loose_ratio = ratio + DUAL_TOLERANCE * self.cost_scale / pivot;
                let reach = if end.abs() < FAR { reach } else { f64::INFINITY };
                self.candidates.push(Candidate { slot, ratio, loose_ratio, pivot, end, reach });
            }
        }
        self.work += (self.columns + 20 * self.candidates.len()) as u64;
        spare
    }

    /// How many candidates, moved to the front, change ends, and which one leaves the basis.
    fn ratio_test(&mut self, mut shortfall: f64) -> (usize, Option<Candidate>) {
        let mut flips = 0;
        while flips < self.candidates.len() {
            let rest = &mut self.candidates[flips..];
            let limit = rest.iter().map(|one| one.loose_ratio).fold(f64::INFINITY, f64::min);
            let mut count = 0;
            for index in 0..rest.len() {
                if !(rest[index].ratio > limit) {
                    rest.swap(count, index);
                    count += 1;
                }
            }
            self.work += 3 * rest.len() as u64;
            let reach: f64 = rest[..count].iter().map(|one| one.reach).sum();
            if !(reach < shortfall * (1.0 - 1e-9)) {
                let best = rest[..count].iter().max_by(|a, b| a.pivot.total_cmp(&b.pivot));
                return (flips, best.copied());
            }
            shortfall -= reach;
            flips += count;
        }
        (flips, None)
    }

    fn flip(&mut self, count: usize) {
        self.direction(|lp, levels| {
            for one in &lp.candidates[..count] {
                levels[one.slot] = one.end - lp.values[lp.held[one.slot] as usize];
            }
        });
        self.advance(1.0);
        for one in &self.candidates[..count] {
            self.values[self.held[one.slot] as usize] = one.end;
        }
    }
}
