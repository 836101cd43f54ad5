//! The cells of a search, coloured by why each went, after Figures 9 to 11 of Casado, G.-Tóth,
//! Hendrix and Messine (2023).
//!
//! The colours are from Paul Tol's light scheme and from Okabe and Ito, made for the colour-blind.
//! Each fate also has a texture and each direction a line of its own, so no colour is needed.

use std::collections::BTreeSet;
use std::f64::consts::PI;

use super::Recording;
use super::axis::FRAME;
use super::canvas::{Canvas, Pixel, rectangle};
use super::plane::Plane;
use crate::search::{Direction, Fate, Trace};

/// In pixels. A shorter arrow would be all head.
const SHORTEST_ARROW: f64 = 9.0;

/// A fate's name, its colour, and its texture as a path in a tile of 8 pixels.
fn look(fate: Fate) -> (&'static str, &'static str, &'static str) {
    match fate {
        Fate::Bound => ("cut off by its bound", "#eedd88", ""),
        Fate::Monotone => ("monotone: rejected", "#77aadd", ""),
        Fate::Reduced => ("monotone: reduced to faces", "#99ddff", "M0 8L8 0"),
        Fate::Propagation => ("narrowed by propagation", "#44bb99", "M0 4H8"),
        Fate::Newton => ("narrowed by Newton", "#ffaabb", "M4 0V8"),
        Fate::Curvature => ("settled by curvature", "#ee8866", "M0 0L8 8"),
        Fate::Infeasible => ("infeasible", "#dddddd", "M0 0L8 8M0 8L8 0"),
        Fate::Open => ("may hold an optimizer", "#882255", ""),
    }
}

/// A direction's name, its colour, the dashes of its line and the fill of its head.
fn arrow_look(direction: Direction) -> [&'static str; 4] {
    match direction {
        Direction::Descent => ["proven to improve", "#000", "none", "#000"],
        Direction::SearchedDescent => ["same, found by LP or LS", "#a33000", "5 2", "#a33000"],
        Direction::Ascent => ["proven to worsen", "#003f88", "1.5 2", "#fff"],
    }
}

pub(super) fn draw(recording: &Recording, trace: &Trace, title: &str, labels: &[String]) -> String {
    let note = if trace.is_cut_short() { " (too many: only the first are drawn)" } else { "" };
    let mut canvas = Canvas::new(title, &(recording.summary() + note));
    let plane = Plane::new(&recording.region);
    plane.draw_axes(&mut canvas, labels);
    let mut cells: Vec<(Fate, Vec<Pixel>)> =
        trace.cells.iter().map(|(fate, shape)| (*fate, plane.corners(shape))).collect();
    cells.retain(|(_, corners)| !corners.is_empty());
    // What is left of a cell that shrank is smaller, and so is drawn over it.
    cells.sort_by(|a, b| area(&b.1).total_cmp(&area(&a.1)));
    for fate in cells.iter().map(|cell| cell.0).collect::<BTreeSet<Fate>>() {
        let (name, colour, texture) = look(fate);
        canvas.raw(format_args!(
            r##"<defs><pattern id="sbb-{fate:?}" width="8" height="8" patternUnits="userSpaceOnUse"><rect width="8" height="8" fill="{colour}"/><path d="M0 0{texture}" stroke="#000" stroke-opacity="0.3" stroke-width="0.8"/></pattern></defs>"##
        ));
        let [x, y] = canvas.legend(name);
        draw_cell(&mut canvas, fate, &rectangle([x - 14.0, y - 9.0], [x + 14.0, y + 9.0]));
    }
    let (faces, solid): (Vec<_>, Vec<_>) = cells.iter().partition(|cell| is_face(&cell.1));
    solid.iter().for_each(|(fate, corners)| draw_cell(&mut canvas, *fate, corners));
    canvas.polygon(&plane.outline(), FRAME);
    faces.iter().for_each(|(fate, corners)| draw_face(&mut canvas, *fate, corners));
    if !faces.is_empty() {
        let [x, y] = canvas.legend("a face, in the same colours");
        draw_face(&mut canvas, faces[0].0, &[[x - 12.0, y], [x + 12.0, y]]);
    }
    // The cells around the optimizers matter most, and are too small to see.
    let specks = solid.iter().filter(|(fate, corners)| *fate == Fate::Open && area(corners) < 4.0);
    for [x, y] in specks.map(|cell| cell.1[0].map(|at| at.round() as i32)).collect::<BTreeSet<_>>()
    {
        canvas.raw(format_args!(
            r#"<circle cx="{x}" cy="{y}" r="3.5" fill="{}"/>"#,
            look(Fate::Open).1
        ));
    }
    draw_arrows(&mut canvas, &plane, trace);
    if let Some(point) = &recording.point {
        draw_star(&mut canvas, plane.pixel(point));
        let sample = canvas.legend("best point");
        draw_star(&mut canvas, sample);
    }
    canvas.finish()
}

