//! A simplex as linear inequalities, and the way there from its vertices.

use super::Simplex;
use crate::arithmetic::Interval;
use crate::error::Error;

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
        let plane = |index: usize| {
            let slopes = &self.frame().weights[index].slopes;
            let normal = unit_vector::<N>(|axis| slopes[axis].midpoint().into());
            let normal = normal.map(|entry| entry.midpoint() + 0.0);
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
        let forms = &self.frame().weights[..self.facet_count()];
        forms.iter().map(|form| unit_vector(|axis| form.slopes[axis])).collect()
    }

    fn facet_count(&self) -> usize {
        if self.dimension() == 0 { 0 } else { self.frame().count }
    }
}

/// Encloses `normal · x`.
pub(super) fn level(normal: &[f64], x: &[f64]) -> Interval {
    normal.iter().zip(x).map(|(&a, &x)| Interval::from(a) * x.into()).sum()
}

/// Encloses the vector with these entries over its length, which is found without overflow.
fn unit_vector<const N: usize>(entry: impl Fn(usize) -> Interval) -> [Interval; N] {
    let size = (0..N).map(|axis| entry(axis).magnitude()).fold(f64::MIN_POSITIVE, f64::max);
    let scaled: [Interval; N] = std::array::from_fn(|axis| entry(axis) / size.into());
    let length = scaled.iter().map(|entry| entry.square()).sum::<Interval>().sqrt();
    scaled.map(|entry| (entry / length).or_entire().intersect(Interval::raw(-1.0, 1.0)))
}
