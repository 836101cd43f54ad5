//! The feasible set and linear cost of a small program. The solvers only suggest: whoever uses
//! their multipliers in a bound checks it with intervals.

/// Minimize `cost · d` over the `d` whose entries, and then whose products with `rows`, lie in `ranges`.
#[derive(Default)]
pub(crate) struct Program {
    pub(crate) cost: Vec<f64>,
    pub(crate) rows: Vec<f64>,
    /// One for each variable, then one for each row.
    pub(crate) ranges: Vec<(f64, f64)>,
    /// The answer, in the order of `ranges`: positive at a lower end, negative at an upper one.
    /// The gradient at the solution is the sum of the normals times these.
    pub(crate) multipliers: Vec<f64>,
}

impl Program {
    /// Starts anew, with room for so many variables and rows.
    #[inline]
    pub(crate) fn start(&mut self, variables: usize, rows: usize) {
        self.cost.clear();
        self.rows.clear();
        self.ranges.clear();
        self.cost.reserve(variables);
        self.rows.reserve(variables * rows);
        self.ranges.reserve(variables + rows);
    }

    /// All variables come before the first row.
    #[inline]
    pub(crate) fn add_variable(&mut self, cost: f64, range: (f64, f64)) {
        self.cost.push(cost);
        self.ranges.push(range);
    }

    #[inline]
    pub(crate) fn add_row(&mut self, slopes: impl Iterator<Item = f64>, range: (f64, f64)) {
        self.rows.extend(slopes);
        self.ranges.push(range);
    }

    #[inline]
    pub(crate) fn row(&self, index: usize) -> &[f64] {
        &self.rows[index * self.cost.len()..][..self.cost.len()]
    }

    pub(super) fn reset_multipliers(&mut self) {
        self.multipliers.clear();
        self.multipliers.resize(self.ranges.len(), 0.0);
    }
}
