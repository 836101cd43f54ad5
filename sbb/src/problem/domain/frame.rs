//! A simplex's barycentric coordinates: from weights to points and back, both enclosed.

use crate::arithmetic::Interval;
use crate::arithmetic::rounding::{mul_down, mul_up};
use crate::error::Error;
use crate::linear::{add_multiple, largest, verified_inverse};

/// An affine function `offset + slopes · x`, whose exact coefficients lie in these intervals.
#[derive(Clone, Debug)]
pub(crate) struct Form {
    pub(crate) slopes: Vec<Interval>,
    pub(crate) offset: Interval,
}

impl Form {
    /// Whether it involves several variables, so that no box can express it.
    pub(crate) fn is_slanted(&self) -> bool {
        self.slopes.iter().filter(|&&slope| slope != Interval::ZERO).count() > 1
    }
}

/// A simplex, completed by extra corners to one of full dimension.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub(crate) variables: usize,
    /// The number of vertices.
    pub(crate) count: usize,
    /// One row a vertex.
    pub(crate) vertices: Vec<f64>,
    /// The weight of each vertex, then of each extra corner. The simplex is where the former are
    /// not negative and the latter are zero.
    pub(crate) weights: Vec<Form>,
    /// The way from the first vertex to each corner, a row each, in the order of `weights`.
    pub(crate) spokes: Vec<Interval>,
}

impl Frame {
    pub(super) fn new(vertices: &[f64], count: usize, n: usize) -> Result<Self, Error> {
        let mut frame = Self {
            variables: n,
            count,
            vertices: vertices.to_vec(),
            weights: Vec::new(),
            spokes: Vec::new(),
        };
        let edges: Vec<Vec<Interval>> = (1..count).map(|j| frame.edge(0, j).collect()).collect();
        let (axes, weakest) = spare_axes(&edges, n);
        let with_axes = |length: &dyn Fn(usize) -> f64| {
            let spoke = |&axis: &usize| {
                (0..n).map(|i| (f64::from(i == axis) * length(axis)).into()).collect()
            };
            completed(&edges, axes.iter().map(spoke), n)
        };
        // Beside a huge or tiny simplex, axes of unit length would look dependent.
        let extent = |axis: usize| Some(frame.side(axis).width()).filter(|w| w.is_normal());
        let completion = (frame.completed_by_origin(&edges))
            .or_else(|| with_axes(&|_| 1.0))
            .or_else(|| with_axes(&|axis| extent(axis).unwrap_or(1.0)));
        let (spokes, inverse) =
            completion.ok_or(Error::DependentVertices { vertex: weakest + 1 })?;
        frame.spokes = spokes;
        let mut first = Form { slopes: vec![Interval::ZERO; n], offset: Interval::ONE };
        for slopes in inverse.chunks(n.max(1)) {
            let at_first = slopes.iter().zip(frame.vertex(0)).map(|(&a, &v)| a * v.into());
            let form = Form { slopes: slopes.to_vec(), offset: -at_first.sum::<Interval>() };
            first.slopes.iter_mut().zip(slopes).for_each(|(sum, &slope)| *sum -= slope);
            first.offset -= form.offset;
            frame.weights.push(form);
        }
        frame.weights.insert(0, first);
        Ok(frame)
    }

    /// With the origin as the one extra corner, the weights of a mixture are its coordinates.
    fn completed_by_origin(&self, edges: &[Vec<Interval>]) -> Option<Completion> {
        let size = edges.iter().flatten().map(|entry| entry.magnitude()).fold(0.0, f64::max);
        if self.count != self.variables || largest(self.vertex(0)) > 2.0 * size {
            return None;
        }
        let to_origin = self.vertex(0).iter().map(|&v| Interval::from(-v)).collect();
        let (spokes, inverse) = completed(edges, std::iter::once(to_origin), self.variables)?;
        inverse.iter().all(|entry| entry.magnitude() * size < 100.0).then_some((spokes, inverse))
    }

    #[inline]
    pub(crate) fn vertex(&self, index: usize) -> &[f64] {
        &self.vertices[index * self.variables..][..self.variables]
    }

    /// Encloses vertex `to` minus vertex `from`.
    pub(crate) fn edge(&self, from: usize, to: usize) -> impl Iterator<Item = Interval> {
        let ends = self.vertex(from).iter().zip(self.vertex(to));
        ends.map(|(&from, &to)| Interval::from(to) - Interval::from(from))
    }

    pub(crate) fn hull(&self) -> Vec<Interval> {
        (0..self.variables).map(|axis| self.side(axis)).collect()
    }

    fn side(&self, axis: usize) -> Interval {
        (0..self.count)
            .map(|j| Interval::from(self.vertex(j)[axis]))
            .fold(Interval::EMPTY, Interval::hull)
    }

