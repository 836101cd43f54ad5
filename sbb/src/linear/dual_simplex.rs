//! The dual simplex method with bound flips, for a box and a few rows.

use super::{Program, add_multiple, dot};

#[derive(Default)]
pub(crate) struct DualSimplex {
    /// Each basic variable in terms of the nonbasic ones.
    tableau: Vec<f64>,
    cost: Vec<f64>,
    basic: Vec<usize>,
    nonbasic: Vec<usize>,
    /// The end of its range at which each nonbasic variable sits.
    values: Vec<f64>,
    pivot_row: Vec<f64>,
}

impl DualSimplex {
    /// Sets the multipliers, and the solution in `point`. If it returns false the program appears
    /// infeasible, and the multipliers combine the rows into one that no point of the box meets.
    pub(crate) fn solve(&mut self, program: &mut Program, point: &mut [f64]) -> bool {
        let (n, all) = (program.cost.len(), program.ranges.len());
        program.reset_multipliers();
        self.tableau.clone_from(&program.rows);
        self.cost.clone_from(&program.cost);
        self.basic.clear();
        self.basic.extend(n..all);
        self.nonbasic.clear();
        self.nonbasic.extend(0..n);
        self.values.clear();
        let ends = program.cost.iter().zip(&program.ranges);
        self.values.extend(ends.map(|(&cost, range)| if cost >= 0.0 { range.0 } else { range.1 }));
        for _ in 0..4 * n + 8 {
            let Some((row, end, shortfall)) = self.most_violated(&program.ranges) else { break };
            let Some(column) = self.entering(row, shortfall, &program.ranges) else {
                program.multipliers[self.basic[row]] = shortfall.signum();
                for (j, &variable) in self.nonbasic.iter().enumerate() {
                    program.multipliers[variable] = -shortfall.signum() * self.tableau[row * n + j];
                }
                return false;
            };
            self.pivot(row, column);
            self.values[column] = end;
        }
        for (j, &variable) in self.nonbasic.iter().enumerate() {
            program.multipliers[variable] = self.cost[j];
            if variable < n {
                point[variable] = self.values[j];
            }
        }
        for (row, &variable) in self.basic.iter().enumerate().filter(|entry| *entry.1 < n) {
            point[variable] = dot(&self.tableau[row * n..][..n], &self.values);
        }
        true
    }

    /// A row, the end that it must move to, and how far that is.
    fn most_violated(&self, ranges: &[(f64, f64)]) -> Option<(usize, f64, f64)> {
        let (mut worst, mut found) = (1e-13, None);
        for (row, slopes) in self.tableau.chunks_exact(self.values.len().max(1)).enumerate() {
            let (value, (lo, hi)) = (dot(slopes, &self.values), ranges[self.basic[row]]);
            if value < lo || value > hi {
                let end = if value < lo { lo } else { hi };
                let size: f64 = slopes.iter().zip(&self.values).map(|(a, v)| (a * v).abs()).sum();
                let share = (end - value).abs() / (size + end.abs());
                if share > worst {
                    (worst, found) = (share, Some((row, end, end - value)));
                }
            }
        }
        found
    }

    /// The ratio test. A variable whose whole range does not make up the shortfall changes ends.
    fn entering(&mut self, row: usize, shortfall: f64, ranges: &[(f64, f64)]) -> Option<usize> {
        let n = self.values.len();
        let mut left = shortfall.abs();
        loop {
            let (mut best, mut lowest) = (None, f64::INFINITY);
            for j in 0..n {
                let (slope, (lo, hi)) = (self.tableau[row * n + j], ranges[self.nonbasic[j]]);
                let target = if (slope > 0.0) == (shortfall > 0.0) { hi } else { lo };
                let reach = (slope * (target - self.values[j])).abs();
                if reach > 0.0 && self.cost[j].abs() < lowest * slope.abs() {
                    (best, lowest) = (Some((j, target, reach)), (self.cost[j] / slope).abs());
                }
            }
            let (column, target, reach) = best?;
            if reach >= left * (1.0 - 1e-12) {
                return Some(column);
            }
            left -= reach;
            self.values[column] = target;
        }
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let n = self.values.len();
        let inverse = 1.0 / self.tableau[row * n + column];
        self.pivot_row.clear();
        self.pivot_row.extend(self.tableau[row * n..][..n].iter().map(|slope| -slope * inverse));
        self.pivot_row[column] = inverse;
        for other in self.tableau.chunks_exact_mut(n).chain([&mut self.cost[..]]) {
            let factor = std::mem::take(&mut other[column]);
            add_multiple(other, factor, &self.pivot_row);
        }
        self.tableau[row * n..][..n].copy_from_slice(&self.pivot_row);
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[column]);
    }
}
