//! Gomory's mixed-integer cuts, made safe as Cook, Dash, Fukasawa and Goycoolea (2009) do.
//!
//! Any multipliers combine the rows into an identity. Write each column and row value as its
//! distance `z ≥ 0` from an end; the lower ends of the enclosed coefficients then give `Σ h z ≤ β`.
//! Mixed-integer rounding turns that into a cut, whose coefficients may be rounded down.

use super::Inequality;
use crate::arithmetic::Interval;
use crate::linear::lp::{Entry, Lp};

/// A right-hand side this close to a whole number gives a cut with huge coefficients.
const LEAST_FRACTION: f64 = 0.02;

/// A constraint's value as `end + sign · z`, and the coefficient of `z`.
struct Distance {
    constraint: usize,
    end: f64,
    sign: f64,
    coefficient: f64,
    whole: bool,
}

/// A cut for the points of `lp` that are whole in the `whole` columns, from the rows that give
/// `column` its value.
pub(in super::super) fn rounding_cut(
    lp: &mut Lp,
    column: usize,
    whole: &[bool],
) -> Option<Inequality> {
    let mut identity = vec![Interval::ZERO; whole.len()];
    let rows: Vec<(usize, f64)> =
        lp.combination(column).filter(|&(row, y)| row >= whole.len() && y.abs() > 1e-13).collect();
    rows.iter().for_each(|&(row, y)| add_row(&mut identity, y.into(), lp.row(row)));
    let terms =
        identity.into_iter().enumerate().chain(rows.iter().map(|&(row, y)| (row, (-y).into())));
    let (mut distances, mut rest) = (Vec::new(), Interval::ZERO);
    for (constraint, factor) in terms.filter(|term| term.1 != Interval::ZERO) {
        let (range, value) = lp.range_and_value(constraint);
        if range.width() < 1e-7 || (factor * range).magnitude() < 1e-9 {
            rest -= factor * range;
            continue;
        }
        let (end, sign) = if value - range.lo() <= range.hi() - value {
            (range.lo(), 1.0)
        } else {
            (range.hi(), -1.0)
        };
        let counts = |entry: &Entry| {
            whole[entry.column as usize] && entry.radius == 0.0 && entry.value.fract() == 0.0
        };
        let whole = end.fract() == 0.0
            && whole
                .get(constraint)
                .copied()
                .unwrap_or_else(|| lp.row(constraint).iter().all(counts));
        rest -= factor * end.into();
        distances.push(Distance {
            constraint,
            end,
            sign,
            coefficient: (factor * sign.into()).lo(),
            whole,
        });
    }
    let (beta, floor) = (rest.hi(), rest.hi().floor());
    if !(beta.abs() < 1e7 && (LEAST_FRACTION..1.0 - LEAST_FRACTION).contains(&(beta - floor))) {
        return None;
    }
    let fraction = Interval::from(beta) - floor.into();
    let (mut sum, mut cap) = (vec![Interval::ZERO; whole.len()], Interval::from(floor));
    for Distance { constraint, end, sign, coefficient, whole } in distances {
        let base = if whole { coefficient.floor() } else { 0.0 };
        let part = Interval::from(coefficient) - base.into();
        let excess =
            if whole { (part - fraction).max(Interval::ZERO) } else { part.min(Interval::ZERO) };
        let factor =
            Interval::from(sign * (excess / (Interval::ONE - fraction) + base.into()).lo());
        cap += factor * end.into();
        match sum.get_mut(constraint) {
            Some(own) => *own += factor,
            None => add_row(&mut sum, factor, lp.row(constraint)),
        }
    }
    tidy(lp, &sum, cap)
}

fn add_row(sum: &mut [Interval], factor: Interval, entries: &[Entry]) {
    entries.iter().for_each(|entry| sum[entry.column as usize] += factor * entry.coefficient());
}

/// `Σ sum · x ≤ cap` as a cut, with its tiny terms moved to the right. `None` if it is too dense.
fn tidy(lp: &Lp, sum: &[Interval], mut cap: Interval) -> Option<Inequality> {
    let largest = sum.iter().map(|factor| factor.magnitude()).fold(0.0, f64::max);
    let mut entries = Vec::new();
    for (column, &factor) in sum.iter().enumerate().filter(|term| *term.1 != Interval::ZERO) {
        if factor.magnitude() < 1e-7 * largest {
            cap -= factor * lp.range_and_value(column).0;
        } else {
            entries.push(Entry::new(column as u32, -factor));
        }
    }
    let usable = cap.hi().is_finite() && largest < 1e9 && entries.len() <= 30 + sum.len() / 4;
    usable.then_some(Inequality { entries, floor: -cap.hi() })
}