    /// The weights of the vertices in `x`, in plain floats.
    pub(crate) fn weights_of(&self, x: &[f64]) -> Vec<f64> {
        let weight = |(index, form): (usize, &Form)| {
            let steps = form.slopes.iter().zip(x).zip(self.vertex(0));
            f64::from(index == 0) + steps.map(|((a, x), v)| a.midpoint() * (x - v)).sum::<f64>()
        };
        self.weights[..self.count].iter().enumerate().map(weight).collect()
    }

    /// Starts `x` with about the point that has these weights, in plain floats.
    pub(crate) fn mix(&self, weights: &[f64], x: &mut [f64]) {
        let x = &mut x[..self.variables];
        x.fill(0.0);
        for (vertex, share) in shares(weights).enumerate().filter(|entry| entry.1 > 0.0) {
            add_multiple(x, share, self.vertex(vertex));
        }
    }

    /// A narrow box that holds a point of the simplex, with about these weights.
    pub(crate) fn enclose(&self, weights: &[f64]) -> Vec<Interval> {
        // Multiples of 2⁻⁵³ in [0, 1] add without rounding, so they can sum to exactly 1.
        const GRID: f64 = (1_u64 << 53) as f64;
        let mut exact: Vec<f64> =
            shares(weights).map(|share| (share * GRID) as i64 as f64 / GRID).collect();
        let heaviest = (0..self.count).max_by(|&a, &b| exact[a].total_cmp(&exact[b])).unwrap_or(0);
        exact[heaviest] = 0.0;
        exact[heaviest] = 1.0 - exact.iter().sum::<f64>();
        let coordinate = |axis: usize| {
            let (mut sum, mut lo, mut hi) = (Interval::ZERO, f64::INFINITY, f64::NEG_INFINITY);
            for (vertex, &weight) in exact.iter().enumerate().filter(|entry| *entry.1 > 0.0) {
                let end = self.vertex(vertex)[axis];
                (lo, hi) = (lo.min(end), hi.max(end));
                if end != 0.0 {
                    sum += Interval::raw(mul_down(weight, end), mul_up(weight, end));
                }
            }
            sum.intersect(Interval::raw(lo, hi))
        };
        (0..self.variables).map(coordinate).collect()
    }
}

/// The weights as shares of their sum. Negative ones count as zero, and if all do, the last has all.
fn shares(weights: &[f64]) -> impl Iterator<Item = f64> {
    let usable = |weight: &f64| if weight.is_finite() { weight.max(0.0) } else { 0.0 };
    let total: f64 = weights.iter().map(usable).sum();
    weights.iter().enumerate().map(move |(vertex, weight)| match total > 0.0 && total.is_finite() {
        true => usable(weight) / total,
        false => f64::from(vertex + 1 == weights.len()),
    })
}

/// The spokes, and an enclosure of the inverse of the matrix that has them as columns.
type Completion = (Vec<Interval>, Vec<Interval>);

fn completed(
    edges: &[Vec<Interval>],
    extra: impl Iterator<Item = Vec<Interval>>,
    n: usize,
) -> Option<Completion> {
    let mut spokes = vec![Interval::ZERO; n];
    spokes.extend(edges.iter().cloned().chain(extra).flatten());
    let matrix: Vec<Interval> = (0..n * n).map(|at| spokes[(at % n + 1) * n + at / n]).collect();
    Some((spokes, verified_inverse(&matrix, n)?))
}

/// The axes that complete `edges` to a basis, by elimination, and the edge that came nearest to
/// depending on those before it.
fn spare_axes(edges: &[Vec<Interval>], n: usize) -> (Vec<usize>, usize) {
    let extent =
        |i: usize| edges.iter().map(|edge| edge[i].magnitude()).fold(f64::MIN_POSITIVE, f64::max);
    let extents: Vec<f64> = (0..n).map(extent).collect();
    let scaled = |edge: &Vec<Interval>| (0..n).map(|i| edge[i].midpoint() / extents[i]).collect();
    let mut rows: Vec<Vec<f64>> = edges.iter().map(scaled).collect();
    let mut axes: Vec<usize> = (0..n).collect();
    let (mut weakest, mut smallest) = (0, f64::INFINITY);
    for k in 0..rows.len() {
        let row = rows[k].clone();
        let size = |place: &usize| row[axes[*place]].abs();
        let best = (0..axes.len()).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0);
        let axis = axes.remove(best);
        if row[axis].abs() < smallest {
            (weakest, smallest) = (k, row[axis].abs());
        }
        for later in rows[k + 1..].iter_mut().filter(|later| later[axis] != 0.0) {
            let factor = later[axis] / row[axis];
            later.iter_mut().zip(&row).for_each(|(entry, pivot)| *entry -= factor * pivot);
        }
    }
    (axes, weakest)
}
