//! The inverse of the basis in product form, and the steps that both simplex methods share.

use super::{Constraint, FAR, Lp, NO_SLOT};

/// The basis is the identity with one row replaced after another. Each factor is the new row in
/// terms of those before.
#[derive(Default)]
pub(super) struct Factors {
    /// The slot, the inverse of the pivot, and where the other entries end.
    heads: Vec<(u32, f64, u32)>,
    entries: Vec<(u32, f64)>,
    /// The counts of factors and of entries after the last factorization.
    fresh: (usize, usize),
    ordering: Ordering,
    pub(super) work: u64,
}

impl Factors {
    /// Writes a row in terms of the rows of the basis.
    fn expand(&mut self, row: &mut [f64], first: usize) {
        let mut start = first.checked_sub(1).map_or(0, |before| self.heads[before].2 as usize);
        for &(slot, inverse, end) in &self.heads[first..] {
            let share = row[slot as usize] * inverse;
            if share != 0.0 {
                row[slot as usize] = share;
                for &(other, value) in &self.entries[start..end as usize] {
                    row[other as usize] -= share * value;
                }
                self.work += 4 + (end as usize - start) as u64;
            }
            start = end as usize;
        }
        self.work += (self.heads.len() - first) as u64;
    }

    /// Turns the levels of the basis into the point that has them.
    fn locate(&mut self, levels: &mut [f64]) {
        for (index, &(slot, inverse, end)) in self.heads.iter().enumerate().rev() {
            let start = index.checked_sub(1).map_or(0, |before| self.heads[before].2 as usize);
            let others = self.entries[start..end as usize].iter();
            let sum: f64 = others.map(|&(other, value)| value * levels[other as usize]).sum();
            levels[slot as usize] = (levels[slot as usize] - sum) * inverse;
        }
        self.work += (3 * self.heads.len() + self.entries.len()) as u64;
    }

    fn push(&mut self, slot: usize, pivot: f64, row: impl Iterator<Item = (u32, f64)>) {
        self.entries.extend(row.filter(|&(other, value)| value != 0.0 && other as usize != slot));
        self.heads.push((slot as u32, 1.0 / pivot, self.entries.len() as u32));
    }

    fn is_stale(&self) -> bool {
        let updates = self.heads.len() - self.fresh.0;
        updates >= 60 || (updates >= 20 && self.entries.len() > 3 * self.fresh.1 + 200)
    }
}

/// The work space for finding the triangular parts of a basis.
#[derive(Default)]
struct Ordering {
    /// The constraints that are rows of the basis, and how many open columns each has; 0 once placed.
    rows: Vec<(u32, u32)>,
    /// By column: whether it still needs a row, and in how many unplaced rows it is.
    open: Vec<bool>,
    counts: Vec<u32>,
    /// The rows to be placed last, from the back, with their columns.
    last: Vec<(u32, u32)>,
}

/// A smaller share of a row's scale is no pivot for a new factorization.
const SINGULAR: f64 = 1e-10;

impl Lp {
    /// Factors the constraints that have a slot. Rows with a column to themselves go first and rows
    /// with one open column last, as neither fills in.
    fn factor(&mut self) {
        let mut order = std::mem::take(&mut self.factors.ordering);
        self.factors.heads.clear();
        self.factors.entries.clear();
        self.begin_ordering(&mut order);
        while self.place_singletons(&mut order) {}
        order.rows.sort_unstable_by_key(|row| row.1);
        let first = self.factors.heads.len();
        for index in 0..order.rows.len() {
            self.place_in_nucleus(order.rows[index].0 as usize, first, &mut order);
        }
        for &(row, column) in order.last.iter().rev() {
            self.place(row as usize, column as usize);
        }
        for (slot, &held) in self.held.iter().enumerate() {
            self.constraints[held as usize].slot = slot as u32;
        }
        self.factors.fresh = (self.factors.heads.len(), self.factors.entries.len());
        self.factors.ordering = order;
        self.work += (2 * self.constraints.len() + 6 * self.factors.entries.len()) as u64;
    }

