//! Sets of vertices, and the cells made of them.

/// One bit a vertex.
pub(super) type Set = u128;

pub(super) const MOST_VERTICES: usize = Set::BITS as usize;

/// The first `count` vertices.
pub(super) fn first(count: usize) -> Set {
    if count == 0 { 0 } else { Set::MAX >> (MOST_VERTICES - count) }
}

#[inline(always)]
pub(super) fn has(set: Set, vertex: usize) -> bool {
    set >> vertex & 1 == 1
}

/// In rising order.
#[inline(always)]
pub(super) fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let vertex = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(vertex)
    })
}

pub(super) fn set_of(vertices: impl IntoIterator<Item = usize>) -> Set {
    vertices.into_iter().fold(0, |set, vertex| set | 1 << vertex)
}

/// The faces that have all chosen vertices and any of the candidates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cell {
    pub(super) chosen: Set,
    pub(super) candidates: Set,
}

impl Cell {
    pub(super) const WORDS: usize = 4;

    pub(super) fn read(words: &[u64]) -> Self {
        let set = |at: usize| Set::from(words[at]) | Set::from(words[at + 1]) << 64;
        Self { chosen: set(0), candidates: set(2) }
    }

    pub(super) fn words(self) -> [u64; Self::WORDS] {
        [self.chosen, self.chosen >> 64, self.candidates, self.candidates >> 64].map(|x| x as u64)
    }

    pub(super) fn vertices(self) -> Set {
        self.chosen | self.candidates
    }
}
