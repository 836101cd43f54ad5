//! Counts the work of a long computation, and asks at bounded intervals whether to stop.

/// The multiplications between two questions: about a millisecond.
const PERIOD: u64 = 1 << 20;

pub(crate) struct Meter<'a> {
    stop: &'a dyn Fn() -> bool,
    work: u64,
    next: u64,
    stopped: bool,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(stop: &'a dyn Fn() -> bool) -> Self {
        Self { stop, work: 0, next: PERIOD, stopped: false }
    }

    /// Counts about this many multiplications. Returns whether to go on.
    #[inline]
    pub(crate) fn spend(&mut self, work: usize) -> bool {
        crate::arithmetic::work::count(work);
        self.work += work as u64;
        if self.work >= self.next {
            self.next = self.work + PERIOD;
            self.stopped = self.stopped || (self.stop)();
        }
        !self.stopped
    }

    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    pub(crate) fn stopped(&self) -> bool {
        self.stopped
    }
}
