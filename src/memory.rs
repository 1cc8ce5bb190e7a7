//! Stack and heap.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

/// A thread with stack for input as deep as the limits allow. Only what is used takes memory.
pub fn deep_thread() -> std::thread::Builder {
    std::thread::Builder::new().stack_size(cgc_core::internal::limits::STACK_BYTES)
}

/// How much a thread's heap grows at once. glibc keeps one heap within 64 MB.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
const HEAP_STEP: usize = 60 << 20;

/// For a command that runs once and ends. glibc otherwise grows a thread's heap page by page, with a system call each.
pub fn grow_in_large_steps() {
    // SAFETY: this only sets a number, before any other thread is there.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::mallopt(libc::M_TOP_PAD, HEAP_STEP as libc::c_int);
    }
}

/// Asks for huge pages in the room that [`grow_in_large_steps`] has left on this thread's heap. Page faults
/// otherwise take a fifth of the time of a large compilation, and a tenth of that of a short corpus.
pub fn prefer_huge_pages() {
    // SAFETY: the block is this function's own, and the advice changes no content. It outlasts the block.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        const HUGE_PAGE: usize = 2 << 20;
        let room = libc::malloc(HEAP_STEP - HUGE_PAGE).cast::<u8>();
        if !room.is_null() {
            let before = room.addr().next_multiple_of(HUGE_PAGE) - room.addr();
            libc::madvise(room.add(before).cast(), HEAP_STEP - 2 * HUGE_PAGE, libc::MADV_HUGEPAGE);
            // What lies before the first huge page is kept and never touched, so that the heap goes on there.
            std::hint::black_box(libc::realloc(room.cast(), before));
        }
    }
}

/// The system's allocator, but running out of memory ends in a message and status 2, not in an abort.
pub struct Allocator;

fn granted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        // Standard error is not buffered, so this asks for no memory.
        let _ = std::io::stderr()
            .write_all(b"cgc ran out of memory; a smaller --max, --budget or --jobs needs less\n");
        std::process::exit(2);
    }
    memory
}

// SAFETY: every call goes to the system's allocator with the caller's own arguments, and nothing unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}