fn area(corners: &[Pixel]) -> f64 {
    let offset = |corner: &Pixel| [corner[0] - corners[0][0], corner[1] - corners[0][1]];
    let fan = corners.windows(2).map(|pair| (offset(&pair[0]), offset(&pair[1])));
    fan.map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>().abs() / 2.0
}

fn distance(a: Pixel, b: Pixel) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// Whether it is a point or a segment, rather than a small cell.
fn is_face(corners: &[Pixel]) -> bool {
    let length = corners.iter().map(|&corner| distance(corner, corners[0])).fold(0.0, f64::max);
    corners.len() < 3 || (length > 1.0 && area(corners) < 1e-4 * length)
}

fn draw_cell(canvas: &mut Canvas, fate: Fate, corners: &[Pixel]) {
    let (_, colour, texture) = look(fate);
    let fill = if texture.is_empty() { colour.into() } else { format!("url(#sbb-{fate:?})") };
    // Thinner around small cells, or their borders would hide their colour.
    let width = (area(corners).sqrt() / 16.0).min(0.6);
    canvas.polygon(corners, &format!(r##"fill="{fill}" stroke="#333" stroke-width="{width:.2}""##));
}

fn draw_face(canvas: &mut Canvas, fate: Fate, corners: &[Pixel]) {
    let ends = [corners, &corners[..1]].concat();
    for (colour, width) in [("#333", 5.5), (look(fate).1, 4.0)] {
        canvas.line(
            &ends,
            &format!(r#"stroke="{colour}" stroke-width="{width}" stroke-linecap="round""#),
        );
    }
}

fn draw_arrows(canvas: &mut Canvas, plane: &Plane<'_>, trace: &Trace) {
    let mut shown = BTreeSet::new();
    for (direction, [tail, head]) in &trace.arrows {
        let (tail, head) = (plane.pixel(tail), plane.pixel(head));
        if distance(tail, head) >= SHORTEST_ARROW {
            draw_arrow(canvas, *direction, tail, head);
            shown.insert(*direction);
        }
    }
    for direction in shown {
        let [x, y] = canvas.legend(arrow_look(direction)[0]);
        draw_arrow(canvas, direction, [x - 14.0, y], [x + 14.0, y]);
    }
}

fn draw_arrow(canvas: &mut Canvas, direction: Direction, tail: Pixel, head: Pixel) {
    let [_, colour, dashes, fill] = arrow_look(direction);
    let length = distance(tail, head);
    let size = (length / 3.0).min(8.0);
    let [x, y] = [0, 1].map(|axis| (head[axis] - tail[axis]) / length * size);
    let barb = |side: f64| [head[0] - x - side * y, head[1] - y + side * x];
    let line = format!(r#"stroke="{colour}" stroke-width="1.2" stroke-dasharray="{dashes}""#);
    canvas.line(&[tail, barb(0.0)], &line);
    canvas
        .polygon(&[head, barb(0.35), barb(-0.35)], &format!(r#"stroke="{colour}" fill="{fill}""#));
}

fn draw_star(canvas: &mut Canvas, [x, y]: Pixel) {
    let tip = |index: u8| {
        let (radius, angle) =
            (if index.is_multiple_of(2) { 9.0 } else { 3.8 }, f64::from(index) * PI / 5.0);
        [x + radius * angle.sin(), y - radius * angle.cos()]
    };
    let tips: Vec<Pixel> = (0..10).map(tip).collect();
    canvas.polygon(&tips, r##"fill="#cc0000" stroke="#fff" stroke-width="1.2""##);
}
