//! Stack and heap. Running out of memory ends in a message and status 2, not in an abort.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

/// A thread with stack for input as deep as the limits allow. Only what is used takes memory.
pub fn deep_thread() -> std::thread::Builder {
    std::thread::Builder::new().stack_size(cgc_core::limits::STACK_BYTES)
}

/// For a command that runs once and ends. glibc otherwise grows a thread's heap page by page, with a system call each.
pub fn grow_in_large_steps() {
    // SAFETY: this only sets a number, before any other thread is there.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::mallopt(libc::M_TOP_PAD, 16 << 20);
    }
}

struct Refusing;

#[global_allocator]
static ALLOCATOR: Refusing = Refusing;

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
unsafe impl GlobalAlloc for Refusing {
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