    fn begin_ordering(&mut self, order: &mut Ordering) {
        let n = self.columns;
        order.open.clear();
        order.open.extend(self.constraints[..n].iter().map(|column| column.slot == NO_SLOT));
        order.counts.clear();
        order.counts.resize(n, 0);
        order.rows.clear();
        order.last.clear();
        for index in 0..self.constraints.len() {
            if std::mem::replace(&mut self.constraints[index].slot, NO_SLOT) != NO_SLOT
                && index >= n
            {
                self.row(index).iter().for_each(|entry| order.counts[entry.column as usize] += 1);
                order.rows.push((index as u32, 1));
            }
        }
        self.held.clear();
        self.held.extend(0..n as u32);
    }

    /// One pass over the unplaced rows. Returns whether it placed any.
    fn place_singletons(&mut self, order: &mut Ordering) -> bool {
        let before = order.rows.len();
        for index in 0..before {
            let row = order.rows[index].0 as usize;
            let least = SINGULAR * self.constraints[row].scale;
            let (mut count, mut any, mut own) = (0, None, None);
            for entry in self.row(row).iter().filter(|entry| order.open[entry.column as usize]) {
                let column = entry.column as usize;
                count += 1;
                if entry.value.abs() * self.constraints[column].scale > least {
                    any = Some(column);
                    own = if order.counts[column] == 1 { any } else { own };
                }
            }
            self.work += 4 + 2 * self.row(row).len() as u64;
            match (own, any) {
                (Some(column), _) => {
                    order.open[column] = false;
                    self.place(row, column);
                }
                (_, Some(column)) if count == 1 => {
                    order.open[column] = false;
                    order.last.push((row as u32, column as u32));
                }
                (_, Some(_)) => {
                    order.rows[index].1 = count;
                    continue;
                }
                (_, None) => {}
            }
            order.rows[index].1 = 0;
            self.row(row).iter().for_each(|entry| order.counts[entry.column as usize] -= 1);
        }
        order.rows.retain(|row| row.1 > 0);
        // The next pass runs the other way, so that a chain takes two passes in either order.
        order.rows.reverse();
        order.rows.len() < before
    }

    /// For a row that no earlier factor changes.
    fn place(&mut self, row: usize, column: usize) {
        let entries = self.entries[self.span(row)].iter().map(|entry| (entry.column, entry.value));
        let pivot = entries.clone().find(|entry| entry.0 as usize == column);
        self.factors.push(column, pivot.map_or(1.0, |entry| entry.1), entries);
        self.held[column] = row as u32;
    }

    /// Of the pivots that are large enough, takes the one in the sparsest column.
    fn place_in_nucleus(&mut self, row: usize, first: usize, order: &mut Ordering) {
        self.expand_from(row, first);
        self.row(row).iter().for_each(|entry| order.counts[entry.column as usize] -= 1);
        let size = |column: usize| self.expansion[column].abs() * self.constraints[column].scale;
        let open = || (0..self.columns).filter(|&j| self.expansion[j] != 0.0 && order.open[j]);
        let largest = open().map(size).fold(0.0, f64::max);
        let pivot = open().filter(|&j| size(j) >= 0.05 * largest).min_by_key(|&j| order.counts[j]);
        self.work += 3 * self.columns as u64;
        if let Some(column) = pivot.filter(|_| largest > SINGULAR * self.constraints[row].scale) {
            order.open[column] = false;
            self.factors.push(
                column,
                self.expansion[column],
                (0..).zip(self.expansion.iter().copied()),
            );
            self.held[column] = row as u32;
        }
    }

    /// Fills `expansion` for a constraint.
    pub(super) fn expand(&mut self, constraint: usize) {
        self.expand_from(constraint, 0);
    }

