//! Finds the numbers of a loop that lie evenly spaced in a table, and takes them at one stroke.

use sbb_graph::{Map, Node, Op};

use super::data::{Column, Data};

/// Whole numbers up to this size are exact in floats.
const EXACT: i128 = 1 << 52;

/// The whole number `start + stride * pass`, which is defined and exact in every pass.
#[derive(Clone, Copy)]
pub(super) struct Line {
    start: i128,
    stride: i128,
}

impl Line {
    pub(super) fn constant(value: f64) -> Option<Self> {
        let is_whole = value.fract() == 0.0 && value.abs() <= EXACT as f64;
        is_whole.then_some(Self { start: value as i128, stride: 0 })
    }

    fn plus(self, other: Self) -> Self {
        Self { start: self.start + other.start, stride: self.stride + other.stride }
    }

    fn times(self, factor: i128) -> Self {
        Self { start: self.start * factor, stride: self.stride * factor }
    }

    fn fixed(self) -> Option<i128> {
        (self.stride == 0).then_some(self.start)
    }
}

/// Follows lines through the operations of a loop that has at least one pass.
pub(super) struct Strides<'a> {
    data: &'a Data<'a>,
    count: usize,
    /// By table, as finding one takes a pass over it.
    shapes: Map<u32, Option<[usize; 2]>>,
}

impl<'a> Strides<'a> {
    pub(super) fn new(data: &'a Data<'a>, count: usize) -> Self {
        Self { data, count, shapes: Map::default() }
    }

    /// The least and the greatest value.
    pub(super) fn range(&self, line: Line) -> [i128; 2] {
        let last = line.start + line.stride * (self.count as i128 - 1);
        [line.start.min(last), line.start.max(last)]
    }

    fn is_below(&self, line: Line, end: usize) -> bool {
        let [least, greatest] = self.range(line);
        least >= 0 && greatest < end as i128
    }

    /// The length of the lists at the positions `at`, if they exist and all lists have that one.
    fn length(&mut self, table: u32, at: Line) -> Option<usize> {
        let [lists, length] =
            (*self.shapes.entry(table).or_insert_with(|| self.data.shape(table)))?;
        self.is_below(at, lists).then_some(length)
    }

    /// The value of `node`, if it is a line. `lines` has those of the nodes before it.
    #[expect(clippy::wildcard_enum_match_arm, reason = "the rest are folded pass by pass")]
    pub(super) fn line(&mut self, node: Node, lines: &[Option<Line>]) -> Option<Line> {
        let [a, b, c] = [0, 1, 2].map(|place| lines[node.operands().nth(place)? as usize]);
        let number = |start: i128| Line { start, stride: 0 };
        let line = match node.op {
            Op::Index => Line { start: 0, stride: 1 },
            Op::Add => a?.plus(b?),
            Op::Sub => a?.plus(b?.times(-1)),
            Op::Neg => a?.times(-1),
            Op::Mul if a?.stride == 0 => b?.times(a?.start),
            Op::Mul => a?.times(b?.fixed()?),
            Op::Truncate | Op::Floor => a?,
            Op::Provided => b.and(a)?,
            Op::Check => a.filter(|_| b.and_then(Line::fixed) == Some(1))?,
            Op::Not => number(1 - a?.fixed()?),
            Op::Select => match a?.fixed()? {
                0 => c?,
                _ => b?,
            },
            Op::Min | Op::Max => match self.range(a?.plus(b?.times(-1))) {
                [least, _] if least >= 0 => [b?, a?][usize::from(node.op == Op::Max)],
                [_, greatest] if greatest <= 0 => [a?, b?][usize::from(node.op == Op::Max)],
                _ => return None,
            },
            Op::NonNegative | Op::Positive => {
                let holds = self.range(a?).map(|end| end >= i128::from(node.op == Op::Positive));
                (holds[0] == holds[1]).then_some(number(holds[0].into()))?
            }
            Op::Load => number(self.length(node.c, a?)? as i128),
            Op::Element => {
                let (first, length) = match a?.fixed() {
                    Some(position) => {
                        let all = self.data.elements(node.c, position.try_into().ok()?)?;
                        (number(all.start as i128), all.len())
                    }
                    None => {
                        let length = self.length(node.c, a?)?;
                        (a?.times(length as i128), length)
                    }
                };
                self.is_below(b?, length).then_some(first.plus(b?))?
            }
            _ => return None,
        };
        let is_exact = |number: i128| number.abs() <= EXACT;
        (is_exact(line.start)
            && is_exact(line.stride)
            && self.range(line).into_iter().all(is_exact))
        .then_some(line)
    }

    pub(super) fn values(&self, Line { start, stride }: Line) -> Column {
        (0..self.count as i64).map(|pass| (start as i64 + stride as i64 * pass) as f64).collect()
    }

    /// The entries of a table at the positions `at`, if all are exact numbers.
    pub(super) fn entries(&self, table: u32, at: Line) -> Option<Column> {
        self.data.column(table, at.start.try_into().ok()?, at.stride.try_into().ok()?, self.count)
    }
}
