//! Bounds where columns are unbounded, so that a reduced cost that is almost zero will not do.
//!
//! Some multipliers are corrected so that those reduced costs vanish exactly. The corrections solve
//! a linear system; interval elimination proves that they exist, and encloses them.

use std::collections::HashMap;

use super::{Certificate, Entry, Lp};
use crate::arithmetic::Interval;

/// The elimination is dense, and not tried on a larger matrix.
const MOST_ENTRIES: usize = 1 << 18;

impl Certificate {
    pub(super) fn bound_with_free_columns(&self, lp: &mut Lp, cost: &[Entry]) -> f64 {
        let mut rows: Vec<(usize, Interval)> =
            self.rows.iter().map(|&(row, y)| (row, y.into())).collect();
        let reduced = reduced_costs(lp, cost, &rows);
        let plain = total(lp, &rows, &reduced);
        // Multipliers are often short binary fractions, which leave exact zeros.
        let short = |y: f64| f64::from_bits(y.to_bits().wrapping_add(1 << 23) >> 24 << 24);
        let rounded: Vec<(usize, Interval)> =
            self.rows.iter().map(|&(row, y)| (row, short(y).into())).collect();
        let plain = plain.max(total(lp, &rounded, &reduced_costs(lp, cost, &rounded)));
        // Any sign will do for the multiplier of a row with two ends, so it can help from zero.
        let two_sided = |row: usize| (lp.constraints[row].hi - lp.constraints[row].lo).is_finite();
        let mut idle = vec![true; lp.constraints.len()];
        self.rows.iter().for_each(|&(row, _)| idle[row] = false);
        let held = lp.held.iter().map(|&row| row as usize);
        let spare = held.filter(|&row| row >= lp.columns && idle[row] && two_sided(row));
        rows.extend(spare.map(|row| (row, Interval::ZERO)));
        let Some(free) = doubtful_columns(lp, &rows, &reduced) else { return plain };
        if free.is_empty() || free.len() * rows.len() > MOST_ENTRIES {
            return plain;
        }
        let room = |&(row, y): &(usize, Interval)| match two_sided(row) {
            true => y.magnitude() + lp.cost_scale.max(1.0) / lp.constraints[row].scale,
            false => y.magnitude(),
        };
        let room: Vec<f64> = rows.iter().map(room).collect();
        let mut system = System::new(lp, &rows, &free, &reduced);
        let twins = system.twins(cost, &free);
        let pivots = system.eliminate(&room);
        for ((_, y), correction) in rows.iter_mut().zip(system.solve(&pivots)) {
            *y += correction;
        }
        let mut reduced = reduced_costs(lp, cost, &rows);
        for (equation, &column) in free.iter().enumerate() {
            if pivots.iter().any(|pivot| twins[pivot.0] == twins[equation]) {
                reduced[column] = Interval::ZERO;
            }
        }
        lp.work += 60 * lp.entries.len() as u64 + 20 * system.matrix.len() as u64;
        plain.max(total(lp, &rows, &reduced))
    }
}

fn reduced_costs(lp: &Lp, cost: &[Entry], rows: &[(usize, Interval)]) -> Vec<Interval> {
    let mut reduced = vec![Interval::ZERO; lp.columns];
    cost.iter().for_each(|entry| reduced[entry.column as usize] += entry.coefficient());
    for &(row, y) in rows {
        for entry in lp.row(row) {
            reduced[entry.column as usize] -= y * entry.coefficient();
        }
    }
    reduced
}

fn total(lp: &Lp, rows: &[(usize, Interval)], reduced: &[Interval]) -> f64 {
    let range = |index: usize| Interval::raw(lp.constraints[index].lo, lp.constraints[index].hi);
    let terms = rows.iter().copied().chain(reduced.iter().copied().enumerate());
    let sum: Interval = terms.map(|(index, factor)| factor * range(index)).sum();
    if sum.is_empty() { f64::NEG_INFINITY } else { sum.lo() }
}