    fn expand_from(&mut self, constraint: usize, first: usize) {
        self.expansion.fill(0.0);
        if constraint < self.columns {
            self.expansion[constraint] = 1.0;
        } else {
            for entry in &self.entries[self.span(constraint)] {
                self.expansion[entry.column as usize] = entry.value;
            }
        }
        self.factors.expand(&mut self.expansion, first);
    }

    /// Fills `change`, from the changes of the levels that `levels` writes by slot.
    pub(super) fn direction(&mut self, levels: impl FnOnce(&Self, &mut [f64])) {
        let mut change = std::mem::take(&mut self.change);
        change.clear();
        change.resize(self.constraints.len(), 0.0);
        let (point, rows) = change.split_at_mut(self.columns);
        levels(self, point);
        self.factors.locate(point);
        for (value, span) in rows.iter_mut().zip(self.starts.windows(2)) {
            let entries = self.entries[span[0] as usize..span[1] as usize].iter();
            *value = entries.map(|entry| entry.value * point[entry.column as usize]).sum();
        }
        self.work += (self.entries.len() + 3 * self.constraints.len()) as u64;
        self.change = change;
    }

    /// Moves the constraints that are not held along `change`.
    pub(super) fn advance(&mut self, step: f64) {
        for ((value, change), constraint) in
            self.values.iter_mut().zip(&self.change).zip(&self.constraints)
        {
            *value += if constraint.slot == NO_SLOT { step * change } else { 0.0 };
        }
    }

    /// Gives `slot` to the constraint whose `expansion` is at hand, with this multiplier.
    pub(super) fn exchange(&mut self, slot: usize, entering: usize, multiplier: f64) {
        super::super::add_multiple(&mut self.multipliers, -multiplier, &self.expansion);
        self.multipliers[slot] = multiplier;
        self.factors.push(slot, self.expansion[slot], (0..).zip(self.expansion.iter().copied()));
        self.constraints[self.held[slot] as usize].slot = NO_SLOT;
        self.constraints[entering].slot = slot as u32;
        self.held[slot] = entering as u32;
        self.work += 2 * self.columns as u64;
        if self.factors.is_stale() {
            self.factor();
            self.price();
            self.settle_point();
        }
    }

    /// Computes the multipliers from the cost.
    pub(super) fn price(&mut self) {
        self.multipliers.copy_from_slice(&self.cost);
        self.factors.expand(&mut self.multipliers, 0);
    }

    /// Puts each held constraint within its range, and if asked on the end that its multiplier wants.
    pub(super) fn start(&mut self, flip: bool) {
        let mut moved = self.held.len() != self.columns;
        if moved {
            self.factor();
        }
        self.price();
        for (&held, &multiplier) in self.held.iter().zip(&self.multipliers) {
            let constraint @ Constraint { lo, hi, scale, .. } = self.constraints[held as usize];
            let value = &mut self.values[held as usize];
            let wanted = if multiplier > 0.0 { lo } else { hi };
            let pulls = multiplier.abs() * scale > super::DUAL_TOLERANCE * self.cost_scale;
            let level = if constraint.is_fixed() {
                0.5 * (lo + hi)
            } else if flip && pulls && wanted.abs() < FAR {
                wanted
            } else {
                value.max(lo).min(hi)
            };
            moved |= std::mem::replace(value, level) != level;
        }
        if moved {
            self.settle_point();
        }
    }

    /// Computes the point and the rows' values from the levels.
    pub(super) fn settle_point(&mut self) {
        self.direction(|lp, levels| {
            levels
                .iter_mut()
                .zip(&lp.held)
                .for_each(|(level, &held)| *level = lp.values[held as usize]);
        });
        for ((value, &new), constraint) in
            self.values.iter_mut().zip(&self.change).zip(&self.constraints)
        {
            *value = if constraint.slot == NO_SLOT { new } else { *value };
        }
    }
}
