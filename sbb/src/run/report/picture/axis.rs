//! Axes with round ticks.

use super::canvas::{Canvas, Pixel, rectangle};

pub(super) const GRID: &str = r##"stroke="#e4e4e4""##;
pub(super) const FRAME: &str = r##"fill="none" stroke="#222""##;

/// Maps values to pixels.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    /// The values at its ends, or their logarithms.
    range: [f64; 2],
    pixels: [f64; 2],
    logarithmic: bool,
}

impl Axis {
    /// With a small margin around `lo` to `hi`.
    pub(super) fn linear(lo: f64, hi: f64, pixels: [f64; 2]) -> Self {
        let margin = if lo < hi { hi / 32.0 - lo / 32.0 } else { lo.abs().max(1.0) / 32.0 };
        let range = [(lo - margin).max(f64::MIN), (hi + margin).min(f64::MAX)];
        Self { range, pixels, logarithmic: false }
    }

    /// Over whole powers of ten around the positive `lo` to `hi`.
    pub(super) fn logarithmic(lo: f64, hi: f64, pixels: [f64; 2]) -> Self {
        Self {
            range: [lo.log10().ceil() - 1.0, hi.log10().floor() + 1.0],
            pixels,
            logarithmic: true,
        }
    }

    /// A value beyond an end is put at that end.
    pub(super) fn pixel(self, value: f64) -> f64 {
        self.place(if self.logarithmic { value.log10() } else { value })
    }

    pub(super) fn shows(self, value: f64) -> bool {
        !self.pixels.contains(&self.pixel(value))
    }

    fn place(self, value: f64) -> f64 {
        let ([lo, hi], [from, to]) = (self.range, self.pixels);
        // Halved, so that the widest range does not overflow.
        from + ((value / 2.0 - lo / 2.0) / (hi / 2.0 - lo / 2.0)).clamp(0.0, 1.0) * (to - from)
    }

    /// At most about eight, each with its pixel.
    fn ticks(self) -> Vec<(f64, String)> {
        let [lo, hi] = self.range;
        let least = (hi / 8.0 - lo / 8.0).max(if self.logarithmic { 1.0 } else { 1e-300 });
        let power = 10_f64.powf(least.log10().floor());
        let step = [1.0, 2.0, 5.0].map(|factor| factor * power).into_iter().find(|&s| s >= least);
        let step = step.unwrap_or(10.0 * power);
        let values = (0..10).map(|count| ((lo / step).ceil() + f64::from(count)) * step);
        let size = lo.abs().max(hi.abs());
        let places =
            |unit: f64| (unit.log10().floor() - (1.5 * step).log10().floor()).max(0.0) as usize;
        let label = |value: f64| match value {
            _ if self.logarithmic => format!("1e{value}"),
            0.0 => "0".into(),
            _ if (1e-3..1e6).contains(&size) => format!("{value:.*}", places(1.0)),
            _ => format!("{value:.*e}", places(size)),
        };
        values
            .filter(|&value| value <= hi)
            .map(|value| (self.place(value), label(value + 0.0)))
            .collect()
    }
}

/// Draws a frame with a grid, ticks and a name for each axis.
pub(super) fn draw(canvas: &mut Canvas, [across, up]: [Axis; 2], names: [&str; 2]) {
    let ([left, right], [bottom, top]) = (across.pixels, up.pixels);
    for (x, label) in across.ticks() {
        canvas.line(&[[x, top], [x, bottom + 5.0]], GRID);
        canvas.text([x, bottom + 19.0], r#"text-anchor="middle""#, &label);
    }
    for (y, label) in up.ticks() {
        canvas.line(&[[left - 5.0, y], [right, y]], GRID);
        canvas.text([left - 8.0, y + 4.5], r#"text-anchor="end""#, &label);
    }
    canvas.polygon(&rectangle([left, top], [right, bottom]), FRAME);
    canvas.text([f64::midpoint(left, right), bottom + 40.0], r#"text-anchor="middle""#, names[0]);
    let [x, y]: Pixel = [22.0, f64::midpoint(top, bottom)];
    canvas.text(
        [x, y],
        &format!(r#"text-anchor="middle" transform="rotate(-90 {x} {y})""#),
        names[1],
    );
}
