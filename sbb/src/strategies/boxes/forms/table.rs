//! Lines below a function of one variable, on pieces that are short where it is low.

use super::minorant::Minorant;
use super::nodes::nodes;
use super::series::{Expansion, Series, UNIT};
use crate::arithmetic::{Interval, LANES, Lanes, Pack, enter};
use crate::function::tape::{Op, Order, Tape};
use crate::strategies::boxes::structure::{self, simplest};

const MOST_PIECES: usize = 600;
/// A line may miss the function by this share of its height above the minimum.
const SHARE: f64 = 2e-3;

/// On `side` the function is at least `offset + slope · u` wherever it is defined.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub(crate) side: Interval,
    pub(crate) offset: f64,
    pub(crate) slope: f64,
    /// The function at the middle, and how far the line is below that.
    value: f64,
    miss: f64,
}

impl Piece {
    /// A bound on the function minus `tilt · u` at `u`, which is in `side` or an infinite end of it.
    #[inline]
    pub(crate) fn at(&self, u: f64, tilt: f64) -> f64 {
        let (slope, offset) = (self.slope - tilt, self.offset);
        if slope == 0.0 {
            return offset;
        }
        if u.is_infinite() && offset.is_finite() {
            return (slope * u).min(f64::MAX);
        }
        // Three roundings, each relative to one of these terms or to their sum.
        let bound = offset + slope * u
            - 4.0 * f64::EPSILON * (offset.abs() + (slope * u).abs())
            - f64::MIN_POSITIVE;
        if bound.is_nan() { f64::NEG_INFINITY } else { bound }
    }
}

/// Pieces that cover `range` in rising order, for a tape of one variable without branches. Near the
/// minimum they are good to `accuracy`, and they get coarser from `height` above it.
pub(crate) fn pieces<L: Lanes>(
    tape: &Tape,
    range: Interval,
    accuracy: f64,
    height: f64,
) -> Vec<Piece> {
    let mut minorant = nodes(tape).map(|nodes| Minorant::<L>::new(tape, nodes));
    let mut slots = tape.slots(Order::Value);
    let (mut done, mut open, mut lowest): (Vec<Piece>, _, _) =
        (Vec::new(), vec![range], f64::INFINITY);
    while !open.is_empty() {
        for chunk in open.chunks(LANES) {
            let sides = std::array::from_fn(|lane| chunk[lane.min(chunk.len() - 1)]);
            done.extend(&bound(tape, &mut slots, minorant.as_mut(), sides)[..chunk.len()]);
        }
        lowest = done.iter().map(|piece| piece.value).fold(lowest, f64::min);
        let need = |piece: &Piece| {
            let above = (piece.value - piece.miss - lowest).max(0.0);
            let splits =
                piece.side.lo() < middle(piece.side) && middle(piece.side) < piece.side.hi();
            let need = piece.miss / (accuracy + SHARE * above * (1.0 + above / height));
            if splits
                && !(piece.offset + piece.slope.abs() * -piece.side.magnitude().min(f64::MAX)
                    > lowest + height)
            {
                need
            } else {
                0.0
            }
        };
        let mut chosen: Vec<(f64, Piece)> = Vec::new();
        done.retain(|piece| {
            let need = need(piece);
            chosen.extend((need > 1.0).then_some((need, *piece)));
            !(need > 1.0)
        });
        let room = (MOST_PIECES - done.len() - chosen.len()) / 2;
        if chosen.len() > room {
            chosen.select_nth_unstable_by(room, |a, b| b.0.total_cmp(&a.0));
            done.extend(chosen.drain(room..).map(|(_, piece)| piece));
        }
        let halves = |side: Interval| {
            [Interval::raw(side.lo(), middle(side)), Interval::raw(middle(side), side.hi())]
        };
        open = chosen.into_iter().flat_map(|(_, piece)| halves(piece.side)).collect();
    }
    done.sort_unstable_by(|a, b| a.side.lo().total_cmp(&b.side.lo()));
    done
}