/// The wide columns whose reduced costs are about zero. `None` if one clearly has no least term.
fn doubtful_columns(
    lp: &Lp,
    rows: &[(usize, Interval)],
    reduced: &[Interval],
) -> Option<Vec<usize>> {
    let mut sizes = vec![0.0; lp.columns];
    for &(row, y) in rows {
        for entry in lp.row(row) {
            sizes[entry.column as usize] += (y.magnitude() * entry.value).abs() + 1e-100;
        }
    }
    let mut free = Vec::new();
    for (column, side) in lp.constraints[..lp.columns].iter().enumerate() {
        let small = reduced[column].magnitude() <= 1e-7 * sizes[column];
        let end = if reduced[column].lo() > 0.0 { side.lo } else { side.hi };
        if !small && end.is_infinite() && sizes[column] == 0.0 {
            return None;
        }
        let wide = side.lo.abs().max(side.hi.abs()) > 1e6;
        if sizes[column] > 0.0 && wide && (small || end.is_infinite()) {
            free.push(column);
        }
    }
    Some(free)
}

/// An equation for each free column, an unknown for each row, and last the right-hand side.
struct System {
    matrix: Vec<Interval>,
    width: usize,
}

impl System {
    fn new(lp: &Lp, rows: &[(usize, Interval)], free: &[usize], reduced: &[Interval]) -> Self {
        let width = rows.len() + 1;
        let mut matrix = vec![Interval::ZERO; free.len() * width];
        for (unknown, &(row, _)) in rows.iter().enumerate() {
            for entry in lp.row(row) {
                if let Ok(equation) = free.binary_search(&(entry.column as usize)) {
                    matrix[equation * width + unknown] += entry.coefficient();
                }
            }
        }
        for (equation, &column) in free.iter().enumerate() {
            matrix[equation * width + width - 1] = reduced[column];
        }
        Self { matrix, width }
    }

    /// A number for each equation. Two share it if their columns and costs are exact and equal but for
    /// the sign, as the parts of a split variable are: their reduced costs then vanish together.
    fn twins(&self, cost: &[Entry], free: &[usize]) -> Vec<usize> {
        let mut seen = HashMap::new();
        let equations = self.matrix.chunks_exact(self.width).zip(free).enumerate();
        let number = |(equation, (row, &column)): (usize, (&[Interval], &usize))| {
            let own = cost
                .iter()
                .filter(|entry| entry.column as usize == column)
                .map(|entry| entry.coefficient())
                .sum();
            let entries = row[..self.width - 1].iter().copied().chain([own]);
            let sign = entries
                .clone()
                .find(|&entry| entry != Interval::ZERO)
                .map_or(1.0, |first| first.lo().signum());
            let exact = |entry: Interval| {
                (entry.lo() == entry.hi()).then(|| (sign * entry.lo() + 0.0).to_bits())
            };
            entries
                .map(exact)
                .collect::<Option<Vec<u64>>>()
                .map_or(equation, |key| *seen.entry(key).or_insert(equation))
        };
        equations.map(number).collect()
    }

    /// The equations that found a pivot, with their unknowns: those with the most `room` to change.
    fn eliminate(&mut self, room: &[f64]) -> Vec<(usize, usize)> {
        let (width, mut pivots) = (self.width, Vec::new());
        for equation in 0..self.matrix.len() / width {
            let (own, later) = self.matrix[equation * width..].split_at_mut(width);
            let size = |unknown: usize| own[unknown].magnitude() * room[unknown];
            let clear = |&unknown: &usize| own[unknown].magnitude() > 1e3 * own[unknown].width();
            let best = (0..width - 1).filter(clear).max_by(|&a, &b| size(a).total_cmp(&size(b)));
            let Some(unknown) = best else { continue };
            for other in later.chunks_exact_mut(width).filter(|row| row[unknown] != Interval::ZERO)
            {
                let factor = other[unknown] / own[unknown];
                for (target, &source) in other.iter_mut().zip(&*own) {
                    if source != Interval::ZERO {
                        *target -= factor * source;
                    }
                }
                other[unknown] = Interval::ZERO;
            }
            pivots.push((equation, unknown));
        }
        pivots
    }

    /// The unknowns without a pivot are zero.
    fn solve(&self, pivots: &[(usize, usize)]) -> Vec<Interval> {
        let mut unknowns = vec![Interval::ZERO; self.width - 1];
        for (index, &(equation, unknown)) in pivots.iter().enumerate().rev() {
            let row = &self.matrix[equation * self.width..][..self.width];
            let later = pivots[index + 1..].iter().filter(|pivot| row[pivot.1] != Interval::ZERO);
            let known: Interval = later.map(|&(_, other)| row[other] * unknowns[other]).sum();
            unknowns[unknown] = (row[self.width - 1] - known) / row[unknown];
        }
        unknowns
    }
}
