//! The few SVG elements that the pictures need.

use std::fmt::{self, Write};

/// Pixels from the left and from the top.
pub(super) type Pixel = [f64; 2];

pub(super) const WIDTH: f64 = 900.0;
pub(super) const HEIGHT: f64 = 640.0;
/// The top left corner of the legend.
const LEGEND: Pixel = [680.0, 90.0];

pub(super) struct Canvas {
    svg: String,
    legend_rows: u32,
}

impl Canvas {
    pub(super) fn new(title: &str, summary: &str) -> Self {
        let mut canvas = Self { svg: String::new(), legend_rows: 0 };
        canvas.raw(format_args!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}" role="img" font-family="sans-serif" font-size="13" stroke-linejoin="round">"#
        ));
        canvas.raw(format_args!(
            "<title>{}</title><desc>{}</desc>",
            escaped(title),
            escaped(summary)
        ));
        canvas.raw(format_args!(r#"<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>"#));
        canvas.text([24.0, 30.0], r#"font-size="18" font-weight="bold""#, title);
        canvas.text([24.0, 52.0], r##"fill="#444""##, summary);
        canvas
    }

    pub(super) fn raw(&mut self, markup: impl fmt::Display) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.svg, "{markup}");
    }

    pub(super) fn text(&mut self, [x, y]: Pixel, attributes: &str, text: &str) {
        self.raw(format_args!(
            r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#,
            escaped(text)
        ));
    }

    pub(super) fn line(&mut self, points: &[Pixel], attributes: &str) {
        self.figure("polyline", points, &format!(r#"fill="none" {attributes}"#));
    }

    pub(super) fn polygon(&mut self, points: &[Pixel], attributes: &str) {
        self.figure("polygon", points, attributes);
    }

    fn figure(&mut self, element: &str, points: &[Pixel], attributes: &str) {
        let finite = points.iter().filter(|[x, y]| x.is_finite() && y.is_finite());
        let points: Vec<String> = finite.map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
        self.raw(format_args!(r#"<{element} points="{}" {attributes}/>"#, points.join(" ")));
    }

    /// Adds a row to the legend, and returns the middle of the place for its sample.
    pub(super) fn legend(&mut self, label: &str) -> Pixel {
        let y = LEGEND[1] + 26.0 * f64::from(self.legend_rows);
        self.legend_rows += 1;
        self.text([LEGEND[0] + 36.0, y + 4.5], "", label);
        [LEGEND[0] + 14.0, y]
    }

    pub(super) fn finish(mut self) -> String {
        self.raw("</svg>");
        self.svg
    }
}

pub(super) fn rectangle([left, top]: Pixel, [right, bottom]: Pixel) -> [Pixel; 4] {
    [[left, top], [right, top], [right, bottom], [left, bottom]]
}

/// `text` as XML, which has no way to write most control characters.
fn escaped(text: &str) -> String {
    let mut xml = String::new();
    for character in text.chars() {
        match character {
            '&' => xml.push_str("&amp;"),
            '<' => xml.push_str("&lt;"),
            '>' => xml.push_str("&gt;"),
            '\t' | '\n' | '\r' => xml.push(' '),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => xml.push(char::REPLACEMENT_CHARACTER),
            _ => xml.push(character),
        }
    }
    xml
}
