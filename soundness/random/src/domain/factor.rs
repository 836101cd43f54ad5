//! One box or simplex.

use fastrand::Rng;

use super::Place;
use crate::real::{Real, dot, reals};

#[derive(Clone, Debug)]
pub struct Factor {
    /// For a box, its lowest and its highest corner.
    pub vertices: Vec<Vec<f64>>,
    pub is_box: bool,
    /// The variables of a box that are whole.
    pub integers: Vec<usize>,
    /// The corner and axis of each bound that is infinite. Places stay between the corners.
    infinite: Vec<(usize, usize)>,
}

/// Mostly the numbers at which the generated functions have their kinks, poles and edges.
pub fn notable(rng: &mut Rng) -> f64 {
    match rng.u8(..8) {
        0 => rng.f64() * 6.0 - 3.0,
        1 => f64::from(rng.i32(-20..=20)) / 10.0,
        _ => {
            [0.0, 0.0, 0.0, 1.0, 1.0, -1.0, -1.0, 2.0, -2.0, 0.5, -0.5, 0.25, 3.0][rng.usize(..13)]
        }
    }
}

impl Factor {
    #[allow(clippy::needless_range_loop)]
    pub fn random(rng: &mut Rng, n: usize, is_box: bool) -> Self {
        let point = |rng: &mut Rng| (0..n).map(|_| notable(rng)).collect::<Vec<f64>>();
        let unit = |axis: usize| (0..n).map(|i| f64::from(i == axis)).collect();
        let mut vertices: Vec<Vec<f64>> = match rng.u8(..8) {
            _ if is_box => {
                let from_zero = rng.u8(..5) == 0;
                let side = |rng: &mut Rng| loop {
                    let (a, b) = (notable(rng), notable(rng));
                    let (a, b) = if from_zero { (0.0, b.abs()) } else { (a, b) };
                    if a != b || rng.u8(..4) == 0 {
                        return (a.min(b), a.max(b));
                    }
                };
                let (lows, highs) = (0..n).map(|_| side(rng)).unzip();
                vec![lows, highs]
            }
            0 => (0..n).map(unit).collect(),
            1 => (0..=n).map(unit).collect(),
            2 | 3 => (0..rng.usize(1..=n + 1)).map(|_| point(rng)).collect(),
            _ => (0..=n).map(|_| point(rng)).collect(),
        };
        if !is_box && vertices.len() > 2 && rng.u8(..10) == 0 {
            let thickness = 0.5_f64.powi(rng.i32(8..30));
            for i in 0..n {
                vertices[0][i] =
                    vertices[0][i] * thickness + (vertices[1][i] + vertices[2][i]) / 2.0;
            }
        }
        let (scale, shift) = match rng.u8(..20) {
            0 => (2_f64.powi(rng.i32(-40..40)), 0.0),
            1 => ([1e-310, 1e-200, 1e-150, 1e100, 1e160, 5e307][rng.usize(..6)], 0.0),
            2 => (0.5_f64.powi(rng.i32(10..52)), notable(rng)),
            3 => (1.0, 10_f64.powi(rng.i32(3..16))),
            4 => (8.0, 0.0),
            _ => (1.0, 0.0),
        };
        let one_axis = (rng.u8(..3) == 0).then(|| rng.usize(..n));
        for axis in (0..n).filter(|&axis| one_axis.is_none_or(|only| only == axis)) {
            vertices.iter_mut().for_each(|x| x[axis] = x[axis] * scale + shift);
        }
        let [has_integers, is_open] = [(); 2].map(|()| is_box && rng.u8(..4) == 0);
        let integers: Vec<usize> = (0..n).filter(|_| has_integers && rng.u8(..3) > 0).collect();
        for &axis in &integers {
            vertices[0][axis] = vertices[0][axis].floor() - f64::from(rng.u8(..3));
            vertices[1][axis] = vertices[1][axis].ceil() + f64::from(rng.u8(..3));
        }
        let ends = (0..2 * n).map(|end| (end % 2, end / 2));
        let infinite = ends.filter(|_| is_open && rng.bool()).collect();
        Self { vertices, is_box, integers, infinite }
    }

    /// The lower and the upper bounds of a box.
    pub fn bounds(&self) -> [Vec<f64>; 2] {
        let mut bounds = [0, 1].map(|corner| self.vertices[corner].clone());
        for &(corner, axis) in &self.infinite {
            bounds[corner][axis] = [f64::NEG_INFINITY, f64::INFINITY][corner];
        }
        bounds
    }

    /// The length of a place.
    pub fn shares(&self) -> usize {
        if self.is_box { self.variables() } else { self.vertices.len() }
    }

