//! A box as a union of simplices.

use std::iter::FusedIterator;

use super::{Bounds, Simplex};
use crate::error::Error;

/// The simplices of [`Bounds::triangulate`], made one at a time.
#[derive(Clone, Debug)]
#[must_use]
pub struct Triangulation<const N: usize> {
    bounds: Bounds<N>,
    /// The order in which the next simplex raises the free variables.
    order: Option<Vec<usize>>,
}

impl<const N: usize> Bounds<N> {
    /// Kuhn's triangulation: `k!` simplices of equal volume for `k` variables that are not fixed.
    /// Each goes from the lowest corner to the highest, one variable at a time. Together they are
    /// exactly the box, and they meet face to face.
    ///
    /// An item is an error only if a side is unbounded, or too wide or too narrow for
    /// [`Simplex::new`] at the very ends of the range of f64. Integer variables count as continuous.
    ///
    /// ```
    /// let cube = sbb::Bounds::new([0.0; 3], [1.0; 3])?;
    /// assert_eq!(cube.triangulate().count(), 6);
    /// let first = sbb::Bounds::new([0.0; 30], [1.0; 30])?.triangulate().next().unwrap()?;
    /// assert_eq!(first.dimension(), 30);
    /// # Ok::<(), sbb::Error>(())
    /// ```
    pub fn triangulate(&self) -> Triangulation<N> {
        let free = (0..N).filter(|&axis| self.sides()[axis].lo() < self.sides()[axis].hi());
        Triangulation { bounds: *self, order: Some(free.collect()) }
    }
}

impl<const N: usize> Iterator for Triangulation<N> {
    type Item = Result<Simplex<N>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let order = self.order.take()?;
        let simplex = staircase(&self.bounds, order.iter().copied());
        self.order = next_permutation(order);
        Some(simplex)
    }
}

impl<const N: usize> FusedIterator for Triangulation<N> {}

/// The simplex whose vertices start at the lowest corner and raise the variables in this order.
pub(super) fn staircase<const N: usize>(
    bounds: &Bounds<N>,
    order: impl Iterator<Item = usize>,
) -> Result<Simplex<N>, Error> {
    let mut vertex = bounds.sides().map(|side| side.lo());
    let mut vertices = vec![vertex];
    for axis in order {
        vertex[axis] = bounds.sides()[axis].hi();
        vertices.push(vertex);
    }
    Simplex::new(&vertices)
}

/// In lexicographic order.
fn next_permutation(mut order: Vec<usize>) -> Option<Vec<usize>> {
    let rise = order.windows(2).rposition(|pair| pair[0] < pair[1])?;
    let larger = order.iter().rposition(|&axis| axis > order[rise])?;
    order.swap(rise, larger);
    order[rise + 1..].reverse();
    Some(order)
}
