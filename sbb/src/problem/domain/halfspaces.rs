//! A simplex as linear inequalities, and the way there from its vertices.

use std::array::from_fn;

use super::{Frame, Simplex};
use crate::arithmetic::Interval;
use crate::error::Error;
use crate::linear::add_multiple;

/// The points with `normal · x >= offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Halfspace<const N: usize> {
    /// Points inward.
    pub normal: [f64; N],
    /// The least value of `normal · x`.
    pub offset: f64,
}

/// The points with `normal · x` in `offset`: a hyperplane, with room for rounding.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hyperplane<const N: usize> {
    /// Stands at right angles to the plane.
    pub normal: [f64; N],
    /// The values of `normal · x`.
    pub offset: Interval,
}

/// A simplex as the points that lie in some halfspaces and on some hyperplanes.
#[derive(Clone, Debug, PartialEq)]
pub struct Halfspaces<const N: usize> {
    facets: Vec<Halfspace<N>>,
    planes: Vec<Hyperplane<N>>,
}

impl<const N: usize> Halfspaces<N> {
    /// A halfspace for each facet and a hyperplane for each missing dimension: `N + 1` in all.
    /// A single point has no facets and `N` hyperplanes.
    ///
    /// ```
    /// use sbb::{Halfspace, Halfspaces};
    ///
    /// let facets = [([-1.0, -2.0], -4.0), ([1.0, 0.0], 0.0), ([0.0, 1.0], 0.0)];
    /// let facets = facets.map(|(normal, offset)| Halfspace { normal, offset });
    /// let triangle = Halfspaces::new(&facets, &[])?.nearest_simplex()?;
    /// assert_eq!(triangle.vertices(), [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0]]);
    /// # Ok::<(), sbb::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NotFinite`], or [`Error::InvalidArgument`] for the wrong count.
    pub fn new(facets: &[Halfspace<N>], planes: &[Hyperplane<N>]) -> Result<Self, Error> {
        if facets.len() == 1 || facets.len().max(1) + planes.len() != N + 1 {
            let reason = format!(
                "a simplex in {N} variables has {} halfspaces and hyperplanes together, at least 2 \
                 of them halfspaces (a point has {N} hyperplanes alone), not {} and {}",
                N + 1,
                facets.len(),
                planes.len()
            );
            return Err(Error::InvalidArgument { argument: "facets", reason });
        }
        let check = |kind: &str, index: usize, normal: &[f64; N], offsets: [f64; 2]| {
            for (axis, &value) in normal.iter().enumerate() {
                Error::check_finite(value, || format!("coefficient {axis} of {kind} {index}"))?;
            }
            let item = || format!("the offset of {kind} {index}");
            offsets.into_iter().try_for_each(|offset| Error::check_finite(offset, item))
        };
        for (index, facet) in facets.iter().enumerate() {
            check("halfspace", index, &facet.normal, [facet.offset; 2])?;
        }
        for (index, plane) in planes.iter().enumerate() {
            check("hyperplane", index, &plane.normal, [plane.offset.lo(), plane.offset.hi()])?;
        }
        Ok(Self { facets: facets.to_vec(), planes: planes.to_vec() })
    }

    /// The halfspaces. Each lies opposite the vertex with its index.
    #[must_use]
    pub fn facets(&self) -> &[Halfspace<N>] {
        &self.facets
    }

    /// The hyperplanes. A simplex of full dimension has none.
    #[must_use]
    pub fn planes(&self) -> &[Hyperplane<N>] {
        &self.planes
    }
}

