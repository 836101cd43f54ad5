//! Suggests multipliers for a sum of functions of one variable each, under linear constraints.
//!
//! The dual function has a kink for each edge of each function's convex hull. Newton's method climbs
//! it with the kinks rounded off, less and less. It works in plain floats: any multipliers are valid.

use super::facets::Linear;
use crate::linear::cholesky;

/// The rounding starts at the gap, and falls by this factor at each level.
const FALL: f64 = 0.2;
const LEVELS: i32 = 7;
const MOST_STEPS: usize = 60;

/// `Σ slope · variable >= target`, or equal to it if `free`. `sign` gives the original row.
struct Row {
    index: usize,
    sign: f64,
    slopes: Vec<f64>,
    target: f64,
    free: bool,
}

#[derive(Default)]
pub(super) struct Dual {
    /// By variable: the lower convex hull of its function, as points.
    hulls: Vec<Vec<(f64, f64)>>,
    /// By variable: where the rounded function minus its tilt is lowest, and how that moves with the tilt.
    pub(super) point: Vec<(f64, f64)>,
    pub(super) work: u64,
}

impl Dual {
    /// Takes the function of a variable from points in rising order, at least one.
    pub(super) fn set_function(
        &mut self,
        axis: usize,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) {
        self.hulls.resize(self.hulls.len().max(axis + 1), Vec::new());
        let hull = &mut self.hulls[axis];
        hull.clear();
        for (u, mut value) in
            points.into_iter().map(|(u, value)| (u.clamp(-1e50, 1e50), value.clamp(-1e50, 1e50)))
        {
            if let Some(last) = hull.pop_if(|last| last.0 == u) {
                value = value.min(last.1);
            }
            while let [.., a, b] = hull[..]
                && (b.1 - a.1) * (u - a.0) >= (value - a.1) * (b.0 - a.0)
            {
                hull.pop();
            }
            hull.push((u, value));
            self.work += 1;
        }
    }

    /// Sets `point` for the `multipliers` of `rows`.
    fn respond(&mut self, rows: &[Row], multipliers: &[f64], rounding: f64) {
        self.point.clear();
        for (axis, hull) in self.hulls.iter().enumerate() {
            let tilt: f64 = rows.iter().zip(multipliers).map(|(row, y)| y * row.slopes[axis]).sum();
            let (mut x, mut rate) = (hull.first().map_or(0.0, |first| first.0), 0.0);
            for edge in hull.windows(2) {
                let length = edge[1].0 - edge[0].0;
                let gain = (tilt * length - (edge[1].1 - edge[0].1)) / rounding;
                let inverse = 1.0 / (1.0 + gain * gain).sqrt();
                x += 0.5 * length * (1.0 + gain * inverse);
                rate += 0.5 * length * length * inverse.powi(3) / rounding;
            }
            self.point.push((x, rate));
            self.work += (hull.len() + rows.len() / 4) as u64;
        }
    }

    /// The gradient of the dual function, with a barrier for the multipliers that have a sign.
    fn gradient(&self, rows: &[Row], multipliers: &[f64], rounding: f64) -> Vec<f64> {
        let entry = |(row, y): (&Row, &f64)| {
            let level: f64 = row.slopes.iter().zip(&self.point).map(|(slope, x)| slope * x.0).sum();
            row.target - level + if row.free { 0.0 } else { rounding / y }
        };
        rows.iter().zip(multipliers).map(entry).collect()
    }

