//! Room for cells of one length.

/// The store grows by about this many bytes. No large block is ever copied, so the peak is what the
/// cells take up, with any allocator.
const CHUNK: usize = 1 << 16;

pub(super) struct Store {
    words: usize,
    /// A chunk holds `1 << shift` cells.
    shift: u32,
    chunks: Vec<Vec<u64>>,
    /// The places ever used.
    places: u32,
    free: Vec<u32>,
}

impl Store {
    pub(super) fn new(words: usize) -> Self {
        let shift = (CHUNK / (8 * words)).max(16).ilog2();
        Self { words, shift, chunks: Vec::new(), places: 0, free: Vec::new() }
    }

    /// The most cells that it has held at once.
    pub(super) fn peak(&self) -> usize {
        self.places as usize
    }

    #[inline]
    fn locate(&self, place: u32) -> (usize, usize) {
        ((place >> self.shift) as usize, (place & ((1 << self.shift) - 1)) as usize * self.words)
    }

    #[inline]
    pub(super) fn get(&self, place: u32) -> &[u64] {
        let (chunk, offset) = self.locate(place);
        &self.chunks[chunk][offset..][..self.words]
    }

    #[inline]
    pub(super) fn put(&mut self, cell: &[u64]) -> u32 {
        if let Some(place) = self.free.pop() {
            let (chunk, offset) = self.locate(place);
            self.chunks[chunk][offset..][..self.words].copy_from_slice(cell);
            return place;
        }
        let (chunk, _) = self.locate(self.places);
        if chunk == self.chunks.len() {
            // The first starts small, for the sake of small problems.
            let cells = if chunk == 0 { 16 } else { 1 << self.shift };
            self.chunks.push(Vec::with_capacity(cells * self.words));
        }
        self.chunks[chunk].extend_from_slice(cell);
        self.places += 1;
        self.places - 1
    }

    /// The cell stays readable until the next [`Store::put`].
    #[inline]
    pub(super) fn release(&mut self, place: u32) {
        self.free.push(place);
    }
}