/// By order of magnitude where a side is far wider than its nearer end.
fn middle(side: Interval) -> f64 {
    let near = side.abs().lo().max(1.0);
    match side.magnitude() > 1e3 * near {
        true if side.lo() < 0.0 && side.hi() > 0.0 => 0.0,
        true => {
            (16.0 * near * near).min(side.magnitude() / 2.0).min(f64::MAX).copysign(side.midpoint())
        }
        false => side.midpoint(),
    }
}

fn bound<L: Lanes>(
    tape: &Tape,
    slots: &mut [Pack<L>],
    minorant: Option<&mut Minorant<L>>,
    sides: [Interval; LANES],
) -> [Piece; LANES] {
    let value = tape.objective().value as usize;
    let (natural, at, line) = enter!(L, {
        let (over, centre) =
            (Pack::from_array(sides), Pack::point(L::from_array(sides.map(middle))));
        slots[0] = over;
        tape.forward_lanes(slots, Order::Value, Order::Value);
        let natural = slots[value].lo;
        slots[0] = centre;
        tape.forward_lanes(slots, Order::Value, Order::Value);
        let mut line = [Pack::entire(), Pack::zero()];
        if let Some(form) = minorant {
            let offset = over - centre;
            form.expand(tape, &[centre], &[offset], &|_| None);
            let slope = Pack::point(form.linear[0].midpoint());
            let bend = (form.hessian[0] * offset.square()).times(0.5.into());
            line =
                [form.constant + (form.linear[0] - slope) * offset + bend - slope * centre, slope];
            // The most that the function rises above the line, if it is about quadratic.
            line[0].hi = line[0].lo.max(L::splat(f64::MIN)) + bend.width();
        }
        (natural, slots[value], line)
    });
    std::array::from_fn(|lane| {
        let (side, value) = (sides[lane], at.hi.lane(lane));
        let level = Some(natural.lane(lane))
            .filter(|level| level.is_finite())
            .unwrap_or_else(|| at_pole(tape, side));
        let (offset, slope) = (line[0].lo.lane(lane), line[1].lo.lane(lane));
        let (flat, tilted) = (
            value - level,
            (value - offset - slope * middle(side)).max(line[0].width().lane(lane)),
        );
        let (offset, slope, miss) = if offset.is_finite() && tilted < flat {
            (offset, slope, tilted)
        } else {
            (level, 0.0, flat)
        };
        Piece { side, offset, slope, value, miss }
    })
}

/// A bound on a piece that reaches a pole or infinity.
fn at_pole(tape: &Tape, side: Interval) -> f64 {
    let value = tape.objective().value as usize;
    let along = |series: Series| Expansion::of(tape, &[side], &[(0, series)]).ranges[value].lo();
    if side.magnitude().is_infinite() {
        let near = side.abs().lo().min(1e12).copysign(side.midpoint());
        return if near == 0.0 {
            f64::NEG_INFINITY
        } else {
            along(Series::new([(-UNIT, near.into())]))
        };
    }
    let pole = simplest(side, side);
    let ways = [side.lo(), side.hi()].into_iter().filter(|&end| end != pole).map(|end| {
        let way = (Interval::from(end) - pole.into()).magnitude().max(1e-12).copysign(end - pole);
        along(Series::new([(0, pole.into()), (UNIT, way.into())]))
    });
    let there = structure::evaluate(tape, [pole.into()]);
    let undefined = structure::value_steps(tape).any(|(_, step)| {
        let divides = matches!(step.op, Op::Div | Op::Recip | Op::Ln)
            || (step.op == Op::Powi && step.c.cast_signed() < 0);
        divides && there[step.b as usize] == Interval::ZERO
    });
    ways.fold(if undefined { f64::INFINITY } else { there[value].lo() }, f64::min).min(f64::MAX)
}
