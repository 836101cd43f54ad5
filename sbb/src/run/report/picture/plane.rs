//! A domain of two dimensions on the page: between two axes, or as a ternary plot.

use super::axis::{self, Axis, FRAME, GRID};
use super::canvas::{Canvas, Pixel};
use crate::arithmetic::Interval;
use crate::problem::domain::{Frame, Region};
use crate::search::Shape;

/// Where a ternary plot has its three vertices.
const CORNERS: [Pixel; 3] = [[70.0, 570.0], [610.0, 570.0], [340.0, 102.3]];

enum View<'a> {
    /// The two variables that are free, each with its axis.
    Cartesian([usize; 2], [Axis; 2]),
    Ternary(&'a Frame),
}

pub(super) struct Plane<'a> {
    region: &'a Region,
    view: View<'a>,
    /// The domain's corners, in order round it.
    outline: Vec<Vec<f64>>,
}

impl<'a> Plane<'a> {
    /// For a region that [`Trace::suits`](crate::search::Trace::suits).
    pub(super) fn new(region: &'a Region) -> Self {
        let hull = &region.hull;
        let free: Vec<usize> = (0..hull.len()).filter(|&i| hull[i].lo() < hull[i].hi()).collect();
        let (across, up) = (free[0], free[1]);
        let axis = |i: usize, pixels: [f64; 2]| Axis::linear(hull[i].lo(), hull[i].hi(), pixels);
        let view = match &region.simplex {
            Some(frame) if free.len() > 2 => View::Ternary(frame),
            _ => View::Cartesian(
                [across, up],
                [axis(across, [100.0, 650.0]), axis(up, [584.0, 76.0])],
            ),
        };
        let corner = |raised: &[usize]| {
            let end = |i: usize| if raised.contains(&i) { hull[i].hi() } else { hull[i].lo() };
            (0..hull.len()).map(end).collect()
        };
        let outline = match &region.simplex {
            Some(frame) => (0..3).map(|index| frame.vertex(index).to_vec()).collect(),
            None => vec![corner(&[]), corner(&[across]), corner(&[across, up]), corner(&[up])],
        };
        Self { region, view, outline }
    }

    pub(super) fn pixel(&self, point: &[f64]) -> Pixel {
        match self.view {
            View::Cartesian(variables, axes) => [0, 1].map(|i| axes[i].pixel(point[variables[i]])),
            View::Ternary(frame) => {
                let weights = frame.weights_of(point);
                // The end of an arrow may lie off the triangle's plane.
                let excess = (weights.iter().sum::<f64>() - 1.0) / 3.0;
                mix([0, 1, 2].map(|index| weights[index] - excess))
            }
        }
    }

    pub(super) fn outline(&self) -> Vec<Pixel> {
        self.outline.iter().map(|corner| self.pixel(corner)).collect()
    }

    /// The corners of the part of `shape` that lies in the domain.
    pub(super) fn corners(&self, shape: &Shape) -> Vec<Pixel> {
        match shape {
            Shape::Simplex(vertices) => {
                vertices.chunks_exact(self.region.hull.len()).map(|v| self.pixel(v)).collect()
            }
            Shape::Box(sides) => {
                self.section(sides).iter().map(|point| self.pixel(point)).collect()
            }
        }
    }

    /// Clips the outline by each face of a box in turn (Sutherland and Hodgman).
    fn section(&self, sides: &[Interval]) -> Vec<Vec<f64>> {
        let mut polygon = self.outline.clone();
        for (axis, (side, whole)) in sides.iter().zip(&self.region.hull).enumerate() {
            // Rounding must not clip away a box that is flat.
            let slack = 1e-9 * whole.hi() - 1e-9 * whole.lo();
            polygon = clip(&polygon, |point| point[axis] / 2.0 - (side.lo() - slack) / 2.0);
            polygon = clip(&polygon, |point| (side.hi() + slack) / 2.0 - point[axis] / 2.0);
        }
        polygon
    }

    pub(super) fn draw_axes(&self, canvas: &mut Canvas, labels: &[String]) {
        match self.view {
            View::Cartesian(variables, axes) => {
                axis::draw(canvas, axes, variables.map(|variable| labels[variable].as_str()));
            }
            View::Ternary(frame) => (0..3).for_each(|index| {
                draw_side(canvas, index, &vertex_name(frame.vertex(index), index, labels));
            }),
        }
    }
}

/// The part of a convex polygon where the affine `depth` is not negative.
fn clip(polygon: &[Vec<f64>], depth: impl Fn(&[f64]) -> f64) -> Vec<Vec<f64>> {
    let mut clipped = Vec::new();
    for (from, to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let (before, after) = (depth(from), depth(to));
        if before >= 0.0 {
            clipped.push(from.clone());
        }
        if (before >= 0.0) != (after >= 0.0) {
            let share = before / (before - after);
            let between =
                |(&a, &b): (&f64, &f64)| if a == b { a } else { a * (1.0 - share) + b * share };
            clipped.push(from.iter().zip(to).map(between).collect());
        }
    }
    clipped
}

fn mix(weights: [f64; 3]) -> Pixel {
    [0, 1]
        .map(|axis| weights.iter().zip(CORNERS).map(|(weight, corner)| weight * corner[axis]).sum())
}

/// A vertex of a mixture is one pure part, and has that part's name.
fn vertex_name(vertex: &[f64], index: usize, labels: &[String]) -> String {
    let mut parts = vertex.iter().zip(labels).filter(|(value, _)| **value != 0.0);
    match (parts.next(), parts.next()) {
        (Some((1.0, label)), None) => label.clone(),
        _ => format!("vertex {index}"),
    }
}

/// The name of a vertex, and the scale of its weight along the side that leads to it.
fn draw_side(canvas: &mut Canvas, index: usize, name: &str) {
    let (next, previous) = ((index + 1) % 3, (index + 2) % 3);
    let along = |other: usize, weight: f64| {
        let mut weights = [0.0; 3];
        (weights[index], weights[other]) = (weight, 1.0 - weight);
        mix(weights)
    };
    // Ticks continue the lines of equal weight.
    let outward = [0, 1].map(|axis| (CORNERS[previous][axis] - CORNERS[next][axis]) / 540.0);
    for weight in [0.2, 0.4, 0.6, 0.8] {
        let foot = along(previous, weight);
        let beyond = |length: f64| [0, 1].map(|axis| foot[axis] + length * outward[axis]);
        canvas.line(&[along(next, weight), foot], GRID);
        canvas.line(&[foot, beyond(8.0)], r##"stroke="#222""##);
        let [x, y] = beyond(22.0);
        canvas.text([x, y + 4.5], r#"text-anchor="middle""#, &weight.to_string());
    }
    canvas.polygon(&[CORNERS[index], CORNERS[next]], FRAME);
    let [x, y] = CORNERS[index];
    let (shift, anchor) =
        [([-30.0, 26.0], "start"), ([30.0, 26.0], "end"), ([0.0, -12.0], "middle")][index];
    let style = format!(r#"text-anchor="{anchor}" font-weight="bold""#);
    canvas.text([x + shift[0], y + shift[1]], &style, name);
}
