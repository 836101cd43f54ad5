//! Counts operations, so that tests can tell without a clock how often the limits are checked.
//! Outside tests it does nothing.

#[cfg(test)]
thread_local! {
    /// The operations since the last check, and the most between any two.
    static COUNTS: std::cell::Cell<(usize, usize)> = const { std::cell::Cell::new((0, 0)) };
}

/// Notes about this many arithmetic operations on this thread.
#[inline(always)]
#[allow(dead_code)]
pub(crate) fn count(_operations: usize) {
    #[cfg(test)]
    COUNTS.with(|counts| {
        let (since, most) = counts.get();
        counts.set((since + _operations, most.max(since + _operations)));
    });
}

/// Notes that the limits were checked.
#[inline(always)]
pub(crate) fn checked() {
    #[cfg(test)]
    COUNTS.set((0, COUNTS.get().1));
}

/// The most operations between two checks since the last call of this.
#[cfg(test)]
#[allow(dead_code)]
pub(crate) fn take_longest_stretch() -> usize {
    COUNTS.take().1
}
