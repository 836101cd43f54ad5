//! A simplex, by its vertices.

use std::fmt;
use std::sync::Arc;

use super::triangulation::staircase;
use super::{Bounds, Domain, Frame, Region, sealed::Sealed};
use crate::error::Error;

/// The convex hull of 1 to `N + 1` affinely independent points in `N` dimensions.
#[derive(Clone)]
pub struct Simplex<const N: usize> {
    frame: Arc<Frame>,
}

impl<const N: usize> Simplex<N> {
    /// The simplex with these vertices.
    ///
    /// ```
    /// let triangle = sbb::Simplex::new(&[[0.0, 0.0], [1.0, 0.0], [0.0, 2.0]])?;
    /// assert_eq!(triangle.dimension(), 2);
    /// assert!(sbb::Simplex::new(&[[0.0, 0.0], [1.0, 1.0], [2.0, 2.0]]).is_err());
    /// # Ok::<(), sbb::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::VertexCount`], [`Error::NotFinite`] or [`Error::DependentVertices`].
    pub fn new(vertices: &[[f64; N]]) -> Result<Self, Error> {
        if vertices.is_empty() || vertices.len() > N + 1 {
            return Err(Error::VertexCount { given: vertices.len(), variables: N });
        }
        for (index, vertex) in vertices.iter().enumerate() {
            for (axis, &value) in vertex.iter().enumerate() {
                Error::check_finite(value, || format!("coordinate {axis} of vertex {index}"))?;
            }
        }
        let frame = Frame::new(vertices.as_flattened(), vertices.len(), N)?;
        Ok(Self { frame: Arc::new(frame) })
    }

    /// The mixtures of `N` parts: every `x[i] >= 0`, and they sum to 1.
    ///
    /// ```
    /// assert_eq!(sbb::Simplex::<3>::standard().dimension(), 2);
    /// ```
    #[must_use]
    pub fn standard() -> Self {
        const { assert!(N > 0, "a mixture needs at least one part") };
        Self::exact((0..N).map(unit))
    }

    /// The corner at the origin: every `x[i] >= 0`, and they sum to at most 1.
    ///
    /// ```
    /// assert_eq!(sbb::Simplex::<2>::corner().vertices(), [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]);
    /// ```
    #[must_use]
    pub fn corner() -> Self {
        Self::exact(std::iter::once([0.0; N]).chain((0..N).map(unit)))
    }

    /// The points with `lo <= x[0] <= x[1] <= ... <= hi`. A function that is symmetric in its
    /// variables takes all its values on the cube here, in `1 / N!` of the volume.
    ///
    /// ```
    /// let sorted = sbb::Simplex::<2>::ordered(-1.0, 3.0)?;
    /// assert_eq!(sorted.vertices(), [[-1.0, -1.0], [-1.0, 3.0], [3.0, 3.0]]);
    /// # Ok::<(), sbb::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Bounds::new`] and [`Simplex::new`].
    pub fn ordered(lo: f64, hi: f64) -> Result<Self, Error> {
        staircase(&Bounds::new([lo; N], [hi; N])?, (0..N).rev().filter(|_| lo < hi))
    }

    /// For vertices of zeros and ones that are independent by construction.
    pub(super) fn exact(vertices: impl Iterator<Item = [f64; N]>) -> Self {
        Self::new(&vertices.collect::<Vec<_>>()).expect("the vertices are independent")
    }

    /// The vertices, in the order given.
    #[must_use]
    pub fn vertices(&self) -> &[[f64; N]] {
        const { assert!(N > 0, "a vertex needs at least one coordinate") };
        self.frame.vertices.as_chunks().0
    }

    /// One less than the number of vertices.
    #[must_use]
    pub fn dimension(&self) -> usize {
        self.frame.count - 1
    }

    pub(crate) fn frame(&self) -> &Frame {
        &self.frame
    }
}

pub(super) fn unit<const N: usize>(axis: usize) -> [f64; N] {
    std::array::from_fn(|i| f64::from(i == axis))
}

impl<const N: usize> fmt::Debug for Simplex<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Simplex").field(&self.vertices()).finish()
    }
}

impl<const N: usize> PartialEq for Simplex<N> {
    fn eq(&self, other: &Self) -> bool {
        self.vertices() == other.vertices()
    }
}

impl<const N: usize> Domain<N> for Simplex<N> {}

impl<const N: usize> Sealed for Simplex<N> {
    fn region(&self) -> Region {
        Region::of_simplex(&self.frame)
    }
}
