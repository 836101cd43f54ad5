//! Cells on their way between threads, ranks and files: records laid end to end in a list of words.

use std::cmp::Ordering;

/// A cell's place in the queue.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rank {
    /// A lower bound on the objective in the cell.
    pub(crate) bound: f64,
    /// Among equal bounds the lowest goes first.
    pub(crate) tie: f32,
}

impl Rank {
    /// The better is the greater.
    #[inline]
    pub(super) fn precedence(self, other: Self) -> Ordering {
        other.key().cmp(&self.key())
    }

    /// An integer in the same order, whose last 32 bits are zero. It compares without a branch.
    #[inline]
    pub(super) fn key(self) -> u128 {
        let (bound, tie) =
            ((self.bound + 0.0).to_bits().cast_signed(), self.tie.to_bits().cast_signed());
        let (bound, tie) = (bound ^ (bound >> 63 | i64::MIN), tie ^ (tie >> 31 | i32::MIN));
        u128::from(bound.cast_unsigned()) << 64 | u128::from(tie.cast_unsigned()) << 32
    }

    #[inline]
    pub(super) fn from_key(key: u128) -> Self {
        let (bound, tie) = ((key >> 64) as i64, (key >> 32) as i32);
        let (bound, tie) = (bound ^ (!bound >> 63 | i64::MIN), tie ^ (!tie >> 31 | i32::MIN));
        Self { bound: f64::from_bits(bound as u64), tie: f32::from_bits(tie as u32) }
    }
}

/// A cell with all that the frontier knows of it.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    pub(crate) rank: Rank,
    /// It needs no more work.
    pub(crate) finished: bool,
    pub(crate) cell: &'a [u64],
}

impl<'a> Record<'a> {
    /// The words before the cell: the bound, then the tie with the flag above it.
    pub(crate) const HEAD: usize = 2;

    pub(crate) fn append_to(self, block: &mut Vec<u64>) {
        let tie = u64::from(self.rank.tie.to_bits()) | u64::from(self.finished) << 32;
        block.extend([self.rank.bound.to_bits(), tie]);
        block.extend_from_slice(self.cell);
    }

    /// The records in `block`, whose cells have this many `words`.
    pub(crate) fn all(block: &'a [u64], words: usize) -> impl Iterator<Item = Self> {
        block.chunks_exact(Self::HEAD + words).map(|record| Self {
            rank: Rank { bound: f64::from_bits(record[0]), tie: f32::from_bits(record[1] as u32) },
            finished: record[1] >> 32 != 0,
            cell: &record[Self::HEAD..],
        })
    }

    /// How many records make a block of about 64 KiB.
    pub(crate) fn per_block(words: usize) -> usize {
        (8192 / (Self::HEAD + words)).max(1)
    }
}

/// Packs `records` into blocks, none of them empty.
pub(super) fn blocks<'a>(
    mut records: impl Iterator<Item = Record<'a>>,
    words: usize,
) -> impl Iterator<Item = Vec<u64>> {
    std::iter::from_fn(move || {
        let mut block = Vec::new();
        let next = records.by_ref().take(Record::per_block(words));
        next.for_each(|record| record.append_to(&mut block));
        (!block.is_empty()).then_some(block)
    })
}
