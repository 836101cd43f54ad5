//! From halfspaces back to vertices.

use super::halfspaces::level;
use super::{Halfspaces, Simplex};
use crate::arithmetic::Interval;
use crate::error::Error;
use crate::linear::{dot, inverse, largest, verified_inverse};

fn no_simplex(reason: &str) -> Error {
    Error::InvalidArgument { argument: "halfspaces", reason: reason.into() }
}

impl<const N: usize> Halfspaces<N> {
    /// A narrow box around each vertex. The convex hull of the boxes holds every point of the set.
    ///
    /// ```
    /// let boxes = sbb::Simplex::<2>::standard().halfspaces().vertices()?;
    /// assert!(boxes[0][0].width() < 1e-14 && (boxes[0][0].midpoint() - 1.0).abs() < 1e-14);
    /// # Ok::<(), sbb::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] if the set is empty, unbounded or flat, or too nearly so for f64
    /// to tell.
    pub fn vertices(&self) -> Result<Vec<[Interval; N]>, Error> {
        let flat = || no_simplex("their set is flat or unbounded, or too nearly so for f64");
        let facets = self.facets().iter().map(|facet| (facet.normal, facet.offset.into()));
        let planes = self.planes().iter().map(|plane| (plane.normal, plane.offset));
        let rows: Vec<([f64; N], Interval)> = facets.chain(planes).collect();

        // Measured from about the first vertex, a small simplex far away keeps its digits.
        let through_first = &rows[rows.len() - N..];
        let normals: Vec<f64> = through_first.iter().flat_map(|row| row.0).collect();
        let offsets: Vec<f64> = through_first.iter().map(|row| row.1.midpoint()).collect();
        let solver = inverse(&normals, N).ok_or_else(flat)?;
        let origin: [f64; N] = std::array::from_fn(|axis| dot(&offsets, &solver[axis * N..]));

        // The matrix takes `(x - origin, 1)` to the slacks. Only one is not zero at a vertex, so
        // the columns of the inverse are the vertices, each divided by that slack.
        let mut matrix = Vec::with_capacity((N + 1) * (N + 1));
        if self.facets().is_empty() {
            matrix.extend((0..=N).map(|column| Interval::from(f64::from(column == N))));
        }
        for (normal, offset) in &rows {
            matrix.extend(normal.map(Interval::from));
            matrix.push(level(normal, &origin) - *offset);
        }
        let scales = balance(&mut matrix, N + 1).ok_or_else(flat)?;
        let inverse = verified_inverse(&matrix, N + 1).ok_or_else(flat)?;
        let vertex = |index: usize| {
            let entry = |row: usize| inverse[row * (N + 1) + index] * scales[row];
            if entry(N).hi() < 0.0 {
                Err(no_simplex(&format!(
                    "their set is empty or unbounded: halfspace {index} faces away from its vertex"
                )))
            } else if entry(N).lo() > 0.0 {
                Ok(std::array::from_fn(|axis| entry(axis) / entry(N) + origin[axis].into()))
            } else {
                Err(flat())
            }
        };
        (0..self.facets().len().max(1)).map(vertex).collect()
    }

    /// The simplex of the rounded [`vertices`](Self::vertices). It may miss points of the set by
    /// a rounding error. See [`Halfspaces::new`] for an example.
    ///
    /// # Errors
    /// As [`vertices`](Self::vertices) and [`Simplex::new`].
    pub fn nearest_simplex(&self) -> Result<Simplex<N>, Error> {
        Simplex::new(&midpoints(&self.vertices()?))
    }

    /// A simplex that is proven to hold the whole set, and is larger by rounding errors only.
    ///
    /// ```
    /// let corner = sbb::Simplex::<2>::corner().halfspaces().enclosing_simplex()?;
    /// assert!((1.0..1.0 + 1e-12).contains(&corner.vertices()[1][0]));
    /// # Ok::<(), sbb::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`nearest_simplex`](Self::nearest_simplex), and [`Error::InvalidArgument`] if there are
    /// hyperplanes, on which f64 may have no points.
    pub fn enclosing_simplex(&self) -> Result<Simplex<N>, Error> {
        if !self.planes().is_empty() {
            return Err(no_simplex("only a set of full dimension has an enclosing simplex in f64"));
        }
        let boxes = self.vertices()?;
        let nearest = midpoints(&boxes);
        let centre: [f64; N] =
            std::array::from_fn(|axis| nearest.iter().map(|v| v[axis] / (N + 1) as f64).sum());
        let mut growth = 0.0;
        while growth < 1.0 {
            let grown = |v: &[f64; N]| std::array::from_fn(|i| v[i] + growth * (v[i] - centre[i]));
            let simplex = Simplex::new(&nearest.iter().map(grown).collect::<Vec<_>>())?;
            if boxes.iter().all(|sides| simplex.holds(sides)) {
                return Ok(simplex);
            }
            growth = (8.0 * growth).max(f64::EPSILON);
        }
        Err(no_simplex("their set is too thin for f64 to enclose"))
    }
}

impl<const N: usize> Simplex<N> {
    /// For full dimension: whether all weights are proven not to be negative on this box.
    fn holds(&self, sides: &[Interval; N]) -> bool {
        let first = self.frame().vertex(0);
        self.frame().weights.iter().enumerate().all(|(index, form)| {
            let steps = (0..N).map(|axis| form.slopes[axis] * (sides[axis] - first[axis].into()));
            (steps.sum::<Interval>() + f64::from(index == 0).into()).lo() >= 0.0
        })
    }
}

fn midpoints<const N: usize>(boxes: &[[Interval; N]]) -> Vec<[f64; N]> {
    boxes.iter().map(|sides| sides.map(Interval::midpoint)).collect()
}

/// Scales the columns by powers of two until the rows of the inverse are alike in size, which
/// lets a sliver be verified. Returns the factors.
fn balance(matrix: &mut [Interval], n: usize) -> Option<Vec<Interval>> {
    let guess = inverse(&matrix.iter().map(|entry| entry.midpoint()).collect::<Vec<_>>(), n)?;
    let power = |row: &[f64]| f64::from_bits(largest(row).to_bits() >> 52 << 52).into();
    let scales: Vec<Interval> = guess.chunks(n).map(power).collect();
    matrix
        .iter_mut()
        .zip(scales.iter().cycle())
        .for_each(|(entry, &scale)| *entry = *entry * scale);
    Some(scales)
}
