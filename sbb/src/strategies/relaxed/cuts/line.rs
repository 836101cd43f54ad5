//! Lines below a curve: tangents, secants, and the envelope across an inflection.

use super::super::curve::{Bend, Curve};
use crate::arithmetic::Interval;

/// `slope · x + intercept`, for some real slope in the enclosure.
#[derive(Clone, Copy, Debug)]
pub(in super::super) struct Line {
    pub(in super::super) slope: Interval,
    pub(in super::super) intercept: f64,
}

/// A curve times 1 or -1.
#[derive(Clone, Copy)]
pub(in super::super) struct Signed {
    pub(in super::super) curve: Curve,
    pub(in super::super) negated: bool,
}

impl Signed {
    fn signed(self, value: Interval) -> Interval {
        if self.negated { -value } else { value }
    }

    fn at(self, x: f64) -> Interval {
        self.signed(self.curve.enclosure(x.into()))
    }

    pub(super) fn bend(self, x: Interval) -> Bend {
        if self.negated { self.curve.bend(x).reversed() } else { self.curve.bend(x) }
    }

    /// A line that is nowhere above the curve over `x`, or over its whole numbers, and is high at `near`.
    pub(in super::super) fn line(self, x: Interval, near: f64, whole: bool) -> Option<Line> {
        let near = near.max(x.lo()).min(x.hi());
        let line = match self.bend(x) {
            Bend::Convex if whole && x.lo() < x.hi() && near.abs() < 1e6 => {
                self.chord(near.floor().min(x.hi() - 1.0)).or_else(|| self.tangent(near))
            }
            Bend::Convex => self.tangent(near),
            Bend::Concave => self.secant(x),
            Bend::Inflected { at, convex_above } => self.envelope(x, near, at, convex_above),
            Bend::Unknown => None,
        };
        line.filter(|line| line.slope.magnitude() < 1e15 && line.intercept.abs() < 1e30)
    }

    /// Below any convex piece that holds `x`.
    fn tangent(self, x: f64) -> Option<Line> {
        let (x, value) = (Interval::from(x), self.curve.enclosure(x.into()));
        let slope = self.signed(self.curve.slope(x, value));
        let intercept = (self.signed(value) - slope * x).lo();
        (intercept.is_finite() && slope.magnitude().is_finite())
            .then_some(Line { slope, intercept })
    }

    /// A convex curve is above its chord from `k` to `k + 1` everywhere but between them.
    fn chord(self, k: f64) -> Option<Line> {
        let value = self.at(k);
        let slope = self.at(k + 1.0) - value;
        let intercept = (value - slope * k.into()).lo();
        intercept.is_finite().then_some(Line { slope, intercept })
    }

    /// A concave curve less a line is least at an end, whatever the slope.
    fn secant(self, x: Interval) -> Option<Line> {
        let ends = [x.lo(), x.hi()].map(|end| (end, self.at(end)));
        let slope = (ends[1].1.lo() - ends[0].1.lo()) / (x.hi() - x.lo());
        let [first, second] =
            ends.map(|(end, value)| (value - Interval::from(slope) * end.into()).lo());
        let finite =
            x.width().is_finite() && slope.is_finite() && first.is_finite() && second.is_finite();
        finite.then(|| Line { slope: slope.into(), intercept: first.min(second) })
    }

    /// The tangent that passes through the concave end, a later one, or else the secant. Floats
    /// choose the slope; the intercept is the least over the concave, the doubtful and the convex part.
    fn envelope(self, x: Interval, near: f64, at: Interval, convex_above: bool) -> Option<Line> {
        let at = at.intersect(x);
        let (far, inner, turn, end) = match convex_above {
            true => (x.lo(), at.lo(), at.hi(), x.hi()),
            false => (x.hi(), at.hi(), at.lo(), x.lo()),
        };
        if !x.width().is_finite() || at.is_empty() {
            return None;
        }
        let far_value = self.at(far).lo();
        let clears = |t: f64| {
            self.tangent(t).is_some_and(|line| line.slope.lo() * far + line.intercept <= far_value)
        };
        let mut touch = if convex_above { near.max(turn) } else { near.min(turn) };
        if touch == turn || !clears(touch) {
            let mut short = std::mem::replace(&mut touch, end);
            for _ in 0..if clears(end) { 12 } else { 0 } {
                let middle = 0.5 * (short + touch);
                *if clears(middle) { &mut touch } else { &mut short } = middle;
            }
        }
        let tangent = self.tangent(touch)?;
        let secant = (self.at(end).lo() - far_value) / (end - far);
        let slope = Interval::from(if clears(touch) { tangent.slope.lo() } else { secant });
        let convex = Interval::from(turn).hull(end.into());
        let on_convex = self.at(touch) - slope * touch.into()
            + (tangent.slope - slope) * (convex - touch.into());
        let rest = [far.into(), inner.into(), at]
            .map(|part| self.signed(self.curve.enclosure(part)) - slope * part);
        Some(Line { slope, intercept: rest.into_iter().fold(on_convex, Interval::hull).lo() })
    }
}
