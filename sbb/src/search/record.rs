//! Cells on their way between threads, ranks and files: records laid end to end in a list of words.

use super::Rank;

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

    pub(crate) fn append_to(self, parcel: &mut Vec<u64>) {
        let tie = u64::from(self.rank.tie.to_bits()) | u64::from(self.finished) << 32;
        parcel.extend([self.rank.bound.to_bits(), tie]);
        parcel.extend_from_slice(self.cell);
    }

    /// The records in `parcel`, whose cells have this many `words`.
    pub(crate) fn all(parcel: &'a [u64], words: usize) -> impl Iterator<Item = Self> {
        parcel.chunks_exact(Self::HEAD + words).map(|record| Self {
            rank: Rank { bound: f64::from_bits(record[0]), tie: f32::from_bits(record[1] as u32) },
            finished: record[1] >> 32 != 0,
            cell: &record[Self::HEAD..],
        })
    }

    /// How many records make a parcel of about 64 KiB.
    pub(crate) fn per_parcel(words: usize) -> usize {
        (8192 / (Self::HEAD + words)).max(1)
    }
}

/// Packs `records` into parcels, none of them empty.
pub(super) fn parcels<'a>(
    mut records: impl Iterator<Item = Record<'a>>,
    words: usize,
) -> impl Iterator<Item = Vec<u64>> {
    std::iter::from_fn(move || {
        let mut parcel = Vec::new();
        let next = records.by_ref().take(Record::per_parcel(words));
        next.for_each(|record| record.append_to(&mut parcel));
        (!parcel.is_empty()).then_some(parcel)
    })
}
