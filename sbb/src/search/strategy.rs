//! What the search loop asks of a way to partition the domain.

use super::{Context, Shape};
use crate::arithmetic::Interval;

/// A kind of cell, as a checkpoint knows it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Layout {
    /// See [`Strategy::layout`].
    pub(crate) name: String,
    pub(crate) words: usize,
}

impl Layout {
    pub(crate) fn of(strategy: &dyn Strategy) -> Self {
        Self { name: strategy.layout().into(), words: strategy.words() }
    }

    pub(super) fn encode(&self) -> Vec<u64> {
        self.name.chars().map(u64::from).chain([self.words as u64]).collect()
    }

    /// `None` for no words.
    pub(super) fn decode(encoded: &[u64]) -> Option<Self> {
        let (&words, name) = encoded.split_last()?;
        let name = name.iter().filter_map(|&code| char::from_u32(code as u32)).collect();
        Some(Self { name, words: words as usize })
    }
}

/// A kind of cell, with its bounds and pruning rules.
///
/// Its contract: every global minimizer stays in a queued or finished cell, or the frontier has
/// been told of a bound that is no higher than its value. Cells are self-contained, so that any
/// worker on any machine can go on with them.
pub(crate) trait Strategy: Sync {
    /// The length of a cell, at least 1.
    fn words(&self) -> usize;

    /// The work space of the thread with this number.
    fn worker(&self, number: usize) -> Box<dyn Worker + '_>;

    /// About how many bytes a worker takes. They count toward the memory limit.
    fn work_space(&self) -> usize {
        0
    }

    /// A box that holds the cell.
    fn hull(&self, cell: &[u64]) -> Vec<Interval>;

    /// The cell as a picture shows it. A cell that is no box needs more than the default.
    fn shape(&self, cell: &[u64]) -> Shape {
        Shape::Box(self.hull(cell))
    }

    /// The name and version of what a cell's words mean, such as `"simplex/1"`. Checkpoints store
    /// it, so the meaning under a released name never changes.
    fn layout(&self) -> &'static str;

    /// Whether these [`Strategy::words`] words, read from a file, make a cell that a worker can
    /// take without a panic or an endless loop, and that lies in the domain.
    #[cfg_attr(not(feature = "checkpoint"), allow(dead_code))]
    fn accepts(&self, cell: &[u64]) -> bool;
}

/// Work that may take longer than some milliseconds asks [`Context::expired`] on its way.
pub(crate) trait Worker: Send {
    /// Queues cells that cover the domain. A resumed search does not call this.
    fn start(&mut self, context: &mut Context<'_>);

    /// Takes a few cells, and queues what is left of them. No cell stays in the worker.
    fn advance(&mut self, context: &mut Context<'_>);

    /// Its effort so far, in about nanoseconds: counted, so that it is the same in every run.
    fn work(&self) -> u64 {
        0
    }
}