impl<const N: usize> Simplex<N> {
    /// Halfspaces and hyperplanes with normals of about unit length, each proven to hold the whole
    /// simplex (Karhbet and Kearfott, section 2.3).
    ///
    /// ```
    /// let triangle = sbb::Simplex::new(&[[-2.0, 0.0], [2.0, -3.0], [0.0, 3.0]])?;
    /// let last = triangle.halfspaces().facets()[2];
    /// assert!((last.normal[0] - 0.6).abs() < 1e-14 && (last.offset + 1.2).abs() < 1e-14);
    /// assert_eq!(sbb::Simplex::<3>::standard().halfspaces().planes().len(), 1);
    /// # Ok::<(), sbb::Error>(())
    /// ```
    #[must_use]
    pub fn halfspaces(&self) -> Halfspaces<N> {
        // The normal need not be exact: the offset is what the vertices make it.
        let gradients: Vec<[f64; N]> =
            (0..=N).map(|index| self.weight_gradient(index).map(Interval::midpoint)).collect();
        let plane = |index: usize| {
            let normal = self.polished_normal(&gradients, index);
            let levels = self.vertices().iter().map(|vertex| level(&normal, vertex));
            Hyperplane { normal, offset: levels.fold(Interval::EMPTY, Interval::hull) }
        };
        let facet = |Hyperplane { normal, offset }| Halfspace { normal, offset: offset.lo() };
        Halfspaces {
            facets: (0..self.facet_count()).map(plane).map(facet).collect(),
            planes: (self.frame().count..=N).map(plane).collect(),
        }
    }

    /// For each of [`Halfspaces::facets`], holds an exact inward unit normal of that facet.
    ///
    /// ```
    /// let triangle = sbb::Simplex::new(&[[0.0, 0.0], [4.0, 0.0], [0.0, 3.0]])?;
    /// assert!(triangle.facet_normals()[0][0].contains(-0.6));
    /// # Ok::<(), sbb::Error>(())
    /// ```
    #[must_use]
    pub fn facet_normals(&self) -> Vec<[Interval; N]> {
        (0..self.facet_count()).map(|index| unit_vector(self.weight_gradient(index))).collect()
    }

    /// The gradient of a vertex's weight, or beyond the vertices a normal of the simplex's plane.
    fn weight_gradient(&self, index: usize) -> [Interval; N] {
        let Frame { weights, count, .. } = self.frame();
        let others = |axis: usize| weights[1..*count].iter().map(move |form| -form.slopes[axis]);
        from_fn(|axis| if index == 0 { others(axis).sum() } else { weights[index].slopes[axis] })
    }

    /// A gradient as a unit vector, tilted until the other vertices are level to rounding. On a
    /// sliver the gradient alone would leave a gap wider than the simplex.
    fn polished_normal(&self, gradients: &[[f64; N]], index: usize) -> [f64; N] {
        let unit =
            |vector: [f64; N]| unit_vector(vector.map(Interval::from)).map(|x| x.midpoint() + 0.0);
        let (mut normal, vertices) = (unit(gradients[index]), self.vertices());
        let base = vertices[usize::from(index == 0)];
        for _ in 0..2 {
            let before = normal;
            for j in (0..vertices.len()).filter(|&j| j != index) {
                let height: f64 = (0..N).map(|i| before[i] * (vertices[j][i] - base[i])).sum();
                add_multiple(&mut normal, -height, &gradients[j]);
            }
        }
        unit(if normal.iter().all(|x| x.is_finite()) { normal } else { gradients[index] })
    }

    fn facet_count(&self) -> usize {
        if self.dimension() == 0 { 0 } else { self.frame().count }
    }
}

/// Encloses `normal · x`.
pub(super) fn level(normal: &[f64], x: &[f64]) -> Interval {
    normal.iter().zip(x).map(|(&a, &x)| Interval::from(a) * x.into()).sum()
}

/// Encloses the vector over its length, which is found without overflow.
fn unit_vector<const N: usize>(vector: [Interval; N]) -> [Interval; N] {
    let size = vector.iter().map(|entry| entry.magnitude()).fold(f64::MIN_POSITIVE, f64::max);
    let scaled = vector.map(|entry| entry / size.into());
    let length = scaled.iter().map(|entry| entry.square()).sum::<Interval>().sqrt();
    scaled.map(|entry| (entry / length).or_entire().intersect(Interval::raw(-1.0, 1.0)))
}
