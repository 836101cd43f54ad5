//! A record of what became of each cell, from which a picture of the search is drawn.
//!
//! Nothing here bears on a result, so coordinates may be rounded any way.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::arithmetic::Interval;
use crate::problem::domain::Region;

/// A cell in the coordinates of the variables.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shape {
    Box(Vec<Interval>),
    /// The vertices, one after another.
    Simplex(Vec<f64>),
}

/// Why a cell went, as a whole or in part.
///
/// A cell that shrinks is recorded as it was before: what becomes of the rest is drawn over it.
/// A cell that is only split needs no record, and nor does one that is handed to
/// `Context::push` or `Context::retire`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fate {
    /// Its lower bound reached the cutoff.
    Bound,
    /// The function is monotone on it, and nothing is left.
    Monotone,
    /// The function is monotone on it, and faces on the border go on.
    Reduced,
    /// Narrowed or emptied by propagation.
    Propagation,
    /// Narrowed or emptied by interval Newton, or by an exclusion region.
    Newton,
    /// Settled by convexity or concavity.
    Curvature,
    /// It has no feasible point where the function is defined.
    Infeasible,
    /// It may hold a minimizer: it is finished, too small to split, or was waiting at the end.
    Open,
}

/// What is proven of the function along an arrow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Direction {
    /// It falls, toward a centroid, toward a vertex or along an axis.
    Descent,
    /// It falls in a direction that a linear program or a local search found.
    SearchedDescent,
    /// It rises.
    Ascent,
}

/// The most cells and arrows in a picture, over all threads. More could not be told apart.
const MOST_MARKS: usize = 50_000;

/// One thread's record.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    pub(crate) cells: Vec<(Fate, Shape)>,
    /// Each with its tail and its head.
    pub(crate) arrows: Vec<(Direction, [Vec<f64>; 2])>,
    /// Cells in their strategy's words, until [`Trace::unpack`].
    packed: Vec<(Fate, Vec<u64>)>,
    /// How many marks all threads have asked for.
    marks: Arc<AtomicUsize>,
}

impl Trace {
    /// Whether `region` has two dimensions, and so can be drawn.
    pub(crate) fn suits(region: &Region) -> bool {
        let free = || region.hull.iter().filter(|side| side.lo() < side.hi()).count();
        let finite_box = region.simplices().next().is_none()
            && region.hull.iter().all(|s| s.magnitude().is_finite());
        region.simplex.as_ref().map_or_else(|| finite_box && free() == 2, |frame| frame.count == 3)
    }

    /// Whether marks were left out.
    pub(crate) fn is_cut_short(&self) -> bool {
        self.marks.load(Relaxed) > MOST_MARKS
    }

    pub(super) fn has_room(&self) -> bool {
        !self.is_cut_short() && self.marks.fetch_add(1, Relaxed) < MOST_MARKS
    }

    /// An empty record for another thread.
    pub(super) fn sibling(&self) -> Box<Self> {
        Box::new(Self { marks: Arc::clone(&self.marks), ..Self::default() })
    }

    #[cold]
    pub(super) fn add_packed(&mut self, fate: Fate, cell: &[u64]) {
        if self.has_room() {
            self.packed.push((fate, cell.to_vec()));
        }
    }

    pub(super) fn absorb(&mut self, other: Self) {
        self.cells.extend(other.cells);
        self.arrows.extend(other.arrows);
        self.packed.extend(other.packed);
    }

    pub(super) fn unpack(&mut self, shape: impl Fn(&[u64]) -> Shape) {
        self.cells.extend(self.packed.drain(..).map(|(fate, cell)| (fate, shape(&cell))));
    }
}
