//! Vectors of lanes that are quick to make.
//!
//! Lanes are aligned beyond what `malloc` gives, and the C library's path for that bypasses its
//! caches. A search makes some sixty such vectors, which took a tenth of a small solve.

use std::alloc::Layout;
use std::ptr::NonNull;

use allocator_api2::alloc::{AllocError, Allocator, Global};

pub(crate) type Buffer<T> = allocator_api2::vec::Vec<T, Padded>;

/// `count` copies of `value`.
pub(crate) fn buffer<T: Copy>(value: T, count: usize) -> Buffer<T> {
    let mut buffer = Buffer::with_capacity_in(count, Padded);
    buffer.resize(count, value);
    buffer
}

/// Takes a longer block without alignment, and skips its first bytes. The last of those holds
/// their count.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Padded;

fn padded(layout: Layout) -> Result<Layout, AllocError> {
    u8::try_from(layout.align()).map_err(|_| AllocError)?;
    Layout::from_size_align(layout.size() + layout.align(), 1).map_err(|_| AllocError)
}

// SAFETY: each block is part of one from `Global`, and lives until that is given back.
unsafe impl Allocator for Padded {
    #[inline]
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        let block = Global.allocate(padded(layout)?)?.cast::<u8>();
        let skipped = layout.align() - block.addr().get() % layout.align();
        // SAFETY: `skipped` is from 1 to the alignment, by which the block is longer.
        unsafe {
            block.add(skipped - 1).write(skipped as u8);
            Ok(NonNull::slice_from_raw_parts(block.add(skipped), layout.size()))
        }
    }

    #[inline]
    unsafe fn deallocate(&self, start: NonNull<u8>, layout: Layout) {
        let Ok(padded) = padded(layout) else { return };
        // SAFETY: `allocate` gave `start` for this layout, so the byte before it leads to the block.
        unsafe { Global.deallocate(start.sub(start.sub(1).read().into()), padded) }
    }
}

#[cfg(test)]
mod tests {
    use super::buffer;

    #[derive(Clone, Copy, Debug, PartialEq)]
    #[repr(align(64))]
    struct Wide(usize);

    #[test]
    fn buffers_stay_aligned_and_whole_as_they_grow() {
        let mut all: Vec<_> = (0..40).map(|count| buffer(Wide(count), count)).collect();
        for (count, one) in all.iter_mut().enumerate() {
            (0..100).for_each(|more| one.push(Wide(more)));
            let expected = std::iter::repeat_n(count, count).chain(0..100).map(Wide);
            assert!(one.as_ptr().is_aligned() && one.clone().into_iter().eq(expected));
        }
    }
}