    pub fn variables(&self) -> usize {
        self.vertices[0].len()
    }

    /// Often on a face, or where a search splits.
    pub fn place(&self, rng: &mut Rng) -> Place {
        let coarse = rng.bool();
        let share = |rng: &mut Rng| match rng.u8(..6) {
            0 => 0.0,
            1 => 1.0,
            2 => 0.5,
            _ if coarse => f64::from(rng.u8(..=8)) / 8.0,
            _ => f64::from(rng.u16(..)) / 65536.0,
        };
        if self.is_box {
            return (0..self.variables()).map(|_| share(rng)).collect();
        }
        let mut cuts: Vec<f64> =
            self.vertices[1..].iter().map(|_| share(rng)).chain([0.0, 1.0]).collect();
        cuts.sort_by(f64::total_cmp);
        cuts.windows(2).map(|pair| pair[1] - pair[0]).collect()
    }

    pub fn rounded(&self, place: &[f64]) -> Vec<f64> {
        let total: f64 = place.iter().sum();
        let coordinate = |i: usize| {
            if self.is_box {
                let (lo, hi) = (self.vertices[0][i], self.vertices[1][i]);
                let x = (lo * (1.0 - place[i]) + hi * place[i]).clamp(lo, hi);
                return if self.integers.contains(&i) { x.round() } else { x };
            }
            self.vertices
                .iter()
                .zip(place)
                .map(|(vertex, weight)| vertex[i] * (weight / total))
                .sum()
        };
        (0..self.variables()).map(coordinate).collect()
    }

    pub fn exact(&self, place: &[f64]) -> Vec<Real> {
        if self.is_box {
            return self.rounded(place).into_iter().map(Real::from).collect();
        }
        let total = place.iter().fold(Real::from(0.0), |sum, &weight| &sum + &weight.into());
        let coordinate = |i: usize| {
            let terms = self.vertices.iter().zip(place);
            let sum =
                terms.fold(Real::from(0.0), |sum, (v, &w)| &sum + &(&Real::from(v[i]) * &w.into()));
            sum.divide(&total).expect("some weight is positive")
        };
        (0..self.variables()).map(coordinate).collect()
    }

    /// The weights of a simplex's vertices that fit `x` best, whatever their signs.
    fn weights(&self, x: &[Real]) -> Vec<Real> {
        let edge = |to: &[Real]| -> Vec<Real> {
            let along = |i: usize| {
                // Each axis counts by its own extent, or a thin one would drown.
                let ends = self.vertices.iter().map(|v| (v[i] - self.vertices[0][i]).abs());
                let extent = ends.fold(0.0, f64::max).min(f64::MAX);
                (&to[i] - &self.vertices[0][i].into()).divide(&extent.into()).unwrap_or(0.0.into())
            };
            (0..to.len()).map(along).collect()
        };
        let mut edges: Vec<Vec<Real>> =
            self.vertices[1..].iter().map(|v| edge(&reals(v))).collect();
        let count = edges.len();
        edges.push(edge(x));
        // Gauss-Jordan on the normal equations, whose pivots are positive.
        let mut rows: Vec<Vec<Real>> =
            edges[..count].iter().map(|a| edges.iter().map(|b| dot(a, b)).collect()).collect();
        for k in 0..count {
            let pivot: Vec<Real> = rows[k].iter().map(|x| x.divide(&rows[k][k]).unwrap()).collect();
            for row in &mut rows {
                *row = row.iter().zip(&pivot).map(|(x, p)| x - &(p * &row[k])).collect();
            }
            rows[k] = pivot;
        }
        let first = rows.iter().fold(Real::from(1.0), |rest, row| &rest - &row[count]);
        [first].into_iter().chain(rows.iter().map(|row| row[count].clone())).collect()
    }

    /// A place of a simplex near the box `x`, unless it is certain that they do not meet.
    pub fn meet(&self, x: &[Real]) -> Option<Place> {
        let weights = self.weights(x);
        let on_plane = (0..x.len()).all(|i| {
            let coordinates: Vec<Real> = self.vertices.iter().map(|v| v[i].into()).collect();
            !dot(&weights, &coordinates).differs(&x[i])
        });
        let inside = on_plane && !weights.iter().any(|weight| weight.is_below(&0.0.into()));
        let middle: Vec<f64> = x.iter().map(|x| x.outward().midpoint()).collect();
        let usable = |weight: &Real| weight.nearest().clamp(0.0, 1.0);
        inside.then(|| self.weights(&reals(&middle)).iter().map(usable).collect())
    }
}
