//! Counts the memory that each thread holds, which is how one query's share is known.

#[cfg(feature = "rocksdb")]
use mimalloc::MiMalloc as Heap;
#[cfg(not(feature = "rocksdb"))]
use std::alloc::System as Heap;
use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;

thread_local! {
    static HELD: Cell<isize> = const { Cell::new(0) };
}

/// The system allocator, or with the feature `rocksdb` mimalloc, with a count per thread.
///
/// Memory limits hold only in a program that
/// installs it, as the `kindred` binary does:
///
/// ```
/// #[global_allocator]
/// static ALLOCATOR: kindred::MeteredAllocator = kindred::MeteredAllocator;
/// ```
#[derive(Debug)]
pub struct MeteredAllocator;

#[inline]
fn count(bytes: isize) {
    HELD.set(HELD.get().wrapping_add(bytes));
}

// SAFETY: every block goes back to the allocator that made it, and the counter neither allocates nor unwinds.
unsafe impl GlobalAlloc for MeteredAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size().cast_signed());
        unsafe { Heap.alloc(layout) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size().cast_signed());
        unsafe { Heap.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // Oxigraph drops RocksDB's error texts as Rust strings, though `malloc` made them.
        #[cfg(feature = "rocksdb")]
        if layout.align() == 1 && !unsafe { libmimalloc_sys::mi_is_in_heap_region(pointer.cast()) }
        {
            return unsafe { std::alloc::System.dealloc(pointer, layout) };
        }
        count(-layout.size().cast_signed());
        unsafe { Heap.dealloc(pointer, layout) }
    }

    #[inline]
    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size.cast_signed() - layout.size().cast_signed());
        unsafe { Heap.realloc(pointer, layout, size) }
    }
}

/// Bytes that this thread has allocated and not freed. Only differences mean anything.
pub(super) fn held() -> isize {
    HELD.get()
}

/// Allocates something that another thread will free, and so must not count against this one.
pub(crate) fn unmetered<T>(allocate: impl FnOnce() -> T) -> T {
    let before = HELD.get();
    let value = allocate();
    HELD.set(before);
    value
}
