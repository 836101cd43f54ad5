//! A simplex as a record of words, and the two ways to make one from another.
//!
//! A cell has the full dimension of one face of the domain, and as many vertices. Vertex `j` has a
//! *label*: the set of that face's vertices that have weight in it. The label always holds `j`.
//!
//! | Words | Content |
//! |---|---|
//! | 1 | the [`Head`] |
//! | 1 | the *required* vertices: the cell answers only for those of its faces that hold them all |
//! | 1 | the vertices of the domain that span the cell's face |
//! | few | the labels, packed |
//! | 1 a vertex | a lower bound on the value there |
//! | `n` a vertex | the coordinates, rounded as [`super::drift`] describes |

use crate::arithmetic::Interval;
use crate::search::Shape;

/// Vertices, one bit each.
pub(super) type Set = u64;

pub(super) const MOST_VERTICES: usize = Set::BITS as usize;

const REQUIRED: usize = 1;
const SUPPORT: usize = 2;
const LABELS: usize = 3;

/// The first `count` vertices, at least one.
#[inline(always)]
pub(super) fn first(count: usize) -> Set {
    Set::MAX >> (MOST_VERTICES - count)
}

#[inline(always)]
pub(super) fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        member
    })
}

/// The part of `set` in `face`, in the face's own numbering.
#[inline]
fn renumber(set: Set, face: Set) -> Set {
    // The last vertex goes first, so that the others keep their places. Most faces lack just one.
    let (mut set, mut lacking) = (set & face, !face & (Set::MAX >> face.leading_zeros()));
    while lacking != 0 {
        let below = (1 << lacking.ilog2()) - 1;
        (set, lacking) = (set & below | set >> 1 & !below, lacking & below);
    }
    set
}

/// A record's first word.
#[derive(Clone, Copy)]
pub(super) struct Head {
    /// The number of vertices.
    pub(super) count: usize,
    /// The ends of the longest edge, once the cell has been measured.
    pub(super) edge: (usize, usize),
    /// How many of the bisections that led here had to round their midpoint.
    pub(super) roundings: u32,
}

impl Head {
    fn unmeasured(count: usize, roundings: u32) -> Self {
        Self { count, edge: (0, count.min(2) - 1), roundings }
    }

    #[inline(always)]
    pub(super) fn read(record: &[u64]) -> Self {
        let byte = |place: u32| usize::from((record[0] >> (8 * place)) as u8);
        Self { count: byte(0), edge: (byte(1), byte(2)), roundings: (record[0] >> 32) as u32 }
    }

    #[inline(always)]
    pub(super) fn write(self, record: &mut [u64]) {
        let bytes = self.count | self.edge.0 << 8 | self.edge.1 << 16;
        record[0] = bytes as u64 | u64::from(self.roundings) << 32;
    }
}

/// Where the parts of a record lie.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) variables: usize,
    /// The number of the domain's vertices.
    pub(super) vertices: usize,
    /// The bits of a label: a power of two, so that none straddles two words.
    width: usize,
    pub(super) values: usize,
    pub(super) points: usize,
    pub(super) words: usize,
}

impl Layout {
    pub(super) fn new(vertices: usize, variables: usize) -> Self {
        let width = vertices.next_power_of_two();
        let values = LABELS + (vertices * width).div_ceil(64);
        let points = values + vertices;
        Self { variables, vertices, width, values, points, words: points + vertices * variables }
    }

    #[inline(always)]
    pub(super) fn read<'a>(&'a self, record: &'a [u64]) -> Cell<'a> {
        Cell { layout: self, record, head: Head::read(record) }
    }

    #[inline(always)]
    fn add_to_label(&self, record: &mut [u64], vertex: usize, label: Set) {
        let bit = vertex * self.width;
        record[LABELS + bit / 64] |= label << (bit % 64);
    }

    /// The whole domain, with its values still to be set.
    pub(super) fn root(&self, vertices: &[f64]) -> Vec<u64> {
        let mut record = vec![0; self.points];
        record.extend(vertices.iter().map(|x| x.to_bits()));
        Head::unmeasured(self.vertices, 0).write(&mut record);
        record[SUPPORT] = first(self.vertices);
        (0..self.vertices).for_each(|j| self.add_to_label(&mut record, j, 1 << j));
        record
    }

