//! The primal simplex method, for a feasible point whose cost has changed.

use super::{DUAL_TOLERANCE, Ending, FAR, Lp, NO_SLOT, PIVOT_TOLERANCE, Stop};

impl Lp {
    pub(super) fn primal(&mut self, steps: usize, stop: Stop<'_>) -> Ending {
        self.price();
        for _ in 0..steps {
            if self.interrupted(stop) {
                break;
            }
            let Some((slot, sign)) = self.most_improving() else { return Ending::Optimal };
            self.direction(|_, levels| levels[slot] = sign);
            let leaving = self.held[slot] as usize;
            let own = self.constraints[leaving];
            let own_end = if sign > 0.0 { own.hi } else { own.lo };
            let own_step = (own_end - self.values[leaving]).abs();
            match self.first_blocking(own.scale).filter(|blocking| blocking.1 < own_step) {
                Some((entering, step, end)) => {
                    self.advance(step);
                    self.values[leaving] += sign * step;
                    self.values[entering] = end;
                    self.expand(entering);
                    if self.expansion[slot] == 0.0 {
                        break;
                    }
                    self.exchange(slot, entering, self.multipliers[slot] / self.expansion[slot]);
                }
                None if own_end.abs() < FAR => {
                    self.advance(own_step);
                    self.values[leaving] = own_end;
                }
                None => {
                    self.follow_ray(leaving, sign);
                    return Ending::Unbounded;
                }
            }
        }
        Ending::Stalled
    }

    /// Goes far enough to show the caller which cuts are missing.
    fn follow_ray(&mut self, leaving: usize, sign: f64) {
        let speed = super::super::largest(&self.change[..self.columns]);
        let step = 10.0 * super::super::largest(self.point()).clamp(1.0, 1e9) / speed;
        self.advance(step);
        self.values[leaving] += sign * step;
    }

    /// A slot, and the sign of the way that its level should go.
    fn most_improving(&mut self) -> Option<(usize, f64)> {
        let (mut best, mut found) = (10.0 * DUAL_TOLERANCE * self.cost_scale, None);
        for (slot, (&held, &multiplier)) in self.held.iter().zip(&self.multipliers).enumerate() {
            let (constraint, level) =
                (&self.constraints[held as usize], self.values[held as usize]);
            let gain = multiplier.abs() * constraint.scale;
            let free = if multiplier > 0.0 { level > constraint.lo } else { level < constraint.hi };
            if gain > best && free && !constraint.is_fixed() {
                (best, found) = (gain, Some((slot, -multiplier.signum())));
            }
        }
        self.work += 3 * self.columns as u64;
        found
    }

    /// Harris's ratio test along `change`: a constraint, the step to it, and the end that is met.
    fn first_blocking(&mut self, scale: f64) -> Option<(usize, f64, f64)> {
        self.work += 6 * self.constraints.len() as u64;
        let moving = self.change.iter().enumerate().filter(|entry| *entry.1 != 0.0);
        let blocking = moving.filter_map(|(index, &change)| {
            let constraint = &self.constraints[index];
            let end = if change > 0.0 { constraint.hi } else { constraint.lo };
            let counts = constraint.slot == NO_SLOT
                && end.abs() < FAR
                && change.abs() * scale > PIVOT_TOLERANCE * constraint.scale;
            counts.then(|| (index, ((end - self.values[index]) / change).max(0.0), end))
        });
        let slack =
            |index: usize| 0.5 * self.constraints[index].tolerance / self.change[index].abs();
        let limit = blocking.clone().map(|one| one.1 + slack(one.0)).fold(f64::INFINITY, f64::min);
        let pivot = |index: usize| self.change[index].abs() / self.constraints[index].scale;
        blocking.filter(|one| one.1 <= limit).max_by(|a, b| pivot(a.0).total_cmp(&pivot(b.0)))
    }
}
