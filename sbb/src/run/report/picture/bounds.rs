//! The bounds and their gap against time.

use super::Recording;
use super::axis::{self, Axis};
use super::canvas::{Canvas, Pixel};
use crate::arithmetic::Interval;

const UPPER: &str = r##"stroke="#d55e00" stroke-width="2""##;
const LOWER: &str = r##"stroke="#0072b2" stroke-width="2" stroke-dasharray="7 3""##;
const GAP: &str = r##"stroke="#222" stroke-width="2""##;
const TARGET: &str = r##"stroke="#009e73" stroke-width="2" stroke-dasharray="2 3""##;

pub(super) fn draw(recording: &Recording, title: &str) -> String {
    let mut canvas = Canvas::new(title, &recording.summary());
    let history = &recording.history;
    let (first, last) = extent(history.iter().map(|sample| sample.0)).unwrap_or((1.0, 1.0));
    let scale = if last > 100.0 * first { Axis::logarithmic } else { Axis::linear };
    let time = scale(first, last, [100.0, 650.0]);
    // A bound holds until the next sample. One that is off the axis is not drawn.
    let steps = |axis: Axis, value: fn(Interval) -> f64| {
        let mut points: Vec<Pixel> = Vec::new();
        for &(seconds, enclosure) in history.iter().filter(|sample| value(sample.1).is_finite()) {
            if !axis.shows(value(enclosure)) && points.len() < 2 {
                points.clear();
            }
            let x = time.pixel(seconds);
            points.extend(points.last().map(|before| [x, before[1]]));
            points.push([x, axis.pixel(value(enclosure))]);
        }
        points
    };

    // The first bounds can be wild, and would flatten the rest.
    let later = history[history.len() / 4..].iter().flat_map(|(_, ends)| [ends.lo(), ends.hi()]);
    let (lo, hi) = extent(later).unwrap_or((0.0, 1.0));
    let value = Axis::linear(lo, hi, [310.0, 76.0]);
    axis::draw(&mut canvas, [time, value], ["", "value"]);
    canvas.line(&steps(value, Interval::hi), UPPER);
    canvas.line(&steps(value, Interval::lo), LOWER);

    let target = recording.end.map_or(0.0, |progress| progress.target);
    let gaps = history.iter().map(|sample| sample.1.width()).chain([target]);
    let (lo, hi) = extent(gaps.filter(|&gap| gap > 0.0)).unwrap_or((1.0, 1.0));
    let gap = Axis::logarithmic(lo, hi, [584.0, 350.0]);
    axis::draw(&mut canvas, [time, gap], ["seconds", "gap"]);
    canvas.line(&[[100.0, gap.pixel(target)], [650.0, gap.pixel(target)]], TARGET);
    canvas.line(&steps(gap, Interval::width), GAP);

    for (label, style) in
        [("upper bound", UPPER), ("lower bound", LOWER), ("gap", GAP), ("tolerance", TARGET)]
    {
        let [x, y] = canvas.legend(label);
        canvas.line(&[[x - 14.0, y], [x + 14.0, y]], style);
    }
    canvas.finish()
}

/// The least and the greatest of the finite `values`.
fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    let finite = values.filter(|value| value.is_finite()).map(|value| (value, value));
    finite.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}