    /// Turns two copies of a cell into its halves, given the midpoint of its edge `(a, b)`. The
    /// value there is still to be set. Returns their count of roundings.
    ///
    /// The half that keeps `a` is where the weight of `a` is at least that of `b`. The required
    /// sets change so that each face of the halves, in a face that the cell answered for, has
    /// exactly one half that answers for it.
    #[inline(always)]
    pub(super) fn bisect(
        &self,
        [keeps_a, keeps_b]: [&mut [u64]; 2],
        midpoint: &[u64],
        rounded: bool,
    ) -> u32 {
        let cell = self.read(keeps_a);
        let (a, b) = cell.head.edge;
        let label = cell.label(a) | cell.label(b);
        let roundings = cell.head.roundings.saturating_add(rounded.into());
        let head = Head { roundings, ..cell.head };
        let held = (cell.required() >> a & 1) + (cell.required() >> b & 1);
        keeps_a[REQUIRED] |= Set::from(held == 0) << a;
        keeps_b[REQUIRED] &= !(Set::from(held == 2) << b);
        for (record, place) in [(keeps_a, b), (keeps_b, a)] {
            head.write(record);
            self.add_to_label(record, place, label);
            let row = &mut record[self.points + place * midpoint.len()..][..midpoint.len()];
            row.copy_from_slice(midpoint);
        }
        roundings
    }
}

/// A record, for reading.
#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    layout: &'a Layout,
    record: &'a [u64],
    pub(super) head: Head,
}

impl<'a> Cell<'a> {
    #[inline(always)]
    pub(super) fn required(self) -> Set {
        self.record[REQUIRED]
    }

    /// The vertices of the domain that span the face in which the cell lies.
    #[inline(always)]
    pub(super) fn support(self) -> Set {
        self.record[SUPPORT]
    }

    #[inline(always)]
    pub(super) fn label(self, vertex: usize) -> Set {
        let bit = vertex * self.layout.width;
        self.record[LABELS + bit / 64] >> (bit % 64) & first(self.layout.width)
    }

    /// The vertices whose label is not this one, and perhaps some that the cell lacks.
    #[inline(always)]
    pub(super) fn labels_other_than(self, label: Set) -> Set {
        if self.layout.width == 8 {
            // Each byte that differs sets its top bit, and the product lines those up.
            const ONES: u64 = u64::MAX / 255;
            let bytes = self.record[LABELS] ^ (label * ONES);
            let tops = (((bytes & (0x7f * ONES)) + 0x7f * ONES) | bytes) & (0x80 * ONES);
            return tops.wrapping_mul(0x0002_0408_1020_4081) >> 56;
        }
        (0..self.head.count).map(|j| Set::from(self.label(j) != label) << j).sum()
    }

    #[inline(always)]
    pub(super) fn value(self, vertex: usize) -> f64 {
        f64::from_bits(self.record[self.layout.values + vertex])
    }

    /// The bits of a vertex's coordinates.
    #[inline(always)]
    pub(super) fn row(self, vertex: usize) -> &'a [u64] {
        &self.record[self.layout.points + vertex * self.layout.variables..][..self.layout.variables]
    }

    /// All rows, end to end.
    #[inline(always)]
    pub(super) fn points(self) -> &'a [u64] {
        &self.record[self.layout.points..]
    }

    #[inline(always)]
    pub(super) fn coordinate(self, vertex: usize, axis: usize) -> f64 {
        f64::from_bits(self.record[self.layout.points + vertex * self.layout.variables + axis])
    }

    pub(super) fn shape(self) -> Shape {
        let words = (0..self.head.count).flat_map(|j| self.row(j));
        Shape::Simplex(words.map(|&word| f64::from_bits(word)).collect())
    }

    /// Appends the record of a flush `face` to `records`.
    pub(super) fn append_face(self, face: Set, required: Set, records: &mut Vec<u64>) {
        let layout = self.layout;
        let start = records.len();
        records.resize(start + layout.words, 0);
        let record = &mut records[start..];
        Head::unmeasured(face.count_ones() as usize, self.head.roundings).write(record);
        record[REQUIRED] = renumber(required, face);
        for (j, vertex) in members(self.support()).enumerate() {
            record[SUPPORT] |= (face >> j & 1) << vertex;
        }
        for (place, j) in members(face).enumerate() {
            layout.add_to_label(record, place, renumber(self.label(j), face));
            record[layout.values + place] = self.value(j).to_bits();
            record[layout.points + place * layout.variables..][..layout.variables]
                .copy_from_slice(self.row(j));
        }
    }

    /// Whether the record could be that of a waiting cell, in a domain with this hull.
    pub(super) fn is_valid(self, hull: &[Interval]) -> bool {
        let Head { count, edge: (a, b), .. } = self.head;
        let is_vertex = |j: usize| {
            let mut sides = hull.iter().enumerate();
            (self.label(j) >> j & 1 == 1 && self.label(j) & !first(count) == 0)
                && !self.value(j).is_nan()
                && sides.all(|(axis, side)| side.contains(self.coordinate(j, axis)))
        };
        self.support() & !first(self.layout.vertices) == 0
            && count == self.support().count_ones() as usize
            && (a.max(b) < count && (a != b || count == 1))
            && self.required() & !first(count) == 0
            && (0..count).all(is_vertex)
    }
}
