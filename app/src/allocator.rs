//! Typesetting makes and frees millions of small lists and nodes, which the system's allocator is slow at.
//!
//! mimalloc is fast, but goes through all the blocks of a page before it gives out a freed one again, by when that has
//! left the processor's cache. So each thread keeps the small blocks that it freed last, and takes those first.

#![expect(unsafe_code, reason = "an allocator cannot be written without it")]

use std::{
    alloc::{GlobalAlloc, Layout},
    cell::Cell,
    ptr::null_mut,
};

use mimalloc::MiMalloc;

/// Small blocks are aligned to this, and their sizes are rounded up to it.
const STEP: usize = 16;
const SIZES: usize = 32;
/// Of each size. That is 270 kB for a thread at most.
const MOST_KEPT: usize = 32;

pub struct Allocator;

/// Only the system's libraries use glibc's allocator. Left alone, it reserves 64 MiB of addresses for each thread, which
/// is more than the window can spare under `ulimit -v`.
pub fn limit_system_heaps() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call takes two numbers and only changes a setting.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 2);
    }
}

/// Free blocks of one size. Each begins with the address of the next, and belongs to nothing else.
struct FreeList {
    top: Cell<*mut u8>,
    count: Cell<usize>,
}

/// Gives a thread's lists back when it ends.
struct FreeAtExit;

thread_local! {
    static FREE_LISTS: [FreeList; SIZES] = const { [const { FreeList { top: Cell::new(null_mut()), count: Cell::new(0) } }; SIZES] };
    /// How many blocks a list may hold. It is zero except while the thread has a [`FreeAtExit`].
    static ROOM: Cell<usize> = const { Cell::new(0) };
    static FREE_AT_EXIT: FreeAtExit = {
        ROOM.set(MOST_KEPT);
        FreeAtExit
    };
}

impl FreeList {
    #[inline]
    fn take(&self) -> Option<*mut u8> {
        self.count.set(self.count.get().checked_sub(1)?);
        // SAFETY: the list was not empty, so `put` has written an address at the start of its top block.
        Some(self.top.replace(unsafe { self.top.get().cast::<*mut u8>().read() }))
    }

    /// Says whether there was room.
    ///
    /// # Safety
    /// `block` is a small block of this list's size, and is given up.
    #[inline]
    unsafe fn put(&self, block: *mut u8) -> bool {
        let has_room = self.count.get() < ROOM.get();
        if has_room {
            // SAFETY: a small block is large enough for an address, and aligned for one.
            unsafe { block.cast::<*mut u8>().write(self.top.replace(block)) };
            self.count.set(self.count.get() + 1);
        }
        has_room
    }
}

impl Drop for FreeAtExit {
    fn drop(&mut self) {
        ROOM.set(0);
        for size in 0..SIZES {
            while let Some(block) = FREE_LISTS.with(|lists| lists[size].take()) {
                // SAFETY: the block came from mimalloc with this layout.
                unsafe { MiMalloc.dealloc(block, layout_of(size)) }
            }
        }
    }
}

/// The number of the list, if the block is small.
#[inline]
fn list_for(layout: Layout) -> Option<usize> {
    Some(layout.size().wrapping_sub(1) / STEP).filter(|&size| size < SIZES && layout.align() <= STEP)
}

#[inline]
fn layout_of(list: usize) -> Layout {
    // SAFETY: `STEP` is a power of two, and the size is at most `SIZES` of them.
    unsafe { Layout::from_size_align_unchecked((list + 1) * STEP, STEP) }
}

/// What mimalloc is told about a block.
#[inline]
fn rounded(layout: Layout) -> Layout {
    list_for(layout).map_or(layout, layout_of)
}

/// # Safety
/// The size is not zero.
#[inline(never)]
unsafe fn fresh(layout: Layout) -> *mut u8 {
    _ = FREE_AT_EXIT.try_with(|_| {});
    unsafe { MiMalloc.alloc(rounded(layout)) }
}

// SAFETY: every block comes from mimalloc with its `rounded` layout, which is as large and as aligned as was asked for,
// and is the same for all blocks of a list. It goes back with that layout, from whichever thread, as mimalloc allows.
// Nothing here unwinds, and the standard library sets up a thread's variables without the global allocator.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let kept = list_for(layout).and_then(|size| FREE_LISTS.with(|lists| lists[size].take()));
        kept.unwrap_or_else(|| unsafe { fresh(layout) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let keep = |size: usize| FREE_LISTS.with(|lists| unsafe { lists[size].put(block) });
        if !list_for(layout).is_some_and(keep) {
            unsafe { MiMalloc.dealloc(block, rounded(layout)) }
        }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        unsafe { MiMalloc.alloc_zeroed(rounded(layout)) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that this is a valid layout.
        let wanted = unsafe { Layout::from_size_align_unchecked(size, layout.align()) };
        if list_for(layout).is_none() && list_for(wanted).is_none() {
            return unsafe { MiMalloc.realloc(block, layout, size) };
        }
        let moved = unsafe { self.alloc(wanted) };
        if !moved.is_null() {
            // SAFETY: the blocks are apart, and each has at least this many bytes.
            unsafe { moved.copy_from_nonoverlapping(block, size.min(layout.size())) };
            unsafe { self.dealloc(block, layout) };
        }
        moved
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn blocks_keep_their_contents_as_they_grow_shrink_and_change_threads() {
        let make = |length: usize| (0..length).fold(Vec::new(), |list, _| [list, vec![length as u8]].concat());
        let mut lists = std::thread::spawn(move || Vec::from_iter((0..700).map(make))).join().unwrap();
        for list in &mut lists {
            list.reserve_exact(list.len() % 90);
            list.shrink_to_fit();
        }
        assert!(lists.iter().enumerate().all(|(length, list)| *list == vec![length as u8; length]));
    }
}
