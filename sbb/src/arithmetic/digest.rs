//! A hash of words, the same in every release and on every machine.

/// Checkpoints store its values, so it never changes. It guards against mistakes,
/// not against forgery.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Digest(u64);

impl Digest {
    /// One step of splitmix64. It is one-to-one in `word`, so a change to one word always shows.
    #[inline]
    const fn and(self, word: u64) -> Self {
        let mut z = (self.0 ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
        z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self(z ^ (z >> 31))
    }

    pub(crate) fn of(words: impl IntoIterator<Item = u64>) -> u64 {
        words.into_iter().fold(Self::default(), Self::and).0
    }
}
