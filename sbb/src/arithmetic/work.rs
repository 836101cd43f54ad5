//! Counts operations, so that tests can tell without a clock how soon a solve notices a limit.
//! Outside tests it does nothing.

#[cfg(test)]
use std::cell::Cell;

#[cfg(test)]
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts {
    pub(crate) total: usize,
    /// The most operations between two checks of the limits.
    pub(crate) longest_stretch: usize,
    /// The total at the last check.
    checked_at: usize,
    /// The total from which on a solve counts as interrupted.
    budget: Option<usize>,
}

#[cfg(test)]
thread_local! {
    static COUNTS: Cell<Counts> = Cell::default();
}

/// Notes about this many arithmetic operations on this thread.
#[inline(always)]
pub(crate) fn count(_operations: usize) {
    #[cfg(test)]
    {
        let counts = COUNTS.get();
        let total = counts.total + _operations;
        let longest_stretch = counts.longest_stretch.max(total - counts.checked_at);
        COUNTS.set(Counts { total, longest_stretch, ..counts });
    }
}

/// Notes that the limits are being checked, and says whether a test's budget is spent.
#[inline(always)]
pub(crate) fn checked() -> bool {
    #[cfg(test)]
    {
        let counts = COUNTS.get();
        COUNTS.set(Counts { checked_at: counts.total, ..counts });
        counts.budget.is_some_and(|budget| counts.total >= budget)
    }
    #[cfg(not(test))]
    false
}

/// Runs `solve` on this thread, and interrupts it after `budget` operations.
#[cfg(test)]
pub(crate) fn within<T>(budget: usize, solve: impl FnOnce() -> T) -> (T, Counts) {
    COUNTS.set(Counts { budget: Some(budget), ..Counts::default() });
    (solve(), COUNTS.take())
}