    /// The rows that the functions' ranges can break, with their multipliers. The bound that these
    /// give is to rise by about `gap`.
    pub(super) fn solve(
        &mut self,
        linear: &[Linear],
        gap: f64,
        stop: &dyn Fn() -> bool,
    ) -> Vec<(usize, f64)> {
        let (mut waiting, mut rounding) = (self.rows(linear), gap / self.hulls.len() as f64);
        let finest = rounding * FALL.powi(LEVELS);
        self.thin_out(finest * 10.0);
        let (mut rows, mut y) = (Vec::new(), Vec::new());
        self.respond(&rows, &y, rounding);
        for _ in 0..MOST_STEPS {
            // Rows join once they are broken, each with the step that would mend it alone.
            let shortfall = |row: &Row| {
                row.target
                    - row.slopes.iter().zip(&self.point).map(|(slope, x)| slope * x.0).sum::<f64>()
            };
            let before = rows.len();
            for row in waiting.extract_if(.., |row| row.free || shortfall(row) > 0.0) {
                let rate: f64 =
                    row.slopes.iter().zip(&self.point).map(|(slope, x)| slope * slope * x.1).sum();
                let (by_rate, by_barrier) = (shortfall(&row) / rate, rounding / shortfall(&row));
                y.push(if row.free { 0.0 } else { by_rate.min(10.0 * by_barrier) });
                rows.push(row);
            }
            self.work += (waiting.len() * self.hulls.len() / 8) as u64;
            if rows.len() > before {
                self.respond(&rows, &y, rounding);
            }
            if !self.climb(&rows, &mut y, rounding) && rows.len() == before {
                rounding *= FALL;
                self.respond(&rows, &y, rounding);
            }
            if rounding < finest || stop() {
                break;
            }
        }
        rows.iter()
            .zip(y)
            .filter(|(_, y)| y.is_finite())
            .map(|(row, y)| (row.index, row.sign * y))
            .collect()
    }

    /// Drops the points of the hulls that lie less than `depth` below a chord.
    fn thin_out(&mut self, depth: f64) {
        for hull in &mut self.hulls {
            let mut kept = 1;
            for index in 1..hull.len() {
                let (a, b) = (hull[kept - 1], hull[index]);
                if hull
                    .get(index + 1)
                    .is_none_or(|c| a.1 + (c.1 - a.1) * (b.0 - a.0) / (c.0 - a.0) - b.1 > depth)
                {
                    (hull[kept], kept) = (b, kept + 1);
                }
            }
            hull.truncate(kept);
        }
    }

    fn rows(&self, linear: &[Linear]) -> Vec<Row> {
        let row = |(index, row): (usize, &Linear)| {
            let sign = if row.allowed.lo().is_finite() { 1.0 } else { -1.0 };
            let (mut slopes, free) = (vec![0.0; self.hulls.len()], row.allowed.width().is_finite());
            row.slopes
                .iter()
                .for_each(|&(axis, slope)| slopes[axis as usize] = sign * slope.midpoint());
            let target = if sign > 0.0 { row.allowed.lo() } else { -row.allowed.hi() };
            let least: f64 = slopes
                .iter()
                .zip(&self.hulls)
                .map(|(slope, hull)| (slope * hull[0].0).min(slope * hull[hull.len() - 1].0))
                .sum();
            (free || least < target).then_some(Row { index, sign, slopes, target, free })
        };
        linear.iter().enumerate().filter_map(row).collect()
    }

    /// One Newton step, shortened until it does not pass the top. Returns whether another is worth it.
    fn climb(&mut self, rows: &[Row], y: &mut Vec<f64>, rounding: f64) -> bool {
        let (m, gradient) = (rows.len(), self.gradient(rows, y, rounding));
        let mut matrix = vec![0.0; m * m];
        for (i, row) in rows.iter().enumerate() {
            let weighted: Vec<f64> =
                row.slopes.iter().zip(&self.point).map(|(slope, x)| slope * x.1).collect();
            (0..=i)
                .for_each(|j| matrix[i * m + j] = crate::linear::dot(&weighted, &rows[j].slopes));
            let barrier = if row.free {
                1e-100
            } else {
                (rounding / y[i]).max(rounding / y[i] - gradient[i]) / y[i]
            };
            matrix[i * (m + 1)] = matrix[i * (m + 1)] * (1.0 + 1e-10) + barrier;
        }
        self.work += (m * m * (self.point.len() + m / 3) / 8) as u64;
        let mut step = gradient.clone();
        if !cholesky::factor(&mut matrix, m) {
            return false;
        }
        cholesky::solve_lower(&matrix, m, &mut step);
        cholesky::solve_upper(&matrix, m, &mut step);
        let promise = crate::linear::dot(&gradient, &step);
        let limits =
            (0..m).filter(|&i| !rows[i].free && step[i] < 0.0).map(|i| -0.95 * y[i] / step[i]);
        let mut length = limits.fold(1.0, f64::min);
        for _ in 0..20 {
            let trial: Vec<f64> = y.iter().zip(&step).map(|(y, step)| y + length * step).collect();
            self.respond(rows, &trial, rounding);
            if crate::linear::dot(&self.gradient(rows, &trial, rounding), &step) >= -0.25 * promise
            {
                *y = trial;
                return promise > rounding;
            }
            length *= 0.4;
        }
        false
    }
}
