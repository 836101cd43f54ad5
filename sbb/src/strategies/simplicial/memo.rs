//! The values at recent vertices.
//!
//! An edge belongs to many simplices, and each that bisects it needs the same midpoint. An
//! enclosure depends only on the stored coordinates and on the count of roundings that it allows
//! for, and both are compared in full. So the table changes no result, whatever it has forgotten.

use crate::arithmetic::prefetch;

/// The most words of the table, which is to stay in the processor's cache, and within the work
/// space that the memory limit does not count.
const MOST_WORDS: usize = 80_000;

/// A lower bound on the value at a vertex, and the width of the enclosure.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Known {
    pub(super) value: f64,
    pub(super) noise: f64,
}

/// The roundings to allow for: a few more, so that cells of different depths agree.
#[inline(always)]
pub(super) fn allowance(roundings: u32) -> u32 {
    if roundings < 16 { roundings } else { roundings | 7 }
}

/// Each vertex has one place, and takes it from any other.
#[derive(Default)]
pub(super) struct Memo {
    /// For each place the allowance plus one, what is [`Known`], and the coordinates.
    words: Vec<u64>,
    /// A power of two.
    places: usize,
}

impl Memo {
    /// Makes room for about this many vertices, so that a short search pays for no large table.
    #[inline]
    pub(super) fn fit(&mut self, vertices: usize, variables: usize) {
        if vertices >= 2 * self.places {
            let places = 1 << vertices.min(MOST_WORDS / (3 + variables)).max(32).ilog2();
            if places > self.places {
                (self.words, self.places) = (vec![0; places * (3 + variables)], places);
            }
        }
    }

    /// Where the entry of this vertex starts. It begins to fetch that.
    #[inline(always)]
    pub(super) fn place(&self, row: &[u64], allowance: u32) -> usize {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let mix = |hash: u64, word: &u64| (hash ^ word).wrapping_mul(ODD).rotate_left(29);
        let hash = row.iter().fold(allowance.into(), mix).wrapping_mul(ODD) >> 32;
        let place = ((hash * self.places as u64) >> 32) as usize * (3 + row.len());
        prefetch(&self.words[place..][..3 + row.len()]);
        place
    }

    #[inline(always)]
    pub(super) fn get(&self, place: usize, row: &[u64], allowance: u32) -> Option<Known> {
        let (head, key) = self.words[place..][..3 + row.len()].split_at(3);
        let start = head[0] ^ (u64::from(allowance) + 1);
        let differences = key.iter().zip(row).fold(start, |bits, (a, b)| bits | (a ^ b));
        let known = Known { value: f64::from_bits(head[1]), noise: f64::from_bits(head[2]) };
        (differences == 0).then_some(known)
    }

    pub(super) fn set(&mut self, place: usize, row: &[u64], allowance: u32, known: Known) {
        let (head, key) = self.words[place..][..3 + row.len()].split_at_mut(3);
        let allowance = u64::from(allowance) + 1;
        head.copy_from_slice(&[allowance, known.value.to_bits(), known.noise.to_bits()]);
        key.copy_from_slice(row);
    }
}
