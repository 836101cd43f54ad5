//! The linear and quadratic programs that suggest the multipliers, one lane at a time.

use super::Lagrangian;
use crate::arithmetic::{Buffer, LANES, Lanes, Pack, Padded, enter};
use crate::linear::cholesky;
use crate::strategies::boxes::Mask;

/// The programs only suggest, so they may take an unbounded side to end here.
const FARTHEST: f64 = 1e100;

/// A positive definite matrix `B`, itself or as `T` with `B = T Tᵀ`.
#[derive(Clone, Copy)]
pub(crate) enum Curvature<'a, L> {
    Matrix(&'a [L]),
    Factor(&'a [L]),
}

impl<L: Lanes> Lagrangian<L> {
    /// States one lane's program in `program`, and returns whether it has rows.
    #[inline(always)]
    fn state(&mut self, lane: usize, cost: &[L], offsets: &[Pack<L>], slack: f64) -> bool {
        enter!(L, {
            self.program.start(self.variables, self.rows.len());
            for (cost, offset) in cost.iter().zip(offsets) {
                self.program.add_variable(
                    cost.lane(lane),
                    (offset.lo.lane(lane).max(-FARTHEST), offset.hi.lane(lane).min(FARTHEST)),
                );
            }
            for (row, slopes) in
                self.rows.iter().zip(self.slopes.chunks_exact(self.variables.max(1)))
            {
                if !row.used.has(lane) {
                    continue;
                }
                let mut error = row.value.width().lane(lane);
                if row.origin.is_some() {
                    let spread = |(slope, offset): (&Pack<L>, &Pack<L>)| {
                        (slope.hi.lane(lane) - slope.lo.lane(lane))
                            * offset.hi.lane(lane).max(-offset.lo.lane(lane))
                    };
                    error += slack * slopes.iter().zip(offsets).map(spread).sum::<f64>();
                }
                let value = row.value.lo.lane(lane);
                let range = (
                    row.allowed.lo.lane(lane) - value - error,
                    row.allowed.hi.lane(lane) - value + error,
                );
                let middles =
                    slopes.iter().map(|slope| 0.5 * (slope.lo.lane(lane) + slope.hi.lane(lane)));
                if error.is_finite() {
                    self.program.add_row(middles, range);
                } else {
                    self.program.add_row(middles.map(|_| 0.0), (f64::NEG_INFINITY, f64::INFINITY));
                }
            }
            self.work += 10 + (self.program.rows.len() + 2 * self.variables) as u64;
            !self.program.rows.is_empty()
        })
    }

    /// Takes a lane's multipliers from the solved `program`.
    #[inline(always)]
    fn take_multipliers(&mut self, lane: usize) {
        let mut found = self.program.multipliers[self.variables..].iter();
        for row in &mut self.rows {
            if row.used.has(lane) {
                let multiplier = found.next().copied().filter(|y| y.is_finite());
                row.multiplier.set_lane(lane, multiplier.unwrap_or(0.0));
            }
        }
    }

    /// Chooses multipliers for minimizing `cost · offsets`. Returns the lanes that appear
    /// infeasible: their multipliers are for a proof of that, without the objective.
    pub(crate) fn choose(&mut self, cost: &[L], offsets: &[Pack<L>], mask: Mask<L>) -> Mask<L> {
        enter!(L, {
            let mut infeasible = 0;
            for lane in 0..LANES {
                if mask.has(lane) && self.state(lane, cost, offsets, 0.5) {
                    infeasible |=
                        u32::from(!self.linear.solve(&mut self.program, &mut self.point)) << lane;
                    self.take_multipliers(lane);
                }
            }
            Mask::from_bits(infeasible)
        })
    }

    /// Adds the best multiples of the rows to an affine form below the objective. Returns its new
    /// constant, and the lanes of `mask` in which it serves.
    pub(crate) fn improve(
        &mut self,
        constant: Pack<L>,
        linear: &mut [Pack<L>],
        offsets: &[Pack<L>],
        mask: Mask<L>,
    ) -> (Pack<L>, Mask<L>) {
        enter!(L, {
            let mask = mask & constant.lo.is_finite();
            if self.is_empty() {
                return (constant, mask);
            }
            let mut cost = std::mem::replace(&mut self.cost, Buffer::new_in(Padded));
            for (cost, slope) in cost.iter_mut().zip(&*linear) {
                *cost = slope.midpoint();
            }
            let unlikely = self.choose(&cost, offsets, mask);
            self.cost = cost;
            (self.fold(constant, linear), mask & !unlikely)
        })
    }

    /// Chooses multipliers for minimizing `cost · d + dᵀ B d / 2` over `offsets`, and leaves the
    /// minimizer in `point`: zero outside `mask`, and where `B` is not positive definite.
    pub(crate) fn minimize(
        &mut self,
        cost: &[L],
        curvature: Curvature<'_, L>,
        offsets: &[Pack<L>],
        mask: Mask<L>,
        point: &mut [L],
    ) {
        enter!(L, {
            point.fill(L::zero());
            let (Curvature::Matrix(entries) | Curvature::Factor(entries)) = curvature;
            for lane in 0..LANES {
                self.factor.clear();
                self.factor.extend(entries.iter().map(|entry| entry.lane(lane)));
                let factored = matches!(curvature, Curvature::Factor(_));
                if !(mask.has(lane)
                    && (factored || cholesky::factor(&mut self.factor, point.len())))
                {
                    continue;
                }
                self.state(lane, cost, offsets, 0.0);
                self.quadratic.solve(&self.factor, &mut self.program, &mut self.point);
                self.take_multipliers(lane);
                self.work += std::mem::take(&mut self.quadratic.work) / 4;
                for (all, &entry) in point.iter_mut().zip(&self.point) {
                    all.set_lane(lane, entry);
                }
            }
        });
    }
}
