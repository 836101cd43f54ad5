//! Intervals as text.

use std::fmt::{self, Alignment};

use super::Interval;

/// The exact decimal form of an f64 has no more significant digits than this.
const EXACT_DIGITS: usize = 767;

/// A number's size as `d.ddd × 10^exponent`.
struct Decimal {
    negative: bool,
    digits: Vec<u8>,
    exponent: i32,
}

impl Decimal {
    /// All digits of a finite `value`.
    fn exact(value: f64) -> Self {
        let text = format!("{:.EXACT_DIGITS$e}", value.abs());
        let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let digits = mantissa.bytes().filter(u8::is_ascii_digit).map(|digit| digit - b'0');
        Self {
            negative: value < 0.0,
            digits: digits.collect(),
            exponent: exponent.parse().unwrap_or(0),
        }
    }

    /// Rounds `up` or down to a multiple of `10^place`.
    fn round(mut self, place: i32, up: bool) -> Self {
        // Leading zeros give the carry somewhere to go.
        let zeros = (place - self.exponent).max(0) + 1;
        self.digits.splice(0..0, std::iter::repeat_n(0, zeros as usize));
        self.exponent += zeros;
        let kept = ((self.exponent - place + 1) as usize).min(self.digits.len());
        let inexact = self.digits.drain(kept..).any(|digit| digit != 0);
        if inexact && up != self.negative {
            for digit in self.digits.iter_mut().rev() {
                *digit = (*digit + 1) % 10;
                if *digit != 0 {
                    break;
                }
            }
        }
        while self.digits.last() == Some(&0) {
            self.digits.pop();
        }
        let leading = self.digits.iter().take_while(|&&digit| digit == 0).count();
        self.digits.drain(..leading);
        self.exponent = if self.digits.is_empty() { 0 } else { self.exponent - leading as i32 };
        self
    }

    /// Without an exponent, and with this many places after the point.
    fn fixed(&self, places: i32) -> String {
        let mut text =
            String::from(if self.negative && !self.digits.is_empty() { "-" } else { "" });
        for place in (-places..=self.exponent.max(0)).rev() {
            if place == -1 {
                text.push('.');
            }
            let index = usize::try_from(self.exponent - place).ok();
            text.push(char::from(b'0' + index.and_then(|i| self.digits.get(i)).unwrap_or(&0)));
        }
        text
    }

    fn shortest(mut self) -> String {
        let shift = if (-4..16).contains(&self.exponent) { 0 } else { self.exponent };
        self.exponent -= shift;
        let text = self.fixed((self.digits.len() as i32 - 1 - self.exponent).max(0));
        if shift == 0 { text } else { format!("{text}e{shift}") }
    }
}

impl Interval {
    /// Enough significant digits to show three of the width, from 6 to 17.
    fn telling_digits(self) -> i32 {
        let shared = (self.magnitude() / self.width()).log10().ceil();
        if shared.is_nan() { 6 } else { (shared + 3.0).clamp(6.0, 17.0) as i32 }
    }

    fn text(self, places: Option<usize>) -> String {
        if self.is_empty() {
            return "[empty]".into();
        }
        let end = |value: f64, up: bool| {
            if value.is_infinite() {
                return value.to_string();
            }
            let exact = Decimal::exact(value);
            if let Some(places) = places {
                return exact.round(-(places as i32), up).fixed(places as i32);
            }
            let place = exact.exponent + 1 - self.telling_digits();
            exact.round(place, up).shortest()
        };
        format!("[{}, {}]", end(self.lo, false), end(self.hi, true))
    }
}

/// The shortest decimals that read back as the ends.
impl fmt::Debug for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            f.write_str("[empty]")
        } else {
            write!(f, "[{:?}, {:?}]", self.lo, self.hi)
        }
    }
}

/// Rounded outward, so that the decimals shown enclose the interval. A precision gives the places
/// after the point; without one there are enough digits to show the width.
///
/// ```
/// let third = sbb::Interval::from(1.0) / sbb::Interval::from(3.0);
/// assert_eq!(format!("{third:.4}"), "[0.3333, 0.3334]");
/// assert_eq!(sbb::Interval::new(-1.5, 2.0)?.to_string(), "[-1.5, 2]");
/// # Ok::<(), sbb::Error>(())
/// ```
impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // `Formatter::pad` would take the precision for a length, and cut the text.
        let text = self.text(f.precision());
        let spare = f.width().unwrap_or(0).saturating_sub(text.len());
        let before = match f.align() {
            Some(Alignment::Left) => 0,
            Some(Alignment::Center) => spare / 2,
            Some(Alignment::Right) | None => spare,
        };
        let fill = f.fill().to_string();
        write!(f, "{}{text}{}", fill.repeat(before), fill.repeat(spare - before))
    }
}
