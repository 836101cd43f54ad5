//! The dual active-set method of Goldfarb and Idnani for a strictly convex quadratic program.
//!
//! In the coordinates `u = Lᵀ d` the program is a projection. The normals of the active
//! constraints are kept as `Q R`.

use super::cholesky::{solve_lower, solve_upper};
use super::{Program, add_multiple, dot};

const MOST_WORK: usize = 20_000_000;

#[derive(Clone, Copy)]
struct Active {
    index: usize,
    /// 1 at the lower end, -1 at the upper one.
    side: f64,
    multiplier: f64,
}

#[derive(Default)]
pub(crate) struct ActiveSet {
    active: Vec<Active>,
    /// The rows of `Qᵀ`, then the part of the entering normal outside their span.
    basis: Vec<f64>,
    /// The columns of `R`, then the entering normal in terms of `Q`.
    triangle: Vec<f64>,
    u: Vec<f64>,
    direction: Vec<f64>,
    /// The multiplications done so far.
    pub(crate) work: u64,
}

impl ActiveSet {
    /// Minimizes the program's cost plus `|Lᵀ d|² / 2` and sets the multipliers. Returns false if
    /// it appears infeasible.
    pub(crate) fn solve(&mut self, factor: &[f64], program: &mut Program, d: &mut [f64]) -> bool {
        let n = d.len();
        self.active.clear();
        self.basis.resize((n + 1) * n, 0.0);
        self.triangle.resize((n + 1) * (n + 1), 0.0);
        self.u.clear();
        self.u.extend(program.cost.iter().map(|cost| -cost));
        solve_lower(factor, n, &mut self.u);
        let mut feasible = true;
        // A large program is left unfinished, so that limits on time hold.
        for _ in 0..(3 * n + 6).min(MOST_WORK / (n * n + program.rows.len() + 1) + 2) {
            self.work += (2 * n * n + program.rows.len() + 100) as u64;
            d.copy_from_slice(&self.u);
            solve_upper(factor, n, d);
            let Some((entering, violation)) = self.most_violated(program, d) else { break };
            feasible = self.add(factor, program, entering, violation);
            if !feasible {
                break;
            }
        }
        program.reset_multipliers();
        for &Active { index, side, multiplier } in &self.active {
            program.multipliers[index] = side * multiplier;
            if index < n {
                d[index] =
                    if side > 0.0 { program.ranges[index].0 } else { program.ranges[index].1 };
            }
        }
        feasible
    }

    fn most_violated(&self, program: &Program, d: &[f64]) -> Option<(Active, f64)> {
        let n = d.len();
        let (mut worst, mut found) = (1e-14, None);
        for (index, &(lo, hi)) in program.ranges.iter().enumerate() {
            let value = if index < n { d[index] } else { dot(program.row(index - n), d) };
            if (value >= lo && value <= hi)
                || self.active.iter().any(|active| active.index == index)
            {
                continue;
            }
            let (side, violation) = if value < lo { (1.0, lo - value) } else { (-1.0, value - hi) };
            let size: f64 = if index < n {
                value.abs()
            } else {
                program.row(index - n).iter().zip(d).map(|(a, d)| (a * d).abs()).sum()
            };
            let share = violation / (size + violation);
            if share > worst {
                (worst, found) =
                    (share, Some((Active { index, side, multiplier: 0.0 }, violation)));
            }
        }
        found
    }

    /// Moves until `entering` holds, and drops the constraints whose multipliers reach zero.
    fn add(
        &mut self,
        factor: &[f64],
        program: &Program,
        mut entering: Active,
        mut violation: f64,
    ) -> bool {
        let n = self.u.len();
        loop {
            let count = self.active.len();
            let (length, outside) = self.project(factor, program, entering, count);
            self.direction.clear();
            self.direction.extend_from_slice(&self.triangle[count * (n + 1)..][..count]);
            let (mut step, mut blocking) = (f64::INFINITY, None);
            for j in (0..count).rev() {
                let column = &self.triangle[j * (n + 1)..][..=j];
                let rate = self.direction[j] / column[j];
                self.direction[j] = rate;
                add_multiple(&mut self.direction[..j], -rate, &column[..j]);
                if rate > 0.0 && self.active[j].multiplier < step * rate {
                    (step, blocking) = (self.active[j].multiplier / rate, Some(j));
                }
            }
            let independent = count < n && outside > 1e-11 * length;
            if independent && violation <= step * outside * outside {
                (step, blocking) = (violation / (outside * outside), None);
            }
            if !step.is_finite() {
                return false;
            }
            if independent {
                add_multiple(&mut self.u, step * outside, &self.basis[count * n..][..n]);
                violation -= step * outside * outside;
            }
            for (active, rate) in self.active.iter_mut().zip(&self.direction) {
                active.multiplier = (active.multiplier - step * rate).max(0.0);
            }
            entering.multiplier += step;
            let Some(dropped) = blocking else {
                self.active.push(entering);
                return true;
            };
            self.active.remove(dropped);
            for place in dropped..count - 1 {
                self.project(factor, program, self.active[place], place);
            }
        }
    }

    /// Puts a constraint's normal at `place` of `Q R`. Returns its length, and that of its part
    /// outside the span of those before.
    fn project(
        &mut self,
        factor: &[f64],
        program: &Program,
        constraint: Active,
        place: usize,
    ) -> (f64, f64) {
        let n = self.u.len();
        self.work += (n * (n / 2 + 4 * place) + 50) as u64;
        let (earlier, rest) = self.basis.split_at_mut(place * n);
        let (normal, column) = (&mut rest[..n], &mut self.triangle[place * (n + 1)..][..=place]);
        normal.fill(0.0);
        if constraint.index < n {
            normal[constraint.index] = constraint.side;
        } else {
            add_multiple(normal, constraint.side, program.row(constraint.index - n));
        }
        solve_lower(factor, n, normal);
        let length = dot(normal, normal).sqrt();
        column.fill(0.0);
        let mut outside = length;
        // A second pass restores orthogonality after cancellation.
        for _ in 0..2 {
            for (j, other) in earlier.chunks_exact(n).enumerate() {
                let share = dot(other, normal);
                column[j] += share;
                add_multiple(normal, -share, other);
            }
            outside = dot(normal, normal).sqrt();
            if outside > 0.1 * length {
                break;
            }
        }
        let inverse = 1.0 / outside;
        normal.iter_mut().for_each(|entry| *entry *= inverse);
        column[place] = outside;
        (length, outside)
    }
}
